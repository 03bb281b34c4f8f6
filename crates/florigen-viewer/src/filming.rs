//! The recording mode: what the user has chosen, the film that follows from it, and the frame on preview.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use florigen_film::files::{NumberedName, extension};
use florigen_film::preview::{Director, RehearsalPlan, Weather};
use florigen_film::{Camerawork, Film, Linger, Still, Timing};
use florigen_growth::Model;
use florigen_render::Quality;
use florigen_wind::Wind;
use glam::Vec3;

use super::grower::PreviewMoment;
use super::jobs::Task;
use super::state::State;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum RecordingKind {
    Still,
    Gif,
    Apng,
    Mp4,
    Webm,
    Sequence,
}

/// Each kind with its label and its extension.
pub(super) const KINDS: [(RecordingKind, &str, &str); 6] = [
    (RecordingKind::Still, "Still", "png"),
    (RecordingKind::Gif, "GIF", "gif"),
    (RecordingKind::Apng, "APNG", "apng"),
    (RecordingKind::Mp4, "MP4", "mp4"),
    (RecordingKind::Webm, "WebM", "webm"),
    (RecordingKind::Sequence, "Numbered PNGs", "png"),
];

/// A [`Camerawork`], without what it takes from the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CameraMode {
    Whole,
    Growth,
    Manual,
    Part,
    Shots,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct RecordingForm {
    pub kind: RecordingKind,
    pub path: String,
    pub size: [u32; 2],
    /// Its lingers come from the two fields below.
    pub timing: Timing,
    pub lingered_steps: BTreeSet<u32>,
    pub linger_seconds: f64,
    pub camera: CameraMode,
    pub turntable_degrees: f32,
    pub aperture: f32,
    pub focus: Option<Vec3>,
    pub stages: u32,
    pub supersampling: u32,
    pub blurs_motion: bool,
    pub captions: bool,
    pub transparent: bool,
}

impl Default for RecordingForm {
    fn default() -> Self {
        let mut timing = Timing::even(0.0, 0.0, 1.0, 25);
        timing.hold_seconds = 1.0;
        Self {
            kind: RecordingKind::Gif,
            path: String::new(),
            size: [1280, 720],
            timing,
            lingered_steps: BTreeSet::new(),
            linger_seconds: 1.0,
            camera: CameraMode::Whole,
            turntable_degrees: 0.0,
            aperture: 0.0,
            focus: None,
            stages: 1,
            supersampling: 1,
            blurs_motion: true,
            captions: false,
            transparent: false,
        }
    }
}

impl RecordingForm {
    pub fn extension(&self) -> &'static str {
        KINDS.iter().find(|(kind, ..)| *kind == self.kind).map_or("png", |(.., extension)| extension)
    }

    pub fn set_path(&mut self, path: &Path) {
        self.path = path.display().to_string();
        let named = KINDS.iter().find(|(.., known)| *known == extension(path)).map_or(self.kind, |(kind, ..)| *kind);
        let is_numbered = extension(path) == "png" && NumberedName::of(path).is_some();
        self.kind = if is_numbered { RecordingKind::Sequence } else { named };
    }

    /// Makes the file's name agree with the kind.
    pub fn rename(&mut self) {
        let path = Path::new(&self.path);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let number = if self.kind == RecordingKind::Sequence { "-%04d" } else { "" };
        let name = format!("{}{number}.{}", stem.trim_end_matches("-%04d"), self.extension());
        self.path = path.with_file_name(name).display().to_string();
    }

    pub fn timing(&self) -> Timing {
        let linger = |&step: &u32| Linger { time: step.into(), seconds: self.linger_seconds };
        let mut timing = self.timing.clone();
        timing.lingers = self.lingered_steps.iter().map(linger).collect();
        timing
    }

    /// Shots turn the camera themselves.
    pub fn has_turntable(&self) -> bool {
        self.kind != RecordingKind::Still && self.camera != CameraMode::Shots
    }
}

#[derive(Default)]
pub(super) struct Filming {
    pub is_open: bool,
    pub form: RecordingForm,
    /// The document and the end of the timeline that the form was filled in for.
    filled_for: Option<(u64, f64)>,
    pub frame: f64,
    /// Whether the user has moved the camera away from the shots, to set another.
    pub is_off_shots: bool,
    /// The director, with the film and the model that it was made for.
    director: Option<(Film, Arc<Model>, Director)>,
}

