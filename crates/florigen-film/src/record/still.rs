//! One picture: of one age, or of several side by side.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use florigen_growth::{Diagnostic, Halt, Model, Scene, Sphere, Timeline};
use florigen_render::internal::{text_width, write_text};
use florigen_render::{Hull, Picture};
use florigen_wind::Wind;
use glam::{Vec2, Vec3};
use image::RgbaImage;

use super::{RecoveringRenderer, masks};
use crate::files::{PendingFile, PendingFiles, extension};
use crate::look::USUAL_SIZE;
use crate::preview::{Breeze, Caption, Swayed, clearer_side};
use crate::{Camerawork, Look, Monitor, ranges};

/// Larger pictures are fine enough without supersampling.
const MAX_SUPERSAMPLED_PIXELS: u32 = 4_000_000;
const MOST_STAGES: f64 = 64.0;

/// A PNG picture of a plant: at one time, or at several ages side by side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Still {
    /// The file to write, which ends in `.png`.
    pub path: PathBuf,
    /// The width and height in pixels.
    pub size: [u32; 2],
    /// The time in steps, which may lie between two.
    pub time: f64,
    /// How many ages, up to that time, stand side by side at one scale.
    pub stages: u32,
    /// The camera, the light and the rest.
    pub look: Look,
}

impl Still {
    /// A picture of the finished plant as the model asks to be shown, 1280 by 720 pixels.
    pub fn new(path: impl Into<PathBuf>, model: &Model) -> Self {
        Self::at(path, model.derivation_length().into())
    }

    /// The same picture of the plant at any time.
    pub fn at(path: impl Into<PathBuf>, time: f64) -> Self {
        Self { path: path.into(), size: USUAL_SIZE, time, stages: 1, look: Look::default() }
    }

    /// Finds what is wrong with the request, without growing or writing anything.
    pub fn check(&self) -> Result<(), Diagnostic> {
        if extension(&self.path) != "png" {
            let fault = Diagnostic::error(format!("{} is not the name of a PNG file", self.path.display()));
            return Err(fault.hint("end it in .png"));
        }
        if self.look.masks && self.stages > 1 {
            return Err(Diagnostic::error("a picture of several ages has no masks").hint("leave one of the two out"));
        }
        ranges::require("time", self.time, ranges::NOT_NEGATIVE)?;
        ranges::require("stages", self.stages, 1.0..=MOST_STAGES)?;
        self.look.check(self.size)
    }

    /// Draws the picture and writes it, with its masks if it has them. The timeline is left with the look's colouring.
    pub fn render(&self, timeline: &mut Timeline, monitor: &Monitor<'_>) -> Result<(), Halt> {
        let mut files = PendingFiles::default();
        self.render_into(&mut files, &mut RecoveringRenderer::lazy(monitor), timeline, monitor)?;
        Ok(files.commit()?)
    }

    pub(crate) fn render_into(
        &self,
        files: &mut PendingFiles,
        renderer: &mut RecoveringRenderer<'_>,
        timeline: &mut Timeline,
        monitor: &Monitor<'_>,
    ) -> Result<(), Halt> {
        self.check()?;
        let file = PendingFile::new(&self.path)?;
        monitor.attach(timeline);
        timeline.set_colouring(self.look.colouring);
        let time = self.look.time(self.time);
        let mut followed = Vec::new();
        if let Camerawork::Module(aim) = &self.look.camerawork {
            followed.push(timeline.sphere_around(aim, time)?);
        }
        let weather = (Wind::new(self.look.staging(timeline.model().staging()).wind), 0.0);
        let mut ages = Vec::new();
        for time in self.times() {
            let plant = Breeze::default().sway(timeline.scene(time)?, weather, &followed);
            ages.push(Age { time, swayed: plant.scene(), plant });
        }
        let mut hull = Hull::default();
        ages.iter().for_each(|age| hull.add(&age.swayed));
        let mut picture = self.look.picture(timeline.model().staging(), self.size, &hull);
        if let Some(sphere) = followed.first() {
            let centre =
                sphere.centre + ages.last().and_then(|age| age.plant.drifts.first()).copied().unwrap_or_default();
            if self.look.may_choose_side()
                && let Some(side) = clearer_side(&ages[0].swayed, Sphere { centre, ..*sphere }, picture.camera)
            {
                picture.camera.set_azimuth_and_elevation(side);
            }
            picture.camera.frame_sphere(centre, sphere.radius / self.look.zoom.unwrap_or(1.0), picture.aspect());
        }
        if self.look.supersampling.is_none() && self.size[0].saturating_mul(self.size[1]) <= MAX_SUPERSAMPLED_PIXELS {
            picture.supersampling = 2;
        }
        let image = match &ages[..] {
            [Age { plant, .. }] => {
                picture.sway = plant.sway.clone();
                let mut image = renderer.draw(&plant.calm, &picture)?;
                if self.look.captions {
                    Caption::new(time, &timeline.stages(time as u32)?, &picture).write(&mut image);
                }
                if self.look.masks {
                    let masks = renderer.masks(&plant.calm, &picture)?;
                    masks::write(&masks, &timeline.parts(time)?, time, &picture, &self.path, files)?;
                }
                image
            }
            _ => side_by_side(renderer, &ages, &hull, picture, monitor)?,
        };
        files.add(file.fill(|out| write_png(&image, self.look.transparent, out))?)?;
        monitor.check_cancel()
    }

