//! The panel of the recording mode, which stands in the editor's place.

use std::path::PathBuf;

use egui::{Button, CentralPanel, DragValue, Panel, RichText, ScrollArea, Slider, TextEdit, Ui};
use florigen_film::{COMMON_SIZES, Film, USUAL_LARGEST_SIDE};
use florigen_growth::{Aim, Subject};
use glam::Vec3;

use super::padded;
use crate::command::{CameraCommand, Command, FileCommand, FilmCommand, TimeCommand};
use crate::filming::{CameraMode, KINDS, RecordingForm, RecordingKind};
use crate::hints::one_line;
use crate::jobs::Task;
use crate::state::State;
use crate::{Purpose, theme};

pub(super) const WIDTH: f32 = 400.0;

const CAMERA_MODES: [(CameraMode, &str, &str); 5] = [
    (CameraMode::Whole, "Whole plant", "Frame all of its growth, from the side that you look from"),
    (CameraMode::Growth, "Follow the growth", "Draw back as the plant grows"),
    (CameraMode::Manual, "My view", "Keep your zoom and pan"),
    (CameraMode::Part, "Follow a part", "Keep the selected part in the frame"),
    (CameraMode::Shots, "Shots", "Move through the views that you keep"),
];

pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let mut form = state.filming.form.clone();
    // The form goes first, since the others may change it again.
    let first = commands.len();
    Panel::bottom("start").frame(padded()).resizable(false).show(ui, |ui| start(ui, state, commands));
    CentralPanel::default().frame(padded()).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(6.0, 5.0);
            heading(ui, "File");
            file(ui, &mut form, commands);
            heading(ui, "Camera");
            camera(ui, state, &mut form, commands);
            if form.kind != RecordingKind::Still {
                heading(ui, "Time");
                time(ui, state, &mut form);
            }
            heading(ui, "Picture");
            picture(ui, state, &mut form, commands);
        });
    });
    if form != state.filming.form {
        commands.insert(first, FilmCommand::Fill(Box::new(form)).into());
    }
}

fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(5.0);
    ui.label(RichText::new(title).color(theme::ACCENT));
}

fn number(ui: &mut Ui, name: &str, value: DragValue<'_>) {
    let label = ui.label(RichText::new(name).color(theme::FAINT));
    ui.add(value.update_while_editing(false)).labelled_by(label.id);
    ui.add_space(4.0);
}

fn start(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let task = state.recording();
    let fault = match &task {
        Task::Still(still) => still.check().err(),
        Task::Film(film) => film.check().err(),
        Task::Export(_) => None,
    };
    let fault = fault.or(state.growth.rehearsal_fault.clone());
    if let Some(fault) = &fault {
        ui.label(RichText::new(one_line(fault)).color(theme::ERROR));
    } else if crate::system::files::is_file(task.path()) && state.job.is_none() {
        ui.label(RichText::new("This file exists, and will be replaced.").color(theme::WARNING));
    }
    ui.horizontal(|ui| {
        let is_ready = fault.is_none() && state.job.is_none() && state.growth.model.is_some();
        let start = Button::new("Start recording").fill(ui.visuals().selection.bg_fill);
        commands.extend(ui.add_enabled(is_ready, start).clicked().then_some(Command::Start(task)));
        commands.extend(ui.button("Back to the text").clicked().then_some(FilmCommand::Toggle.into()));
    });
}

fn file(ui: &mut Ui, form: &mut RecordingForm, commands: &mut Vec<Command>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding.x = 7.0;
        for (kind, label, _) in KINDS {
            if ui.selectable_value(&mut form.kind, kind, label).changed() {
                form.supersampling = if kind == RecordingKind::Still { 2 } else { 1 };
                form.rename();
            }
        }
    });
    ui.horizontal(|ui| {
        let label = ui.label(RichText::new("File name").color(theme::FAINT));
        let field = TextEdit::singleline(&mut form.path).desired_width(ui.available_width() - 92.0);
        if ui.add(field).labelled_by(label.id).changed() {
            form.set_path(&PathBuf::from(&form.path));
        }
        commands.extend(ui.button("Browse…").clicked().then_some(FileCommand::Choose(Purpose::Recording).into()));
    });
    ui.horizontal_wrapped(|ui| {
        for &(label, size) in COMMON_SIZES {
            ui.selectable_value(&mut form.size, size, label);
        }
    });
    ui.horizontal_wrapped(|ui| {
        for (side, name) in form.size.iter_mut().zip(["width", "height"]) {
            number(ui, name, DragValue::new(side).range(16..=USUAL_LARGEST_SIDE));
        }
        number(ui, "supersampling", DragValue::new(&mut form.supersampling).range(1..=4).speed(0.05).suffix("×"));
    });
}

