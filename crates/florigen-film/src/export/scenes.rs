//! A file for each scene.

use std::path::Path;
use std::sync::Arc;

use florigen_export::{Glb, Obj, Svg, View, flat_side};
use florigen_growth::{Diagnostic, Halt, Model, Scene, Timeline};
use florigen_render::{Camera, Hull, Picture};
use florigen_scene::{Backdrop, Framing, Projection, Staging};
use glam::{UVec2, Vec2, Vec3};

use super::materials::MaterialFiles;
use super::{Format, table};
use crate::files::{NumberedName, PendingFiles};
use crate::preview::{Breeze, Director, Rehearsal, RehearsalPlan};
use crate::{Camerawork, Film, Look, Monitor};

/// The page that a model's own view is fitted to, in pixels.
const PAGE: [u32; 2] = [1000, 1000];

/// The plant at one time, and the picture that it is seen in.
pub(super) struct Snapshot<'a> {
    pub time: f64,
    pub scene: &'a Scene,
    pub picture: Option<&'a Picture>,
    /// Whether it is no frame of a film, and so may be cropped.
    pub is_alone: bool,
}

pub(super) struct SceneWriter<'a> {
    format: Format,
    has_undersides: bool,
    /// The name that was asked for, which may be a numbered one.
    name: &'a Path,
    /// All the OBJ files share their materials.
    materials: Option<MaterialFiles>,
}

impl<'a> SceneWriter<'a> {
    pub fn new(format: Format, name: &'a Path, has_undersides: bool, timeline: &mut Timeline) -> Self {
        if format == Format::Csv {
            timeline.keep_births();
        }
        Self { format, has_undersides, name, materials: None }
    }

    pub fn write(
        &mut self,
        snapshot: &Snapshot<'_>,
        path: &Path,
        timeline: &mut Timeline,
        files: &mut PendingFiles,
    ) -> Result<(), Halt> {
        let &Snapshot { time, scene, picture, is_alone } = snapshot;
        let model = timeline.model().clone();
        let towards_eye = picture.map_or_else(|| model_direction(&model), |picture| picture.camera.towards_eye());
        let names = timeline.module_names(time)?;
        match self.format {
            Format::Glb => {
                let glb = Glb::new(scene, towards_eye).grouped_by(|source| names.get(source));
                files.write(path, |out| glb.with_undersides(self.has_undersides).write(out))?;
            }
            Format::Obj => {
                let obj = Obj::new(scene, towards_eye).grouped_by(|source| names.get(source));
                let obj = obj.with_undersides(self.has_undersides);
                let materials = self.materials.get_or_insert_with(|| MaterialFiles::new(self.name, scene));
                let library_file = materials.library_file();
                files.write(path, |out| obj.write_baked(out, &library_file, &mut materials.library))?;
            }
            Format::Svg => {
                let picture = match picture {
                    Some(picture) if is_alone => levelled(picture, model.staging(), scene),
                    Some(picture) => picture.clone(),
                    None => model_picture(model.staging(), scene),
                };
                files.write(path, |out| drawing(scene, &picture).cropped(is_alone).write(out))?;
            }
            Format::Csv => {
                let parts = timeline.parts(time)?;
                files.write(path, |out| table::write_one(time, scene, &parts, out))?;
            }
        }
        Ok(())
    }

    pub fn write_all(
        mut self,
        film: &Film,
        pattern: &NumberedName,
        timeline: &mut Timeline,
        monitor: &Monitor<'_>,
        files: &mut PendingFiles,
    ) -> Result<(), Halt> {
        let mut film = film.clone();
        if self.format == Format::Svg && film.look.camerawork == Camerawork::Whole {
            let grown = timeline.scene(film.timing.from.max(film.timing.to))?;
            film.look = squarely(film.look, timeline.model().staging(), &grown);
        }
        let rehearsal = Rehearsal::make(&RehearsalPlan::of(&film, timeline.model()), timeline, monitor)?;
        let director = Director::new(&film, timeline.model(), Arc::new(rehearsal));
        let total = film.timing.total_frames();
        let mut breeze = Breeze::default();
        for done in 0..total {
            monitor.report("Exporting", done, total);
            let time = film.timing.time(done.into());
            let weather = film.weather(timeline.model(), done.into());
            let plant = breeze.sway(timeline.scene(time)?, weather, &director.rehearsal.spheres(time));
            let picture = director.picture(time, done.into(), &plant.drifts);
            let scene = plant.scene();
            let snapshot = Snapshot { time, scene: &scene, picture: Some(&picture), is_alone: false };
            self.write(&snapshot, &pattern.path(done), timeline, files)?;
        }
        Ok(self.finish(files)?)
    }

