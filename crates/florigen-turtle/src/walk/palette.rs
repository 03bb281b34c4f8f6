//! The materials that one walk uses: the model's own, then their blends and variants.

use florigen_scene::{Material, Mixture};
use rustc_hash::FxHashMap;

use crate::mark::Paint;
use crate::setup::Setup;

/// Blends are rounded to this many levels, which bounds the size of a palette.
const BLEND_LEVELS: f32 = 128.0;

/// One of the model's colours, or a blend of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Colour {
    pub from: u16,
    to: u16,
    level: u8,
}

impl Colour {
    pub fn plain(index: u16) -> Self {
        Self { from: index, to: index, level: 0 }
    }

    /// What `;(i)` or `;(a, b, t)` selects. In `.lsys` a fractional index lies between two materials.
    pub fn selected(parameters: &[f32], setup: &Setup) -> Self {
        let last = (setup.colour_count - 1) as f32;
        let index = |value: f32| value.clamp(0.0, last) as u16;
        let (from, to, t) = match *parameters {
            [value, ..] if setup.conventions.wraps_colours => {
                return Self::plain((value as i32).rem_euclid(setup.colour_count as i32) as u16);
            }
            [from, to, t, ..] => (index(from), index(to), t),
            [value, ..] => (index(value), index(value + 1.0), value.clamp(0.0, last).fract()),
            [] => (0, 0, 0.0),
        };
        match (t.clamp(0.0, 1.0) * BLEND_LEVELS).round() {
            BLEND_LEVELS => Self::plain(to),
            level if level > 0.0 => Self { from, to, level: level as u8 },
            _ => Self::plain(from),
        }
    }

    pub fn stepped(self, step: i32, setup: &Setup) -> Self {
        let index = i32::from(self.from).saturating_add(step);
        Self::plain(if setup.conventions.wraps_colours {
            index.rem_euclid(256)
        } else {
            index.clamp(0, setup.colour_count as i32 - 1)
        } as u16)
    }

    fn material(self, materials: &[Material]) -> Material {
        let entry = |index: u16| &materials[usize::from(index).min(materials.len() - 1)];
        entry(self.from).mix(entry(self.to), f32::from(self.level) / BLEND_LEVELS)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Coat {
    pub front: Colour,
    pub back: Option<Colour>,
    pub texture: u16,
    /// cpfg's colour maps shade bicubic surfaces by a rule of their own.
    pub on_surface: bool,
}

/// The materials that one walk has used.
#[derive(Default)]
pub struct Palette {
    /// What its paints refer to.
    pub materials: Vec<Material>,
    known: FxHashMap<Coat, Paint>,
}

impl Palette {
    pub(super) fn new(setup: &Setup) -> Self {
        Self { materials: setup.materials.clone(), known: FxHashMap::default() }
    }

    /// Takes in the palette of a later part of the same word, and gives the number here of each of its paints.
    pub fn absorb(&mut self, other: Palette) -> Vec<Paint> {
        let mut numbers: Vec<Paint> = (0..other.materials.len() as Paint).collect();
        if self.materials.is_empty() {
            *self = other;
            return numbers;
        }
        let mut coats: Vec<(Coat, Paint)> = other.known.into_iter().collect();
        coats.sort_unstable_by_key(|&(_, paint)| paint);
        for (coat, paint) in coats {
            numbers[paint as usize] = *self.known.entry(coat).or_insert_with(|| {
                self.materials.push(other.materials[paint as usize]);
                self.materials.len() as Paint - 1
            });
        }
        numbers
    }

    pub(super) fn paint(&mut self, coat: Coat, setup: &Setup) -> Paint {
        let surface_diffuse = setup.surface_diffuse.filter(|_| coat.on_surface);
        if coat.front.level == 0 && coat.back.is_none() && coat.texture == 0 && surface_diffuse.is_none() {
            return usize::from(coat.front.from).min(setup.materials.len() - 1) as Paint;
        }
        *self.known.entry(coat).or_insert_with(|| {
            let mut material = coat.front.material(&setup.materials);
            if let Some(back) = coat.back {
                material.back = back.material(&setup.materials).front;
            }
            if coat.texture != 0 {
                material = material.with_textures(Mixture::pure(coat.texture));
            }
            material.surface_diffuse = surface_diffuse;
            self.materials.push(material);
            self.materials.len() as Paint - 1
        })
    }
}
