//! What a sheet beside the operations is about.

use super::columns::*;
use super::table::Table;
use crate::formats::tables::grid::{Sheet, keyword, unaccented};
use crate::formats::tables::request::{calendars, orders, precedences, resources, setups};
use crate::formats::tables::rules::Rules;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Orders,
    Resources,
    Shifts,
    Closures,
    Setups,
    Precedences,
}

pub(super) const OPERATIONS: &str = "operations routing routings vorgänge arbeitsplan операции";
pub(super) const SETTINGS: &str = "settings options parameters config time start plan general einstellungen настройки";

/// The first release's names for each, and then later ones, without accents.
const NAMES: [(Topic, &str, &str); 6] = [
    (
        Topic::Orders,
        "orders jobs workorders aufträge заказы",
        "productionorders manufacturingorders salesorders openorders demand auftrage auftraege fertigungsauftrage \
         commandes ordres pedidos ordenes ordini commesse ordens zlecenia zakazky",
    ),
    (
        Topic::Resources,
        "resources machines workcenters workcentres ressourcen maschinen ресурсы",
        "workstations arbeitsplatze ressources postes recursos maquinas risorse macchine maszyny stroje станки",
    ),
    (Topic::Shifts, "shifts calendars schichten смены", "horaires equipes turnos turni ploegen zmiany smeny"),
    (
        Topic::Closures,
        "closed closures holidays breaks downtime maintenance feiertage",
        "wartung fermetures joursferies festivos chiusure feriados feestdagen swieta svatky праздники",
    ),
    (
        Topic::Setups,
        "setups setuptimes setupmatrix changeovers rüstzeiten переналадки",
        "rustmatrix ruestzeiten reglages preparaciones attrezzaggi omsteltijden przezbrojenia",
    ),
    (Topic::Precedences, "precedences links dependencies", "abhangigkeiten dependances dependencias precedenze связи"),
];

impl Topic {
    pub(crate) fn schema(self) -> &'static Schema {
        match self {
            Self::Orders => &orders::SCHEMA,
            Self::Resources => &resources::SCHEMA,
            Self::Shifts => &calendars::SHIFTS,
            Self::Closures => &calendars::CLOSURES,
            Self::Setups => &setups::SCHEMA,
            Self::Precedences => &precedences::SCHEMA,
        }
    }
}

pub(super) fn is_among(name: &str, names: &str) -> bool {
    let name = keyword(name);
    names.split_whitespace().any(|known| known == name || known.strip_suffix('s') == Some(&name))
}

pub(super) fn named_at_first(sheet: &Sheet) -> Option<Topic> {
    NAMES.iter().find(|entry| is_among(sheet.title(), entry.1)).map(|entry| entry.0)
}

/// A file's name often has more in it: `week-12-orders.csv`.
pub(super) fn named(sheet: &Sheet) -> Option<Topic> {
    if sheet.name.is_some() { named_exactly(sheet.title()) } else { named_within(sheet.title()) }
}

pub(super) fn named_within(name: &str) -> Option<Topic> {
    named_exactly(name).or_else(|| name.rsplit(|c: char| !c.is_alphabetic()).find_map(named_exactly))
}

fn named_exactly(name: &str) -> Option<Topic> {
    NAMES.iter().find(|entry| is_among(name, entry.1) || is_among(&unaccented(name), entry.2)).map(|entry| entry.0)
}

/// For a file whose name does not tell: by the columns that only one kind of sheet has together.
pub(super) fn by_columns(sheet: &Sheet, rules: &Rules<'_>) -> Option<Topic> {
    const TELLING: [(Topic, &[&Column]); 6] = [
        (Topic::Shifts, &[DAYS]),
        (Topic::Setups, &[SETUP_TIME]),
        (Topic::Precedences, &[FROM_OPERATION, TO_OPERATION, LINK_TYPE, MIN_LAG]),
        (Topic::Orders, &[PRODUCT, QUANTITY, DUE, DEADLINE, RELEASE, WEIGHT]),
        (Topic::Closures, &[CLOSED_FROM]),
        (Topic::Resources, &[CAPACITY, CALENDAR, DEFAULT_SETUP]),
    ];
    let fits = |&(topic, telling): &(Topic, &[&Column])| {
        let table = Table::find(sheet, topic.schema(), rules);
        table.is_some_and(|table| table.missing.is_empty() && telling.iter().any(|column| table.has(column)))
    };
    TELLING.into_iter().find(fits).map(|entry| entry.0)
}
