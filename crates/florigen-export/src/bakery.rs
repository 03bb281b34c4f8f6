//! Images that hold all that the shaders add to a colour: a texture, the colour at an organ's base, veins and bark.

use std::collections::HashMap;
use std::sync::Arc;

use florigen_scene::{Mixture, Scene, Shape, Texture, TextureMode};
use florigen_shapes::{FlatMapping, Pattern, Relief, Venation};
use glam::{FloatExt, UVec2, Vec2, Vec3, Vec4};
use image::imageops::{self, FilterType};
use image::{ImageBuffer, Rgba, RgbaImage};

use crate::palette::{Ground, Paint, Side, apart, marks_apart, textures_apart};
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
    textures: Mixture,
    /// The shape that it is for, if that matters.
    shape: Option<usize>,
    relief: Option<Ground>,
}

impl Recipe {
    fn of(paint: &Paint, side: Side) -> Option<Recipe> {
        let material = &paint.material;
        let colour = paint.finish(side).diffuse;
        let none = (Vec3::ZERO, 0.0);
        let plain = Recipe {
            colour,
            base: none,
            veins: none,
            textures: Mixture::default(),
            shape: paint.ground.shape(),
            relief: relief_of(paint).map(|(ground, _)| ground),
        };
        let recipe = match paint.ground {
            Ground::Sheet(_) => Recipe {
                base: (material.base, material.base_strength),
                veins: (material.vein_colour, material.veins),
                textures: material.textures(),
                ..plain
            },
            _ => plain,
        };
        (recipe.relief.is_some() || recipe.textures != Mixture::default() || recipe.base.1 > 0.0).then_some(recipe)
    }

    fn is_near(&self, other: &Recipe, tolerance: f32) -> bool {
        let marks = marks_apart(self.base, other.base).max(marks_apart(self.veins, other.veins));
        let colours = apart(self.colour, other.colour).max(textures_apart(self.textures, other.textures));
        (self.shape, self.relief) == (other.shape, other.relief) && colours.max(marks) <= tolerance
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
        let Mixture { main, second, .. } = self.recipes[number].textures;
        self.numbered_texture(main).or(self.numbered_texture(second))
    }

    /// In sRGB, and clear where a texture cuts a hole.
    pub fn image(&mut self, number: usize) -> RgbaImage {
        let recipe = self.recipes[number];
        recipe.relief.into_iter().for_each(|ground| self.grow(ground));
        let relief = recipe.relief.and_then(|ground| self.relief(ground));
        let reduced = relief.filter(|_| number >= MANY_IMAGES).map(|Relief(image)| {
            Relief(imageops::thumbnail(image, image.width().div_ceil(2), image.height().div_ceil(2)))
        });
        let relief = reduced.as_ref().or(relief);
        let textures = [recipe.textures.main, recipe.textures.second].map(|number| self.numbered_texture(number));

        // It is as fine as the finest thing in it.
        let gradient_size = (recipe.base.1 > 0.0).then_some(GRADIENT_SIZE);
        let marks_size = relief.map(|relief| relief.0.dimensions().into()).or(gradient_size);
        let sizes = textures.iter().flatten().map(|texture| texture.size).chain(marks_size);
        let size = sizes.map(UVec2::from).fold(UVec2::ONE, UVec2::max);
        let layers = textures.map(|texture| texture.map(|texture| (resized(texture, size), texture.mode)));
        let mapping = self.flat_mapping(recipe.shape);

        RgbaImage::from_fn(size.x, size.y, |x, y| {
            let under = |layer: &Option<(RgbaImage, TextureMode)>| match layer {
                Some((image, mode)) => textured(recipe.colour, image[(x, y)].0, *mode),
                None => recipe.colour.extend(1.0),
            };
            let colour = faded(under(&layers[0]), under(&layers[1]), recipe.textures.share);
            let uv = texel_centre(x, y, size);
            let uv = mapping.as_ref().map_or(uv, |mapping| mapping.at(uv));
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
        let Some(relief) = self.relief(ground) else { return RgbaImage::new(1, 1) };
        let size = UVec2::from(relief.0.dimensions());
        let mapping = self.flat_mapping(ground.shape());
        RgbaImage::from_fn(size.x, size.y, |x, y| {
            let uv = texel_centre(x, y, size);
            let slope =
                mapping.as_ref().map_or_else(|| at(relief, uv).1, |mapping| stretched_slope(relief, mapping, uv));
            let normal: Vec4 = (0.5 + 0.5 * (-slope).extend(1.0).normalize()).extend(1.0);
            Rgba(normal.to_array().map(byte))
        })
    }

    fn numbered_texture(&self, number: u16) -> Option<&Texture> {
        self.textures.get(usize::from(number).checked_sub(1)?)
    }

    fn flat_mapping(&self, shape: Option<usize>) -> Option<FlatMapping> {
        self.shapes.get(shape?)?.flat_mapping()
    }

    fn grow(&mut self, ground: Ground) {
        if let Ground::Sheet(shape) = ground {
            let venation = || shape.and_then(|shape| self.shapes.get(shape)?.flat_venation());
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

fn resized(texture: &Texture, size: UVec2) -> RgbaImage {
    let [width, height] = texture.size;
    let filter = if texture.smooth { FilterType::Triangle } else { FilterType::Nearest };
    match ImageBuffer::<Rgba<u8>, _>::from_raw(width, height, &texture.rgba[..]) {
        Some(image) => imageops::resize(&image, size.x, size.y, filter),
        None => RgbaImage::new(size.x, size.y),
    }
}

/// As `texel` in the shaders: a clear texel has no colour to give.
fn faded(main: Vec4, second: Vec4, share: f32) -> Vec4 {
    let alpha = main.w.lerp(second.w, share);
    main.truncate().lerp(second.truncate(), share * second.w / alpha.max(1e-4)).extend(alpha)
}

/// v rises from an image's bottom row.
fn texel_centre(x: u32, y: u32, size: UVec2) -> Vec2 {
    Vec2::new(x as f32 + 0.5, (size.y - y) as f32 - 0.5) / size.as_vec2()
}

/// The slopes of a blade's relief along a row of its stretched image, and at right angles to that towards its tip.
fn stretched_slope(relief: &Relief, mapping: &FlatMapping, uv: Vec2) -> Vec2 {
    const STEP: Vec2 = Vec2::new(1e-3, 0.0);
    // A relief's texels are square, so directions are true among them.
    let texels = UVec2::from(relief.0.dimensions()).as_vec2();
    let tangent = ((mapping.at(uv + STEP) - mapping.at(uv - STEP)) * texels).normalize_or(Vec2::NEG_X);
    // The stretched u runs against the flat one, so v lies clockwise from it.
    let bitangent = -tangent.perp();
    let (_, slope, _) = at(relief, mapping.at(uv));
    Vec2::new(slope.dot(tangent), slope.dot(bitangent))
}

fn at(Relief(image): &Relief, uv: Vec2) -> (f32, Vec2, f32) {
    let index = |share: f32, side: u32| ((share * side as f32) as u32).min(side - 1);
    Relief::decode(image[(index(uv.x, image.width()), index(uv.y, image.height()))])
}

pub(crate) fn has_holes(image: &RgbaImage) -> bool {
    image.pixels().any(|texel| texel[3] < 128)
}
