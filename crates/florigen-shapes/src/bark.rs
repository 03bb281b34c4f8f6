//! Square tiles of bark, with u round the stem and v along it.

use std::sync::OnceLock;

use glam::{FloatExt, IVec2, Vec2};

use crate::relief::{Relief, Sample, smoothstep};

/// A tile's width, in widths of the stem that first shows it in full.
pub(crate) const TILE: f32 = 1.2;
/// A tile of fissured bark is so many times as long as it is wide.
pub(crate) const FURROW_STRETCH: f32 = 2.6;
/// The share of the colour that marks take away.
pub(crate) const DARKNESS: f32 = 0.45;
/// The same for papery bark, whose marks are darker.
pub(crate) const PAPERY_DARKNESS: f32 = 0.75;

/// A kind of bark. Its tile joins itself on every side without a seam.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bark {
    /// Faint streaks and small pores, as on a beech or any twig.
    Smooth,
    /// Ridges between deep cracks, as on an oak.
    Fissured,
    /// Thin strips with dark pores across them, as on a birch or a cherry.
    Papery,
}

impl Bark {
    /// Every kind, in the order of their numbers.
    pub const ALL: [Bark; 3] = [Bark::Smooth, Bark::Fissured, Bark::Papery];
    /// The width and the height of a tile's image, in texels.
    pub const SIDE: u32 = 512;

    /// A tile's width and length, in widths of the stem that first shows it in full.
    pub fn tile(self) -> Vec2 {
        TILE * Vec2::new(1.0, if self == Bark::Fissured { FURROW_STRETCH } else { 1.0 })
    }

    /// How much of the colour its marks take away.
    pub fn darkness(self) -> f32 {
        if self == Bark::Papery { PAPERY_DARKNESS } else { DARKNESS }
    }

    /// The tile's image, which is made when it is first asked for.
    pub fn relief(self) -> &'static Relief {
        static MADE: [OnceLock<Relief>; 3] = [const { OnceLock::new() }; 3];
        MADE[self as usize].get_or_init(|| {
            let sample = [smooth, fissured, papery][self as usize];
            let places = (0..Self::SIDE).flat_map(|y| (0..Self::SIDE).map(move |x| Vec2::new(x as f32, y as f32)));
            let samples: Vec<Sample> = places.map(|place| sample(place / Self::SIDE as f32)).collect();
            Relief::new([Self::SIDE; 2], &samples)
        })
    }
}

fn smooth(place: Vec2) -> Sample {
    let streaks = noise(place, [14, 2]) + 0.6 * noise(place, [45, 6]);
    let pore = smoothstep(0.62, 0.8, noise(place, [22, 46])) * smoothstep(0.0, 0.5, noise(place, [9, 11]));
    Sample { mark: 0.45 * pore, height: 1.6 * streaks + 1.2 * pore, tone: 0.08 * streaks + 0.1 * noise(place, [3, 4]) }
}

fn fissured(place: Vec2) -> Sample {
    let grain = noise(place, [70, 50]) + 0.5 * noise(place, [130, 170]);
    let crooked = place + Vec2::new(0.028 * noise(place, [6, 11]) + 0.008 * noise(place, [21, 61]), 0.005 * grain);
    let ridge = smoothstep(0.0, 0.45 + 0.25 * noise(place, [7, 5]), from_border(crooked, [8, 2]));
    let plate = smoothstep(0.0, 0.16, from_border(crooked, [11, 13]));
    Sample {
        mark: (1.0 - smoothstep(0.05, 0.6, ridge)).max(0.3 * (1.0 - plate)),
        height: ridge * (17.0 + 2.0 * plate) + 1.3 * grain,
        tone: 0.12 * grain + 0.2 * (ridge - 0.6) + 0.14 * noise(place, [5, 3]),
    }
}

fn papery(place: Vec2) -> Sample {
    let wavy = place + Vec2::new(0.0, 0.008 * noise(place, [9, 7]));
    let pore = smoothstep(0.55, 0.78, noise(wavy, [7, 58])) * smoothstep(-0.5, 0.2, noise(place, [4, 9]));
    let scar = smoothstep(0.72, 0.9, noise(wavy, [2, 7]) + 0.25 * noise(place, [17, 40]));
    // Each strip lifts towards its lower edge, and ends abruptly.
    let strip = (2.5 * noise(wavy, [1, 6]) + 0.2 * noise(place, [13, 5])).rem_euclid(1.0);
    Sample {
        mark: (0.8 * pore).max(scar),
        height: 2.2 * strip + 1.6 * pore - 2.0 * scar + 0.3 * noise(wavy, [9, 120]),
        tone: 0.1 * (strip - 0.5) + 0.05 * noise(wavy, [4, 80]),
    }
}

/// A cell's random number from -1 to 1, which is the same in every tile.
fn random(cell: IVec2, cells: IVec2, salt: u64) -> f32 {
    let cell = cell.rem_euclid(cells);
    let seed = [cell.x, cell.y, cells.x, cells.y].into_iter().fold(salt, |seed, part| seed << 12 | part as u64);
    2.0 * fastrand::Rng::with_seed(seed).f32() - 1.0
}

/// Smooth noise with so many cells across a tile and along it.
fn noise(place: Vec2, cells: [i32; 2]) -> f32 {
    let cells = IVec2::from(cells);
    let scaled = place * cells.as_vec2();
    let corner = scaled.floor().as_ivec2();
    let share = scaled.fract_gl().map(|share| smoothstep(0.0, 1.0, share));
    let row =
        |y: i32| random(corner + IVec2::new(0, y), cells, 0).lerp(random(corner + IVec2::new(1, y), cells, 0), share.x);
    row(0).lerp(row(1), share.y)
}

/// How much nearer a place is to one of some scattered points than to the next: 0 on the borders between them.
fn from_border(place: Vec2, cells: [i32; 2]) -> f32 {
    let cells = IVec2::from(cells);
    let scaled = place * cells.as_vec2();
    let mut nearest = f32::MAX;
    let mut next = f32::MAX;
    for offset in (-1..=1).flat_map(|y| (-1..=1).map(move |x| IVec2::new(x, y))) {
        let cell = scaled.floor().as_ivec2() + offset;
        let point = cell.as_vec2() + 0.5 + Vec2::new(0.36 * random(cell, cells, 1), 0.5 * random(cell, cells, 2));
        let distance = point.distance(scaled);
        next = next.min(nearest.max(distance));
        nearest = nearest.min(distance);
    }
    next - nearest
}
