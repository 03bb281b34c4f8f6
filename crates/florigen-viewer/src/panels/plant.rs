//! The 3D view: the painter's picture, the mouse, and messages over it.

use egui::{Align2, Color32, Frame, PointerButton, Rect, Response, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use florigen_growth::Diagnostic;
use florigen_render::{Camera, Picture};
use glam::{Vec2, Vec3};

use crate::command::{CameraCommand, Command};
use crate::hints;
use crate::state::State;
use crate::theme;
use crate::touch::Tool;

const ORBIT_RADIANS_PER_POINT: f32 = 0.008;

pub(super) fn colour(srgb: Vec3) -> Color32 {
    let [r, g, b] = srgb.to_array().map(|channel| (channel * 255.0 + 0.5) as u8);
    Color32::from_rgb(r, g, b)
}

pub(super) fn show(ui: &mut Ui, state: &State, shows_statistics: bool, commands: &mut Vec<Command>) {
    let mut rect = ui.available_rect_before_wrap();
    if state.filming.is_open {
        rect = super::preview::frame(ui, rect, state);
    }
    let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Plant"));
    let most = ui.input(|input| input.max_texture_side).min(Picture::MAX_SIDE as usize) as u32;
    let size = [rect.width(), rect.height()].map(|side| ((side * ui.pixels_per_point()).round() as u32).min(most));
    if (size, ui.pixels_per_point()) != (state.view.size, state.view.pixels_per_point) {
        commands.push(Command::Resize(size, ui.pixels_per_point()));
    }
    let picture = state.picture();
    paint(ui, rect, state, picture.as_ref());
    if let Some(picture) = picture.as_ref().filter(|_| state.filming.is_open) {
        super::preview::overlay(ui, rect, state, picture);
    }
    if response.is_pointer_button_down_on() {
        // The keys belong to the timeline again.
        ui.memory_mut(|memory| memory.stop_text_input());
    }
    if let Some(picture) = &picture {
        super::tools::use_pointer(ui, &response, state, picture, commands);
        // The first movement of a drag may yet turn out to have gripped a branch.
        if state.interaction.grip.is_none() && !(response.drag_started() && state.interaction.tool.grips()) {
            let moved = steered(ui, &response, picture.camera, state.followed().is_some());
            commands.extend((moved != picture.camera).then_some(CameraCommand::Move(moved).into()));
        }
    }
    commands.extend(
        (response.double_clicked() && state.interaction.tool == Tool::Select)
            .then_some(CameraCommand::FramePlant.into()),
    );
    messages(ui, rect, state);
    if let Some(plant) = state.growth.plant.as_ref().filter(|_| shows_statistics) {
        let [modules, triangles] =
            [plant.modules, plant.scene.triangles()].map(|count| indicatif::HumanCount(count as u64));
        let millis = state.view.painting.as_ref().map_or(0.0, |painting| painting.took.as_secs_f64() * 1e3);
        let text =
            format!("{modules} modules\n{triangles} triangles at full detail\n{millis:.1} ms for the last frame");
        card(ui, rect, Align2::LEFT_TOP, |ui| _ = ui.label(text));
    }
}

fn paint(ui: &Ui, rect: Rect, state: &State, picture: Option<&Picture>) {
    let image = state.view.painting.as_ref().map(|painting| &painting.image).filter(|_| picture.is_some());
    if let Some(image) = image.filter(|image| (image.aspect_ratio() / rect.aspect_ratio() - 1.0).abs() < 0.01) {
        return image.paint(ui.painter(), rect);
    }
    ui.painter().rect_filled(rect, 0.0, picture.map_or(theme::WELL, |picture| colour(picture.background()[1])));
    // While the window is being resized, the last picture keeps its shape.
    if let Some(image) = image {
        let place = Rect::from_center_size(rect.center(), vec2(image.aspect_ratio(), 1.0) * rect.height());
        image.paint(&ui.painter_at(rect), place);
    }
}

fn steered(ui: &Ui, response: &Response, mut camera: Camera, keeps_target: bool) -> Camera {
    let half_height = response.rect.height() / 2.0;
    let upwards = |by: egui::Vec2| Vec2::new(by.x, -by.y) / half_height;
    let drag = response.drag_delta();
    if drag != egui::Vec2::ZERO {
        if response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
            camera.orbit(Vec2::new(drag.x, drag.y) * ORBIT_RADIANS_PER_POINT);
        } else {
            camera.pan(upwards(drag));
        }
    }
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp());
    if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
        camera.zoom(factor, if keeps_target { Vec2::ZERO } else { upwards(pointer - response.rect.center()) });
    }
    camera
}

