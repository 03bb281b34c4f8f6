//! Moving the camera smoothly through a model's shots.
//!
//! Each shot is first framed for the present time, so that one which looks at a module keeps up with it. Then every
//! quantity follows a cubic through its values in those shots, which never overshoots and is at rest at both ends.

use florigen_growth::{Shot, Sphere, Subject};
use florigen_render::{Camera, Hull, Picture};
use glam::{Vec2, Vec3};

use super::Rehearsal;

pub(super) struct Shots(Vec<Key>);

/// A shot, with all that does not depend on the time worked out.
struct Key {
    time: f64,
    /// Azimuth and elevation.
    degrees: Vec2,
    /// The camera before the zoom. A shot with a track moves it to that track at each time.
    camera: Camera,
    track: Option<usize>,
    has_distance: bool,
    zoom: f32,
    aperture: f32,
    focus: Focus,
}

#[derive(Clone, Copy)]
enum Focus {
    Target,
    Point(Vec3),
    Track(usize),
}

/// A shot as it is framed at one time.
struct Framed {
    time: f64,
    degrees: Vec2,
    target: Vec3,
    half_height: f32,
    aperture: f32,
    focus_from_target: Vec3,
}

impl Shots {
    /// `whole` gives what the first shot leaves out, and `hull` is the plant for a shot with no target.
    pub fn new(shots: &[Shot], rehearsal: &Rehearsal, whole: &Picture, hull: &Hull, zoom: f32) -> Shots {
        let focus_of = |subject: &Option<Subject>| match subject {
            Some(Subject::Point(point)) => Focus::Point(*point),
            Some(Subject::Module(aim)) => {
                rehearsal.tracks.iter().position(|(tracked, _)| tracked == aim).map_or(Focus::Target, Focus::Track)
            }
            _ => Focus::Target,
        };
        let mut degrees = whole.camera.azimuth_and_elevation();
        let mut aperture = whole.aperture;
        let key = |shot: &Shot| {
            degrees = Vec2::new(shot.azimuth.unwrap_or(degrees.x), shot.elevation.unwrap_or(degrees.y));
            aperture = shot.aperture.unwrap_or(aperture);
            let mut camera = whole.camera;
            camera.set_azimuth_and_elevation(degrees);
            camera.frame(hull, whole.aspect());
            shot.distance.into_iter().for_each(|distance| camera.set_distance(distance));
            let mut track = None;
            match focus_of(&shot.target) {
                Focus::Point(point) => camera.target = point,
                Focus::Track(index) => track = Some(index),
                Focus::Target => {}
            }
            let has_distance = shot.distance.is_some();
            let focus = focus_of(&shot.focus);
            Key { time: shot.step, degrees, camera, track, has_distance, zoom: zoom * shot.zoom, aperture, focus }
        };
        Shots(shots.iter().map(key).collect())
    }

    pub fn of_first_track(whole: &Picture, zoom: f32) -> Shots {
        Shots(vec![Key {
            time: 0.0,
            degrees: whole.camera.azimuth_and_elevation(),
            camera: whole.camera,
            track: Some(0),
            has_distance: false,
            zoom,
            aperture: whole.aperture,
            focus: whole.focus.map_or(Focus::Target, Focus::Point),
        }])
    }

    /// `spheres` are those of the rehearsal's tracks at this time.
    pub fn aim(&self, picture: &mut Picture, time: f64, spheres: &[Sphere]) {
        let next = self.0.partition_point(|key| key.time <= time) as isize;
        let keys = [next - 2, next - 1, next, next + 1]
            .map(|index| self.0[index.clamp(0, self.0.len() as isize - 1) as usize].framed(spheres, picture.aspect()));
        let span = keys[2].time - keys[1].time;
        let share = if span > 0.0 { ((time - keys[1].time) / span) as f32 } else { 0.0 };
        let number = |of: &dyn Fn(&Framed) -> f32| cubic(keys.each_ref().map(|key| (key.time, of(key))), share);
        let point = |of: &dyn Fn(&Framed) -> Vec3| Vec3::from([0, 1, 2].map(|axis| number(&|key| of(key)[axis])));

        // Distance changes by equal factors. The target must keep in step with it, or a close-up would lose its subject
        // as soon as it began to draw back.
        let ratio = keys[2].half_height / keys[1].half_height;
        let even = share * share * (3.0 - 2.0 * share);
        let in_step = if (ratio - 1.0).abs() > 1e-3 { (ratio.powf(even) - 1.0) / (ratio - 1.0) } else { even };
        let camera = &mut picture.camera;
        camera.target = point(&|key| key.target) + (keys[2].target - keys[1].target) * (in_step - even);
        camera.half_height = number(&|key| key.half_height.ln()).exp();
        camera.set_azimuth_and_elevation(point(&|key| key.degrees.extend(0.0)).truncate());
        picture.focus = Some(camera.target + point(&|key| key.focus_from_target));
        picture.aperture = number(&|key| key.aperture).max(0.0);
    }
}

impl Key {
    fn framed(&self, spheres: &[Sphere], aspect: f32) -> Framed {
        let mut camera = self.camera;
        match self.track.map(|index| spheres[index]) {
            Some(sphere) if self.has_distance => camera.target = sphere.centre,
            Some(sphere) => camera.frame_sphere(sphere.centre, sphere.radius, aspect),
            None => {}
        }
        let focus = match self.focus {
            Focus::Target => camera.target,
            Focus::Point(point) => point,
            Focus::Track(index) => spheres[index].centre,
        };
        Framed {
            time: self.time,
            degrees: self.degrees,
            target: camera.target,
            half_height: camera.half_height / self.zoom,
            aperture: self.aperture,
            focus_from_target: focus - camera.target,
        }
    }
}

/// A share of the way from the second point to the third. The slope at each is the harmonic mean of those on its two
/// sides, or 0 where the value turns back, as Fritsch and Butland proposed.
fn cubic(points: [(f64, f32); 4], share: f32) -> f32 {
    let span = points[2].0 - points[1].0;
    let [before, rise, after] = [0, 1, 2].map(|index| {
        let (start, from) = points[index];
        let (end, to) = points[index + 1];
        if end > start { (to - from) * (span / (end - start)) as f32 } else { 0.0 }
    });
    let slope = |other: f32| if rise * other > 0.0 { 2.0 * rise * other / (rise + other) } else { 0.0 };
    let rest = 1.0 - share;
    points[1].1
        + rise * share * share * (3.0 - 2.0 * share)
        + share * rest * (slope(before) * rest - slope(after) * share)
}
