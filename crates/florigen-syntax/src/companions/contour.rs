//! Cross-sections of tubes, and space curves (both `.con`).

use glam::{DVec3, Vec2};

use super::spline::Measured;
use super::words::Words;
use crate::{Diagnostic, FileId, Sources};

#[derive(Clone, Debug)]
pub struct Contour {
    spline: Measured,
    pub closed: bool,
}

impl Contour {
    pub fn parse(sources: &Sources, file: FileId) -> Result<Self, Diagnostic> {
        Self::read(&mut Words::new(
            sources,
            file,
            "a contour starts with `cver 1 3`, or with `n 2 open` or `n 2 closed`",
        ))
    }

    pub(super) fn read(words: &mut Words<'_>) -> Result<Self, Diagnostic> {
        let is_closed = |kind: &str| kind.starts_with(['c', 'C']);
        let (count, dimensions, closed) = if words.eat("cver") {
            let mut count = 0;
            let mut closed = false;
            words.rest_of_line();
            while words.peek().ends_with(':') {
                if words.eat("points:") {
                    count = words.count_of_points()?;
                    words.pass_total();
                } else if words.eat("type:") {
                    closed = is_closed(words.word());
                } else {
                    words.word();
                }
                words.rest_of_line();
            }
            (count, 3, closed)
        } else {
            (words.count_of_points()?, words.count()?.clamp(2, 3), is_closed(words.rest_of_line()))
        };
        let points = words.points(count, dimensions)?;
        let chords = 10 * if closed { points.len() } else { points.len() - 3 };
        Ok(Self { spline: Measured::new(points, closed, chords, |a, b| a.truncate().distance(b.truncate())), closed })
    }

    /// The ends of `pieces` pieces of equal length. A closed contour is turned to start on +x.
    pub fn outline(&self, pieces: usize) -> Vec<Vec2> {
        let at = |i: usize| self.spline.at_fraction(i as f64 / pieces as f64).truncate().as_vec2();
        let turn = if self.closed { Vec2::from_angle(-at(0).to_angle()) } else { Vec2::X };
        (0..=pieces).map(|i| turn.rotate(at(i))).collect()
    }
}

/// What `curveX`, `curveY`, `curveZ` and `curveGAL` read.
#[derive(Clone, Debug, Hash)]
pub struct SpaceCurve(Measured);

impl SpaceCurve {
    pub fn parse(sources: &Sources, file: FileId, samples: usize) -> Result<Self, Diagnostic> {
        let mut words =
            Words::new(sources, file, "a curve has `points: n`, `type: bspline`, then n lines of x y z repeats");
        let mut count = 0;
        while words.peek().ends_with(':') {
            if words.word().eq_ignore_ascii_case("points:") {
                count = words.count()?;
            }
            words.rest_of_line();
        }
        let samples = if samples < 2 { 100 } else { samples };
        Ok(Self(Measured::new(words.points(count, 3)?, false, samples - 1, DVec3::distance)))
    }

    /// What stands in for a file that cannot be read: one unit straight up.
    pub fn upright() -> Self {
        Self(Measured::new([-1.0, 0.0, 1.0, 2.0].map(|y| DVec3::Y * y).into(), false, 1, DVec3::distance))
    }

    pub fn length(&self) -> f64 {
        self.0.length()
    }

    pub fn at_fraction(&self, fraction: f64) -> DVec3 {
        self.0.at_fraction(fraction)
    }
}