/// A dark card at one side of the view.
pub(super) fn card(ui: &Ui, rect: Rect, align: Align2, content: impl FnOnce(&mut Ui)) {
    let area = egui::Area::new(ui.scope_id().with(align)).pivot(align).fixed_pos(align.pos_in_rect(&rect.shrink(12.0)));
    area.order(egui::Order::Background).interactable(false).fade_in(false).show(ui.ctx(), |ui| {
        ui.set_max_width((rect.width() - 60.0).clamp(40.0, 460.0));
        Frame::new().fill(theme::WELL.gamma_multiply(0.9)).corner_radius(6).inner_margin(10).show(ui, content);
    });
}

fn explain(ui: &mut Ui, heading: &str, colour: Color32, cause: Option<&Diagnostic>) {
    ui.label(RichText::new(heading).color(colour));
    for text in cause.iter().flat_map(|cause| [Some(cause.message.clone()), hints::for_window(cause)]).flatten() {
        let mut letters = text.chars();
        ui.label(
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect::<String>(),
        );
    }
}

/// Says how the picture falls short of the text: by being out of date, or coarse.
fn delays(ui: &Ui, rect: Rect, state: &State) {
    let view = &state.view;
    let can_draw = state.view.failure.is_none() && !state.has_errors();
    let heading = match &view.painting {
        Some(_) if view.is_out_of_date && can_draw => Some("This picture is out of date"),
        None if view.is_out_of_date && can_draw && state.growth.plant.is_some() => Some("Drawing the plant…"),
        Some(painting) if painting.is_coarse && painting.is_final => Some("Drawn coarsely: the plant is very large"),
        _ => None,
    };
    let growing = state.growing.map(|step| {
        let goal = state.clock.time().ceil().max(step.into()).max(1.0);
        ((f64::from(step) / goal) as f32, format!("Growing: step {step} of {goal}"))
    });
    let progress = growing.or(view.refining.map(|share| (share, "Drawn coarsely; adding detail".to_owned())));
    if heading.is_some() || progress.is_some() {
        card(ui, rect, Align2::CENTER_BOTTOM, |ui| {
            if let Some(heading) = heading {
                ui.add(egui::Label::new(RichText::new(heading).color(theme::WARNING)).extend());
            }
            if let Some((share, text)) = progress {
                ui.add(egui::ProgressBar::new(share).desired_width(220.0).text(text));
            }
        });
    }
}

fn messages(ui: &Ui, rect: Rect, state: &State) {
    let growth = &state.growth;
    let plant = state.growth.plant.as_ref();
    let stop = growth.stopped.as_ref().filter(|(last, _)| last.is_none_or(|last| state.clock.time() >= last.into()));
    let message = match (&state.view.failure, stop) {
        (Some(failure), _) => {
            Some((Align2::CENTER_CENTER, "The plant cannot be drawn".to_owned(), theme::ERROR, Some(failure)))
        }
        _ if state.has_errors() && plant.is_some() => Some((
            Align2::CENTER_TOP,
            "The text has errors; this is the last good plant".to_owned(),
            theme::ERROR,
            None,
        )),
        _ if state.has_errors() => Some((
            Align2::CENTER_CENTER,
            "No plant yet: the model has errors, listed under the text".to_owned(),
            theme::ERROR,
            None,
        )),
        (_, Some((Some(last), fault))) => {
            Some((Align2::CENTER_TOP, format!("Growth stops at step {last}"), theme::WARNING, Some(fault)))
        }
        (_, Some((None, fault))) => {
            Some((Align2::CENTER_CENTER, "The model cannot start".to_owned(), theme::ERROR, Some(fault)))
        }
        _ => plant
            .and_then(|plant| plant.why_empty.as_ref())
            .filter(|_| !state.clock.is_playing)
            .map(|why| (Align2::CENTER_CENTER, "The view is empty".to_owned(), theme::WARNING, Some(why))),
    };
    if let Some((align, heading, colour, cause)) = message {
        card(ui, rect, align, |ui| explain(ui, &heading, colour, cause));
    }
    delays(ui, rect, state);
    let legend = plant.map(|plant| state.view.look.colouring.legend(&plant.model)).unwrap_or_default();
    if !legend.is_empty() {
        card(ui, rect, Align2::RIGHT_TOP, |ui| {
            ui.spacing_mut().interact_size.y = 14.0;
            for (meaning, srgb) in legend.into_iter().take(20) {
                ui.horizontal(|ui| {
                    egui::color_picker::show_color(ui, colour(srgb), vec2(14.0, 14.0));
                    ui.label(meaning);
                });
            }
        });
    }
}