    pub fn finish(self, files: &mut PendingFiles) -> Result<(), Diagnostic> {
        self.materials.map_or(Ok(()), |materials| materials.write(files))
    }
}

pub(super) fn model_direction(model: &Model) -> Vec3 {
    model.staging().viewpoint.towards_eye.unwrap_or(Vec3::Z)
}

fn model_picture(staging: &Staging, scene: &Scene) -> Picture {
    Picture::new(PAGE, &squarely(Look::default(), staging, scene).staging(staging), &Hull::of(scene))
}

/// The usual camera is a little above a figure that stands. A flat figure is drawn squarely instead, unless the user
/// has turned the camera.
fn levelled(picture: &Picture, staging: &Staging, scene: &Scene) -> Picture {
    let usual = Camera::framing(staging, &Hull::of(scene), 1.0);
    let is_turned = !picture.camera.world_from_camera.abs_diff_eq(usual.world_from_camera, 1e-4);
    let faces_front = || flat_side(scene).is_some_and(|side| side.abs_diff_eq(Vec3::Z, 1e-3));
    let mut picture = picture.clone();
    if staging.viewpoint.towards_eye.is_none() && !is_turned && faces_front() {
        picture.camera.set_azimuth_and_elevation(Vec2::ZERO);
    }
    picture
}

/// A drawing shows a flat figure as it is, unless the model has chosen a side to be seen from.
fn squarely(look: Look, staging: &Staging, scene: &Scene) -> Look {
    if staging.viewpoint.towards_eye.is_some() {
        return look;
    }
    let Some(side) = flat_side(scene) else { return look };
    let is_from_above = side.x.hypot(side.z) < 1e-3;
    let azimuth = if is_from_above { 0.0 } else { side.x.atan2(side.z) };
    let elevation = side.y.atan2(side.x.hypot(side.z));
    // Another projection would undo the model's own framing.
    let is_framed_whole = staging.viewpoint.framing == Framing::Geometry && staging.viewpoint.zoom == 1.0;
    Look {
        azimuth: Some(azimuth.to_degrees()),
        elevation: Some(elevation.to_degrees()),
        projection: is_framed_whole.then_some(Projection::Parallel),
        ..look
    }
}

pub(super) fn view_of(picture: &Picture) -> View {
    let camera = &picture.camera;
    let mut view = View::new(camera.target, camera.half_height);
    view.size = UVec2::from(picture.size).as_vec2() / picture.pixel_scale;
    view.world_from_camera = camera.world_from_camera;
    view.field_degrees = (camera.projection == Projection::Perspective).then_some(camera.field_degrees);
    view
}

fn drawing<'a>(scene: &'a Scene, picture: &Picture) -> Svg<'a> {
    let staging = &picture.staging;
    // Colours that were chosen for a dark background would be lost on paper.
    let has_background =
        staging.classic.is_some() || staging.backdrop == Backdrop::Black || staging.backdrop_colour.is_some();
    let background = Some(picture.background()[0]).filter(|&colour| has_background && colour != Vec3::ONE);
    let is_shaded = staging.classic.as_ref().is_none_or(|classic| classic.lit);
    Svg::new(scene, view_of(picture)).background(background).shaded(is_shaded)
}

#[cfg(test)]
#[test]
fn a_picture_of_a_flat_figure_is_levelled_unless_it_was_turned() {
    let model = Model::from_text("axiom: F [+F] [-F] F").unwrap();
    let scene = Timeline::new(model.clone()).scene(0.0).unwrap();
    let mut picture = Picture::new(PAGE, model.staging(), &Hull::of(&scene));
    assert!(picture.camera.towards_eye().y > 0.1);
    assert!(levelled(&picture, model.staging(), &scene).camera.towards_eye().abs_diff_eq(Vec3::Z, 1e-6));
    picture.camera.orbit(Vec2::new(0.05, 0.0));
    assert_eq!(levelled(&picture, model.staging(), &scene).camera, picture.camera);
}
