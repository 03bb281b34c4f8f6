//! Veins that grow towards sources of auxin, after Runions and others (2005).
//!
//! A source draws a vein towards itself, and is used up when the vein arrives. The first sources lie on the margin, and
//! make the main veins ([`main_veins`]). As the blade expands, room opens between those, and new sources arise in it:
//! round after round, each finer than the last ([`reticulum`]). A source that draws veins from two sides closes a loop.
//!
//! ```text
//!     o           o           /|\
//!              o  |  o       /-|-\
//!               \ | /        \+|+/
//!     .          \|/          \|/
//!   the tip    the margin   between
//! ```
//!
//! Last, each vein thickens by the area that it drains.

mod main_veins;
mod network;
mod picture;
mod reticulum;

use glam::Vec2;

pub use self::network::{Network, Node};
use crate::Relief;

/// The plan of a blade's main veins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Side veins from one midrib.
    Pinnate,
    /// Several ribs from the base.
    Palmate,
    /// Veins that run side by side from the base to the tip.
    Parallel,
    /// Veins that fork as the blade widens, as in a petal.
    Fan,
}

/// All that a blade's veins follow from. Points are across the blade and along it, from its base, in lengths of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Venation {
    /// One edge, from the base to the tip.
    pub margin: Vec<Vec2>,
    /// The tips of the lobes on that edge.
    pub lobes: Vec<Vec2>,
    /// The plan of the main veins, or `None` for the one that suits the outline.
    pub pattern: Option<Pattern>,
    /// The number of main veins, or `None` for the usual number in the pattern.
    pub ribs: Option<u32>,
    /// The width of the finest meshes, or `None` for one that suits the blade.
    pub areoles: Option<f32>,
    /// The share of sources that close a loop, or `None` for the usual share.
    pub loops: Option<f32>,
}

impl Venation {
    /// The veins that suit a blade with this edge.
    pub fn within(margin: Vec<Vec2>) -> Self {
        Self { margin, lobes: Vec::new(), pattern: None, ribs: None, areoles: None, loops: None }
    }

    /// The veins of a surface that has no outline. They fill its picture.
    pub fn of_strip(pattern: Pattern) -> Self {
        let margin = (0..=32).map(|step| Vec2::new(0.25, step as f32 / 32.0)).chain([Vec2::Y]).collect();
        Self { pattern: Some(pattern), ..Self::within(margin) }
    }

    /// The pattern that was asked for, or else the one that suits the outline.
    pub fn pattern(&self) -> Pattern {
        let widest = self.margin.iter().copied().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap_or_default();
        self.pattern.unwrap_or(match widest {
            _ if widest.x < 0.125 => Pattern::Parallel,
            _ if widest.y > 0.58 && self.lobes.is_empty() => Pattern::Fan,
            _ if widest.x > 0.46 => Pattern::Palmate,
            _ => Pattern::Pinnate,
        })
    }

    /// Grows the veins. The result is the same each time.
    pub fn grow(&self) -> Network {
        let pattern = self.pattern();
        let [low, high] = self.frame();
        // The meshes have a least width, since the time that this takes goes by their number.
        let root_of_area = (high - low).element_product().sqrt();
        let areoles = self.areoles.unwrap_or(0.024 * root_of_area).max(0.012 * root_of_area).clamp(0.004, 1e3);
        let mut network = Network::new(0.6 * areoles.min(0.03 * root_of_area).max(0.004));
        main_veins::grow(self, pattern, &mut network);
        // A vein that would cut across a hollow in the margin follows it instead.
        for node in network.nodes.iter_mut().filter(|node| node.place.y > 0.0) {
            node.place.x = node.place.x.abs().min(0.98 * self.half_width(node.place.y)).copysign(node.place.x);
        }
        if pattern != Pattern::Fan || self.areoles.or(self.loops).is_some() {
            let coarsest = if pattern == Pattern::Parallel { areoles } else { 0.11 * root_of_area };
            reticulum::grow(self, coarsest.max(areoles), areoles, &mut network);
        }
        network.thicken(if pattern == Pattern::Fan { 0.009 } else { 0.022 } * root_of_area.min(1.0));
        network
    }

    /// The picture of the veins. It covers [`Venation::frame`].
    pub fn relief(&self) -> Relief {
        picture::draw(&self.grow(), self.frame())
    }

    /// The lowest and highest corner of the box round the blade.
    pub fn frame(&self) -> [Vec2; 2] {
        let high = self.margin.iter().fold(Vec2::splat(0.01), |high, &point| high.max(point));
        let lowest = self.margin.iter().fold(0.0, |lowest, point| point.y.min(lowest));
        [Vec2::new(-high.x, lowest), high]
    }

    /// Whether a point is inside the margin.
    pub fn holds(&self, point: Vec2) -> bool {
        self.crossings(point.y).filter(|&across| across > point.x.abs()).count() % 2 == 1
    }

    fn half_width(&self, along: f32) -> f32 {
        self.crossings(along).fold(0.0, f32::max)
    }

    /// Where the margin passes a distance along the blade.
    fn crossings(&self, along: f32) -> impl Iterator<Item = f32> {
        let edges = self.margin.array_windows().filter(move |[a, b]| (a.y > along) != (b.y > along));
        edges.map(move |[a, b]| a.x + (b.x - a.x) * (along - a.y) / (b.y - a.y))
    }
}
