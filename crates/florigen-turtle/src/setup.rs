//! A model's settings for the turtle, from its `.lsys` declarations or its view file.

use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::{LineStyle, Material, Mesh, Shape, Texture, shapes};

/// The places where the two dialects draw differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conventions {
    /// Named modules, closed and jointed stems, smooth polygons, and colours that blend.
    Lsys,
    /// One-letter modules, open cones, and colour indices that wrap.
    Cpfg,
}

/// What a bare `#` does to the width; a bare `!` does the opposite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WidthStep {
    Add(f32),
    Multiply(f32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TropismKind {
    /// After each move, by the 1988 paper's rule, keeping the turtle's roll.
    Bend,
    /// cpfg's `tropism direction:`, after each move.
    Old,
    /// cpfg's `tropism:`, before each move.
    New,
    Torque,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tropism {
    pub kind: TropismKind,
    pub vector: DVec3,
    /// The angle from the vector that an axis settles at.
    pub degrees: f64,
    pub elasticity: f32,
    pub step: f32,
}

/// What `~name` draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Surface {
    pub shape: usize,
    /// The same shape, mapped for a texture that covers it whole.
    pub whole_shape: usize,
    /// Where it leaves the turtle, in the shape's coordinates.
    pub end: Vec3,
    pub texture: u16,
}

/// A tube's cross-section.
#[derive(Clone)]
pub struct Contour {
    pub closed: bool,
    /// The ends of so many pieces of equal length.
    pub outline: Arc<dyn Fn(usize) -> Vec<Vec2> + Send + Sync>,
}

impl PartialEq for Contour {
    fn eq(&self, other: &Self) -> bool {
        // As many sides as a tube can have.
        self.closed == other.closed && (self.outline)(256) == (other.outline)(256)
    }
}

#[derive(Clone)]
pub struct Setup {
    pub conventions: Conventions,
    pub angle: f32,
    /// The length of a bare `F`.
    pub length: f32,
    pub width: f32,
    pub width_step: WidthStep,
    /// If set, widths are scaled afterwards: 1 becomes this share of a width that suits the plant's size.
    pub automatic_width: Option<f32>,
    pub tapered: bool,
    pub line_style: LineStyle,
    pub sides: u16,
    pub scale: f32,
    pub scale_multiplier: f32,
    /// Front, and back if it differs.
    pub colours: (u16, Option<u16>),
    pub colour_steps: [i32; 2],
    /// Whether colours blend along segments and across polygons.
    pub interpolates_colours: bool,
    pub twists_tubes: bool,
    /// Whether a tube's span has the colour of the point that it leaves, rather than of the one it reaches.
    pub spans_take_first_colour: bool,
    pub concave_polygons: bool,
    /// `_` sets the elasticity of the first.
    pub tropisms: Vec<Tropism>,
    /// The position in `tropisms` of the one that `@Ts(1, …)` sets.
    pub first_numbered_tropism: usize,
    /// Whether mechanics applies the tropisms, once to each new limb, instead of the turtle at every move.
    pub tropism_at_birth: bool,
    pub surface_diffuse: Option<f32>,
    /// The colours that `;` numbers, then any that shapes use of their own accord.
    pub materials: Vec<Material>,
    pub colour_count: usize,
    /// For a model that chooses no colours: those of each shape, and of polygons.
    pub shape_paints: FxHashMap<usize, u32>,
    pub polygon_paint: Option<u32>,
    /// The sphere and the disc come first.
    pub shapes: Arc<[Shape]>,
    /// The shapes that only stand for other models, which the caller grows and adds.
    pub plant_shapes: Vec<usize>,
    pub surfaces: FxHashMap<String, Surface>,
    pub contours: FxHashMap<u16, Contour>,
    pub textures: Arc<[Texture]>,
}

impl Setup {
    /// `materials` must not be empty.
    pub fn new(conventions: Conventions, materials: Vec<Material>) -> Self {
        Self {
            conventions,
            angle: 45.0,
            length: 1.0,
            width: 0.1,
            width_step: WidthStep::Multiply(std::f32::consts::SQRT_2),
            automatic_width: None,
            tapered: true,
            line_style: LineStyle::Cylinder,
            sides: 12,
            scale: 1.0,
            scale_multiplier: 1.0,
            colours: (0, None),
            colour_steps: [1, 1],
            interpolates_colours: false,
            twists_tubes: true,
            spans_take_first_colour: false,
            concave_polygons: true,
            tropisms: Vec::new(),
            first_numbered_tropism: 0,
            tropism_at_birth: false,
            surface_diffuse: None,
            colour_count: materials.len(),
            materials,
            shape_paints: FxHashMap::default(),
            polygon_paint: None,
            shapes: shapes::standard().into(),
            plant_shapes: Vec::new(),
            surfaces: FxHashMap::default(),
            contours: FxHashMap::default(),
            textures: Arc::new([]),
        }
    }

    /// Whether the same commands take the turtle to the same places under both.
    pub fn moves_like(&self, other: &Setup) -> bool {
        let sizes = |own: &Setup| (own.conventions, own.angle, own.length, own.scale, own.scale_multiplier);
        let pull = |own: &Setup| (own.tropisms.clone(), own.first_numbered_tropism, own.tropism_at_birth);
        let ends = |own: &Setup| -> FxHashMap<String, Vec3> {
            let moving = own.surfaces.iter().filter(|(_, surface)| surface.end != Vec3::ZERO);
            moving.map(|(name, surface)| (name.clone(), surface.end)).collect()
        };
        sizes(self) == sizes(other) && pull(self) == pull(other) && ends(self) == ends(other)
    }

    /// Whether the same commands draw the same forms under both, with the same numbers for their materials.
    pub fn draws_like(&self, other: &Setup) -> bool {
        let stems = |own: &Setup| {
            (own.width, own.width_step, own.automatic_width, own.tapered, own.line_style, own.sides, own.twists_tubes)
        };
        let paints = |own: &Setup| {
            let blending = (own.interpolates_colours, own.spans_take_first_colour, own.surface_diffuse);
            (own.colours, own.colour_steps, own.polygon_paint, own.shape_paints.clone(), blending)
        };
        let wrapping = |texture: &Texture| (texture.size, texture.ratio, texture.whole_surface);
        fn form(shape: &Shape) -> (&Mesh, &[Mesh], &[Vec3], bool) {
            (&shape.mesh, &shape.coarser, &shape.control_points, shape.is_solid)
        }
        self.moves_like(other)
            && (stems(self), paints(self), self.concave_polygons)
                == (stems(other), paints(other), other.concave_polygons)
            && (&self.surfaces, &self.contours, &self.plant_shapes)
                == (&other.surfaces, &other.contours, &other.plant_shapes)
            && self.textures.iter().map(wrapping).eq(other.textures.iter().map(wrapping))
            && self.shapes.iter().map(form).eq(other.shapes.iter().map(form))
    }

    pub(crate) fn is_cpfg(&self) -> bool {
        self.conventions == Conventions::Cpfg
    }

    pub(crate) fn texture(&self, number: u16) -> Option<&Texture> {
        self.textures.get(usize::from(number).checked_sub(1)?)
    }
}
