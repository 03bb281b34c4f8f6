//! The dialog that starts a recording.

use std::path::{Path, PathBuf};

use egui::{Button, DragValue, Grid, RichText, TextEdit, Ui};
use florigen_render::Quality;

use crate::hints::one_line;
use crate::look::Look;
use crate::record::{Film, Format, Still, extension};
use crate::viewer::command::{Command, FileCommand};
use crate::viewer::jobs::Task;
use crate::viewer::state::State;
use crate::viewer::{Purpose, theme};

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    Still,
    #[default]
    Gif,
    Apng,
    Mp4,
    Webm,
    Sequence,
}

/// Each with its label and its extension.
const KINDS: [(Kind, &str, &str); 6] = [
    (Kind::Still, "Still", "png"),
    (Kind::Gif, "GIF", "gif"),
    (Kind::Apng, "APNG", "apng"),
    (Kind::Mp4, "MP4", "mp4"),
    (Kind::Webm, "WebM", "webm"),
    (Kind::Sequence, "Numbered PNGs", "png"),
];

#[derive(Default)]
pub(in crate::viewer) struct RecordDialog {
    /// The document and the timeline that it was filled in for.
    filled_for: Option<(u64, f64)>,
    kind: Kind,
    path: String,
    size: [u32; 2],
    from: f64,
    to: f64,
    seconds: f64,
    hold_seconds: f64,
    fps: u16,
    turntable_degrees: f32,
    stages: u32,
    supersampling: u32,
    follows_growth: bool,
    transparent: bool,
    uses_own_camera: bool,
}

