//! The plant's life at a glance: its stages, a filmstrip, and the playhead that is dragged along them.

use egui::{Align2, Color32, FontId, Rangef, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use florigen_film::preview::steps_of;

use crate::command::{Command, TimeCommand};
use crate::state::State;
use crate::theme;

pub(super) const STRIP_MARGIN: i8 = 4;
const STAGES_HEIGHT: f32 = 20.0;
const STRIP_HEIGHT: f32 = 60.0;
const RULER_HEIGHT: f32 = 18.0;
/// A drag sticks to a whole step within this many points of it.
const SNAP: f32 = 3.0;

/// Converts between times and places along the strip.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    across: Rangef,
    first: f64,
    steps: f64,
}

impl Scale {
    pub fn x(self, time: f64) -> f32 {
        self.across.min + self.across.span() * ((time - self.first) / self.steps) as f32
    }

    pub fn time(self, x: f32) -> f64 {
        let time = self.first + self.steps * f64::from((x - self.across.min) / self.across.span());
        if (self.x(time.round()) - x).abs() <= SNAP { time.round() } else { time }
    }
}

pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let (whole, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), STAGES_HEIGHT + STRIP_HEIGHT + RULER_HEIGHT), Sense::hover());
    let margin = f32::from(STRIP_MARGIN);
    let size = vec2((whole.width() - 2.0 * margin).max(1.0), STRIP_HEIGHT);
    let strip = Rect::from_min_size(whole.min + vec2(margin, STAGES_HEIGHT), size);
    let steps = state.growth.model.as_deref().map_or(0..=0, steps_of);
    let scale = Scale {
        across: strip.x_range(),
        first: (*steps.start()).into(),
        steps: (steps.end() - steps.start()).max(1).into(),
    };
    let response = ui.interact(whole.with_min_y(strip.top()), ui.scope_id().with("strip"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(true, state.clock.time(), "Timeline"));
    if let Some(pointer) = response.interact_pointer_pos() {
        ui.memory_mut(|memory| memory.stop_text_input());
        let time = scale.time(pointer.x);
        commands
            .extend((time != state.clock.time() || state.clock.is_playing).then_some(TimeCommand::Seek(time).into()));
    }
    filmstrip(ui, state, strip);
    ruler(ui, scale, strip.bottom());
    stages(ui, state, scale, whole.with_max_y(strip.top()), commands);

    let painter = ui.painter();
    let x = scale.x(state.clock.time()).clamp(strip.left(), strip.right());
    painter.rect_filled(strip.with_min_x(x), 0.0, Color32::from_black_alpha(70));
    painter.rect_filled(
        strip.with_min_x(scale.x(*state.clock.range.end()).min(strip.right())),
        0.0,
        Color32::from_black_alpha(150),
    );
    if state.filming.shows_film() {
        super::film_marks::in_and_out(ui, state, scale, strip, commands);
    }
    painter.vline(x, strip.y_range(), Stroke::new(4.0, theme::WELL));
    painter.vline(x, strip.y_range(), Stroke::new(2.0, theme::ACCENT));
    painter.circle(pos2(x, strip.bottom()), 6.0, theme::ACCENT, Stroke::new(1.0, theme::WELL));
    super::film_marks::keys(ui, state, scale, strip, commands);
    super::events::marks(ui, state, |step| pos2(scale.x(step).min(strip.right()), strip.top() + 9.0), commands);
}

fn filmstrip(ui: &Ui, state: &State, strip: Rect) {
    ui.painter().rect_filled(strip, 2.0, theme::WELL);
    let thumbnails = &state.growth.thumbnails;
    let cells = ((strip.width() / 56.0) as usize).clamp(1, thumbnails.len());
    let width = strip.width() / cells as f32;
    for cell in 0..cells {
        let Some(image) = &thumbnails[(2 * cell + 1) * thumbnails.len() / (2 * cells)] else { continue };
        let place = Rect::from_min_size(strip.min + vec2(cell as f32 * width, 0.0), vec2(width - 1.0, strip.height()));
        let width = place.width().max(image.aspect_ratio() * place.height());
        let whole = Rect::from_center_size(place.center(), vec2(width, width / image.aspect_ratio()));
        image.paint(&ui.painter_at(place), whole);
    }
}

fn ruler(ui: &Ui, scale: Scale, top: f32) {
    let rounds = (0..10).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    let fits = |interval: &f64| scale.x(scale.first + interval) - scale.across.min >= 44.0;
    let Some(interval) = rounds.into_iter().find(fits) else { return };
    let ticks = ((scale.first / interval).ceil() as u32..=((scale.first + scale.steps) / interval) as u32)
        .map(|tick| f64::from(tick) * interval);
    for time in ticks {
        ui.painter().vline(scale.x(time), top..=top + 4.0, Stroke::new(1.0, theme::FAINT));
        ui.painter().text(
            pos2(scale.x(time), top + 5.0),
            Align2::CENTER_TOP,
            time.to_string(),
            FontId::proportional(11.5),
            theme::FAINT,
        );
    }
}

/// A marker for each step at which something first happens, named where there is room.
fn stages(ui: &Ui, state: &State, scale: Scale, row: Rect, commands: &mut Vec<Command>) {
    let groups: Vec<_> = state.growth.stages.chunk_by(|a, b| a.step == b.step).collect();
    for (index, group) in groups.iter().enumerate().filter(|(_, group)| f64::from(group[0].step) >= scale.first) {
        let step = f64::from(group[0].step);
        let labels = group.iter().map(|stage| &*stage.label).collect::<Vec<_>>();
        let x = scale.x(step);
        let limit = groups.get(index + 1).map_or(row.right(), |next| scale.x(next[0].step.into()) - 6.0);
        let corners =
            vec![pos2(x - 5.0, row.bottom() - 9.0), pos2(x + 5.0, row.bottom() - 9.0), pos2(x, row.bottom() - 1.0)];
        ui.painter().add(Shape::convex_polygon(corners, theme::WARNING, Stroke::NONE));
        let best = labels[0];
        let lay_out =
            |text: &str| ui.painter().layout_no_wrap(text.to_owned(), FontId::proportional(12.0), theme::TEXT);
        let caption = [best, best.trim_start_matches("first ")]
            .into_iter()
            .map(lay_out)
            .find(|text| x + 8.0 + text.size().x <= limit);
        let right = caption.as_ref().map_or(x + 6.0, |text| x + 8.0 + text.size().x);
        if let Some(text) = caption {
            ui.painter().galley(pos2(x + 8.0, row.bottom() - 16.0), text, theme::TEXT);
        }

        let description = format!("Step {step}: {}", labels.join(", "));
        marker(
            ui,
            Rect::from_x_y_ranges(x - 6.0..=right, row.y_range()),
            ("stage", index),
            &description,
            step,
            commands,
        );
    }
}

/// Makes an area a button that leads to a step.
pub(super) fn marker(
    ui: &Ui,
    area: Rect,
    id: (&str, usize),
    description: &str,
    step: f64,
    commands: &mut Vec<Command>,
) {
    let response = ui.interact(area, ui.scope_id().with(id), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, description));
    commands.extend(response.on_hover_text(description).clicked().then_some(TimeCommand::Seek(step).into()));
}
