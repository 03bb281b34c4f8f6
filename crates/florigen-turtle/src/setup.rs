//! A model's settings for the turtle, from its `.lsys` declarations or its view file.

use std::sync::Arc;

use florigen_scene::{LineStyle, Material, Mixture, Shape, Texture};
use florigen_shapes as shapes;
use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

/// The points on which turtles differ. The default, with none set, is the turtle of `.lsys`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conventions {
    /// Modules are single letters, so a command or a query may be spelt with several. `?` and `$` switch between
    /// sub-L-systems, and `'` is no command.
    pub spells_commands: bool,
    /// Colour numbers wrap round at the ends of their table, and neither clamp nor blend.
    pub wraps_colours: bool,
    /// A command for the back's colour does nothing unless the model starts with one.
    pub needs_initial_back_colour: bool,
    /// Segments are open cones, with no caps and no joints.
    pub open_segments: bool,
    /// A surface is scaled by one factor or three, never by a width and a length, and a factor of 0 hides it.
    pub scales_surfaces_strictly: bool,
    /// A tube's axis starts with tangents of 1.2 times its spans, and not 1.
    pub long_tube_tangents: bool,
    /// A polygon faces along the turtle's up vector and is shaded flat, and not as a smooth blade.
    pub flat_polygons: bool,
    /// An outline that crosses itself is filled by the even-odd rule, and not wherever it winds.
    pub fills_even_odd: bool,
    /// The turtle's bounds include the control points of surfaces.
    pub bounds_control_points: bool,
}

/// What a bare `#` does to the width; a bare `!` does the opposite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WidthStep {
    /// It adds this much.
    Add(f32),
    /// It multiplies by this factor.
    Multiply(f32),
}

/// The rule by which a tropism turns the turtle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TropismKind {
    /// After each move, by the 1988 paper's rule, keeping the turtle's roll.
    Bend,
    /// cpfg's `tropism direction:`, after each move.
    Old,
    /// cpfg's `tropism:`, before each move.
    New,
    /// cpfg's `torque:`, which rolls the turtle before each move.
    Torque,
}

/// A pull on the turtle at each move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tropism {
    /// The rule by which it acts.
    pub kind: TropismKind,
    /// The direction and the strength of the pull.
    pub vector: DVec3,
    /// The angle from the vector that an axis settles at.
    pub degrees: f64,
    /// How far the turtle yields to it at first.
    pub elasticity: f32,
    /// What a bare command adds to the elasticity.
    pub step: f32,
}

/// What `~name` draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Surface {
    /// A position in the model's shapes.
    pub shape: usize,
    /// The same shape, mapped for a texture that covers it whole. If it is not `shape` itself, it is the next.
    pub whole_shape: usize,
    /// Where it leaves the turtle, in the shape's coordinates.
    pub end: Vec3,
    /// The texture that it brings with it, counted from 1, or 0 for none.
    pub texture: u16,
}

/// A tube's cross-section.
#[derive(Clone)]
pub struct Contour {
    /// Whether its last point is its first.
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

/// All that the turtle needs to know of a model.
#[derive(Clone)]
pub struct Setup {
    /// The ways of its dialect.
    pub conventions: Conventions,
    /// The angle of a bare turn, in degrees.
    pub angle: f32,
    /// The length of a bare `F`.
    pub length: f32,
    /// The width of stems at the start.
    pub width: f32,
    /// What a bare `#` does to it.
    pub width_step: WidthStep,
    /// If set, widths are scaled afterwards: 1 becomes this share of a width that suits the plant's size.
    pub automatic_width: Option<f32>,
    /// Whether a segment ends with the width that the commands after it set.
    pub tapered: bool,
    /// How segments are drawn.
    pub line_style: LineStyle,
    /// See [`Scene::is_jointed`](crate::Scene::is_jointed).
    pub is_jointed: bool,
    /// The sides of stems at the start.
    pub sides: u16,
    /// The factor on all sizes at the start.
    pub scale: f32,
    /// What a bare `@Di` multiplies that by.
    pub scale_multiplier: f32,
    /// The colours at the start: of the front, and of the back if that differs.
    pub colours: (u16, Option<u16>),
    /// What a bare `;` adds to the front's colour, and a bare `@;` to the back's.
    pub colour_steps: [i32; 2],
    /// Whether colours blend along segments and across polygons.
    pub interpolates_colours: bool,
    /// Whether a tube's rings follow the turtle's roll.
    pub twists_tubes: bool,
    /// Whether a tube's span has the colour of the point that it leaves, rather than of the one it reaches.
    pub spans_take_first_colour: bool,
    /// Whether polygons may be concave, and so cannot always be drawn as fans.
    pub concave_polygons: bool,
    /// The pulls on the turtle. `_` sets the elasticity of the first.
    pub tropisms: Vec<Tropism>,
    /// The position in `tropisms` of the one that `@Ts(1, …)` sets.
    pub first_numbered_tropism: usize,
    /// Whether mechanics applies the tropisms, once to each new limb, instead of the turtle at every move.
    pub tropism_at_birth: bool,
    /// Under colour-map shading, the diffuse share of a bicubic surface.
    pub surface_diffuse: Option<f32>,
    /// The colours that `;` numbers, then any that shapes use of their own accord.
    pub materials: Vec<Material>,
    /// How many of those `;` can reach.
    pub colour_count: usize,
    /// What [`Material::name`] refers to.
    pub material_names: Arc<[String]>,
    /// For a model that chooses no colours, the paint of each shape.
    pub shape_paints: FxHashMap<usize, u32>,
    /// For such a model, the paint of polygons.
    pub polygon_paint: Option<u32>,
    /// The shapes of organs. The sphere and the disc come first.
    pub shapes: Arc<[Shape]>,
    /// For a model that declares mechanics or an environment: the [`Shape::stand_in`] of each shape.
    pub stand_ins: Option<Arc<[Shape]>>,
    /// The shapes that only stand for other models, which the caller grows and adds.
    pub plant_shapes: Vec<usize>,
    /// What each `~name` draws.
    pub surfaces: FxHashMap<String, Surface>,
    /// The cross-sections of tubes, by their numbers.
    pub contours: FxHashMap<u16, Contour>,
    /// The images that materials refer to.
    pub textures: Arc<[Texture]>,
}

/// A [`Setup`]'s fields, by what they change.
struct Effects<Moves, Forms> {
    moves: Moves,
    forms: Forms,
}

/// Shapes that are equal if their forms are, whatever their names.
struct SameForms<'a>(&'a [Shape]);

