//! Where the camera stands in each frame of a film.

use florigen_growth::{Halt, Timeline};
use florigen_render::{Camera, Hull, Picture};
use florigen_turtle::{Bounds, Framing};
use glam::Vec3;

use super::{Film, Progress};

/// A following camera starts no closer than this share of its last distance.
const CLOSEST: f32 = 0.15;
const LOOK_AHEAD_SECONDS: f32 = 1.2;

pub(super) struct Shots {
    whole: Picture,
    /// For a following camera, its place and the plant's extent in each growing frame.
    following: Vec<(Camera, Bounds)>,
    degrees_per_frame: f32,
}

impl Shots {
    /// Looks at every frame of the whole film, so that none is clipped and any part matches it.
    pub fn plan(film: &Film, timeline: &mut Timeline, progress: &dyn Fn(Progress)) -> Result<Shots, Halt> {
        let total = film.growing_frames();
        let mut frames: Vec<u32> = (0..total).collect();
        frames.sort_by(|&a, &b| film.time(a).total_cmp(&film.time(b)));
        let (mut hull, mut hulls) = (Hull::default(), Vec::new());
        for (done, &frame) in (0..).zip(&frames) {
            progress(Progress { task: "Framing", done, total });
            hull.add(&*timeline.scene(film.time(frame))?);
            hulls.extend(film.follows_growth.then(|| hull.clone()));
        }

        let mut whole = film.look.picture(timeline.model().staging(), film.size, &hull);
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
        let is_chosen =
            film.look.camera.is_some() || matches!(viewpoint.framing, Framing::Fixed { .. } | Framing::Box(_));
        let is_cropped =
            viewpoint.framing == Framing::Turtle && !whole.camera.shows(&hull, aspect) && film.look.zoom.is_none();
        if !is_chosen && (film.turntable_degrees != 0.0 || is_cropped) {
            whole.camera = framed(whole.camera, &hull);
        }

        let first_seen = hulls.iter().position(|hull| !hull.bounds().is_empty()).unwrap_or(0);
        let cameras: Vec<Camera> = (0..hulls.len()).map(|i| framed(whole.camera, &hulls[i.max(first_seen)])).collect();
        let ahead = (LOOK_AHEAD_SECONDS * f32::from(film.fps)).ceil() as usize;
        let mut following = vec![(whole.camera, whole.stage); hulls.len()];
        for (i, &frame) in frames.iter().enumerate().take(hulls.len()) {
            following[frame as usize] =
                (smoothed(&cameras[i..], ahead), hulls[(i + ahead).max(first_seen).min(hulls.len() - 1)].bounds());
        }
        Ok(Shots { whole, following, degrees_per_frame: film.turntable_degrees / film.total_frames() as f32 })
    }

    pub fn picture(&self, frame: u32) -> Picture {
        let mut picture = self.whole.clone();
        if let Some(&(camera, stage)) = self.following.get(frame as usize).or(self.following.last()) {
            (picture.camera, picture.stage) = (camera, stage);
        }
        picture.camera = picture.camera.turned(self.whole.stage.centre(), -self.degrees_per_frame * frame as f32);
        picture
    }
}

/// An average of this camera and those to come. Each of them shows the plant as it is now, so the average does.
fn smoothed(cameras: &[Camera], ahead: usize) -> Camera {
    let last = cameras[cameras.len() - 1];
    let weight = |i: usize| ((i + 1) * (ahead - i)) as f32;
    let total: f32 = (0..ahead).map(weight).sum();
    let coming = || (0..ahead).map(|i| (cameras.get(i).unwrap_or(&last), weight(i) / total));
    let mut camera = last;
    camera.target = coming().map(|(camera, weight)| camera.target * weight).sum::<Vec3>();
    camera.half_height =
        coming().map(|(camera, weight)| camera.half_height * weight).sum::<f32>().max(CLOSEST * last.half_height);
    camera
}
