//! The `name: value` lines of a cpfg environment's settings (`.e`), and of its program's own file.

use super::words::leading_numbers;

pub struct Lines<'a>(pub &'a str);

/// How a coordinate is printed for the program, which rounds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    Decimals(usize),
    Digits(usize),
}

impl Rounding {
    pub fn apply(self, value: f64) -> f32 {
        let printed = match self {
            Rounding::Decimals(count) => format!("{value:.count$}"),
            Rounding::Digits(count) => format!("{value:.*e}", count.saturating_sub(1)),
        };
        printed.parse().unwrap_or(f32::NAN)
    }
}

impl<'a> Lines<'a> {
    /// Each value that a name is given. Letter case counts.
    pub fn all(&self, wanted: &str) -> impl Iterator<Item = &'a str> {
        let pairs = self.0.lines().filter_map(|line| line.split_once(':'));
        pairs.filter(move |(name, _)| name.trim() == wanted).map(|(_, value)| value.trim())
    }

    pub fn numbers(&self, name: &str) -> impl Iterator<Item = Vec<f32>> {
        self.all(name).map(leading_numbers)
    }

    pub fn number(&self, name: &str) -> Option<f32> {
        self.numbers(name).last()?.first().copied()
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.all(name).last().is_some_and(|value| matches!(value.split_whitespace().next(), Some("on" | "yes")))
    }

    /// The program's name without its folder, and its own file. It is never run.
    pub fn program(&self) -> Option<(&'a str, Option<&'a str>)> {
        let mut words = self.all("executable").last()?.split_whitespace();
        let name = words.next()?.rsplit(['/', '\\']).next()?.trim_end_matches(".exe");
        let mut file = None;
        while let Some(word) = words.next() {
            match word {
                "-e" => _ = words.next(),
                _ if word.starts_with(['-', '&', '>']) => {}
                _ => file = file.or(Some(word)),
            }
        }
        Some((name, file))
    }

    /// The formats of x, y and z. A coordinate that is not printed reaches the program as 0.
    pub fn rounding(&self) -> [Option<Rounding>; 3] {
        let format = self.all("turtle position").last().unwrap_or("%g %g %g");
        let mut roundings = format.split('%').skip(1).map(|specification| {
            let (size, rest) = specification.split_at(specification.find(char::is_alphabetic).unwrap_or(0));
            let precision = size.split_once('.').map_or(6, |(_, digits)| digits.parse().unwrap_or(0).min(17));
            match rest.trim_start_matches('l').chars().next() {
                Some('f') => Rounding::Decimals(precision),
                Some('e') => Rounding::Digits(precision + 1),
                _ => Rounding::Digits(precision),
            }
        });
        [(); 3].map(|()| roundings.next())
    }
}
