//! What is drawn for one frame of a film: one take, or several that are averaged to blur what moves and to
//! steady what is thin.

use std::sync::Arc;

use florigen_growth::{Halt, Scene, Timeline};
use florigen_render::{Picture, Quality};
use glam::{Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::Film;
use super::thinness::thinnest;
use crate::preview::{Breeze, Director};

/// Takes are close enough if no more than `IGNORED_SHARE` of the points move further than this between two.
const PIXELS_PER_TAKE: f32 = 2.0;
const IGNORED_SHARE: f32 = 0.03;
const MOST_TAKES: u32 = 8;
/// A thin part gets as many takes as make it this wide in all.
const THIN_TAKE_PIXELS: f32 = 1.5;
const MOST_TAKES_FOR_THIN_PARTS: u32 = 6;
/// A pixel has four samples, each in a row and a column of its own.
const SAMPLE_GAP_PIXELS: f32 = 0.25;
/// Speed is measured between two moments just after the frame's time, which may be a whole step.
const PROBES: [Shift; 2] = [Shift { frames: 0.02, pixels: Vec2::ZERO }, Shift { frames: 0.06, pixels: Vec2::ZERO }];
const MOST_PROBED_POINTS: usize = 3000;
const VERTICES_PER_POINT: usize = 8;

/// How far a take is from the middle of its frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Shift {
    frames: f64,
    pixels: Vec2,
}

/// One drawing of a frame.
pub(super) struct Take {
    /// It is calm, and the picture has its sway.
    pub scene: Arc<Scene>,
    pub picture: Picture,
}

/// Grows and sways the plant, and places the camera, for each take of a film.
pub(super) struct TakeMaker<'a> {
    pub film: &'a Film,
    pub director: &'a Director,
    pub timeline: &'a mut Timeline,
    pub breeze: Breeze,
}

impl TakeMaker<'_> {
    /// Shifts in time leave the first and the last growing frames alone, so that they show exactly their time.
    pub fn take(&mut self, frame: u32, shift: Shift) -> Result<Take, Halt> {
        let film = self.film;
        let moment = f64::from(frame) + shift.frames;
        let time = film.timing.time(if film.timing.is_under_way(frame) { moment } else { frame.into() });
        let grown = if film.look.whole_steps { self.grown(frame) } else { time };
        let weather = film.weather(self.timeline.model(), moment);
        let spheres = self.director.rehearsal.spheres(time);
        let plant = self.breeze.sway(self.timeline.scene(grown)?, weather, &spheres);
        let mut picture = self.director.picture(time, moment, &plant.drifts);
        picture.sway = plant.sway;
        picture.camera.pan(shift.pixels * 2.0 / (picture.size[1] * picture.supersampling) as f32);
        Ok(Take { scene: plant.calm, picture })
    }

    /// The time that a frame's plant has grown to.
    pub fn grown(&self, frame: u32) -> f64 {
        self.film.look.time(self.film.timing.time(frame.into()))
    }

    /// Gives as many takes as a frame's motion and its thin parts need. They are spread over the time that the shutter is
    /// open, and over the gaps between a pixel's samples.
    pub fn plan(&mut self, frame: u32) -> Result<Vec<Shift>, Halt> {
        if self.film.look.quality != Quality::High {
            return Ok(vec![Shift::default()]);
        }
        let probe = self.take(frame, PROBES[0])?;
        let for_thin_parts =
            thinnest(&probe.scene, &probe.picture).map_or(1, |pixels| (THIN_TAKE_PIXELS / pixels).ceil() as u32);
        let mut for_motion = 1;
        if self.film.shutter > 0.0 {
            let moved = pixels_moved(&probe, &self.take(frame, PROBES[1])?);
            let while_open = moved * (self.film.shutter / (PROBES[1].frames - PROBES[0].frames)) as f32;
            for_motion = (while_open / PIXELS_PER_TAKE).ceil() as u32;
        }
        let takes = for_motion.max(for_thin_parts.min(MOST_TAKES_FOR_THIN_PARTS)).clamp(1, MOST_TAKES);
        // The shutter stays shut for motion that is too slow to blur, since that could cancel the shifts between samples.
        let shutter = if for_motion > 1 { self.film.shutter } else { 0.0 };
        let spread = |take: u32| (f64::from(take % takes) + 0.5) / f64::from(takes) - 0.5;
        let shift = |take: u32| Shift {
            frames: shutter * spread(take),
            pixels: SAMPLE_GAP_PIXELS * Vec2::new(spread(take) as f32, spread(take + takes / 2) as f32),
        };
        Ok((0..takes).map(shift).collect())
    }
}

/// How many segments and organs a scene has, and how many of its loose vertices stand for them all.
fn point_counts(scene: &Scene) -> [usize; 3] {
    [scene.segments.len(), scene.instances.iter().map(Vec::len).sum(), scene.mesh.vertices.len() / VERTICES_PER_POINT]
}

/// One in `step` of the tips of the segments and organs, and of the loose vertices, where the wind has put them.
fn points(take: &Take, step: usize) -> Vec<Vec3> {
    let scene = &*take.scene;
    let sway = take.picture.sway.as_deref();
    let segments = scene.segments.iter().step_by(step);
    let segments = segments.map(|segment| sway.map_or(*segment, |sway| sway.segment(segment)).end);
    let organs = scene.organs().step_by(step).map(|(shape, organ)| {
        let organ = sway.map_or(*organ, |sway| sway.organ(shape, organ));
        organ.position + organ.axes.y_axis * shape.reach
    });
    let sway_and_anchors = sway.map(|sway| (sway, scene.anchors()));
    let vertices = scene.mesh.vertices.iter().enumerate().step_by(step * VERTICES_PER_POINT).map(|(index, vertex)| {
        sway_and_anchors.as_ref().map_or(*vertex, |(sway, anchors)| sway.vertex(vertex, anchors[index])).position
    });
    segments.chain(organs).chain(vertices).collect()
}

/// The distance within which nearly all the points in the picture move. If a part is born or lost in between, the points cannot be
/// paired, and only the camera's motion counts.
fn pixels_moved(earlier: &Take, later: &Take) -> f32 {
    let counts = point_counts(&earlier.scene);
    let step = counts.iter().sum::<usize>() / MOST_PROBED_POINTS + 1;
    let paired = if point_counts(&later.scene) == counts { later } else { earlier };
    let pairs = points(earlier, step).into_iter().zip(points(paired, step));
    let mut moves: Vec<f32> = pairs
        .map(|(from, to)| [earlier.picture.camera.project(from), later.picture.camera.project(to)])
        .filter(|[from, _]| from.x.abs() <= earlier.picture.aspect() && from.y.abs() <= 1.0)
        .map(|[from, to]| from.distance(to) * earlier.picture.size[1] as f32 / 2.0)
        .collect();
    moves.sort_by(|a, b| b.total_cmp(a));
    moves.get((IGNORED_SHARE * moves.len() as f32) as usize).copied().unwrap_or(0.0)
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
