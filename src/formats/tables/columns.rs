//! The columns that takt knows, and the headers under which people keep them.

use compact_str::CompactString;

use super::grid::{fold, keyword};
use super::values::span;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Column {
    pub name: &'static str,
    pub holds: Holds,
    /// Other headers for it, as [`keyword`] spells them.
    aliases: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Text,
    Count,
    Length,
    Moment,
}

/// The columns of one kind of sheet. A row is its header once it has all the required ones.
pub(super) struct Schema {
    pub required: &'static [&'static Column],
    pub optional: &'static [&'static Column],
}

macro_rules! columns {
    ($($constant:ident $holds:ident $name:literal $aliases:literal;)*) => {
        $(pub(super) const $constant: &Column = &Column { name: $name, holds: Holds::$holds, aliases: $aliases };)*
    };
}

columns! {
    ORDER Text "order" "job workorder productionorder prodorder shoporder manufacturingorder wo mo auftrag \
        fertigungsauftrag заказ";
    OPERATION Text "operation" "step op oper task activity seq sequence opseq operationsequence routingstep vorgang \
        arbeitsgang schritt операция шаг";
    DURATION Length "duration" "processingtime processtime proctime runtime time worktime operationtime dur dauer \
        bearbeitungszeit zeit длительность продолжительность время";
    RESOURCE Text "resource" "machine workcenter workcentre workctr wc workstation station equipment ressource \
        maschine arbeitsplatz ресурс станок оборудование рабочийцентр";
    LISTED_RESOURCE Text "resource" "id machine workcenter workcentre ressource maschine arbeitsplatz ресурс станок";
    AMOUNT Count "amount" "demand unitsneeded bedarf потребность";
    CAPACITY Count "capacity" "resourcecapacity kapazität мощность";
    MODE Text "mode" "alternative modus режим";
    FAMILY Text "family" "setupfamily setupgroup productfamily familie rüstfamilie семейство";
    PAUSABLE Text "pausable" "canpause interruptible unterbrechbar";
    DURATION_UNIT Text "unit" "timeunit durationunit uom einheit zeiteinheit";
    RELEASE Moment "release" "releasedate releasetime readydate earlieststart freigabe запуск";
    DUE Moment "due" "duedate duetime dueby deliverydate termin liefertermin fällig срок";
    DEADLINE Moment "deadline" "deadlinedate latestend latestfinish frist";
    WEIGHT Count "weight" "orderweight gewichtung";
    CHAINED Text "chained" "insequence";
    MIN_WAIT Length "min_wait" "minimumwait waitbefore";
    MAX_WAIT Length "max_wait" "maximumwait";
    FIXED_START Moment "fixed_start" "frozenstart";
    FIXED_END Moment "fixed_end" "frozenend";
    CALENDAR Text "calendar" "shiftcalendar shiftpattern shiftmodel kalender";
    DEFAULT_SETUP Length "default_setup" "defaultsetuptime defaultchangeover";
    INITIAL_FAMILY Text "initial_family" "currentfamily setupfor";
    DAYS Text "days" "day weekday weekdays tage";
    OPENS Text "from" "start starttime begin von";
    CLOSES Text "to" "end endtime until bis";
    CLOSED_FROM Moment "from" "date day start startdate von datum";
    CLOSED_TO Moment "to" "end enddate until bis";
    FROM_FAMILY Text "from" "fromfamily fromto von";
    TO_FAMILY Text "to" "tofamily nach";
    SETUP_TIME Length "duration" "setup setuptime changeover changeovertime time dauer rüstzeit";
    FROM_ORDER Text "from_order" "from fromjob predecessor predecessororder";
    FROM_OPERATION Text "from_operation" "fromstep fromop predecessoroperation";
    TO_ORDER Text "to_order" "to tojob successor successororder";
    TO_OPERATION Text "to_operation" "tostep toop successoroperation";
    LINK_TYPE Text "type" "kind relation";
    MIN_LAG Length "min_lag" "lag minimumlag";
    MAX_LAG Length "max_lag" "maximumlag";
}

