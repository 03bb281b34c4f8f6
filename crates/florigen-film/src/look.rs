//! The user's choices about a picture, laid over those of the model.

use florigen_growth::{Aim, Colouring, Staging};
use florigen_render::{Camera, Hull, Picture, Quality, Stereo};
use florigen_scene::{Backdrop, Framing, Projection};
use glam::Vec3;

/// What decides where the camera is.
#[derive(Clone, Debug, Default, PartialEq)]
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
    /// The viewer's own camera, which wins over the projection, the angles and the zoom.
    Fixed(Camera),
}

/// `None` leaves a choice to the model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Look {
    pub backdrop: Option<Backdrop>,
    /// It wins over that.
    pub backdrop_colour: Option<Vec3>,
    pub wind: Option<f32>,
    pub projection: Option<Projection>,
    pub azimuth: Option<f32>,
    pub elevation: Option<f32>,
    pub zoom: Option<f32>,
    pub camerawork: Camerawork,
    pub aperture: f32,
    /// A point that is sharp, in place of the camera's target.
    pub focus: Option<Vec3>,
    pub captions: bool,
    /// Whether masks and depth are written beside each picture.
    pub masks: bool,
    /// Sun and sky for a cpfg model too.
    pub natural_light: bool,
    pub colouring: Colouring,
    pub stereo: Option<Stereo>,
    pub whole_steps: bool,
    pub transparent: bool,
    pub quality: Quality,
    pub supersampling: Option<u32>,
}

impl Look {
    /// The time that is drawn for a time asked for.
    pub fn time(&self, time: f64) -> f64 {
        if self.whole_steps { (time + 1e-9).floor() } else { time }
    }

    /// Whether the user has left the side to look from open.
    pub fn may_choose_side(&self) -> bool {
        self.azimuth.or(self.elevation).is_none()
    }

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
            let own = viewpoint.towards_eye.unwrap_or(Vec3::new(0.0, 0.2, 0.98));
            let (sin, cos) = self.azimuth.map_or(own.x.atan2(own.z), f32::to_radians).sin_cos();
            let (height, reach) = self.elevation.map_or(own.y.asin(), f32::to_radians).sin_cos();
            viewpoint.towards_eye = Some(Vec3::new(sin * reach, height, cos * reach));
        }
        viewpoint.zoom *= self.zoom.unwrap_or(1.0);
        staging
    }

    pub fn picture(&self, model: &Staging, size: [u32; 2], hull: &Hull) -> Picture {
        let mut picture = Picture::new(size, &self.staging(model), hull);
        picture.stereo = self.stereo;
        picture.camera = match self.camerawork {
            Camerawork::Fixed(camera) => camera,
            _ => Camera::framing(&picture.staging, hull, picture.aspect()),
        };
        (picture.aperture, picture.focus) = (self.aperture, self.focus);
        picture.quality = self.quality;
        picture.transparent = self.transparent;
        picture.supersampling = self.supersampling.unwrap_or(1);
        // Lines of pixel width were chosen for a window, and would vanish in a poster.
        picture.pixel_scale = (size[0].min(size[1]) as f32 / 1000.0).max(1.0);
        picture
    }
}
