//! Reading the values of options. Each error says what would be right.

use std::ops::RangeInclusive;

/// Positions in a word must fit in 31 bits.
const MAX_MODULES: usize = 2_000_000_000;

pub(super) fn time(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|time| (0.0..=1e9).contains(time)).ok_or("give a number from 0 up, such as 7.5")
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (1e-6..=1e9).contains(number)).ok_or("give a number above 0")
}

pub(super) fn angle(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|degrees: &f32| degrees.abs() <= 1e6).ok_or("give a number of degrees")
}

pub(super) fn modules(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|count| (1..=MAX_MODULES).contains(count))
        .ok_or(format!("give a whole number from 1 to {MAX_MODULES}"))
}

pub(super) fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("write it as 1280x720")
}

pub(super) fn frames(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let range = text
        .split_once("..")
        .and_then(|(first, last)| Some(first.parse().ok()?..=last.trim_start_matches('=').parse().ok()?));
    range.filter(|range| !range.is_empty()).ok_or("write it as 0..99, with the earlier frame first")
}

pub(super) fn setting(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned()));
    pair.filter(|(name, value)| !name.is_empty() && !value.is_empty()).ok_or("write it as leaves=9")
}
