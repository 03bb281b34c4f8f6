//! Images that hold all that the shaders add to a colour: a texture, the colour at an organ's base, veins and bark.

use std::collections::HashMap;
use std::sync::Arc;

use florigen_texture::{Pattern, Relief, Venation};
use florigen_turtle::{Scene, Shape, Texture};
use glam::{FloatExt, Vec2, Vec3, Vec4};
use image::{Rgba, RgbaImage, imageops};

use crate::palette::{Ground, Paint, Side, apart, marks_apart};
use crate::surface::{base_share, byte, textured};

/// Colours this near, in sRGB, share an image. With [`MANY_IMAGES`], the tolerance has doubled and new ones are smaller.
const TOLERANCE: f32 = 0.02;
const MANY_IMAGES: usize = 16;
/// For a colour that changes only along an organ.
const GRADIENT_SIZE: [u32; 2] = [4, 64];

/// All that an image follows from.
#[derive(Clone, Copy)]
struct Recipe {
    colour: Vec3,
    /// Each with its strength.
    base: (Vec3, f32),
    veins: (Vec3, f32),
    /// Counted from 1, or 0.
    texture: u16,
    relief: Option<Ground>,
}

impl Recipe {
    fn of(paint: &Paint, side: Side) -> Option<Recipe> {
        let (material, colour) = (&paint.material, paint.finish(side).diffuse);
        let none = (Vec3::ZERO, 0.0);
        let plain = Recipe { colour, base: none, veins: none, texture: 0, relief: relief_of(paint).map(|own| own.0) };
        let recipe = match paint.ground {
            Ground::Sheet(_) => Recipe {
                base: (material.base, material.base_strength),
                veins: (material.vein_colour, material.veins),
                texture: material.texture,
                ..plain
            },
            _ => plain,
        };
        (recipe.relief.is_some() || recipe.texture > 0 || recipe.base.1 > 0.0).then_some(recipe)
    }

    fn is_near(&self, other: &Recipe, tolerance: f32) -> bool {
        let marks = marks_apart(self.base, other.base).max(marks_apart(self.veins, other.veins));
        (self.texture, self.relief) == (other.texture, other.relief)
            && apart(self.colour, other.colour).max(marks) <= tolerance
    }
}

/// What gives a paint its relief, and how strongly.
pub(crate) fn relief_of(paint: &Paint) -> Option<(Ground, f32)> {
    match paint.ground {
        Ground::Stem(Some(_)) => Some((paint.ground, 1.0)),
        Ground::Sheet(_) if paint.material.veins > 0.0 => Some((paint.ground, paint.material.veins)),
        _ => None,
    }
}

#[derive(Default)]
pub(crate) struct Bakery {
    shapes: Arc<[Shape]>,
    textures: Arc<[Texture]>,
    recipes: Vec<Recipe>,
    veins: HashMap<Option<usize>, Relief>,
}

impl Bakery {
    /// It serves every scene of the same model.
    pub fn new(scene: &Scene) -> Self {
        Self { shapes: scene.shapes.clone(), textures: scene.textures.clone(), ..Self::default() }
    }

    /// The number of the image for one side of a paint; `None` if a plain colour will do.
    pub fn number(&mut self, paint: &Paint, side: Side) -> Option<usize> {
        let recipe = Recipe::of(paint, side)?;
        let tolerance = TOLERANCE * (1.0 + self.recipes.len() as f32 / MANY_IMAGES as f32);
        self.recipes.iter().position(|known| known.is_near(&recipe, tolerance)).or_else(|| {
            self.recipes.push(recipe);
            Some(self.recipes.len() - 1)
        })
    }

    /// The model's own texture in an image, if it has one.
    pub fn texture(&self, number: usize) -> Option<&Texture> {
        self.textures.get(usize::from(self.recipes[number].texture).checked_sub(1)?)
    }

    /// In sRGB, and clear where a texture cuts a hole.
    pub fn image(&mut self, number: usize) -> RgbaImage {
        let recipe = self.recipes[number];
        recipe.relief.into_iter().for_each(|ground| self.grow(ground));
        let (texture, relief) = (self.texture(number), recipe.relief.and_then(|ground| self.relief(ground)));
        let reduced = relief.filter(|_| number >= MANY_IMAGES).map(|Relief(image)| {
            Relief(imageops::thumbnail(image, image.width().div_ceil(2), image.height().div_ceil(2)))
        });
        let relief = reduced.as_ref().or(relief);
        let own_size = texture.map(|texture| texture.size.map(|side| side.max(1)));
        let [width, height] = own_size.or(relief.map(|relief| relief.0.dimensions().into())).unwrap_or(GRADIENT_SIZE);
        RgbaImage::from_fn(width, height, |x, y| {
            let uv = Vec2::new((x as f32 + 0.5) / width as f32, 1.0 - (y as f32 + 0.5) / height as f32);
            let mut colour = recipe.colour.extend(1.0);
            if let Some(texture) = texture {
                let texel = texture.rgba.as_chunks().0.get((y * width + x) as usize);
                colour = textured(recipe.colour, texel.copied().unwrap_or_default(), texture.mode);
            }
            let (mark, _, tone) = relief.map_or((0.0, Vec2::ZERO, 1.0), |relief| at(relief, uv));
            let marked = match recipe.relief {
                Some(Ground::Stem(Some(bark))) => colour.truncate() * tone * (1.0 - bark.darkness() * mark),
                _ => {
                    let tissue = colour.truncate() * 1f32.lerp(tone, 0.6 * recipe.veins.1);
                    let tissue = tissue.lerp(recipe.base.0, recipe.base.1 * base_share(uv.y));
                    tissue.lerp(recipe.veins.0, (1.4 * mark * recipe.veins.1).min(1.0))
                }
            };
            Rgba(marked.extend(colour.w).to_array().map(byte))
        })
    }

    /// With x along u and y along v.
    pub fn normal_map(&mut self, ground: Ground) -> RgbaImage {
        self.grow(ground);
        let Some(Relief(relief)) = self.relief(ground) else { return RgbaImage::new(1, 1) };
        RgbaImage::from_fn(relief.width(), relief.height(), |x, y| {
            let (_, slope, _) = Relief::decode(relief[(x, relief.height() - 1 - y)]);
            let normal: Vec4 = (0.5 + 0.5 * (-slope).extend(1.0).normalize()).extend(1.0);
            Rgba(normal.to_array().map(byte))
        })
    }

    fn grow(&mut self, ground: Ground) {
        if let Ground::Sheet(shape) = ground {
            let venation = || shape.and_then(|shape| self.shapes.get(shape)?.venation());
            let relief = || venation().unwrap_or_else(|| Venation::of_strip(Pattern::Pinnate)).relief();
            self.veins.entry(shape).or_insert_with(relief);
        }
    }

    fn relief(&self, ground: Ground) -> Option<&Relief> {
        match ground {
            Ground::Stem(bark) => bark.map(|bark| bark.relief()),
            Ground::Sheet(shape) => self.veins.get(&shape),
            Ground::Line => None,
        }
    }
}

fn at(Relief(image): &Relief, uv: Vec2) -> (f32, Vec2, f32) {
    let index = |share: f32, side: u32| ((share * side as f32) as u32).min(side - 1);
    Relief::decode(image[(index(uv.x, image.width()), index(uv.y, image.height()))])
}

pub(crate) fn has_holes(image: &RgbaImage) -> bool {
    image.pixels().any(|texel| texel[3] < 128)
}
