//! What surfaces are made of.

use glam::{FloatExt, Vec3};

use crate::Mixture;

/// One side of a surface. Colours are sRGB, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finish {
    /// The surface's own colour.
    pub diffuse: Vec3,
    /// Its colour in cpfg's ambient light.
    pub ambient: Vec3,
    /// The colour of its highlights.
    pub specular: Vec3,
    /// The light that it gives off.
    pub emission: Vec3,
    /// The sharpness of its highlights, from 0 to 128.
    pub shininess: f32,
    /// Its opacity.
    pub alpha: f32,
    /// For cpfg's colour-map shading: two entries of the map, and how far this is from the first to the second.
    pub map_entries: [f32; 3],
}

impl Finish {
    /// A finish of one colour, from matt at a `gloss` of 0 to waxy at 1.
    pub fn new(colour: Vec3, gloss: f32) -> Self {
        Self {
            diffuse: colour,
            ambient: colour * 0.2,
            specular: Vec3::splat(gloss),
            emission: Vec3::ZERO,
            shininess: 8.0 + 100.0 * gloss * gloss,
            alpha: 1.0,
            map_entries: [0.0; 3],
        }
    }

    fn mix(&self, other: &Finish, t: f32) -> Finish {
        let nearest = |[a, b, t]: [f32; 3]| if t < 0.5 { a } else { b };
        Finish {
            diffuse: self.diffuse.lerp(other.diffuse, t),
            ambient: self.ambient.lerp(other.ambient, t),
            specular: self.specular.lerp(other.specular, t),
            emission: self.emission.lerp(other.emission, t),
            shininess: self.shininess.lerp(other.shininess, t),
            alpha: self.alpha.lerp(other.alpha, t),
            map_entries: [nearest(self.map_entries), nearest(other.map_entries), t],
        }
    }
}

/// A two-sided material.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The outside of a stem, or the upper side of a leaf.
    pub front: Finish,
    /// The other side.
    pub back: Finish,
    /// The colour that an organ has where it is attached, fading out along its length.
    pub base: Vec3,
    /// How strongly `base` shows.
    pub base_strength: f32,
    /// How much light a thin organ lets through, from 0 to 1.
    pub translucency: f32,
    /// How clearly a blade shows its veins, from 0 to 1.
    pub veins: f32,
    /// Their colour.
    pub vein_colour: Vec3,
    /// How far a stem's bark is smooth, fissured and papery. Their sum is 0 for a stem without bark, and at most 1.
    pub bark: Vec3,
    /// The width from which a stem shows that bark in full, or 0 for one that suits the plant's height.
    pub bark_width: f32,
    /// Under mechanics, a factor on the model's elastic moduli.
    pub stiffness: f32,
    /// Under mechanics, a factor on the model's density.
    pub density: f32,
    /// A position in [`Scene::textures`](crate::Scene::textures) counted from 1, or 0 for none. A blend has that of
    /// the nearer material.
    pub texture: u16,
    /// In a blend: the texture of the farther material, and how much of it shows.
    second_texture: u16,
    second_texture_share: f32,
    /// Positions in [`Scene::material_names`](crate::Scene::material_names), counted from 1.
    pub name: Mixture,
    /// Under colour-map shading, the diffuse share of a bicubic surface; `None` for other geometry.
    pub surface_diffuse: Option<f32>,
}

impl Material {
    /// The same finish on both sides, and nothing else.
    pub fn new(finish: Finish) -> Self {
        Self {
            front: finish,
            back: finish,
            base: finish.diffuse,
            base_strength: 0.0,
            translucency: 0.5,
            veins: 0.0,
            vein_colour: usual_vein_colour(finish.diffuse),
            bark: Vec3::ZERO,
            bark_width: 0.0,
            stiffness: 1.0,
            density: 1.0,
            texture: 0,
            second_texture: 0,
            second_texture_share: 0.0,
            name: Mixture::default(),
            surface_diffuse: None,
        }
    }

    /// The textures that show on it, while one fades in or out.
    pub fn textures(&self) -> Mixture {
        Mixture { main: self.texture, second: self.second_texture, share: self.second_texture_share }
    }

    /// The same material with other images.
    pub fn with_textures(self, textures: Mixture) -> Self {
        Self { texture: textures.main, second_texture: textures.second, second_texture_share: textures.share, ..self }
    }

    /// The texture that its surfaces are mapped for, however faintly it shows, or 0 if none does.
    pub fn mapped_texture(&self) -> u16 {
        if self.texture == 0 { self.second_texture } else { self.texture }
    }

    /// [`Material::bark_width`], or else the one that suits a plant of this size.
    pub fn full_bark_width(&self, plant_size: f32) -> f32 {
        if self.bark_width > 0.0 { self.bark_width } else { Self::usual_bark_width(plant_size) }
    }

    /// The width from which a stem shows its bark in full, in a plant of this size.
    pub fn usual_bark_width(plant_size: f32) -> f32 {
        (0.022 * plant_size).max(1e-9)
    }

    /// The material `t` of the way from this one to `other`.
    pub fn mix(&self, other: &Material, t: f32) -> Material {
        let nearest = if t < 0.5 { self } else { other };
        Material {
            front: self.front.mix(&other.front, t),
            back: self.back.mix(&other.back, t),
            base: self.base.lerp(other.base, t),
            base_strength: self.base_strength.lerp(other.base_strength, t),
            translucency: self.translucency.lerp(other.translucency, t),
            veins: self.veins.lerp(other.veins, t),
            vein_colour: self.vein_colour.lerp(other.vein_colour, t),
            bark: self.bark.lerp(other.bark, t),
            // A blend would make the pattern slide as a shoot turns to wood.
            bark_width: self.bark_width.max(other.bark_width),
            stiffness: self.stiffness.lerp(other.stiffness, t),
            density: self.density.lerp(other.density, t),
            name: self.name.mix(other.name, t),
            ..nearest.with_textures(self.textures().mix(other.textures(), t))
        }
    }
}

/// Paler in a green leaf, and deeper in a petal.
fn usual_vein_colour(tissue: Vec3) -> Vec3 {
    let greenness = ((tissue.y - tissue.x.max(tissue.z)) * 20.0).clamp(0.0, 1.0);
    (0.82 * tissue.powf(1.5)).lerp((0.9 * tissue + Vec3::new(0.27, 0.27, 0.12)).min(Vec3::ONE), greenness)
}

/// How a texture's colour combines with the material's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextureMode {
    /// Multiplies it; clear texels cut holes.
    #[default]
    Modulate,
    /// Covers it, as far as each texel is opaque.
    Decal,
    /// Darkens it where the texture is light.
    Blend,
}

/// An image on a surface.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Texture {
    /// Width and height in texels.
    pub size: [u32; 2],
    /// sRGB with straight alpha, top row first.
    pub rgba: Vec<u8>,
    /// Whether texels blend when magnified.
    pub smooth: bool,
    /// How it combines with the material.
    pub mode: TextureMode,
    /// How much it is stretched along a stem.
    pub ratio: f32,
    /// Whether one copy covers a whole surface, rather than each patch.
    pub whole_surface: bool,
}

impl Texture {
    /// An image with the usual settings.
    pub fn new(size: [u32; 2], rgba: Vec<u8>) -> Self {
        Self { size, rgba, smooth: true, mode: TextureMode::Modulate, ratio: 1.0, whole_surface: true }
    }
}
