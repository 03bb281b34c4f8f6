//! The buttons that play and step.

use egui::{Align, ComboBox, Layout, Pos2, Rect, RichText, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2};

use super::OpenPanels;
use crate::command::{Command, TimeCommand};
use crate::state::State;

const SPEEDS: [f64; 7] = [0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

/// Parts of an icon, with x from −1 to 1: a triangle from its base to its tip, or a bar.
#[derive(Clone, Copy)]
enum Part {
    Triangle(f32, f32),
    Bar(f32),
}

use Part::{Bar, Triangle};

fn button(ui: &mut Ui, label: &str, key: &str, icon: &[Part]) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(32.0, 26.0), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, label));
    let visuals = ui.style().interact(&response);
    let ink = visuals.fg_stroke.color;
    let at = |x: f32, y: f32| -> Pos2 { rect.center() + vec2(x, y) * 6.5 };
    ui.painter().rect_filled(rect, 4.0, visuals.weak_bg_fill);
    ui.painter().extend(icon.iter().map(|part| match *part {
        Triangle(base, tip) => {
            let up = (base - tip).signum() * 0.9;
            Shape::convex_polygon(vec![at(base, up), at(tip, 0.0), at(base, -up)], ink, Stroke::NONE)
        }
        Bar(x) => Shape::rect_filled(Rect::from_two_pos(at(x - 0.2, -0.9), at(x + 0.2, 0.9)), 0.0, ink),
    }));
    response.on_hover_text(format!("{label} ({key})")).clicked()
}

pub(super) fn show(ui: &mut Ui, state: &State, open: &mut OpenPanels, commands: &mut Vec<Command>) {
    let clock = &state.clock;
    let play: (_, &[Part]) =
        if clock.is_playing { ("Pause", &[Bar(-0.5), Bar(0.5)]) } else { ("Play", &[Triangle(-0.7, 1.0)]) };
    let buttons: [(&str, &str, &[Part], TimeCommand); 7] = [
        ("First step", "Home", &[Bar(-0.9), Triangle(0.9, -0.6)], TimeCommand::Seek(0.0)),
        (
            "Previous stage",
            "Shift+Left",
            &[Triangle(0.0, -1.2), Triangle(1.2, 0.0)],
            TimeCommand::JumpToStage { forwards: false },
        ),
        ("Step back", "Left", &[Triangle(0.2, -1.0), Bar(0.8)], TimeCommand::Step { forwards: false }),
        (play.0, "Space", play.1, TimeCommand::TogglePlay),
        ("Step on", "Right", &[Bar(-0.8), Triangle(-0.2, 1.0)], TimeCommand::Step { forwards: true }),
        (
            "Next stage",
            "Shift+Right",
            &[Triangle(-1.2, 0.0), Triangle(0.0, 1.2)],
            TimeCommand::JumpToStage { forwards: true },
        ),
        ("Last step", "End", &[Triangle(-0.9, 0.6), Bar(0.9)], TimeCommand::Seek(f64::INFINITY)),
    ];
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (label, key, icon, command) in buttons {
            commands.extend(button(ui, label, key, icon).then_some(command.into()));
        }
        ui.add_space(8.0);
        ui.spacing_mut().item_spacing.x = 8.0;
        let time = state.view.look.time(clock.time());
        let decimals = if time.fract() == 0.0 && !clock.is_playing { 0 } else { 1 };
        ui.allocate_ui_with_layout(vec2(130.0, 26.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(130.0);
            ui.label(RichText::new(format!("Step {time:.decimals$} of {}", clock.range.end())).strong());
        });
        let mut loops = clock.loops;
        let mut speed = clock.speed;
        commands.extend(ui.toggle_value(&mut loops, "Loop").changed().then_some(TimeCommand::SetLoop(loops).into()));
        ui.toggle_value(&mut open.layout.shows_counts, "Counts")
            .on_hover_text("Plot how many of each module there are");
        let list = |ui: &mut Ui| {
            for choice in SPEEDS {
                ui.selectable_value(&mut speed, choice, format!("{choice}×"));
            }
        };
        let chooser = ComboBox::from_id_salt("speed")
            .width(64.0)
            .selected_text(format!("{}×", clock.speed))
            .show_ui(ui, list)
            .response;
        chooser.on_hover_text("Speed").widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Speed"));
        commands.extend((speed != clock.speed).then_some(TimeCommand::SetSpeed(speed).into()));
    });
}
