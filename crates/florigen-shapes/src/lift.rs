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
/// Rounds of the fit. In the last few, no force is taken back.
const ROUNDS: [usize; 2] = [24, 2];

/// Heights on the upper side, row by row. `shaders/organ.wgsl` reads these.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Lift([f32; SIDE * SIDE]);

/// The nine heights that count at one place.
pub(crate) struct Stencil {
    first: usize,
    /// Across, then along: three weights, and their slopes.
    weights: [[Vec3; 2]; 2],
}

impl Stencil {
    /// `place` is in half-widths across the blade, and in lengths along it.
    pub fn at(place: Vec2) -> Stencil {
        let in_frame = Vec2::new(0.5 * place.x + 0.5, place.y);
        let scaled = (in_frame * SPANS).clamp(Vec2::ZERO, Vec2::splat(SPANS - 1e-3));
        let weights = scaled.fract().to_array().map(|t| {
            let s = 1.0 - t;
            [Vec3::new(0.5 * s * s, 0.5 + s * t, 0.5 * t * t), Vec3::new(-s, s - t, t) * SPANS]
        });
        Stencil { first: scaled.y as usize * SIDE + scaled.x as usize, weights }
    }
}

impl Lift {
    fn spline(&self, stencil: &Stencil, across: Vec3, along: Vec3) -> f32 {
        let row = |row: usize| Vec3::from_slice(&self.0[stencil.first + row * SIDE..]).dot(across);
        Vec3::new(row(0), row(1), row(2)).dot(along)
    }

    /// The height and its slopes, on a blade of this half-width and length.
    pub(crate) fn at(&self, stencil: &Stencil, size: Vec2) -> Vec3 {
        let [[across, across_slopes], [along, along_slopes]] = stencil.weights;
        Vec3::new(
            self.spline(stencil, across, along),
            self.spline(stencil, across_slopes, along) / (2.0 * size.x),
            self.spline(stencil, across, along_slopes) / size.y,
        )
    }

    /// The gentlest lift that stays under all the ceilings, or `None` if the blade does so as it is.
    ///
    /// This is Hildreth's method. Each ceiling in turn presses just hard enough to be met, or lets go if others have
    /// done its work. A fixed number of rounds keeps the result continuous in the ceilings.
    pub fn under(ceilings: &[Ceiling]) -> Option<Lift> {
        let (mut lift, mut forces) = (Lift::zeroed(), vec![0.0; ceilings.len()]);
        for round in 0..ROUNDS[0] + ROUNDS[1] {
            for (ceiling, force) in ceilings.iter().zip(&mut forces) {
                let [[across, _], [along, _]] = ceiling.stencil.weights;
                let height = lift.spline(&ceiling.stencil, across, along);
                let excess = height - ceiling.height - GIVE * *force;
                if excess > 0.0 || (*force > 0.0 && round < ROUNDS[0]) {
                    *force += lift.press(ceiling, excess, *force);
                }
            }
            if forces.iter().all(|&force| force == 0.0) {
                return None;
            }
        }
        lift.0.iter().all(|height| height.is_finite()).then_some(lift)
    }

    /// Lowers it by `excess` at a ceiling, as far as the `force` there allows, and gives the change in that force.
    fn press(&mut self, ceiling: &Ceiling, excess: f32, force: f32) -> f32 {
        let [[across, _], [along, _]] = ceiling.stencil.weights;
        let (first_row, first_column) = (ceiling.stencil.first / SIDE, ceiling.stencil.first % SIDE);
        let (columns, rows) = (dent(first_column, across), dent(first_row, along));
        let own =
            Vec3::from_slice(&columns[first_column..]).dot(across) * Vec3::from_slice(&rows[first_row..]).dot(along);
        let change = (excess / (own + GIVE)).max(-force);
        for (heights, row) in self.0.chunks_exact_mut(SIDE).zip(rows) {
            heights.iter_mut().zip(columns).for_each(|(height, column)| *height -= change * row * column);
        }
        change
    }
}

/// How far each height in a row follows a force that is shared among three of them.
fn dent(first: usize, weights: Vec3) -> [f32; SIDE] {
    static FOLLOWING: LazyLock<[[f32; SIDE]; SIDE]> = LazyLock::new(|| {
        let follows = |apart: f32| (1.0 + apart) * (-apart).exp();
        std::array::from_fn(|one| std::array::from_fn(|other| follows(one.abs_diff(other) as f32 / STIFFNESS)))
    });
    let [a, b, c] = [0, 1, 2].map(|offset| &FOLLOWING[first + offset]);
    std::array::from_fn(|index| weights.dot(Vec3::new(a[index], b[index], c[index])))
}

/// A height that a blade must not pass at one place.
pub struct Ceiling {
    stencil: Stencil,
    height: f32,
}

impl Ceiling {
    /// `place` is as for a [`Stencil`].
    pub fn new(place: Vec2, height: f32) -> Ceiling {
        Ceiling { stencil: Stencil::at(place), height }
    }
}
