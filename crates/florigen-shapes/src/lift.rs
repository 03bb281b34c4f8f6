//! How far other blades press one blade from its own form: a quadratic B-spline over the box round it.

use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

/// The number of heights in a row, and of rows.
pub(crate) const SIDE: usize = 8;
/// The number of the spline's spans in each direction.
pub(crate) const SPANS: f32 = (SIDE - 2) as f32;
/// A blade is too stiff to take a dent much narrower than so many spans of the spline.
const STIFFNESS: f32 = 0.8;
/// How far a ceiling gives way to a force, so that one point cannot dent a blade sharply.
const GIVE: f32 = 0.001;
/// The rounds of the fit in which a ceiling may press harder or let go.
const FREE_ROUNDS: usize = 24;
/// The rounds after those, in which a ceiling may only press harder.
const PRESSING_ROUNDS: usize = 2;

/// Heights on the upper side, row by row. `shaders/organ.wgsl` reads these.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Lift([f32; SIDE * SIDE]);

/// The three rows, or the three columns, that count at one place.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    /// How far through the span the place is, from 0 to 1.
    within: f32,
}

impl Span {
    /// `share` is of the way across the box.
    #[inline]
    fn at(share: f32) -> Span {
        let scaled = (share * SPANS).clamp(0.0, SPANS - 1e-3);
        let first = scaled as u8;
        Span { first: first.into(), within: scaled - f32::from(first) }
    }

    #[inline]
    fn weights(self) -> Vec3 {
        let t = self.within;
        let s = 1.0 - t;
        Vec3::new(0.5 * s * s, 0.5 + s * t, 0.5 * t * t)
    }

    /// The derivatives of the weights by the share of the box.
    #[inline]
    fn slopes(self) -> Vec3 {
        let t = self.within;
        let s = 1.0 - t;
        Vec3::new(-s, s - t, t) * SPANS
    }

    /// How far each row or column follows a force at this place.
    fn dent(self) -> [f32; SIDE] {
        static FOLLOWING: LazyLock<[[f32; SIDE]; SIDE]> = LazyLock::new(|| {
            let follows = |apart: f32| (1.0 + apart) * (-apart).exp();
            std::array::from_fn(|one| std::array::from_fn(|other| follows(one.abs_diff(other) as f32 / STIFFNESS)))
        });
        let [a, b, c] = [0, 1, 2].map(|offset| &FOLLOWING[self.first + offset]);
        let weights = self.weights();
        std::array::from_fn(|index| weights.dot(Vec3::new(a[index], b[index], c[index])))
    }
}

/// The nine heights that count at one place.
pub(crate) struct Stencil {
    columns: Span,
    rows: Span,
}

impl Stencil {
    /// `place` is in half-widths across the blade, and in lengths along it.
    #[inline]
    pub fn at(place: Vec2) -> Stencil {
        Stencil { columns: Span::at(0.5 * place.x + 0.5), rows: Span::at(place.y) }
    }

    /// The position of the first of the nine among a lift's heights.
    #[inline]
    fn first(&self) -> usize {
        self.rows.first * SIDE + self.columns.first
    }
}

impl Lift {
    /// The sum of nine heights from `first` on, with these weights for their columns and their rows.
    #[inline(always)]
    fn spline(&self, first: usize, across: Vec3, along: Vec3) -> f32 {
        let heights = &self.0[first..first + 2 * SIDE + 3];
        let row = |row: usize| Vec3::from_slice(&heights[row * SIDE..]).dot(across);
        Vec3::new(row(0), row(1), row(2)).dot(along)
    }

    /// The height and its slopes, on a blade of this half-width and length.
    #[inline(always)]
    pub(crate) fn at(&self, stencil: &Stencil, size: Vec2) -> Vec3 {
        let Stencil { columns, rows } = *stencil;
        Vec3::new(
            self.spline(stencil.first(), columns.weights(), rows.weights()),
            self.spline(stencil.first(), columns.slopes(), rows.weights()) / (2.0 * size.x),
            self.spline(stencil.first(), columns.weights(), rows.slopes()) / size.y,
        )
    }

    /// The gentlest lift that stays under all the ceilings, or `None` if the blade does so as it is.
    ///
    /// This is Hildreth's method. Each ceiling in turn presses just hard enough to be met, or lets go if others have
    /// done its work. A fixed number of rounds keeps the result continuous in the ceilings. Ceilings only press down,
    /// so one with a height of 0 or more is never met, and may as well be left out.
    pub fn under(ceilings: &[Ceiling]) -> Option<Lift> {
        let mut lift = Lift::zeroed();
        let mut forces = vec![0.0; ceilings.len()];
        for round in 0..FREE_ROUNDS + PRESSING_ROUNDS {
            for (ceiling, force) in ceilings.iter().zip(&mut forces) {
                let excess = lift.spline(ceiling.first, ceiling.across, ceiling.along) - ceiling.height - GIVE * *force;
                if excess > 0.0 || (*force > 0.0 && round < FREE_ROUNDS) {
                    let change = (excess * ceiling.stiffness).max(-*force);
                    lift.press(ceiling, change);
                    *force += change;
                }
            }
            if forces.iter().all(|&force| force == 0.0) {
                return None;
            }
        }
        lift.0.iter().all(|height| height.is_finite()).then_some(lift)
    }

    /// Adds the dent of a force at a ceiling.
    #[inline]
    fn press(&mut self, ceiling: &Ceiling, force: f32) {
        for (heights, row_dent) in self.0.chunks_exact_mut(SIDE).zip(ceiling.row_dents) {
            for (height, column_dent) in heights.iter_mut().zip(ceiling.column_dents) {
                *height -= force * row_dent * column_dent;
            }
        }
    }
}

/// A height that a blade must not pass at one place. It holds all that the rounds of the fit have in common.
pub struct Ceiling {
    height: f32,
    /// As in [`Lift::spline`].
    first: usize,
    across: Vec3,
    along: Vec3,
    /// A force of 1 here lowers each height by the dent of its row times that of its column.
    row_dents: [f32; SIDE],
    column_dents: [f32; SIDE],
    /// The force that takes away an excess height of 1.
    stiffness: f32,
}

impl Ceiling {
    /// `place` is in half-widths across the blade, and in lengths along it.
    pub fn new(place: Vec2, height: f32) -> Ceiling {
        let stencil = Stencil::at(place);
        let Stencil { columns, rows } = stencil;
        let across = columns.weights();
        let along = rows.weights();
        let row_dents = rows.dent();
        let column_dents = columns.dent();
        let dent_here = Vec3::from_slice(&column_dents[columns.first..]).dot(across)
            * Vec3::from_slice(&row_dents[rows.first..]).dot(along);
        let stiffness = 1.0 / (dent_here + GIVE);
        Ceiling { height, first: stencil.first(), across, along, row_dents, column_dents, stiffness }
    }
}