impl RecordDialog {
    pub fn extension(&self) -> &'static str {
        KINDS.iter().find(|(kind, ..)| *kind == self.kind).map_or("png", |(.., extension)| extension)
    }

    pub fn set_path(&mut self, path: &Path) {
        self.path = path.display().to_string();
        let named = KINDS.iter().find(|(.., own)| *own == extension(path)).map_or(self.kind, |(kind, ..)| *kind);
        self.kind = if matches!(Format::of(path), Ok(Format::Sequence(_))) { Kind::Sequence } else { named };
    }

    fn fill(&mut self, state: &State) {
        let (Some(model), wanted) = (&state.growth.model, (state.document_number, *state.clock.range.end())) else {
            return;
        };
        let known = self.filled_for.replace(wanted);
        if known.is_none() {
            self.size = [1280, 720];
            self.fps = 25;
            self.stages = 1;
            self.supersampling = 1;
            self.hold_seconds = 1.0;
        }
        if known.is_none_or(|(document, _)| document != wanted.0) {
            self.path = state.suggested_path("png").display().to_string();
            self.rename();
        }
        if known != Some(wanted) {
            (self.from, self.to) = (*state.clock.range.start(), wanted.1);
            self.seconds = model.playback().seconds_for(self.to - self.from);
            self.follows_growth = model.playback().follows_growth;
        }
    }

    /// Makes the file's name agree with the kind.
    fn rename(&mut self) {
        let path = Path::new(&self.path);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let number = if self.kind == Kind::Sequence { "-%04d" } else { "" };
        self.path = path
            .with_file_name(format!("{}{number}.{}", stem.trim_end_matches("-%04d"), self.extension()))
            .display()
            .to_string();
    }

    pub(super) fn show(&mut self, ctx: &egui::Context, state: &State, open: &mut bool, commands: &mut Vec<Command>) {
        if !*open {
            return;
        }
        self.fill(state);
        let modal = egui::Modal::new(egui::Id::unique("record")).show(ctx, |ui| {
            ui.set_width(560.0);
            ui.heading("Record the plant");
            ui.add_space(4.0);
            Grid::new("record").num_columns(2).spacing([16.0, 10.0]).show(ui, |ui| self.fields(ui, commands));
            let task = self.task(state);
            let fault = match &task {
                Task::Still(still) => still.check().err(),
                Task::Film(film) => film.check().err(),
                Task::Export { .. } => None,
            };
            ui.add_space(8.0);
            if let Some(fault) = &fault {
                ui.label(RichText::new(one_line(fault)).color(theme::ERROR));
            } else if task.path().is_file() {
                ui.label(
                    RichText::new("This file exists. It is replaced when the new one is complete.")
                        .color(theme::WARNING),
                );
            }
            ui.horizontal(|ui| {
                let is_ready = fault.is_none() && state.job.is_none() && state.growth.model.is_some();
                let start = ui
                    .add_enabled(is_ready, Button::new("Start recording").fill(ui.visuals().selection.bg_fill))
                    .clicked();
                commands.extend(start.then_some(Command::Start(task)));
                *open &= !(ui.button("Close").clicked() || start);
            });
        });
        *open &= !modal.should_close();
    }

    fn fields(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        row(ui, "Format", |ui, _| {
            if KINDS
                .iter()
                .filter(|(kind, label, _)| ui.selectable_value(&mut self.kind, *kind, *label).changed())
                .count()
                > 0
            {
                self.supersampling = if self.kind == Kind::Still { 2 } else { 1 };
                self.rename();
            }
        });
        row(ui, "File name", |ui, label| {
            if ui.add(TextEdit::singleline(&mut self.path).desired_width(360.0)).labelled_by(label).changed() {
                self.set_path(&PathBuf::from(&self.path));
            }
            commands.extend(ui.button("Browse…").clicked().then_some(FileCommand::Choose(Purpose::Recording).into()));
        });
        row(ui, "Size", |ui, _| {
            for (side, name) in self.size.iter_mut().zip(["width", "height"]) {
                number(ui, name, DragValue::new(side).range(16..=crate::record::USUAL_LARGEST_SIDE));
            }
            number(ui, "supersampling", DragValue::new(&mut self.supersampling).range(1..=4).speed(0.05).suffix("×"));
        });
        if self.kind == Kind::Still {
            row(ui, "Ages", |ui, _| {
                number(
                    ui,
                    "side by side, up to the time on show",
                    DragValue::new(&mut self.stages).range(1..=64).speed(0.05),
                )
            });
        } else {
            let last = self.filled_for.map_or(0.0, |(_, last)| last);
            row(ui, "Steps", |ui, _| {
                for (time, name) in [(&mut self.from, "from"), (&mut self.to, "to")] {
                    number(ui, name, DragValue::new(time).range(0.0..=last).speed(0.1));
                }
            });
            row(ui, "Timing", |ui, _| {
                number(ui, "growth", DragValue::new(&mut self.seconds).range(0.1..=3600.0).speed(0.1).suffix(" s"));
                number(
                    ui,
                    "then hold",
                    DragValue::new(&mut self.hold_seconds).range(0.0..=600.0).speed(0.1).suffix(" s"),
                );
                number(ui, "frames a second", DragValue::new(&mut self.fps).range(1..=240).speed(0.2));
            });
            row(ui, "Motion", |ui, _| {
                number(
                    ui,
                    "turntable",
                    DragValue::new(&mut self.turntable_degrees).range(-3600.0..=3600.0).suffix("°"),
                );
                ui.checkbox(&mut self.follows_growth, "Follow the growth");
            });
        }
        row(ui, "Picture", |ui, _| {
            let exact = ui.checkbox(&mut self.uses_own_camera, "Keep my zoom and pan");
            exact.on_hover_text("Otherwise the whole growth is framed, from the direction that you are looking");
            ui.checkbox(&mut self.transparent, "Transparent");
        });
    }

    fn task(&self, state: &State) -> Task {
        let mut look = Look {
            transparent: self.transparent,
            quality: Quality::High,
            supersampling: Some(self.supersampling),
            ..state.view.look.clone()
        };
        look.camera = state.picture().map(|picture| picture.camera).filter(|_| self.uses_own_camera);
        if let Some(towards) = state.view.moved_camera.map(|camera| camera.towards_eye()) {
            look.azimuth = Some(towards.x.atan2(towards.z).to_degrees());
            look.elevation = Some(towards.y.clamp(-1.0, 1.0).asin().to_degrees());
        }
        let RecordDialog {
            size, from, to, seconds, hold_seconds, fps, turntable_degrees, stages, follows_growth, ..
        } = *self;
        let path = PathBuf::from(self.path.trim());
        match self.kind {
            Kind::Still => Task::Still(Still { path, size, time: state.clock.time(), stages, look }),
            _ => Task::Film(Film {
                path,
                size,
                from,
                to,
                seconds,
                hold_seconds,
                fps,
                turntable_degrees,
                follows_growth,
                frames: None,
                look,
            }),
        }
    }
}

fn row(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui, egui::Id)) {
    let label = ui.label(title);
    ui.horizontal(|ui| content(ui, label.id));
    ui.end_row();
}

fn number(ui: &mut Ui, name: &str, value: DragValue<'_>) {
    let label = ui.label(RichText::new(name).color(theme::FAINT));
    ui.add(value).labelled_by(label.id);
    ui.add_space(6.0);
}