/// A header cell, taken apart: `Processing Time (min)` is `processingtime` with the remark `min`.
pub(super) struct Label {
    whole: CompactString,
    name: CompactString,
    remark: Option<CompactString>,
    pub unit: Option<i64>,
}

impl Label {
    pub fn new(text: &str) -> Self {
        let text = fold(&text[..text.floor_char_boundary(200)]);
        let (name, remark) = match text.split_once(['(', '[']) {
            Some((name, remark)) => (name, Some(remark)),
            None => Self::without_unit(&text).map_or((text.as_str(), None), |(name, unit)| (name, Some(unit))),
        };
        let unit = remark.and_then(|remark| span::unit(remark.strip_prefix("in ").unwrap_or(remark)));
        let mut label = Self { whole: keyword(&text), name: keyword(name), remark: remark.map(keyword), unit };
        // `DurationMinutes`, or just `Hours`.
        let glued =
            label.name.strip_prefix("duration").or(Some(&label.name).filter(|name| name.len() > 2).map(|n| &**n));
        if let Some(unit) = glued.and_then(span::unit).filter(|_| label.remark.is_none()) {
            (label.name, label.unit) = ("time".into(), Some(unit));
        }
        label
    }

    /// `duration_min`, `Duration, h`, `Duration in hours`.
    fn without_unit(text: &str) -> Option<(&str, &str)> {
        let (name, unit) = text.trim_end_matches('.').rsplit_once(|c: char| !c.is_alphanumeric())?;
        span::unit(unit)?;
        Some((name.strip_suffix(" in").or_else(|| name.strip_suffix("_in")).unwrap_or(name), unit))
    }

    /// Whether it has a remark that cannot be understood as a way to write time, such as `min/piece`.
    pub fn has_unknown_unit(&self) -> bool {
        let known = ["hmm", "hhmm", "hmmss", "hhmmss", "ticks", "required", "optional"];
        self.unit.is_none() && self.remark.as_ref().is_some_and(|remark| !known.contains(&remark.as_str()))
    }

    /// How well it names a column: lower is better.
    pub fn rank(&self, column: &Column) -> Option<u8> {
        let is_name = |name: &str| name.chars().eq(column.name.chars().filter(|&c| c != '_'));
        let is_alias = |name: &str| column.aliases.split_whitespace().any(|alias| alias == name);
        let rank = |name: &str| if is_name(name) { Some(0) } else { is_alias(name).then_some(2) };
        if let Some(rank) = rank(&self.whole) {
            return Some(rank);
        }
        // `Weight (kg)` and `Capacity (h)` are something else.
        if column.holds == Holds::Count && (self.unit.is_some() || self.has_unknown_unit()) {
            return None;
        }
        if self.unit.is_some() && column.holds == Holds::Text {
            return None;
        }
        rank(&self.name).or_else(|| {
            let suffixes = [("id", 0), ("no", 0), ("nr", 0), ("num", 0), ("number", 0), ("code", 0), ("name", 4)];
            let with = |(suffix, penalty): (&str, u8)| Some(rank(self.name.strip_suffix(suffix)?)? + 1 + penalty);
            suffixes.into_iter().find_map(with).filter(|_| column.holds == Holds::Text)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_take_their_unit_from_the_header() {
        let headers = ["Duration (min)", "duration_min", "PROCESSING TIME [Mins]", "Duration in minutes", "Minutes"];
        for header in headers.into_iter().chain(["DurationMinutes", "Время, мин", "Dauer （Min.）"]) {
            let label = Label::new(header);
            assert_eq!((label.rank(DURATION).is_some(), label.unit), (true, Some(60)), "{header}");
        }
    }

    #[test]
    fn look_alikes_are_not_taken_for_columns() {
        let look_alikes = [("Weight (kg)", WEIGHT), ("Capacity (h)", CAPACITY), ("Quantity", AMOUNT)];
        for (header, column) in look_alikes.into_iter().chain([("Machine hours", RESOURCE), ("Order date", ORDER)]) {
            assert_eq!(Label::new(header).rank(column), None, "{header}");
        }
    }
}
