//! How blades flutter. It is a function of their place, so a sway needs no entry for each of them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3A, Vec4};

/// Four plane waves at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Waves {
    /// It takes a point to their phases there, in cycles.
    phases: Mat4,
    amplitudes: Vec4,
}

impl Waves {
    /// Each wave has a phase at the origin, in cycles, and lags by its `cycles_per_unit` along x, y and z.
    pub fn new(phases: Vec4, cycles_per_unit: [Vec4; 3], amplitudes: Vec4) -> Self {
        let [x, y, z] = cycles_per_unit;
        Self { phases: Mat4::from_cols(-x, -y, -z, phases), amplitudes }
    }

    /// Their values at a point. Each is made of parabolas, which are within 6% of a sine and cost far less.
    #[inline]
    pub fn at(&self, point: Vec3A) -> Vec4 {
        /// A sum with this has no bits for a fraction. Not every processor has an instruction that rounds four numbers.
        const ROUNDER: f32 = (3 << 22) as f32;
        let Mat4 { x_axis, y_axis, z_axis, w_axis } = self.phases;
        let cycles = (x_axis * point.x + y_axis * point.y) + (z_axis * point.z + w_axis);
        let fraction = cycles - ((cycles + ROUNDER) - ROUNDER);
        fraction * (8.0 - 16.0 * fraction.abs()) * self.amplitudes
    }
}

/// How blades flap and twist at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Flutter {
    gusts: Waves,
    waves: Waves,
    heading_length: f32,
    padding: [f32; 3],
}

impl Flutter {
    /// The first two of the `waves` add up to the flap and the others to the twist. Both are multiplied by 1 plus the
    /// sum of the `gusts`. A blade feels the waves `heading_length` along its heading, so that blades which are attached
    /// at one place differ.
    pub fn new(gusts: Waves, waves: Waves, heading_length: f32) -> Self {
        Self { gusts, waves, heading_length, padding: [0.0; 3] }
    }

    /// The flap and the twist, in radians, of a blade that is attached at a point. Its heading has length 1 or 0.
    #[inline]
    pub fn at(&self, point: Vec3A, heading: Vec3A) -> Vec2 {
        let waves = self.waves.at(point + heading * self.heading_length);
        Vec2::new(waves.x + waves.y, waves.z + waves.w) * (1.0 + self.gusts.at(point).element_sum())
    }
}