impl PartialEq for SameForms<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.iter().zip(other.0).all(|(ours, theirs)| ours.has_form_of(theirs))
    }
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
            is_jointed: false,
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
            material_names: Arc::new([]),
            shape_paints: FxHashMap::default(),
            polygon_paint: None,
            shapes: shapes::standard().into(),
            stand_ins: None,
            plant_shapes: Vec::new(),
            surfaces: FxHashMap::default(),
            contours: FxHashMap::default(),
            textures: Arc::new([]),
        }
    }

    /// Names the materials that it has so far, in order.
    pub fn name_materials(&mut self, names: impl IntoIterator<Item = String>) {
        self.material_names = names.into_iter().collect();
        for (material, number) in self.materials.iter_mut().zip(1..=u16::MAX) {
            material.name = Mixture::pure(number);
        }
    }

    /// The [`Material::name`] for a name, which it adds if it is new.
    pub fn add_material_name(&mut self, name: &str) -> Mixture {
        if !self.material_names.iter().any(|known| known == name) {
            self.material_names = self.material_names.iter().cloned().chain([name.to_owned()]).collect();
        }
        self.material_name(name)
    }

    /// The [`Material::name`] for one of its names.
    pub fn material_name(&self, name: &str) -> Mixture {
        let found = self.material_names.iter().zip(1..=u16::MAX).find(|(known, _)| *known == name);
        Mixture::pure(found.map_or(0, |(_, number)| number))
    }

    /// The shapes as mechanics and the senses read them, in the order of [`Setup::shapes`].
    pub fn felt_shapes(&self) -> &Arc<[Shape]> {
        self.stand_ins.as_ref().unwrap_or(&self.shapes)
    }

    /// Whether the same commands take the turtle to the same places under both.
    pub fn moves_like(&self, other: &Setup) -> bool {
        self.effects().moves == other.effects().moves
    }

    /// Whether the same commands draw the same forms under both, as a plant feels them, and number materials alike.
    pub fn draws_like(&self, other: &Setup) -> bool {
        let ours = self.effects();
        let theirs = other.effects();
        ours.moves == theirs.moves && ours.forms == theirs.forms
    }

    /// Every field is named, so that a new one does not compile until it is known what it changes.
    fn effects(&self) -> Effects<impl PartialEq, impl PartialEq> {
        let Setup {
            conventions,
            angle,
            length,
            width,
            width_step,
            automatic_width,
            tapered,
            line_style,
            is_jointed,
            sides,
            scale,
            scale_multiplier,
            colours,
            colour_steps,
            interpolates_colours,
            twists_tubes,
            spans_take_first_colour,
            concave_polygons,
            tropisms,
            first_numbered_tropism,
            tropism_at_birth,
            surface_diffuse,
            shape_paints,
            polygon_paint,
            plant_shapes,
            surfaces,
            contours,
            textures,
            // `felt_shapes` chooses between these.
            shapes: _,
            stand_ins: _,
            // What a material means for growth is the caller's to say.
            materials: _,
            colour_count: _,
            material_names: _,
        } = self;
        let moving = surfaces.iter().filter(|(_, surface)| surface.end != Vec3::ZERO);
        let ends: FxHashMap<&String, Vec3> = moving.map(|(name, surface)| (name, surface.end)).collect();
        let moves = (
            conventions,
            angle,
            length,
            scale,
            scale_multiplier,
            tropisms,
            first_numbered_tropism,
            tropism_at_birth,
            ends,
        );

        let stems =
            (width, width_step, automatic_width, tapered, line_style, is_jointed, sides, twists_tubes, contours);
        let paints = (
            colours,
            colour_steps,
            polygon_paint,
            shape_paints,
            interpolates_colours,
            spans_take_first_colour,
            surface_diffuse,
        );
        let wrappings: Vec<_> =
            textures.iter().map(|texture| (texture.size, texture.ratio, texture.whole_surface)).collect();
        Effects {
            moves,
            forms: (stems, paints, concave_polygons, surfaces, plant_shapes, wrappings, SameForms(self.felt_shapes())),
        }
    }

    pub(crate) fn texture(&self, number: u16) -> Option<&Texture> {
        self.textures.get(usize::from(number).checked_sub(1)?)
    }
}
