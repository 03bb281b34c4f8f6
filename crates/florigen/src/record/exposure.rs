//! What is drawn for one frame of a film: one take, or several that are averaged to blur what moves.

use std::sync::Arc;

use florigen_growth::{Halt, Scene, Timeline};
use florigen_render::{Picture, Quality};
use glam::{Vec3, Vec4};
use image::RgbaImage;

use super::{Director, Film};
use crate::breeze::Breeze;

/// Takes are close enough if hardly anything moves further than this from one to the next.
const PIXELS_PER_TAKE: f32 = 2.0;
const HARDLY_ANYTHING: f32 = 0.03;
const MOST_TAKES: u32 = 8;
/// Speed is measured between two moments this many frames after the frame's own, which may be a whole step.
const PROBES: [f64; 2] = [0.02, 0.06];
const MOST_PROBED_POINTS: usize = 3000;

pub(super) struct Take {
    pub scene: Arc<Scene>,
    pub picture: Picture,
}

pub(super) struct Studio<'a> {
    pub film: &'a Film,
    pub director: &'a Director,
    pub timeline: &'a mut Timeline,
    pub breeze: Breeze,
}

impl Studio<'_> {
    /// The moment `offset` frames after a frame's own. The first and the last show exactly their time.
    pub fn take(&mut self, frame: u32, offset: f64) -> Result<Take, Halt> {
        let (film, moment) = (self.film, f64::from(frame) + offset);
        let time = film.timing.time(if film.timing.is_under_way(frame) { moment } else { frame.into() });
        let grown = if film.look.whole_steps { film.look.time(film.timing.time(frame.into())) } else { time };
        let weather = film.weather(self.timeline.model(), moment);
        let spheres = self.director.rehearsal.spheres(time);
        let (scene, drifts) = self.breeze.sway(self.timeline.scene(grown)?, weather, &spheres);
        Ok(Take { scene, picture: self.director.picture(time, moment, &drifts) })
    }

    /// The offsets of a frame's takes: as many as its motion needs, spread over the time that the shutter is open.
    pub fn offsets(&mut self, frame: u32) -> Result<Vec<f64>, Halt> {
        let shutter = if self.film.look.quality == Quality::High { self.film.shutter } else { 0.0 };
        let mut takes = 1;
        if shutter > 0.0 {
            let moved = pixels_moved(&self.take(frame, PROBES[0])?, &self.take(frame, PROBES[1])?);
            let while_open = moved * (shutter / (PROBES[1] - PROBES[0])) as f32;
            takes = ((while_open / PIXELS_PER_TAKE).ceil() as u32).clamp(1, MOST_TAKES);
        }
        Ok((0..takes).map(|take| shutter * ((f64::from(take) + 0.5) / f64::from(takes) - 0.5)).collect())
    }
}

/// The tips of its segments and organs, and its loose vertices.
fn points(scene: &Scene) -> impl Iterator<Item = Vec3> {
    let organs = scene.organs().map(|(shape, organ)| organ.position + organ.axes.y_axis * shape.reach);
    let vertices = scene.mesh.vertices.iter().step_by(8).map(|vertex| vertex.position);
    scene.segments.iter().map(|segment| segment.end).chain(organs).chain(vertices)
}

/// How far nearly all that is in the picture moves at most. If a part is born or lost in between, the points cannot be
/// paired, and only the camera's motion counts.
fn pixels_moved(earlier: &Take, later: &Take) -> f32 {
    let count = points(&earlier.scene).count();
    let later_scene = if points(&later.scene).count() == count { &later.scene } else { &earlier.scene };
    let pairs = points(&earlier.scene).zip(points(later_scene)).step_by(count / MOST_PROBED_POINTS + 1);
    let mut moves: Vec<f32> = pairs
        .map(|(from, to)| [earlier.picture.camera.project(from), later.picture.camera.project(to)])
        .filter(|[from, _]| from.x.abs() <= earlier.picture.aspect() && from.y.abs() <= 1.0)
        .map(|[from, to]| from.distance(to) * earlier.picture.size[1] as f32 / 2.0)
        .collect();
    moves.sort_by(|a, b| b.total_cmp(a));
    moves.get((HARDLY_ANYTHING * moves.len() as f32) as usize).copied().unwrap_or(0.0)
}

/// The light of several takes, added up.
#[derive(Default)]
pub(super) struct Exposure {
    /// Light is taken as the square of an sRGB value, and weighted by alpha.
    sums: Vec<Vec4>,
    takes: usize,
}

impl Exposure {
    /// Gives the frame once it has all of its `takes`.
    pub fn add(&mut self, mut image: RgbaImage, takes: usize) -> Option<RgbaImage> {
        if takes == 1 {
            return Some(image);
        }
        self.sums.resize(image.pixels().len(), Vec4::ZERO);
        for (sum, pixel) in self.sums.iter_mut().zip(image.pixels()) {
            let colour = Vec4::from(pixel.0.map(f32::from));
            *sum += (colour.truncate() * colour.truncate()).extend(1.0) * colour.w;
        }
        self.takes += 1;
        if self.takes < takes {
            return None;
        }
        for (sum, pixel) in std::mem::take(self).sums.into_iter().zip(image.pixels_mut()) {
            let colour = (sum.truncate() / sum.w.max(1.0)).map(f32::sqrt).extend(sum.w / takes as f32);
            pixel.0 = colour.to_array().map(|channel| (channel + 0.5) as u8);
        }
        Some(image)
    }
}
