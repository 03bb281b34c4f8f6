//! The looks that a file's surfaces have, with those that are nearly alike made one.

mod names;

use florigen_scene::{Finish, Material, Mixture};
use florigen_shapes::Bark;
use glam::Vec3;

pub(crate) use self::names::MaterialNames;

/// With so many paints, the tolerance has doubled. This bounds their number.
const MANY_PAINTS: f32 = 200.0;
/// Sides whose colours are nearer than this, in sRGB, are drawn as one.
const ALIKE: f32 = 0.03;

/// What a material is laid on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ground {
    /// A line of pixel width, which is unlit.
    Line,
    Stem(Option<Bark>),
    /// With its position in the scene's shapes, if it has one.
    Sheet(Option<usize>),
}

impl Ground {
    pub fn shape(self) -> Option<usize> {
        if let Ground::Sheet(shape) = self { shape } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Both,
    Front,
    Back,
}

#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub material: Material,
    pub ground: Ground,
}

impl Paint {
    pub fn new(material: Material, ground: Ground) -> Self {
        // Only veins tell one shape from another, and where the base ends under a stretched image.
        let has_base_and_image = material.base_strength > 0.0 && material.mapped_texture() > 0;
        let is_plain_sheet = matches!(ground, Ground::Sheet(_)) && material.veins <= 0.0 && !has_base_and_image;
        Self { material, ground: if is_plain_sheet { Ground::Sheet(None) } else { ground } }
    }

    /// Neither format has a colour for each side, so an underside of another colour is a second sheet.
    pub fn sides(&self, has_undersides: bool) -> &'static [Side] {
        let Material { front, back, .. } = self.material;
        let differs = matches!(self.ground, Ground::Sheet(_)) && apart(front.diffuse, back.diffuse) > ALIKE;
        if has_undersides && differs { &[Side::Front, Side::Back] } else { &[Side::Both] }
    }

    pub fn finish(&self, side: Side) -> &Finish {
        if side == Side::Back { &self.material.back } else { &self.material.front }
    }

    /// How badly it would stand for `other`.
    fn distance(&self, other: &Paint) -> f32 {
        let a = &self.material;
        let b = &other.material;
        if (self.ground, self.sides(true)) != (other.ground, other.sides(true)) || !may_stand_for(a.name, b.name) {
            return f32::INFINITY;
        }
        let rest = |material: &Material| {
            Vec3::new(material.front.alpha, 0.3 * material.translucency, 0.3 * material.front.specular.x)
        };
        let differences = [
            apart(a.front.diffuse, b.front.diffuse),
            apart(a.back.diffuse, b.back.diffuse),
            apart(a.front.emission, b.front.emission),
            apart(rest(a), rest(b)),
            textures_apart(a.textures(), b.textures()),
            marks_apart((a.base, a.base_strength), (b.base, b.base_strength)),
            marks_apart((a.vein_colour, a.veins), (b.vein_colour, b.veins)),
        ];
        differences.into_iter().fold(0.0, f32::max)
    }
}

/// Each of a model's own materials keeps its name, however like another it looks. A blend may go by a related one.
fn may_stand_for(known: Mixture, wanted: Mixture) -> bool {
    if wanted.is_pure() { known == wanted } else { known.share_of(wanted.main) > 0.0 }
}

/// Infinite unless both have the same main texture, which decides where the holes are.
pub(crate) fn textures_apart(one: Mixture, other: Mixture) -> f32 {
    if one.main != other.main {
        return f32::INFINITY;
    }
    let shares_apart = |number: u16| (one.share_of(number) - other.share_of(number)).abs();
    // An image seldom changes a colour by more than half.
    0.5 * shares_apart(one.second).max(shares_apart(other.second))
}

pub(crate) fn apart(one: Vec3, other: Vec3) -> f32 {
    (one - other).abs().max_element()
}

/// Each is a colour and its strength. They cover only part of a surface, and so count for less.
pub(crate) fn marks_apart(one: (Vec3, f32), other: (Vec3, f32)) -> f32 {
    0.3 * (apart(one.0, other.0) * one.1.max(other.1)).max((one.1 - other.1).abs())
}

pub(crate) struct Palette {
    pub paints: Vec<Paint>,
    tolerance: f32,
}

impl Palette {
    /// For a still: the eye cannot tell colours so near apart.
    pub const FINE: f32 = 0.01;

    pub fn new(tolerance: f32) -> Self {
        Self { paints: Vec::new(), tolerance }
    }

    /// The position of the nearest paint, which is a new one if none is near.
    pub fn number(&mut self, paint: Paint) -> usize {
        let tolerance = self.tolerance * (1.0 + self.paints.len() as f32 / MANY_PAINTS);
        let distances = self.paints.iter().map(|known| known.distance(&paint)).enumerate();
        let nearest = distances.filter(|&(_, distance)| distance <= tolerance).min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map(|(number, _)| number).unwrap_or_else(|| {
            self.paints.push(paint);
            self.paints.len() - 1
        })
    }
}
