//! The points of a shape or curve, in a `.lsys` declaration or in one of cpfg's function and contour files.

use std::ops::Range;

use glam::{DVec3, Vec2};

use super::{Edit, removal, written};
use crate::ast::{Declaration, DeclarationKind, Name, Value};
use crate::companions::spline;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShapeKind {
    Curve,
    Blade,
    Solid,
    Contour,
    Patch,
    /// These two are cpfg's B-splines, which pass near their points and not through them.
    SplineFunction,
    SplineContour,
}

#[derive(Clone)]
pub struct PointList {
    pub kind: ShapeKind,
    pub name: String,
    pub is_closed: bool,
    /// From its name to its last word.
    pub bytes: Range<usize>,
    /// `None` unless every coordinate is a plain number.
    pub points: Option<Vec<Point>>,
    /// Each field that has a value: its name, and its place with its value if that is a plain number.
    pub(crate) fields: Vec<(String, Range<usize>, Option<f64>)>,
    /// Where a spline says how many lines of points it has, and perhaps then how many with their repeats.
    pub(crate) counts: Vec<Range<usize>>,
}

#[derive(Clone)]
pub struct Point {
    /// With its parentheses, or to the end of its line.
    pub(crate) bytes: Range<usize>,
    pub(crate) coordinates: Vec<(Range<usize>, f64)>,
    /// How often a spline counts it.
    pub(crate) repeats: usize,
}

impl Point {
    fn of(value: &Value, dimensions: usize) -> Option<Point> {
        let Value::Point(coordinates, span) = value else { return None };
        let coordinates: Vec<_> =
            coordinates.iter().map(|expr| Some((expr.span.range(), expr.literal()?))).collect::<Option<_>>()?;
        (coordinates.len() == dimensions).then(|| Point { bytes: span.range(), coordinates, repeats: 1 })
    }

    pub fn coordinate(&self, axis: usize) -> f64 {
        self.coordinates.get(axis).map_or(0.0, |(_, value)| *value)
    }

    /// Rewrites only the numbers that change.
    pub fn moved(&self, values: [(usize, String); 2]) -> Vec<Edit> {
        let changes = values.into_iter().filter(|(axis, written)| written.parse() != Ok(self.coordinate(*axis)));
        let mut edits: Vec<Edit> = changes.map(|(axis, written)| (self.coordinates[axis].0.clone(), written)).collect();
        edits.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
        edits
    }
}

impl PointList {
    pub(crate) fn of(declaration: &Declaration) -> Option<PointList> {
        let (kind, dimensions) = match declaration.kind {
            DeclarationKind::Curve => (ShapeKind::Curve, 2),
            DeclarationKind::Blade => (ShapeKind::Blade, 2),
            DeclarationKind::Solid => (ShapeKind::Solid, 2),
            DeclarationKind::Contour => (ShapeKind::Contour, 2),
            DeclarationKind::Patch => (ShapeKind::Patch, 3),
            _ => return None,
        };
        let fields = declaration.fields.iter().map(|(name, value)| value.as_ref().map_or(name.span, Value::span));
        let whole =
            declaration.values.iter().map(Value::span).chain(fields).fold(declaration.name.span, |a, b| a.to(b));
        let field = |(name, value): &(Name, Option<Value>)| {
            let number = if let Value::Number(expr) = value.as_ref()? { expr.literal() } else { None };
            Some((name.text.clone(), value.as_ref()?.span().range(), number))
        };
        let is_open = declaration.fields.last().is_some_and(|(name, _)| name.text == "open");
        Some(PointList {
            kind,
            name: declaration.name.text.clone(),
            is_closed: kind == ShapeKind::Contour && !is_open,
            bytes: whole.range(),
            points: declaration.values.iter().map(|value| Point::of(value, dimensions)).collect(),
            fields: declaration.fields.iter().filter_map(field).collect(),
            counts: Vec::new(),
        })
    }

    /// `None` if it is written as anything but a plain number.
    pub fn field(&self, name: &str, usual: f64) -> Option<f64> {
        self.fields.iter().rfind(|(field, ..)| field == name).map_or(Some(usual), |(.., value)| *value)
    }

    pub fn set_field(&self, name: &str, value: f64) -> Edit {
        match self.fields.iter().rfind(|(field, ..)| field == name) {
            Some((_, bytes, _)) => (bytes.clone(), written(value)),
            None => (self.bytes.end..self.bytes.end, format!(" {name} {}", written(value))),
        }
    }

    pub fn is_spline(&self) -> bool {
        matches!(self.kind, ShapeKind::SplineFunction | ShapeKind::SplineContour)
    }

    fn all_points(&self) -> &[Point] {
        self.points.as_deref().unwrap_or_default()
    }

    /// Whether so many points make a shape of this kind.
    fn is_enough(&self, points: usize) -> bool {
        points >= if self.is_spline() { 4 } else { 2 + usize::from(self.is_closed) }
    }

    fn total(&self) -> usize {
        self.all_points().iter().map(|point| point.repeats).sum()
    }

    pub fn has_enough_points(&self) -> bool {
        self.is_enough(self.total())
    }

    /// A spline as the engine reads it.
    pub fn spline(&self, pieces: usize) -> Vec<Vec2> {
        let repeated = |point: &Point| {
            std::iter::repeat_n(DVec3::from([0, 1, 2].map(|axis| point.coordinate(axis))), point.repeats)
        };
        let points: Vec<DVec3> = self.all_points().iter().flat_map(repeated).collect();
        let at = |share: f64| match self.kind {
            ShapeKind::SplineFunction => spline::clamped(&points, share),
            _ => spline::uniform(&points, self.is_closed, share),
        };
        (0..=pieces).map(|piece| at(piece as f64 / pieces as f64).truncate().as_vec2()).collect()
    }

    pub fn insert_after(&self, index: usize, [x, y]: [String; 2], text: &str) -> Vec<Edit> {
        let point = &self.all_points()[index];
        let end = point.bytes.end;
        if !self.is_spline() {
            return vec![(end..end, format!(" ({x}, {y})"))];
        }
        let z = point.coordinates.get(2).map(|(bytes, _)| format!(" {}", &text[bytes.clone()])).unwrap_or_default();
        let has_repeats = point.coordinates.last().is_some_and(|(bytes, _)| bytes.end < end);
        let line = format!("\n{x} {y}{z}{}", if has_repeats { " 1" } else { "" });
        self.with_counts((end..end, line), [self.all_points().len() + 1, self.total() + 1])
    }

    /// No edits if the shape needs the point.
    pub fn remove(&self, index: usize, text: &str) -> Vec<Edit> {
        let point = &self.all_points()[index];
        let is_end = index == 0 || index + 1 == self.all_points().len();
        let is_fixed = self.kind == ShapeKind::Patch || self.kind == ShapeKind::SplineFunction && is_end;
        if is_fixed || !self.is_enough(self.total() - point.repeats) {
            return Vec::new();
        }
        if self.is_spline() {
            let line = text[..point.bytes.start].trim_end().len()..point.bytes.end;
            return self
                .with_counts((line, String::new()), [self.all_points().len() - 1, self.total() - point.repeats]);
        }
        vec![removal(text, point.bytes.clone())]
    }

    fn with_counts(&self, edit: Edit, counts: [usize; 2]) -> Vec<Edit> {
        let counts = self.counts.iter().zip(counts).rev().map(|(bytes, count)| (bytes.clone(), count.to_string()));
        [edit].into_iter().chain(counts).collect()
    }
}