impl Filming {
    pub fn director(&self) -> Option<&Director> {
        self.director.as_ref().map(|(.., director)| director)
    }

    pub fn shows_film(&self) -> bool {
        self.is_open && self.form.kind != RecordingKind::Still
    }
}

impl State {
    pub fn toggle_filming(&mut self) {
        self.filming.is_open ^= true;
        self.clock.is_playing = false;
        self.fill_form();
        self.filming.form.camera = self.usual_camera_mode();
        self.seek_preview();
    }

    fn usual_camera_mode(&self) -> CameraMode {
        let model = self.growth.model.as_ref();
        if model.is_some_and(|model| !model.shots().is_empty()) {
            CameraMode::Shots
        } else if self.view.following.is_some() {
            CameraMode::Part
        } else if self.view.is_reframed {
            CameraMode::Manual
        } else if self.filming.form.camera == CameraMode::Growth
            || model.is_some_and(|model| model.playback().follows_growth)
        {
            CameraMode::Growth
        } else {
            CameraMode::Whole
        }
    }

    /// The film for an exported growth, whether or not the recorder has been opened.
    pub fn film_to_export(&mut self) -> Film {
        self.fill_form();
        self.film()
    }

    fn fill_form(&mut self) {
        let Some(model) = self.growth.model.clone() else { return };
        let wanted = (self.document_number, *self.clock.range.end());
        let known = self.filming.filled_for.replace(wanted);
        if known.is_none_or(|(document, _)| document != wanted.0) {
            self.filming.form.camera = CameraMode::Whole;
            let path = self.suggested_path("png").display().to_string();
            let camera = self.usual_camera_mode();
            let form = &mut self.filming.form;
            *form = RecordingForm { path, camera, focus: None, lingered_steps: BTreeSet::new(), ..form.clone() };
            form.rename();
        }
        if known != Some(wanted) {
            let timing = &mut self.filming.form.timing;
            timing.from = *self.clock.range.start();
            timing.to = wanted.1;
            timing.seconds = model.playback().seconds_for(timing.to - timing.from);
        }
    }

    pub fn fill_in(&mut self, form: RecordingForm) {
        let shown = self.picture();
        let before = std::mem::replace(&mut self.filming.form, form);
        let form = &self.filming.form;
        if form.camera != before.camera {
            self.filming.is_off_shots = false;
            if form.camera == CameraMode::Manual && !self.view.is_reframed {
                self.view.moved_camera = shown.map(|picture| picture.camera);
            }
        }
        if form.timing() != before.timing() && !self.clock.is_playing {
            self.filming.frame = form.timing().frame_at(self.clock.time()).into();
        }
    }

    /// A mark that passes the other takes it along.
    pub fn mark(&mut self, is_out: bool) {
        let timing = &mut self.filming.form.timing;
        let time = self.clock.time();
        (timing.from, timing.to) = if is_out { (timing.from.min(time), time) } else { (time, timing.to.max(time)) };
        self.seek_preview();
    }

    /// Brings the preview's director up to date.
    pub fn update_director(&mut self) {
        let rehearsal =
            self.growth.rehearsal.clone().filter(|rehearsal| self.filming.is_open && rehearsal.has_outlines());
        if self.filming.is_open {
            self.fill_form();
        }
        let (Some(rehearsal), Some(model)) = (rehearsal, self.growth.model.clone()) else {
            return self.filming.director = None;
        };
        let film = self.film();
        let is_current = self.filming.director.as_ref().is_some_and(|(directed_film, directed_model, director)| {
            *directed_film == film
                && Arc::ptr_eq(directed_model, &model)
                && Arc::ptr_eq(&director.rehearsal, &rehearsal)
        });
        if !is_current {
            let director = Director::new(&film, &model, rehearsal);
            self.filming.director = Some((film, model, director));
        }
    }

