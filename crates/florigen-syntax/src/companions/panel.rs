//! vlab control panels, read for the ranges of their sliders.

use super::words::leading_numbers;

#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    /// The macro that it sets.
    pub define: String,
    pub label: String,
    pub range: (f64, f64),
    pub step: f64,
}

/// The sliders and buttons that set a `#define`.
pub fn sliders(text: &str) -> Vec<Slider> {
    let mut sliders = Vec::new();
    let mut label = "";
    let mut range = None;
    for (key, value) in text.lines().filter_map(|line| line.split_once(':')) {
        let words: Vec<&str> = value.split_whitespace().collect();
        match (key.trim(), &words[..]) {
            ("type", kind) => {
                label = "";
                range = (kind == ["BUTTON"]).then_some((0.0, 1.0));
            }
            ("name", _) => label = value.trim(),
            ("min/max", _) => {
                range = leading_numbers(value).first_chunk().map(|&[a, b]| (f64::from(a.min(b)), f64::from(a.max(b))));
            }
            ("message", ["d", define, "%d", divisor @ ..]) => {
                let divisor =
                    divisor.first().and_then(|word| word.parse().ok()).filter(|&d: &f64| d > 0.0 && d.is_finite());
                let divisor = divisor.unwrap_or(1.0);
                sliders.extend(range.map(|(low, high)| Slider {
                    define: (*define).to_owned(),
                    label: label.to_owned(),
                    range: (low / divisor, high / divisor),
                    step: 1.0 / divisor,
                }));
            }
            _ => {}
        }
    }
    sliders
}
