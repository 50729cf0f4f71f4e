//! The chart's colours and smallest parts. Everything is an attribute, so that no style sheet is needed.

use maud::{Markup, html};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(super) use crate::formats::export::legible;

pub(super) const INK: &str = "#1b2330";
pub(super) const MUTED: &str = "#5a6474";
pub(super) const LINE: &str = "#d3d8e0";
pub(super) const GRID: &str = "#eceef2";
pub(super) const CLOSED: &str = "#e9ebef";
pub(super) const LATE: &str = "#b91c1c";
pub(super) const HATCHING: &str = "url(#setup)";
/// Light enough for dark text and for a printer. The page uses the same.
pub(super) const BARS: [&str; 12] = [
    "#8fbcf0", "#f5bd7a", "#93d3a2", "#c9aef0", "#f2dc7d", "#7fd3d6", "#f2abcb", "#c3d680", "#d6b9a0", "#a9b2f2",
    "#b9c6d2", "#bfe6d4",
];

/// A generous mean width of a letter, as a share of the font size: the viewer's fonts are unknown.
const LETTER: f64 = 0.6;

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.width() as f64 * size * LETTER
}

pub(super) fn shortened(text: &str, size: f64, room: f64) -> String {
    if text_width(text, size) <= room {
        return legible(text);
    }
    let mut used = size * LETTER;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(1) as f64 * size * LETTER;
        used <= room
    };
    legible(&text.chars().take_while(fits).chain(['…']).collect::<String>())
}

pub(super) fn shortened_in_front(text: &str, size: f64, room: f64) -> String {
    shortened(&text.chars().rev().collect::<String>(), size, room).chars().rev().collect()
}

pub(super) fn block(fill: &str, (x, width): (f64, f64), y: f64, height: f64) -> Markup {
    html! { rect x=(x) y=(y) width=(width) height=(height) fill=(fill) {} }
}

/// Finished work that still stands on its machine.
pub(super) fn blocked(colour: &str, (x, width): (f64, f64), y: f64, height: f64) -> Markup {
    html! { rect x=(x) y=(y) width=(width) height=(height) fill=(colour) fill-opacity="0.35" stroke=(MUTED) stroke-dasharray="3 2" {} }
}

/// A due date: hollow where it is met, solid where it is missed.
pub(super) fn diamond(x: f64, y: f64, late: bool) -> Markup {
    let (fill, stroke) = if late { (LATE, "#fff") } else { ("#fff", INK) };
    html! { path d={ "M" (x) " " (y - 6.0) "l6 6-6 6-6-6z" } fill=(fill) stroke=(stroke) stroke-width="1.2" {} }
}

pub(super) fn hatching() -> Markup {
    html! {
        pattern id="setup" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)" {
            (block(MUTED, (0.0, 1.2), 0.0, 4.0))
        }
    }
}

pub(super) fn legend(right: f64, y: f64, has_blocking: bool) -> Markup {
    let keys = [
        ("Work", block(BARS[0], (0.0, 22.0), -11.0, 13.0)),
        ("Setup", block(HATCHING, (0.0, 22.0), -11.0, 13.0)),
        ("Paused", block(BARS[0], (0.0, 22.0), -6.0, 3.0)),
        ("Blocked", blocked(BARS[0], (0.0, 22.0), -11.0, 13.0)),
        ("Closed", block(CLOSED, (0.0, 22.0), -11.0, 13.0)),
        ("Due", diamond(14.0, -4.0, false)),
        ("Due, missed", diamond(14.0, -4.0, true)),
        (
            "Late order",
            html! { rect y="-10" width="22" height="12" rx="2" fill=(BARS[0]) stroke=(LATE) stroke-width="2" {} },
        ),
    ];
    let keys: Vec<_> = keys.into_iter().filter(|(name, _)| has_blocking || *name != "Blocked").collect();
    let width = |name: &str| (46.0 + text_width(name, 12.0)).round();
    let left = right + 22.0 - keys.iter().map(|(name, _)| width(name)).sum::<f64>();
    let places = keys.iter().scan(left, |x, (name, _)| Some(std::mem::replace(x, *x + width(name))));
    html! {
        @for ((name, key), x) in keys.iter().zip(places) {
            g transform={ "translate(" (x) " " (y) ")" } { (key) text x="28" fill=(MUTED) { (name) } }
        }
    }
}