    pub fn film(&self) -> Film {
        let form = &self.filming.form;
        let view = &self.view;
        let mut look = view.look.clone();
        look.transparent = form.transparent;
        look.captions = form.captions;
        look.quality = Quality::High;
        look.supersampling = Some(form.supersampling);
        look.camerawork = match (form.camera, &view.following, view.moved_camera) {
            (CameraMode::Growth, ..) => Camerawork::Growth,
            (CameraMode::Shots, ..) => Camerawork::Shots,
            (CameraMode::Manual, _, Some(camera)) => Camerawork::Fixed(camera),
            (CameraMode::Part, Some(following), _) => {
                look.zoom = Some(following.zoom);
                Camerawork::Module(following.aim.clone())
            }
            _ => Camerawork::Whole,
        };
        // Shots take nothing from the view, so that the command line makes the same film.
        if form.camera != CameraMode::Shots {
            look.aperture = form.aperture;
            look.focus = form.focus;
            let degrees = view.moved_camera.map(|camera| camera.azimuth_and_elevation());
            (look.azimuth, look.elevation) = degrees.map(|degrees| (degrees.x, degrees.y)).unzip();
        }
        let mut film = Film::with_timing(form.path.trim(), form.timing());
        film.size = form.size;
        film.turntable_degrees = if form.has_turntable() { form.turntable_degrees } else { 0.0 };
        film.shutter = if form.blurs_motion { Film::USUAL_SHUTTER } else { 0.0 };
        film.look = look;
        film
    }

    /// A still is the picture on show.
    pub fn recording(&self) -> Task {
        let film = self.film();
        let form = &self.filming.form;
        if form.kind != RecordingKind::Still {
            return Task::Film(film);
        }
        let Film { path, size, mut look, .. } = film;
        if let Some(shown) = self.picture() {
            look.camerawork = Camerawork::Fixed(shown.camera);
            look.aperture = shown.aperture;
            look.focus = shown.focus;
        }
        let mut still = Still::at(path, self.clock.time());
        still.size = size;
        still.stages = form.stages;
        still.look = look;
        Task::Still(still)
    }

    /// What the grower has to rehearse for the film, and for a view that follows a part.
    pub fn rehearsal_plan(&self) -> Option<RehearsalPlan> {
        let model = self.growth.model.as_ref()?;
        let of_film = self.filming.is_open.then(|| {
            let mut film = self.film();
            // A slider that is being dragged would have it rehearsed again and again.
            film.look.wind = None;
            RehearsalPlan::of(&film, model)
        });
        match &self.view.following {
            Some(following) => {
                Some(of_film.unwrap_or_else(|| RehearsalPlan::new(model)).following(&following.aim, model))
            }
            None => of_film,
        }
    }

    pub fn wind(&self) -> f32 {
        self.view.look.wind.or(self.growth.model.as_ref().map(|model| model.staging().wind)).unwrap_or(0.0)
    }

    pub fn weather(&self) -> Option<Weather> {
        let model = self.growth.model.as_ref().filter(|_| self.wind() > 0.0)?;
        Some(match (self.filming.shows_film(), self.filming.is_open) {
            (true, _) => self.film().weather(model, self.filming.frame),
            (false, true) => (Wind::new(self.wind()), 0.0),
            (false, false) => (Wind::new(self.wind()), self.view.wind_seconds),
        })
    }

    pub fn preview_moment(&self) -> Option<PreviewMoment> {
        self.filming.is_open.then(|| PreviewMoment { time: self.clock.time(), frame: self.filming.frame })
    }

    /// Puts the preview at the frame for the time on show.
    pub fn seek_preview(&mut self) {
        self.filming.frame = self.filming.form.timing().frame_at(self.clock.time()).into();
        self.filming.is_off_shots = false;
    }

    /// A film that has nothing left to show starts again.
    pub fn toggle_preview(&mut self) {
        let timing = self.filming.form.timing();
        let filming = &mut self.filming;
        self.clock.is_playing ^= true;
        if self.clock.is_playing {
            let is_over =
                [timing.growing_frames(), timing.total_frames()].map(f64::from).contains(&(filming.frame + 1.0));
            filming.frame = if is_over { 0.0 } else { filming.frame };
            filming.is_off_shots = false;
            self.advance_preview(0.0);
        }
    }

    pub fn advance_preview(&mut self, secs: f64) {
        let timing = self.filming.form.timing();
        let filming = &mut self.filming;
        let total = f64::from(timing.total_frames());
        filming.frame += secs * f64::from(timing.fps) * self.clock.speed;
        if self.clock.loops {
            filming.frame %= total;
        } else if filming.frame >= total - 1.0 {
            filming.frame = total - 1.0;
            self.clock.is_playing = false;
        }
        self.clock.seek(timing.time(filming.frame));
    }
}
