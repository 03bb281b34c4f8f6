//! The tools over the 3D view, and what the pointer does with them.

use egui::{
    Align, Align2, Button, Color32, CursorIcon, Layout, PointerButton, Pos2, Rect, Response, Slider, SliderClamping,
    Stroke, Ui, vec2,
};
use florigen_render::{Picture, Stereo};
use florigen_wind::Wind;
use glam::Vec2;

use crate::command::{CameraCommand, Command, FilmCommand, TouchCommand};
use crate::state::State;
use crate::theme;
use crate::touch::{Probing, Tool};

const TOOLS: [(Tool, &str, &str); 7] = [
    (Tool::Select, "Select", "Click a part to inspect it; Shift adds to the selection"),
    (Tool::Prune, "Prune", "Click a part to remove it, with all that it carries"),
    (Tool::Bend, "Bend", "Drag a part to turn it about its base"),
    (Tool::Twist, "Twist", "Drag a part sideways to roll it about its own axis"),
    (Tool::Derive, "Derive", "Click a part to rewrite it alone"),
    (Tool::InsertX, "Insert X", "Click a part to put an X before it"),
    (Tool::Probe, "Probe", "Move a ball over the plant: a green arrow pulls it, and a red one pushes"),
];

pub(super) fn bar(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let takes_x = state.growth.model.as_ref().is_some_and(|model| model.takes_x());
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (tool, name, use_) in TOOLS.into_iter().filter(|(tool, ..)| takes_x || *tool != Tool::InsertX) {
            let clicked = ui.selectable_label(state.interaction.tool == tool, name).on_hover_text(use_).clicked();
            commands.extend(clicked.then_some(TouchCommand::SetTool(tool).into()));
        }
        ui.separator();
        follow(ui, state, commands);
        wind(ui, state, commands);
    });
}

fn follow(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let follows = state.followed().is_some();
    let button =
        ui.add_enabled(follows || !state.interaction.selection.is_empty(), Button::selectable(follows, "Follow"));
    let button = button.on_hover_text("Keep the selected part in view as it grows");
    let is_clicked = button.on_disabled_hover_text("Click a part, and the view can follow it as it grows").clicked();
    commands.extend(is_clicked.then_some(CameraCommand::Follow(!follows).into()));
}

fn wind(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    ui.allocate_ui_with_layout(vec2(170.0, 22.0), Layout::left_to_right(Align::Center), |ui| {
        ui.add_space(6.0);
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.spacing_mut().slider_width = 70.0;
        let label = ui.label("Wind");
        let mut strength = state.wind();
        let slider = Slider::new(&mut strength, 0.0..=4.0).fixed_decimals(1).clamping(SliderClamping::Never);
        let response =
            ui.add(slider.update_while_editing(false)).labelled_by(label.id).on_hover_text("1 is a light breeze");
        if response.changed() || response.drag_stopped() {
            let strength = strength.clamp(0.0, Wind::STRONGEST);
            commands.push(FilmCommand::SetWind { strength, is_released: !response.dragged() }.into());
        }
    });
}

/// What the status line says of a tool other than the usual one.
pub(super) fn use_of(tool: Tool) -> Option<&'static str> {
    TOOLS[1..].iter().find(|(listed, ..)| *listed == tool).map(|(.., use_)| *use_)
}

/// The part of the view that holds the eye's picture under a point.
fn eye_rect(rect: Rect, picture: &Picture, point: Pos2) -> Rect {
    let (left, right) = rect.split_left_right_at_fraction(0.5);
    match picture.stereo {
        Some(Stereo::SideBySide) if left.contains(point) => left,
        Some(Stereo::SideBySide) => right,
        _ => rect,
    }
}

pub(super) fn use_pointer(ui: &Ui, response: &Response, state: &State, picture: &Picture, commands: &mut Vec<Command>) {
    let pressed_at = ui.input(|input| input.pointer.press_origin());
    let latest = ui.input(|input| input.pointer.latest_pos());
    let adds = ui.input(|input| input.modifiers.shift);
    let rect = eye_rect(response.rect, picture, pressed_at.or(latest).unwrap_or_default());
    let place = |point: Pos2| Vec2::new(point.x - rect.center().x, rect.center().y - point.y) * 2.0 / rect.height();
    let interaction = &state.interaction;
    let mut send = |command: TouchCommand| commands.push(command.into());

    let pointer = response.hover_pos().filter(|_| !response.dragged()).map(place);
    if pointer != interaction.pointer {
        send(TouchCommand::Point(pointer));
    }
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        send(TouchCommand::Click { at: place(at), adds });
    }
    let grabs = interaction.tool.grips() && response.drag_started_by(PointerButton::Primary);
    if let Some(at) = pressed_at.filter(|_| grabs) {
        send(TouchCommand::Grab(place(at)));
    }
    let is_moved = response.drag_delta() != egui::Vec2::ZERO || response.drag_stopped();
    if let Some(to) = latest.filter(|_| is_moved && (grabs || interaction.grip.is_some())) {
        send(TouchCommand::Drag { to: place(to), is_released: response.drag_stopped() });
    }
    if interaction.hovered.is_some() && response.hovered() {
        ui.ctx().set_cursor_icon(if interaction.tool.grips() { CursorIcon::Grab } else { CursorIcon::PointingHand });
    }
    interaction.probing.iter().for_each(|probing| draw_probe(ui, rect, picture, probing));
}

fn draw_probe(ui: &Ui, rect: Rect, picture: &Picture, Probing { centre, probe, touch }: &Probing) {
    let painter = ui.painter_at(rect);
    let camera = picture.camera;
    let place = |point| {
        rect.center() + vec2(1.0, -1.0) * egui::Vec2::from(camera.project(point).to_array()) * rect.height() / 2.0
    };
    let middle = place(*centre);
    let radius = probe.radius / camera.half_height * rect.height() / 2.0;
    painter.circle(middle, radius, Color32::from_white_alpha(70), Stroke::new(1.5, theme::PANEL));
    let Some(touch) = touch else { return };
    // The strength is in units of the force at the distance of the ball's own radius.
    let strength = touch.force.length() * probe.radius * probe.radius;
    let colour = if touch.is_touching { Color32::from_rgb(214, 48, 40) } else { Color32::from_rgb(20, 140, 70) };
    let towards = (place(*centre + touch.force.normalize_or_zero() * probe.radius) - middle).normalized();
    painter.circle_filled(place(touch.surface), 3.0, colour);
    painter.arrow(middle, towards * radius * (1.2 + 4.0 * strength.sqrt().min(1.0)), Stroke::new(2.5, colour));
    super::plant::card(ui, rect, Align2::LEFT_BOTTOM, |ui| {
        ui.label(format!(
            "{} with a force of {:.3}",
            if touch.is_touching { "Pushed" } else { "Pulled" },
            touch.force.length()
        ));
    });
}
