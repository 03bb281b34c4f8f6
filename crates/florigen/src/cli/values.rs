//! Reading the values of options. Each error says what would be right.

use std::ops::RangeInclusive;

use florigen_film::{COMMON_SIZES, Values, Variation};
use florigen_scene::Backdrop;
use glam::Vec3;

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
    let named = || COMMON_SIZES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, size)| size);
    size.or_else(named).ok_or("write it as 1280x720, or give one of: 720p, 1080p, 4k, square, upright")
}

pub(super) fn up_to_ten(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|number| (0.0..=10.0).contains(number)).ok_or("give a number from 0 to 10, such as 1")
}

pub(super) fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

/// A backdrop, with its colour if it is a plain one. The `#` may be left out, since a shell takes it for a comment.
pub(super) fn backdrop(text: &str) -> Result<(Backdrop, Option<Vec3>), &'static str> {
    let named = [("studio", Backdrop::Studio), ("paper", Backdrop::Paper), ("black", Backdrop::Black)];
    if let Some((_, backdrop)) = named.into_iter().find(|(name, _)| *name == text) {
        return Ok((backdrop, None));
    }
    let colour = florigen_syntax::lsys::colour(text.strip_prefix('#').unwrap_or(text));
    let [red, green, blue, _] =
        colour.ok_or("give studio, paper, black, or a colour such as '#203040'")?.map(f32::from);
    Ok((Backdrop::default(), Some(Vec3::new(red, green, blue) / 255.0)))
}

/// A stage or a step, and seconds.
pub(super) fn linger(text: &str) -> Result<(String, f64), &'static str> {
    let (stage, seconds) =
        text.rsplit_once('=').map_or((text, Ok(1.0)), |(stage, seconds)| (stage, time(seconds.trim())));
    Ok((stage.trim().to_owned(), seconds.map_err(|_| "write it as flowering=2 or 12=0.5")?))
}

pub(super) fn frames(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let range = text
        .split_once("..")
        .and_then(|(first, last)| Some(first.parse().ok()?..=last.trim_start_matches('=').parse().ok()?));
    range.filter(|range| !range.is_empty()).ok_or("write it as 0..99, with the lower number first")
}

pub(super) fn setting(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned()));
    pair.filter(|(name, value)| !name.is_empty() && !value.is_empty()).ok_or("write it as leaves=9")
}

pub(super) fn variation(text: &str) -> Result<Variation, &'static str> {
    let Some((name, values)) = text.split_once('=') else {
        return Ok(Variation::new(text.trim(), Values::Declared));
    };
    let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.abs() <= 1e30);
    let values = match values.split_once("..") {
        Some((low, high)) => {
            number(low).zip(number(high)).filter(|(low, high)| low <= high).map(|(low, high)| Values::Range(low..=high))
        }
        None => Some(Values::List(values.split(',').map(|value| value.trim().to_owned()).collect())),
    };
    Ok(Variation::new(name.trim(), values.ok_or("write it as leaves=3..9, with the lower number first")?))
}
