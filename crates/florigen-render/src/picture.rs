//! What to draw a scene with: size, camera, surroundings and quality.

use std::ops::Range;
use std::sync::Arc;

use florigen_scene::{Backdrop, Bounds, Staging, Sway};
use glam::{Quat, Vec3};

use crate::{Camera, Highlight, Hull, Stereo};

/// How much work goes into a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quality {
    /// No shadows, antialiasing, veins or bark, for weak graphics.
    Draft,
    /// Antialiased, with coarse shadows.
    Normal,
    /// Antialiased, with shadows that soften with distance, and shade where parts touch.
    #[default]
    High,
}

impl Quality {
    pub(crate) fn samples(self) -> u32 {
        if self == Quality::Draft { 1 } else { 4 }
    }

    /// The side of the shadow map, and the samples taken from it for each fragment.
    pub(crate) fn shadows(self) -> (u32, u32) {
        match self {
            Quality::Draft => (1, 0),
            Quality::Normal => (1024, 4),
            Quality::High => (1536, 12),
        }
    }
}

/// Everything that [`Renderer::draw`](crate::Renderer::draw) needs besides the scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Where it is seen from.
    pub camera: Camera,
    /// Light and surroundings.
    pub staging: Staging,
    /// The space that the plant takes over its life. Keeping it fixed keeps ground and shadows still.
    pub stage: Bounds,
    /// How much work goes into it.
    pub quality: Quality,
    /// It is drawn this many times larger along each side, then reduced: from 1 to 4.
    pub supersampling: u32,
    /// A factor on how finely stems and organs are cut into triangles. Below 1 they are quicker to draw, and angular.
    pub detail: f32,
    /// Whether the backdrop is left out.
    pub transparent: bool,
    /// A factor on pixel lines and labels, for dense screens and thumbnails.
    pub pixel_scale: f32,
    /// Parts to tint, by their `source` numbers.
    pub highlights: Vec<(Range<u32>, Highlight)>,
    /// Whether it is drawn for two eyes.
    pub stereo: Option<Stereo>,
    /// How soft things are that lie before or behind the focus: 0 keeps all sharp, and 1 is like a macro lens. A draft
    /// is always sharp.
    pub aperture: f32,
    /// A point that is in focus, in place of the camera's target.
    pub focus: Option<Vec3>,
    /// How the wind has moved the plant. The scene that is drawn with it is the calm one that it was made for, which
    /// stays on the device from frame to frame. The scenery keeps still.
    pub sway: Option<Arc<Sway>>,
    /// What is drawn in place of colours.
    pub(crate) readout: Option<crate::masks::Readout>,
}

impl Picture {
    /// The most pixels along one side.
    pub const MAX_SIDE: u32 = 65_535;

    /// A picture of everything in `hull`, as the model asks to be shown.
    pub fn new(size: [u32; 2], staging: &Staging, hull: &Hull) -> Picture {
        let mut staging = staging.clone();
        staging.ground = Some(has_ground(&staging, &hull.bounds()));
        Picture {
            size,
            camera: Camera::framing(&staging, hull, size[0].max(1) as f32 / size[1].max(1) as f32),
            staging,
            stage: hull.bounds(),
            quality: Quality::default(),
            supersampling: 1,
            detail: 1.0,
            transparent: false,
            pixel_scale: 1.0,
            highlights: Vec::new(),
            stereo: None,
            aperture: 0.0,
            focus: None,
            sway: None,
            readout: None,
        }
    }

    /// The width of what one eye sees, as a multiple of its height.
    pub fn aspect(&self) -> f32 {
        self.stereo.map_or(self.size, |stereo| stereo.eye_size(self.size))[0] as f32 / self.size[1] as f32
    }

    /// The sRGB colour behind the plant, in the middle and in the corners.
    pub fn background(&self) -> [Vec3; 2] {
        let plain = self.staging.classic.as_ref().map(|classic| classic.background).or(self.staging.backdrop_colour);
        plain.map_or(self.staging.backdrop.colours(), |colour| [colour; 2])
    }

    /// A backdrop's sRGB colour in the middle and in the corners.
    pub fn backdrop_colours(backdrop: Backdrop) -> [Vec3; 2] {
        backdrop.colours()
    }

    pub(crate) fn samples(&self) -> u32 {
        if self.readout.is_some() { 1 } else { self.quality.samples() }
    }

    pub(crate) fn towards_sun(&self) -> Vec3 {
        if let Some(lamp) = self.staging.classic.as_ref().and_then(|classic| classic.lamps.first()) {
            return lamp.place.normalize_or(Vec3::Y);
        }
        let right = self.camera.world_from_camera * Vec3::X;
        let over_shoulder = Quat::from_rotation_y((-right.z).atan2(right.x)) * Vec3::new(-0.42, 0.76, 0.5);
        self.staging.sun.unwrap_or(over_shoulder).normalize_or(Vec3::Y)
    }
}

/// Left to itself, a ground appears under what stands on the origin, and not under a curve or a rosette.
pub(crate) fn has_ground(staging: &Staging, stage: &Bounds) -> bool {
    let size = stage.size();
    let stands = stage.min.y.abs() < 0.12 * size.y && stage.centre().x.abs() <= 0.45 * size.x.max(size.y);
    staging.classic.is_none() && staging.ground.unwrap_or(stands)
}
