//! The points of a shape or curve as they stand in the text, and the smallest edits that change them.

use std::ops::Range;

use crate::ast::{Declaration, DeclarationKind as Kind, Expr, ExprKind, Value};

/// Some bytes of a text, and what replaces them.
pub type Edit = (Range<usize>, String);

#[derive(Clone)]
pub struct PointList {
    pub kind: Kind,
    pub name: String,
    pub is_closed: bool,
    /// From its name to its last word.
    pub bytes: Range<usize>,
    /// `None` unless every coordinate is a plain number.
    pub points: Option<Vec<Point>>,
}

#[derive(Clone)]
pub struct Point {
    /// With its parentheses.
    bytes: Range<usize>,
    coordinates: Vec<(Range<usize>, f64)>,
}

impl Point {
    fn of(value: &Value, dimensions: usize) -> Option<Point> {
        let Value::Point(coordinates, span) = value else { return None };
        let number = |expr: &Expr| match &expr.kind {
            ExprKind::Number(number) => Some(*number),
            ExprKind::Negate(inner) if let ExprKind::Number(number) = inner.kind => Some(-number),
            _ => None,
        };
        let coordinate = |expr: &Expr| Some((expr.span.range(), number(expr).filter(|number| number.abs() < 1e12)?));
        let coordinates: Vec<_> = coordinates.iter().map(coordinate).collect::<Option<_>>()?;
        (coordinates.len() == dimensions).then(|| Point { bytes: span.range(), coordinates })
    }

    pub fn coordinate(&self, axis: usize) -> f64 {
        self.coordinates[axis].1
    }

    /// Rewrites only the numbers that change. The edits come last first, so that each leaves the others in place.
    pub fn moved(&self, values: [(usize, String); 2]) -> Vec<Edit> {
        let changes = values.into_iter().filter(|(axis, written)| written.parse() != Ok(self.coordinate(*axis)));
        let mut edits: Vec<Edit> = changes.map(|(axis, written)| (self.coordinates[axis].0.clone(), written)).collect();
        edits.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
        edits
    }

    pub fn followed_by(&self, [x, y]: [String; 2]) -> Edit {
        (self.bytes.end..self.bytes.end, format!(" ({x}, {y})"))
    }

    /// With the space before it, unless that is the indentation which continues a line.
    pub fn removed(&self, text: &str) -> Edit {
        let before = text[..self.bytes.start].trim_end_matches([' ', '\t']);
        if before.ends_with('\n') {
            let rest = &text[self.bytes.end..];
            return (self.bytes.start..text.len() - rest.trim_start_matches(' ').len(), String::new());
        }
        (before.len()..self.bytes.end, String::new())
    }
}

impl PointList {
    pub(crate) fn of(declaration: &Declaration) -> Option<PointList> {
        let dimensions = match declaration.kind {
            Kind::Curve | Kind::Blade | Kind::Solid | Kind::Contour => 2,
            Kind::Patch => 3,
            _ => return None,
        };
        let fields = declaration.fields.iter().map(|(name, value)| value.as_ref().map_or(name.span, Value::span));
        let whole =
            declaration.values.iter().map(Value::span).chain(fields).fold(declaration.name.span, |a, b| a.to(b));
        let is_open = declaration.fields.last().is_some_and(|(name, _)| name.text == "open");
        Some(PointList {
            kind: declaration.kind,
            name: declaration.name.text.clone(),
            is_closed: declaration.kind == Kind::Contour && !is_open,
            bytes: whole.range(),
            points: declaration.values.iter().map(|value| Point::of(value, dimensions)).collect(),
        })
    }

    /// Fewer would be an error.
    pub fn least_points(&self) -> usize {
        2 + usize::from(self.is_closed)
    }
}
