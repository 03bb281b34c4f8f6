//! How a model asks to be shown: camera, light and surroundings.

use std::sync::Arc;

use glam::Vec3;

use crate::{Bounds, Scene};

/// Everything about a picture that is not the plant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Staging {
    /// Where the camera starts.
    pub viewpoint: Viewpoint,
    /// The direction towards the sun, or `None` to keep it over the viewer's shoulder.
    pub sun: Option<Vec3>,
    /// A factor on the sun's light.
    pub sun_strength: f32,
    /// What is behind the plant.
    pub backdrop: Backdrop,
    /// A plain sRGB colour in place of that.
    pub backdrop_colour: Option<Vec3>,
    /// The wind's strength, where 1 is a light breeze. The scenes of a timeline are calm; `florigen-wind` sways them.
    pub wind: f32,
    /// Whether the plant casts a shadow on a ground; `None` leaves that to its form.
    pub ground: Option<bool>,
    /// cpfg's own lighting, for a `.l` model.
    pub classic: Option<Classic>,
    /// Fixed objects around the plant.
    pub scenery: Option<Arc<Scene>>,
}

impl Default for Staging {
    fn default() -> Self {
        let viewpoint = Viewpoint::default();
        Self {
            viewpoint,
            sun: None,
            sun_strength: 1.0,
            backdrop: Backdrop::Studio,
            backdrop_colour: None,
            wind: 0.0,
            ground: None,
            classic: None,
            scenery: None,
        }
    }
}

impl Staging {
    /// Changes what is behind the plant, under cpfg's lighting too.
    pub fn set_backdrop(&mut self, backdrop: Backdrop, colour: Option<Vec3>) {
        self.backdrop = backdrop;
        self.backdrop_colour = colour;
        if let Some(classic) = &mut self.classic {
            classic.background = colour.unwrap_or(backdrop.colours()[0]);
        }
    }
}

/// What is behind the plant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backdrop {
    /// A soft, warm gradient.
    #[default]
    Studio,
    /// Plain white, for print.
    Paper,
    /// Plain black.
    Black,
}

impl Backdrop {
    /// Its sRGB colour in the middle and in the corners.
    pub fn colours(self) -> [Vec3; 2] {
        match self {
            Backdrop::Studio => [Vec3::new(0.965, 0.953, 0.925), Vec3::new(0.835, 0.82, 0.785)],
            Backdrop::Paper => [Vec3::ONE; 2],
            Backdrop::Black => [Vec3::ZERO; 2],
        }
    }
}

/// How depth is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// Farther things look smaller.
    #[default]
    Perspective,
    /// They do not.
    Parallel,
}

/// A camera before it has been fitted to a plant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// The direction towards the eye, or `None` to choose one from the plant's form.
    pub towards_eye: Option<Vec3>,
    /// How far the picture is turned clockwise.
    pub twist_degrees: f32,
    /// How depth is shown.
    pub projection: Projection,
    /// The vertical field of view, in perspective.
    pub field_degrees: f32,
    /// Magnification after framing.
    pub zoom: f32,
    /// What is brought into view.
    pub framing: Framing,
}

impl Default for Viewpoint {
    fn default() -> Self {
        let projection = Projection::Perspective;
        let framing = Framing::Geometry;
        Self { towards_eye: None, twist_degrees: 0.0, projection, field_degrees: 24.0, zoom: 1.0, framing }
    }
}

/// What a camera brings into view.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Framing {
    /// [`Scene::bounds`], with a margin.
    Geometry,
    /// [`Scene::turtle_bounds`], edge to edge, as cpfg does.
    Turtle,
    /// A fixed box, edge to edge.
    Box(Bounds),
    /// Nothing is fitted.
    Fixed {
        /// The point looked at.
        target: Vec3,
        /// The eye's distance from it.
        distance: f32,
    },
}

/// OpenGL's fixed-function lighting, as cpfg sets it up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Classic {
    /// The background, in sRGB.
    pub background: Vec3,
    /// Whether light matters at all.
    pub lit: bool,
    /// Whether the first lamp casts shadows.
    pub shadows: bool,
    /// Whether only the edges of triangles are drawn.
    pub wireframe: bool,
    /// Whether later drawing covers earlier, whatever its depth.
    pub ignores_depth: bool,
    /// Whether farther things cover nearer ones.
    pub reverses_depth: bool,
    /// At most eight count.
    pub lamps: Vec<Lamp>,
    /// The colour map, if shading moves along it rather than lighting materials.
    pub colour_map: Vec<Vec3>,
    /// How many map entries full light moves a colour by.
    pub diffuse_reflection: f32,
    /// The ambient share of a bicubic surface under map shading.
    pub surface_ambient: f32,
}

/// One of cpfg's lights.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lamp {
    /// Its position, or the direction towards it.
    pub place: Vec3,
    /// Whether `place` is a position.
    pub is_point: bool,
    /// Its share in ambient light.
    pub ambient: Vec3,
    /// Its colour on matt surfaces.
    pub diffuse: Vec3,
    /// Its colour in highlights.
    pub specular: Vec3,
    /// A spotlight's direction, exponent, and cut-off angle in degrees.
    pub spot: Option<(Vec3, f32, f32)>,
}

impl Lamp {
    /// A distant white light.
    pub fn towards(place: Vec3) -> Self {
        Self { place, is_point: false, ambient: Vec3::ONE, diffuse: Vec3::ONE, specular: Vec3::ONE, spot: None }
    }
}
