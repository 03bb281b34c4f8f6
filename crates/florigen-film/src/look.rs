//! The user's choices about a picture, laid over those of the model.

use florigen_growth::{Aim, Colouring, Diagnostic, Staging};
use florigen_render::{Camera, Error, Hull, Picture, Quality, Stereo};
use florigen_scene::{Backdrop, Framing, Projection};
use glam::Vec3;

use crate::preview::drawing_fault;
use crate::ranges;

/// A limit to put on the sizes that a user asks for. A picture this large on each side takes a gigabyte.
pub const USUAL_LARGEST_SIDE: u32 = 16_384;

/// The names of common sizes, each with its width and height in pixels.
pub const COMMON_SIZES: &[(&str, [u32; 2])] = &[
    ("720p", [1280, 720]),
    ("1080p", [1920, 1080]),
    ("4K", [3840, 2160]),
    ("Square", [1080, 1080]),
    ("Upright", [1080, 1920]),
];

pub(crate) const USUAL_SIZE: [u32; 2] = [1280, 720];

/// What decides where the camera is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Camerawork {
    /// It frames all that will be shown.
    #[default]
    Whole,
    /// It draws back as the plant grows.
    Growth,
    /// It keeps a module in the frame.
    Module(Aim),
    /// It moves through the model's shots.
    Shots,
    /// It stays where it is put. This wins over the projection, the angles and the zoom.
    Fixed(Camera),
}

/// Choices about how a plant is shown. A field that is `None` leaves its choice to the model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// What is behind the plant.
    pub backdrop: Option<Backdrop>,
    /// A plain sRGB colour behind the plant, with channels from 0 to 1. It wins over `backdrop`.
    pub backdrop_colour: Option<Vec3>,
    /// The strength of the wind; 1 is a light breeze.
    pub wind: Option<f32>,
    /// How depth is shown.
    pub projection: Option<Projection>,
    /// How far round to the right the camera stands, in degrees.
    pub azimuth: Option<f32>,
    /// How far above the plant the camera stands, in degrees.
    pub elevation: Option<f32>,
    /// A factor on the size of the framed plant.
    pub zoom: Option<f32>,
    /// What decides where the camera is.
    pub camerawork: Camerawork,
    /// How soft things are before and behind the focus: 0 keeps all sharp, and 1 is like a macro lens.
    pub aperture: f32,
    /// A point that is sharp, in place of the camera's target.
    pub focus: Option<Vec3>,
    /// Whether the step and the stage's name are written in a corner.
    pub captions: bool,
    /// Whether each `X.png` gets masks by part and by module, depths and a legend beside it: `X.parts.png`,
    /// `X.modules.png`, `X.depth.png` and `X.json`.
    pub masks: bool,
    /// Whether a cpfg model is lit by sun and sky instead of its own lights.
    pub natural_light: bool,
    /// What the plant's colours show.
    pub colouring: Colouring,
    /// How it is drawn for two eyes, if it is.
    pub stereo: Option<Stereo>,
    /// Whether each step is shown as it is, with nothing in between.
    pub whole_steps: bool,
    /// Whether the backdrop is left out.
    pub transparent: bool,
    /// How fine shadows and edges are.
    pub quality: Quality,
    /// It is drawn this many times larger and then reduced, from 1 to 4. Usually that is 2 for a still, and 1 for a film.
    pub supersampling: Option<u32>,
}

impl Look {
    /// Finds what would keep a picture of this size from being drawn.
    pub(crate) fn check(&self, size: [u32; 2]) -> Result<(), Diagnostic> {
        if size.iter().any(|side| !(1..=Picture::MAX_SIDE).contains(side)) {
            return Err(drawing_fault(Error::Size(size[0], size[1])));
        }
        if self.masks && self.stereo.is_some() {
            return Err(Diagnostic::error("a picture for two eyes has no masks").hint("leave one of the two out"));
        }
        ranges::require("wind", self.wind.unwrap_or(0.0), ranges::NOT_NEGATIVE)?;
        ranges::require("azimuth", self.azimuth.unwrap_or(0.0), ranges::DEGREES)?;
        ranges::require("elevation", self.elevation.unwrap_or(0.0), ranges::DEGREES)?;
        ranges::require("zoom", self.zoom.unwrap_or(1.0), ranges::POSITIVE)?;
        ranges::require("aperture", self.aperture, ranges::NOT_NEGATIVE)?;
        ranges::require("supersampling", self.supersampling.unwrap_or(1), 1.0..=4.0)
    }

    /// The time that is drawn for a time asked for.
    pub fn time(&self, time: f64) -> f64 {
        if self.whole_steps { (time + 1e-9).floor() } else { time }
    }

    /// Whether the user has left the side to look from open.
    pub(crate) fn may_choose_side(&self) -> bool {
        self.azimuth.or(self.elevation).is_none()
    }

    /// A model's staging with these choices laid over it.
    pub fn staging(&self, model: &Staging) -> Staging {
        let mut staging = model.clone();
        if self.natural_light || self.colouring != Colouring::Materials {
            staging.classic = None;
        }
        if self.backdrop.is_some() || self.backdrop_colour.is_some() {
            staging.set_backdrop(self.backdrop.unwrap_or_default(), self.backdrop_colour);
        }
        staging.wind = self.wind.unwrap_or(staging.wind);
        let viewpoint = &mut staging.viewpoint;
        if let Some(projection) = self.projection.filter(|&projection| projection != viewpoint.projection) {
            viewpoint.projection = projection;
            viewpoint.framing = Framing::Geometry;
            viewpoint.zoom = 1.0;
        }
        if self.azimuth.or(self.elevation).is_some() {
            let usual = viewpoint.towards_eye.unwrap_or(Vec3::new(0.0, 0.2, 0.98));
            let (sin, cos) = self.azimuth.map_or(usual.x.atan2(usual.z), f32::to_radians).sin_cos();
            let (height, reach) = self.elevation.map_or(usual.y.asin(), f32::to_radians).sin_cos();
            viewpoint.towards_eye = Some(Vec3::new(sin * reach, height, cos * reach));
        }
        viewpoint.zoom *= self.zoom.unwrap_or(1.0);
        staging
    }

    /// A picture of all that is in `hull`, with these choices laid over the model's staging.
    pub fn picture(&self, model: &Staging, size: [u32; 2], hull: &Hull) -> Picture {
        let mut picture = Picture::new(size, &self.staging(model), hull);
        picture.stereo = self.stereo;
        picture.camera = match self.camerawork {
            Camerawork::Fixed(camera) => camera,
            _ => Camera::framing(&picture.staging, hull, picture.aspect()),
        };
        picture.aperture = self.aperture;
        picture.focus = self.focus;
        picture.quality = self.quality;
        picture.transparent = self.transparent;
        picture.supersampling = self.supersampling.unwrap_or(1);
        // Lines of pixel width were chosen for a window, and would vanish in a poster.
        picture.pixel_scale = (size[0].min(size[1]) as f32 / 1000.0).max(1.0);
        picture
    }
}
