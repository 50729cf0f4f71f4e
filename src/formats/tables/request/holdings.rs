//! Cells that name several resources: `M1/M2` for either, and Microsoft Project's `Fitter,Crane[200%]` for all.

use crate::formats::tables::place::Field;

const EITHER: [&str; 8] = ["/", " or ", " OR ", " Or ", " oder ", " ou ", " или ", "|"];
const LIST_HEADERS: [&str; 6] = [
    "resource names",
    "ressourcennamen",
    "noms ressources",
    "nombres de los recursos",
    "nomi risorse",
    "названия ресурсов",
];

/// Each holds an index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Resource(usize),
    Group(usize),
}

pub(super) enum Holding {
    Either(Vec<Holder>),
    /// Each with its amount. Most cells name just one.
    All(Vec<(Holder, i64)>),
}

impl Holding {
    pub fn holders(&self) -> Vec<Holder> {
        match self {
            Self::Either(any) => any.clone(),
            Self::All(all) => all.iter().map(|&(holder, _)| holder).collect(),
        }
    }
}

/// The alternatives that a cell would name, if it is not one name.
pub(super) fn alternatives(text: &str) -> Option<Vec<&str>> {
    let mut parts = vec![text];
    for separator in EITHER.iter().filter(|separator| text.contains(**separator)) {
        parts = parts.into_iter().flat_map(|part| part.split(separator)).map(str::trim).collect();
    }
    Some(parts).filter(|parts| parts.len() > 1 && !parts.contains(&""))
}

/// Under a header that announces a list. A share of a resource takes a whole one.
pub(super) fn assignments(cell: Field<'_>) -> Option<Vec<(&str, i64)>> {
    let header = cell.place.header().to_lowercase();
    let names = cell.text.split([',', ';']).map(str::trim).filter(|name| !name.is_empty());
    let assignment = |text| {
        let shared = |text: &str| {
            let (name, share) = text.strip_suffix("%]")?.rsplit_once('[')?;
            Some((name.trim_end().len(), i64::from(share.trim().parse::<u32>().ok()?.div_ceil(100))))
        };
        shared(text).map_or((text, 1), |(length, amount)| (str::split_at(text, length).0, amount))
    };
    LIST_HEADERS.contains(&header.as_str()).then(|| names.map(assignment).collect())
}