fn camera(ui: &mut Ui, state: &State, form: &mut RecordingForm, commands: &mut Vec<Command>) {
    let has_selection = !state.interaction.selection.is_empty();
    ui.horizontal_wrapped(|ui| {
        for (mode, label, about) in CAMERA_MODES {
            let is_possible = mode != CameraMode::Part || has_selection || state.view.following.is_some();
            let choice = ui.add_enabled(is_possible, egui::RadioButton::new(form.camera == mode, label));
            if choice.on_hover_text(about).on_disabled_hover_text("Click a part of the plant first").clicked() {
                form.camera = mode;
                commands
                    .extend((mode == CameraMode::Part && has_selection).then_some(CameraCommand::Follow(true).into()));
            }
        }
    });
    if form.camera == CameraMode::Shots {
        shots(ui, state, commands);
    }
    ui.horizontal_wrapped(|ui| {
        let label = if state.shot_on_show().is_some() { "Replace this shot" } else { "Keep this view as a shot" };
        let keep = ui.button(label).on_hover_text("K. The camera moves smoothly from each shot to the next");
        commands.extend(keep.clicked().then_some(FilmCommand::SetShot.into()));
        if form.has_turntable() {
            number(ui, "turntable", DragValue::new(&mut form.turntable_degrees).range(-3600.0..=3600.0).suffix("°"));
        }
    });
    ui.horizontal(|ui| {
        let shown = state.picture();
        let mut aperture = shown.as_ref().map_or(form.aperture, |picture| picture.aperture);
        let focus = shown.and_then(|picture| picture.focus.filter(|&focus| focus != picture.camera.target));
        ui.spacing_mut().slider_width = 80.0;
        let label = ui.label(RichText::new("depth of field").color(theme::FAINT));
        let slider = Slider::new(&mut aperture, 0.0..=3.0).max_decimals(1).clamping(egui::SliderClamping::Edits);
        if ui.add(slider).labelled_by(label.id).changed() {
            commands.push(FilmCommand::SetLens { aperture, focus }.into());
        }
        let can_focus = aperture > 0.0 && (has_selection || focus.is_some());
        let button = ui.add_enabled(can_focus, Button::selectable(focus.is_some(), "Focus on selection"));
        if button.on_hover_text("Otherwise the middle of the view is sharp").clicked() {
            let focus = state.selected_sphere().map(|sphere| sphere.centre).filter(|_| focus.is_none());
            commands.push(FilmCommand::SetLens { aperture, focus }.into());
        }
    });
}

fn shots(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    for (index, shot) in state.shots().iter().enumerate() {
        let subject = match &shot.target {
            Some(Subject::Point(_)) => "a fixed point".to_owned(),
            Some(Subject::Module(Aim::Keyed { name: Some(name), .. })) => name.clone(),
            Some(Subject::Module(aim)) => aim.to_string(),
            _ => "the whole plant".to_owned(),
        };
        ui.horizontal(|ui| {
            let text = format!("At step {}, on {subject}", shot.step as f32);
            let row = ui.selectable_label(state.shot_on_show() == Some(index), RichText::new(text).color(theme::SHOT));
            commands.extend(row.clicked().then_some(TimeCommand::Seek(shot.step).into()));
            commands.extend(ui.small_button("Delete").clicked().then_some(FilmCommand::DeleteShot(index).into()));
        });
    }
    if state.shots().len() < 2 {
        ui.label(
            RichText::new("Go to a step, set the view, and keep it. Then do the same at another step.")
                .color(theme::FAINT),
        );
    }
}

fn time(ui: &mut Ui, state: &State, form: &mut RecordingForm) {
    let timing = &mut form.timing;
    ui.horizontal_wrapped(|ui| {
        for (time, name) in [(&mut timing.from, "from step"), (&mut timing.to, "to")] {
            number(ui, name, DragValue::new(time).range(0.0..=*state.clock.range.end()).speed(0.1).max_decimals(2));
        }
        number(ui, "in", DragValue::new(&mut timing.seconds).range(0.1..=3600.0).speed(0.1).suffix(" s"));
    });
    ui.horizontal_wrapped(|ui| {
        number(ui, "then hold", DragValue::new(&mut timing.hold_seconds).range(0.0..=600.0).speed(0.1).suffix(" s"));
        let most = if form.kind == RecordingKind::Gif { Film::MOST_GIF_FPS } else { 240 };
        number(ui, "frames a second", DragValue::new(&mut timing.fps).range(1..=most).speed(0.2));
    });
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut timing.eases, "Ease in and out");
        ui.checkbox(&mut timing.bounces, "There and back");
    });
    let groups = state.growth.stages.chunk_by(|a, b| a.step == b.step);
    let stages: Vec<_> = groups.map(|group| &group[0]).filter(|stage| timing.covers(stage.step.into())).collect();
    if stages.is_empty() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        number(ui, "linger", DragValue::new(&mut form.linger_seconds).range(0.0..=60.0).speed(0.05).suffix(" s"));
        ui.label(RichText::new("on").color(theme::FAINT));
        for stage in stages {
            let is_chosen = form.lingered_steps.contains(&stage.step);
            let button = Button::selectable(is_chosen, &stage.label).frame_when_inactive(true);
            if ui.add(button).clicked() && !form.lingered_steps.remove(&stage.step) {
                form.lingered_steps.insert(stage.step);
            }
        }
    });
}

fn picture(ui: &mut Ui, state: &State, form: &mut RecordingForm, commands: &mut Vec<Command>) {
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut form.captions, "Captions").on_hover_text("The step, and the stage's name");
        if form.kind != RecordingKind::Still {
            ui.checkbox(&mut form.blurs_motion, "Motion blur").on_hover_text("The preview does not show it");
        }
        ui.checkbox(&mut form.transparent, "Transparent");
    });
    ui.horizontal_wrapped(|ui| {
        let label = ui.label(RichText::new("backdrop").color(theme::FAINT));
        let shown = state.picture().map_or(Vec3::ONE, |picture| picture.background()[0]);
        let mut srgb = shown.to_array().map(|channel| (channel * 255.0 + 0.5) as u8);
        if ui.color_edit_button_srgb(&mut srgb).labelled_by(label.id).changed() {
            let backdrop_colour = Some(Vec3::from(srgb.map(f32::from)) / 255.0);
            let mut look = state.view.look.clone();
            look.backdrop_colour = backdrop_colour;
            commands.push(Command::SetLook(look));
        }
        if form.kind == RecordingKind::Still {
            ui.add_space(4.0);
            number(ui, "ages side by side", DragValue::new(&mut form.stages).range(1..=64).speed(0.05));
        }
    });
}