    /// The ages are evenly spaced up to the chosen time, at whole steps where there are enough.
    fn times(&self) -> impl Iterator<Item = f64> {
        (1..=self.stages).map(|stage| {
            let time = self.time * f64::from(stage) / f64::from(self.stages);
            self.look.time(if stage < self.stages && self.time >= f64::from(self.stages) { time.round() } else { time })
        })
    }
}

/// The plant at one time.
struct Age {
    time: f64,
    plant: Swayed,
    /// The same as a scene, for framing it.
    swayed: Arc<Scene>,
}

/// Each age gets the width that it needs, at one scale and on one ground line.
fn side_by_side(
    renderer: &mut RecoveringRenderer<'_>,
    ages: &[Age],
    hull: &Hull,
    mut picture: Picture,
    monitor: &Monitor<'_>,
) -> Result<RgbaImage, Halt> {
    let [width, height] = picture.size.map(|side| side as f32);
    // A cpfg background is a room, which cannot be repeated in a row; an obstacle can.
    picture.staging.scenery.take_if(|_| picture.staging.classic.is_some());
    let staged = |mut hull: Hull| {
        picture.staging.scenery.iter().for_each(|scenery| hull.add(scenery));
        hull
    };
    picture.camera.frame(&staged(hull.clone()), 100.0);
    let right = picture.camera.world_from_camera * Vec3::X;
    let tall = picture.camera.half_height;
    let extent = |age: &Age| {
        let across: Vec<f32> =
            staged(Hull::of(&age.swayed)).points().map(|point| (point - picture.camera.target).dot(right)).collect();
        let low = across.iter().copied().reduce(f32::min).unwrap_or(0.0);
        let high = across.iter().copied().reduce(f32::max).unwrap_or(0.0);
        (low.midpoint(high), (1.08 * (high - low)).max(0.2 * tall) + 0.1 * tall)
    };
    let extents: Vec<(f32, f32)> = ages.iter().map(extent).collect();
    let needed: f32 = extents.iter().map(|(_, room)| room).sum();
    picture.camera.half_height = (1.08 * tall).max(needed / picture.aspect() / 1.94);
    picture.camera.pan(Vec2::new(0.0, 0.04));
    let pixels_per_unit = height / 2.0 / picture.camera.half_height;
    let spare = (width - needed * pixels_per_unit) / (ages.len() + 1) as f32;

    let mut backdrop = picture.clone();
    backdrop.supersampling = 1;
    backdrop.staging.ground = Some(false);
    backdrop.staging.scenery = None;
    let mut image = renderer.draw(&Arc::default(), &backdrop)?;
    let ink = if picture.background()[0].element_sum() > 1.2 { Vec3::splat(0.3) } else { Vec3::splat(0.75) };
    let mut left = spare;
    let text_pixels = (0.028 * height).min(0.3 * width / ages.len() as f32);
    for (Age { time, plant, .. }, (middle, room)) in ages.iter().zip(extents) {
        monitor.check_cancel()?;
        let centre = left + room * pixels_per_unit / 2.0;
        let mut of_age = picture.clone();
        // The layer is wider than the plant, to leave room for its shadow.
        of_age.size[0] =
            ((room + 3.0 * tall) * pixels_per_unit).clamp(1.0, (2.0 * width).min(Picture::MAX_SIDE as f32)) as u32;
        of_age.transparent = true;
        of_age.camera.target += right * middle;
        of_age.sway = plant.sway.clone();
        let layer = renderer.draw(&plant.calm, &of_age)?;
        image::imageops::overlay(&mut image, &layer, (centre - layer.width() as f32 / 2.0) as i64, 0);
        let caption = format!("{}", (time * 100.0).round() / 100.0);
        let baseline = (0.48 * height + tall * pixels_per_unit + text_pixels).min(0.985 * height);
        write_text(
            &mut image,
            &caption,
            Vec2::new(centre - text_width(&caption, text_pixels) / 2.0, baseline),
            text_pixels,
            ink,
        );
        left += room * pixels_per_unit + spare;
    }
    Ok(image)
}

/// An image's bytes, without its alpha unless it is `transparent`.
pub(super) fn samples(image: &RgbaImage, transparent: bool) -> (png::ColorType, Vec<u8>) {
    match transparent {
        true => (png::ColorType::Rgba, image.to_vec()),
        false => (png::ColorType::Rgb, image.pixels().flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect()),
    }
}

pub(crate) fn write_png(image: &RgbaImage, transparent: bool, out: impl Write) -> io::Result<()> {
    let (colour, samples) = samples(image, transparent);
    let mut encoder = png::Encoder::new(out, image.width(), image.height());
    encoder.set_color(colour);
    let mut writer = encoder.write_header().map_err(png_to_io)?;
    writer.write_image_data(&samples).and_then(|()| writer.finish()).map_err(png_to_io)
}

/// The crate's own conversion hides the kind of a write's error, such as a full disk.
pub(super) fn png_to_io(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

#[cfg(all(test, target_os = "linux"))]
#[test]
fn a_full_disk_is_known_as_one() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(write_png(&RgbaImage::new(4, 4), false, full).unwrap_err().kind(), io::ErrorKind::StorageFull);
}
