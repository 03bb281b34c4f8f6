//! Reading a companion file as white-space-separated words.

use std::ops::Range;

use glam::DVec3;

use crate::parse::Parsed;
use crate::written::{Point, PointList, ShapeKind};
use crate::{Diagnostic, FileId, Sources, Span};

/// Counts in companion files size allocations, so they are bounded.
pub(super) const MAX_COUNT: usize = 100_000;

pub(super) struct Words<'a> {
    text: &'a str,
    file: FileId,
    at: usize,
    /// What the file should look like.
    hint: &'static str,
    /// Where the next points were counted.
    counts: Vec<Range<usize>>,
    /// If there is a list, it gets the place of each spline.
    splines: Option<Vec<PointList>>,
}

impl<'a> Words<'a> {
    pub fn new(sources: &'a Sources, file: FileId, hint: &'static str) -> Self {
        Self { text: sources.text(file), file, at: 0, hint, counts: Vec::new(), splines: None }
    }

    pub fn noting(sources: &'a Sources, file: FileId) -> Self {
        Self { splines: Some(Vec::new()), ..Self::new(sources, file, "") }
    }

    pub fn noted(self) -> Vec<PointList> {
        self.splines.unwrap_or_default()
    }

    /// The next word and where it starts. A colon ends a word, since `X:1` is common.
    fn upcoming(&self) -> (&'a str, usize) {
        let rest = self.text[self.at..].trim_start();
        let length = rest.find(|ch: char| ch.is_whitespace() || ch == ':').unwrap_or(rest.len());
        (&rest[..length + usize::from(rest[length..].starts_with(':'))], self.text.len() - rest.len())
    }

    pub fn peek(&self) -> &'a str {
        self.upcoming().0
    }

    pub fn word(&mut self) -> &'a str {
        let (word, start) = self.upcoming();
        self.at = start + word.len();
        word
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.peek().eq_ignore_ascii_case(wanted);
        if found {
            self.word();
        }
        found
    }

    /// Takes each of the space-separated words in `wanted`.
    pub fn expect(&mut self, wanted: &str) -> Parsed<()> {
        wanted
            .split(' ')
            .try_for_each(|word| if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) })
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
        self.at += line.len();
        line.trim()
    }

    pub fn number(&mut self) -> Parsed<f64> {
        let number = self.peek().parse().ok().filter(|number: &f64| number.is_finite());
        number.inspect(|_| _ = self.word()).ok_or_else(|| self.expected("a number"))
    }

    pub fn count(&mut self) -> Parsed<usize> {
        let count = self.peek().parse().ok().filter(|&count| count <= MAX_COUNT);
        count.inspect(|_| _ = self.word()).ok_or_else(|| self.expected(&format!("a count of at most {MAX_COUNT}")))
    }

    pub fn count_of_points(&mut self) -> Parsed<usize> {
        let start = self.upcoming().1;
        self.count().inspect(|_| self.counts = std::iter::once(start..self.at).collect())
    }

    /// The number of points with their repeats may follow on the same line. It is not needed to read them.
    pub fn pass_total(&mut self) {
        let start = self.upcoming().1;
        if !self.text[self.at..start].contains('\n') && self.count().is_ok() {
            self.counts.push(start..self.at);
        }
    }

    /// One point a line: `dimensions` coordinates, then an optional number of repeats.
    pub fn points(&mut self, count: usize, dimensions: usize) -> Parsed<Vec<DVec3>> {
        let mut points = Vec::new();
        let mut written = Vec::new();
        for _ in 0..count {
            let mut point = DVec3::ZERO;
            let mut coordinates = Vec::new();
            let start = self.upcoming().1;
            for axis in 0..dimensions {
                let start = self.upcoming().1;
                point[axis] = self.number()?;
                coordinates.push((start..self.at, point[axis]));
            }
            let repeats = self.rest_of_line().parse().map_or(1, |repeats: f64| repeats.clamp(1.0, 8.0) as usize);
            points.extend(std::iter::repeat_n(point, repeats));
            written.push(Point { bytes: start..self.text[..self.at].trim_end().len(), coordinates, repeats });
        }
        if let Some(splines) = &mut self.splines {
            splines.push(PointList {
                kind: ShapeKind::SplineFunction,
                name: String::new(),
                is_closed: false,
                bytes: splines.last().map_or(0, |last| last.bytes.end + 1).min(self.at)..self.at,
                points: Some(written),
                fields: Vec::new(),
                counts: std::mem::take(&mut self.counts),
            });
        }
        if points.len() < 4 {
            return Err(self.fault("a spline needs at least four points".to_owned()));
        }
        Ok(points)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        match self.peek() {
            "" => self.fault(format!("expected {what}, found the end of the file")),
            word => self.fault(format!("expected {what}, found `{word}`")),
        }
    }

    fn fault(&self, message: String) -> Diagnostic {
        let (word, start) = self.upcoming();
        let start = if word.is_empty() { self.text.trim_end().len() } else { start };
        Diagnostic::error(message).at(Span::new(self.file, start..start + word.len())).hint(self.hint)
    }
}

/// The numbers that `text` starts with, separated by commas or spaces.
pub(super) fn leading_numbers(text: &str) -> Vec<f32> {
    let words = text.split(|ch: char| ch == ',' || ch.is_whitespace()).filter(|word| !word.is_empty());
    // C's scanf, which cpfg uses, reads `2px` as 2.
    let number = |word: &str| word.trim_end_matches(|ch: char| !ch.is_ascii_digit()).parse().ok();
    words.map_while(|word| number(word).filter(|number: &f32| number.is_finite())).collect()
}
