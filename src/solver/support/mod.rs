//! Small tools that every search uses.

mod lists;
mod random;
pub(super) mod vector;

pub(super) use lists::Lists;
pub(super) use random::{Random, exp, ln};

/// Tuning aid.
macro_rules! knob_value {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *VALUE.get_or_init(|| std::env::var(concat!("K_", $name)).map_or($default, |text| text.parse().unwrap()))
    }};
}
pub(super) use knob_value as knob;
