//! A file for each scene.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use florigen_export::{Glb, Library, Obj, Svg, View};
use florigen_growth::{Diagnostic, Halt, Model, Scene, Timeline};
use florigen_render::{Hull, Picture};
use florigen_turtle::{Backdrop, Projection};
use glam::{UVec2, Vec3};

use super::{Format, table};
use crate::atomic::{PendingFile, PendingFiles};
use crate::breeze::Breeze;
use crate::record::{Brief, Director, Film, Pattern, Progress, Rehearsal, write_png};

/// The page that a model's own view is fitted to, in pixels.
const PAGE: [u32; 2] = [1000, 1000];

pub(super) struct Frame<'a> {
    pub time: f64,
    pub scene: &'a Scene,
    pub picture: Option<&'a Picture>,
    /// Whether it is no frame of a film, and so may be cropped.
    pub is_alone: bool,
}

pub(super) struct Frames {
    format: Format,
    has_undersides: bool,
    /// All the OBJ files share their materials, which are in files that start with this.
    library: Option<Library>,
    folder: PathBuf,
    stem: String,
}

impl Frames {
    pub fn new(format: Format, name: &Path, has_undersides: bool, timeline: &mut Timeline) -> Self {
        if format == Format::Csv {
            timeline.keep_births();
        }
        // OBJ has no quoting, so a name that it refers to must be one plain word, and no option.
        let plain = |ch: char| if ch.is_alphanumeric() || "-.".contains(ch) { ch } else { '_' };
        let stem: String = name.file_stem().unwrap_or_default().to_string_lossy().chars().map(plain).collect();
        let stem = stem.strip_prefix('-').map_or(stem.clone(), |rest| format!("_{rest}"));
        Self { format, has_undersides, library: None, folder: name.with_file_name(""), stem }
    }

    pub fn write(
        &mut self,
        frame: &Frame<'_>,
        path: &Path,
        timeline: &mut Timeline,
        files: &mut PendingFiles,
    ) -> Result<(), Halt> {
        let (&Frame { time, scene, picture, is_alone }, model) = (frame, timeline.model().clone());
        let towards_eye = picture.map_or_else(|| own_direction(&model), |picture| picture.camera.towards_eye());
        let names = timeline.module_names(time)?;
        match self.format {
            Format::Glb => {
                let glb = Glb::new(scene, towards_eye).grouped_by(|source| names.get(source));
                files.write(path, |out| glb.with_undersides(self.has_undersides).write(out))?;
            }
            Format::Obj => {
                let obj = Obj::new(scene, towards_eye).grouped_by(|source| names.get(source));
                let (obj, name) = (obj.with_undersides(self.has_undersides), format!("{}.mtl", self.stem));
                let library = self.library.get_or_insert_with(|| Library::new(scene));
                files.write(path, |out| obj.write_baked(out, &name, library))?;
            }
            Format::Svg => {
                let picture = picture.cloned().unwrap_or_else(|| Picture::new(PAGE, model.staging(), &Hull::of(scene)));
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
        pattern: &Pattern,
        timeline: &mut Timeline,
        progress: &dyn Fn(Progress),
        files: &mut PendingFiles,
    ) -> Result<(), Halt> {
        let director = director(film, timeline, progress)?;
        let (total, mut breeze) = (film.timing.total_frames(), Breeze::default());
        for done in 0..total {
            progress(Progress { task: "Exporting", done, total });
            let (time, weather) = (film.timing.time(done.into()), film.weather(timeline.model(), done.into()));
            let (scene, drifts) = breeze.sway(timeline.scene(time)?, weather, &director.rehearsal.spheres(time));
            let picture = director.picture(time, done.into(), &drifts);
            let frame = Frame { time, scene: &scene, picture: Some(&picture), is_alone: false };
            self.write(&frame, &pattern.path(done), timeline, files)?;
        }
        Ok(self.finish(files)?)
    }

    pub fn finish(self, files: &mut PendingFiles) -> Result<(), Diagnostic> {
        let Some(library) = self.library else { return Ok(()) };
        let mut fault = None;
        let filled = PendingFile::new(&self.folder.join(format!("{}.mtl", self.stem)))?.fill(|out| {
            library.write(out, |name, image| {
                let name = format!("{}-{name}.png", self.stem);
                let is_clear = image.pixels().any(|texel| texel[3] < u8::MAX);
                fault = files.write(&self.folder.join(&name), |out| write_png(image, is_clear, out)).err();
                if fault.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(name) }
            })
        });
        files.add(fault.map_or(filled, Err)?)
    }
}

pub(super) fn own_direction(model: &Model) -> Vec3 {
    model.staging().viewpoint.towards_eye.unwrap_or(Vec3::Z)
}

pub(super) fn director(film: &Film, timeline: &mut Timeline, progress: &dyn Fn(Progress)) -> Result<Director, Halt> {
    let rehearsal = Rehearsal::make(&Brief::of(film, timeline.model()), timeline, progress)?;
    Ok(Director::new(film, timeline.model(), Arc::new(rehearsal)))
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
