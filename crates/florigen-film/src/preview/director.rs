//! Where the camera stands in each frame of a film.

use std::sync::Arc;

use florigen_growth::{Model, Sphere};
use florigen_render::{Camera, Hull, Picture};
use florigen_scene::{Bounds, Framing};
use glam::{FloatExt, Vec3};

use super::Rehearsal;
use super::shots::Shots;
use crate::Film;
use crate::look::Camerawork;

/// A camera that follows the growth starts no closer than this share of its last distance.
const CLOSEST: f32 = 0.15;
const LOOK_AHEAD_SECONDS: f64 = 1.2;

/// Places the camera for each frame of a film.
pub struct Director {
    /// What it knows of the plant's life.
    pub rehearsal: Arc<Rehearsal>,
    whole: Picture,
    path: CameraPath,
    degrees_per_frame: f32,
}

enum CameraPath {
    Steady,
    /// For each outline, the camera and the plant's extent.
    Growth(Vec<(Camera, Bounds)>),
    Shots(Shots),
}

impl Director {
    /// The `rehearsal` is one that was made for this film.
    pub fn new(film: &Film, model: &Model, rehearsal: Arc<Rehearsal>) -> Director {
        let hull = rehearsal.outlines.last().map(|(_, hull)| hull.clone()).unwrap_or_default();
        let mut whole = film.look.picture(model.staging(), film.size, &hull);
        let aspect = whole.aspect();
        let pivot = whole.stage.centre();
        let zoom = film.look.zoom.unwrap_or(1.0);
        let framed = |mut camera: Camera, hull: &Hull| {
            if film.turntable_degrees == 0.0 {
                camera.frame(hull, aspect)
            } else {
                camera.frame_all_round(hull, pivot, aspect)
            }
            camera.half_height /= zoom;
            camera
        };
        // cpfg frames a plant from one side, and a scale factor above 1 crops it.
        let viewpoint = whole.staging.viewpoint;
        let is_chosen = matches!(film.look.camerawork, Camerawork::Fixed(_))
            || matches!(viewpoint.framing, Framing::Fixed { .. } | Framing::Box(_));
        let is_cropped =
            viewpoint.framing == Framing::Turtle && !whole.camera.shows(&hull, aspect) && film.look.zoom.is_none();
        if !is_chosen && (film.turntable_degrees != 0.0 || is_cropped) {
            whole.camera = framed(whole.camera, &hull);
        }

        rehearsal.clearer_side.into_iter().for_each(|side| whole.camera.set_azimuth_and_elevation(side));
        let path = match &film.look.camerawork {
            Camerawork::Growth if rehearsal.has_outlines() => {
                let ahead = LOOK_AHEAD_SECONDS / film.timing.seconds * rehearsal.outlines.len() as f64;
                CameraPath::Growth(drawing_back(&rehearsal, ahead, |hull| framed(whole.camera, hull)))
            }
            Camerawork::Module(_) if !rehearsal.tracks.is_empty() => {
                CameraPath::Shots(Shots::of_first_track(&whole, zoom))
            }
            Camerawork::Shots if !model.shots().is_empty() => {
                CameraPath::Shots(Shots::new(model.shots(), &rehearsal, &whole, &hull, zoom))
            }
            _ => CameraPath::Steady,
        };
        let degrees_per_frame = film.turntable_degrees / film.timing.total_frames() as f32;
        Director { rehearsal, whole, path, degrees_per_frame }
    }

    /// The picture for a frame, which shows the plant at `time`.
    /// `drifts` has, for each track of the rehearsal, how far the wind has moved it.
    pub fn picture(&self, time: f64, frame: f64, drifts: &[Vec3]) -> Picture {
        let mut picture = self.whole.clone();
        match &self.path {
            CameraPath::Steady => {}
            CameraPath::Growth(cameras) => {
                let outlines = &self.rehearsal.outlines;
                let next = outlines.partition_point(|(outlined, _)| *outlined < time).min(outlines.len() - 1);
                let before = next.saturating_sub(1);
                let share = ((time - outlines[before].0) / (outlines[next].0 - outlines[before].0)) as f32;
                let share = if share < 1.0 { share.max(0.0) } else { 1.0 };
                let (from, old) = cameras[before];
                let (to, new) = cameras[next];
                picture.camera.target = from.target.lerp(to.target, share);
                picture.camera.half_height = from.half_height.lerp(to.half_height, share);
                let between = Bounds { min: old.min.lerp(new.min, share), max: old.max.lerp(new.max, share) };
                picture.stage = if old.is_empty() { new } else { between };
            }
            CameraPath::Shots(shots) => {
                let mut spheres: Vec<Sphere> = self.rehearsal.spheres(time);
                spheres.iter_mut().zip(drifts).for_each(|(sphere, drift)| sphere.centre += *drift);
                shots.aim(&mut picture, time, &spheres);
            }
        }
        picture.camera = self.turned(picture.camera, frame);
        picture
    }

    /// Undoes the turn that the turntable has given a camera by this frame.
    pub fn before_turning(&self, camera: Camera, frame: f64) -> Camera {
        self.turned(camera, -frame)
    }

    fn turned(&self, camera: Camera, frames: f64) -> Camera {
        let pivot = if matches!(self.path, CameraPath::Shots(_)) { camera.target } else { self.whole.stage.centre() };
        match -self.degrees_per_frame * frames as f32 {
            0.0 => camera,
            degrees => camera.turned(pivot, degrees),
        }
    }
}

/// The cameras that draw back as the plant grows, one for each outline.
///
/// Each is a weighted mean of the cameras that frame the next `ahead` outlines. An outline contains all the earlier
/// ones, so each of those cameras shows the whole present plant, and their mean does too.
fn drawing_back(rehearsal: &Rehearsal, ahead: f64, framed: impl Fn(&Hull) -> Camera) -> Vec<(Camera, Bounds)> {
    let outlines = &rehearsal.outlines;
    let first_seen = outlines.iter().position(|(_, hull)| !hull.bounds().is_empty()).unwrap_or(0);
    let hull = |index: usize| &outlines[index.clamp(first_seen, outlines.len() - 1)].1;
    let cameras: Vec<Camera> = (0..outlines.len()).map(|index| framed(hull(index))).collect();
    let last = cameras[cameras.len() - 1];
    let ahead = (ahead.ceil() as usize).clamp(1, 4 * outlines.len());
    let weight = |offset: usize| ((offset + 1) * (ahead - offset)) as f32;
    let total: f32 = (0..ahead).map(weight).sum();
    let smoothed = |index: usize| {
        let coming = || (0..ahead).map(|offset| (cameras.get(index + offset).unwrap_or(&last), weight(offset) / total));
        let mut camera = last;
        camera.target = coming().map(|(camera, weight)| camera.target * weight).sum::<Vec3>();
        camera.half_height =
            coming().map(|(camera, weight)| camera.half_height * weight).sum::<f32>().max(CLOSEST * last.half_height);
        (camera, hull(index + ahead).bounds())
    };
    (0..outlines.len()).map(smoothed).collect()
}
