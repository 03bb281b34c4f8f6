//! Functions (`.func`) and function sets (`.fset`).

use std::hash::{Hash, Hasher};

use glam::DVec3;

use super::spline;
use super::words::Words;
use crate::{Diagnostic, FileId, Sources};

const HINT: &str = "a function has `points: n`, then n lines of x and y";

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: String,
    points: Vec<DVec3>,
    /// Values at evenly spaced x, or empty where the spline is solved for each call.
    table: Vec<f64>,
}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { name, points, table } = self;
        (name, spline::bits(points, table)).hash(state);
    }
}

impl Function {
    /// `samples` comes from the view file, and counts only for files in the old format.
    pub fn parse(sources: &Sources, file: FileId, samples: usize) -> Result<Self, Diagnostic> {
        Self::read(&mut Words::new(sources, file, HINT), samples)
    }

    pub fn parse_set(sources: &Sources, file: FileId) -> Result<Vec<Self>, Diagnostic> {
        Self::read_set(&mut Words::new(sources, file, HINT))
    }

    pub(super) fn read_set(words: &mut Words<'_>) -> Result<Vec<Self>, Diagnostic> {
        words.expect("funcgalleryver")?;
        words.rest_of_line();
        words.expect("items:")?;
        (0..words.count()?).map(|_| Self::read(words, 0)).collect()
    }

    /// What stands in for a file that cannot be read: y = x.
    pub fn identity() -> Self {
        Self { name: String::new(), points: Vec::new(), table: vec![0.0, 1.0] }
    }

    pub(super) fn read(words: &mut Words<'_>, mut samples: usize) -> Result<Self, Diagnostic> {
        let mut name = String::new();
        while !words.eat("points:") {
            if words.eat("name:") {
                name = words.rest_of_line().to_owned();
            } else if words.eat("samples:") {
                samples = words.count()?;
            } else if words.eat("fver") || words.eat("range:") || words.eat("flip:") {
                words.rest_of_line();
            } else {
                return Err(words.expected("`points:`"));
            }
        }
        let count = words.count_of_points()?;
        let mut function = Self { name, points: words.points(count, 2)?, table: Vec::new() };
        if samples > 2 {
            function.table = (0..samples).map(|i| function.solve(i as f64 / (samples - 1) as f64)).collect();
        }
        Ok(function)
    }

    pub fn value(&self, x: f64) -> f64 {
        let x = x.clamp(0.0, 1.0);
        if self.table.is_empty() {
            return self.solve(x);
        }
        let position = x * (self.table.len() - 1) as f64;
        let i = (position as usize).min(self.table.len() - 2);
        self.table[i] + (self.table[i + 1] - self.table[i]) * (position - i as f64)
    }

    /// This stops as early as cpfg does, since a more exact solution would differ from cpfg's in the last digits.
    fn solve(&self, x: f64) -> f64 {
        let mut low = 0.0;
        let mut high = 1.0;
        let mut point = DVec3::ZERO;
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            point = spline::clamped(&self.points, middle);
            if (point.x - x).abs() <= 0.001 {
                break;
            }
            *(if point.x < x { &mut low } else { &mut high }) = middle;
        }
        point.y
    }
}
