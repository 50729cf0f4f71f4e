//! Cells that list things: `Ann, Bob`, or with amounts, `Steel: 40; Wire: 2.5` and `Setter + Helper (2)`.

use crate::formats::tables::grid::Kind;
use crate::formats::tables::place::Field;

fn part<'a>(cell: Field<'a>, text: &'a str) -> Field<'a> {
    Field { text: text.trim(), kind: Kind::Text, ..cell }
}

fn split<'a>(cell: Field<'a>, separators: &[&str], is_known: &impl Fn(&str) -> bool) -> Vec<Field<'a>> {
    let mut parts = vec![cell];
    for separator in separators {
        let apart = |whole: Field<'a>| match is_known(whole.text) || !whole.text.contains(separator) {
            true => vec![whole],
            false => whole.text.split(separator).map(|text| part(cell, text)).collect(),
        };
        parts = parts.into_iter().flat_map(apart).filter(|part| !part.text.is_empty()).collect();
    }
    parts
}

/// A name that is known stays whole, whatever is in it.
pub(super) fn names<'a>(cell: Field<'a>, is_known: impl Fn(&str) -> bool) -> Vec<Field<'a>> {
    split(cell, &["\n", ";", ","], &is_known)
}

/// Each name with its amount, where it has one. A comma may be a decimal mark, and so parts items only before a space.
pub(super) fn amounts<'a>(cell: Field<'a>, is_known: impl Fn(&str) -> bool) -> Vec<(Field<'a>, Option<Field<'a>>)> {
    let item = |item: Field<'a>| match name_and_amount(item.text, &is_known) {
        Some((name, amount)) => (part(cell, name), Some(part(cell, amount))),
        None => (item, None),
    };
    split(cell, &["\n", ";", " + ", ", "], &is_known).into_iter().map(item).collect()
}

fn name_and_amount<'t>(text: &'t str, is_known: &impl Fn(&str) -> bool) -> Option<(&'t str, &'t str)> {
    let is_amount = |pair: &(&str, &str)| pair.1.trim().starts_with(|first: char| first.is_ascii_digit());
    let turned = |(amount, name)| (name, amount);
    let marked = [text.rsplit_once([':', '=']), text.strip_suffix(')').and_then(|rest| rest.rsplit_once('('))];
    // Only a name that is known tells `Sheet 3` from three of `Sheet`.
    let bare = [" x ", "×", "*", " "].map(|mark| [text.rsplit_once(mark), text.split_once(mark).map(turned)]);
    let bare = bare.into_iter().flatten().flatten().filter(|pair| is_known(pair.0.trim()));
    marked.into_iter().flatten().chain(bare).find(is_amount).filter(|_| !is_known(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_is_told_from_a_number_in_a_name() {
        let read = |text| {
            let pair = name_and_amount(text, &|name| ["Sheet", "Sheet 3", "M8 (10.9)"].contains(&name));
            pair.map(|(name, amount)| (name.trim(), amount.trim()))
        };
        for text in ["Sheet: 2", "Sheet (2)", "Sheet 2", "2 Sheet", "2 x Sheet", "Sheet × 2", "Sheet=2"] {
            assert_eq!(read(text), Some(("Sheet", "2")), "{text}");
        }
        assert_eq!(read("Sheet 3: 1,5 kg"), Some(("Sheet 3", "1,5 kg")));
        assert_eq!(["Sheet 3", "M8 (10.9)", "Wire 4", "Paint (red)"].map(read), [None; 4]);
    }
}
