//! The shape or curve under the editor's cursor, with a handle on each point.
//!
//! The text is the only truth: this draws what it says, and answers each drag with an edit of it.

mod fields;
mod starters;

use egui::{
    Align2, Color32, CursorIcon, FontId, Pos2, Rect, Role, ScrollArea, Sense, Shape, Stroke, Ui, UiBuilder, WidgetInfo,
    pos2, vec2,
};
use florigen_growth::Dialect;
use florigen_growth::internal::Curve;
use florigen_shapes::smooth_curve;
use florigen_syntax::written::{Edit, Point, PointList, ShapeKind as Kind};
use glam::Vec2;

use super::editor::Editor;
use super::hint;
use crate::state::State;
use crate::theme;

const HANDLE_RADIUS: f32 = 5.0;
/// How near the pointer must be to a handle or the line, in points.
const REACH: f32 = 9.0;
const SEGMENTS_PER_SPAN: usize = 16;

#[derive(Default)]
pub(super) struct ShapePanel {
    /// There is one for each view of the shape. They stay as they are during a drag, or the handle would run from
    /// the pointer.
    scales: [Option<Scale>; 2],
}

/// Converts between a shape's coordinates and the screen.
#[derive(Clone, Copy)]
struct Scale {
    origin: Pos2,
    points_per_unit: Vec2,
}

impl Scale {
    /// Leaves room to drag beyond what is there.
    fn fitting(points: impl Iterator<Item = Vec2>, rect: Rect, keeps_form: bool) -> Scale {
        let (low, high) = points.fold((Vec2::ZERO, Vec2::ZERO), |(low, high), point| (low.min(point), high.max(point)));
        let size = (high - low).map(|side| if side > 0.0 { side } else { 1.0 });
        let fit = 0.8 * Vec2::new(rect.width(), rect.height()).max(Vec2::ONE) / size;
        let points_per_unit = if keeps_form { Vec2::splat(fit.min_element()) } else { fit };
        let middle = low.midpoint(high) * points_per_unit;
        Scale { origin: rect.center() - vec2(middle.x, -middle.y), points_per_unit }
    }

    fn place(self, point: Vec2) -> Pos2 {
        self.origin + vec2(point.x * self.points_per_unit.x, -point.y * self.points_per_unit.y)
    }

    fn point(self, place: Pos2) -> Vec2 {
        Vec2::new(place.x - self.origin.x, self.origin.y - place.y) / self.points_per_unit
    }

    /// Digits that the pointer cannot tell apart are left out.
    fn decimals(self, axis: usize) -> usize {
        (self.points_per_unit[axis] / 4.0).log10().ceil().clamp(0.0, 9.0) as usize
    }

    fn written(self, point: Vec2) -> [String; 2] {
        [0, 1].map(|axis| {
            let rounded: f64 = format!("{:.*}", self.decimals(axis), point[axis]).parse().unwrap_or_default();
            // Adding 0 takes the sign off a negative zero.
            (rounded + 0.0).to_string()
        })
    }
}

/// One view of a shape.
struct View<'a> {
    list: &'a PointList,
    written: &'a [Point],
    /// The coordinates that run across and up.
    axes: [usize; 2],
    points: Vec<Vec2>,
    scale: Scale,
}

impl ShapePanel {
    pub fn show(&mut self, ui: &mut Ui, state: &State, editor: &mut Editor) {
        let text = &state.shown().text;
        let edits = match editor.shape(state) {
            Some(list) => self.shape(ui, text, list),
            None if state.dialect_of(state.shown()) == Some(Dialect::Lsys) => {
                hint(ui, "Put the cursor on a curve, blade, solid, contour or patch to shape it here.");
                starters::show(ui, text, &editor.highlighting(state, false).definitions).into_iter().collect()
            }
            None => return hint(ui, "Choose a function or contour file above the text to shape it here."),
        };
        editor.edit(edits);
    }

    fn shape(&mut self, ui: &mut Ui, text: &str, list: &PointList) -> Vec<Edit> {
        let Some(written) = list.points.as_deref().filter(|_| list.has_enough_points()) else {
            hint(ui, &format!("{} can be shaped here once it has points, all of them plain numbers.", list.name));
            return Vec::new();
        };
        let (views, help): (&[[usize; 2]], _) = match list.kind {
            Kind::Patch => (&[[1, 0], [1, 2]], "from above and from the side. Drag its points."),
            _ => (&[[0, 1]], "Drag a point. Click the line to add one; right-click to remove."),
        };
        hint(ui, &format!("{}: {help}", list.name));
        let mut room = ui.allocate_space(ui.available_size().max(vec2(40.0, 40.0))).1;
        let mut edits = Vec::new();
        if !fields::of(list).is_empty() && room.width() > 1.8 * fields::WIDTH {
            let (outline, beside) = room.split_left_right_at_x(room.right() - fields::WIDTH);
            let mut beside = ui.new_child(UiBuilder::new().max_rect(beside.with_min_x(beside.left() + 8.0)));
            edits.extend(ScrollArea::vertical().show(&mut beside, |ui| fields::show(ui, list)).inner);
            room = outline;
        }
        for (number, &axes) in views.iter().enumerate() {
            let width = room.width() / views.len() as f32;
            let rect =
                Rect::from_min_size(room.min + vec2(number as f32 * width, 0.0), vec2(width - 2.0, room.height()));
            let points: Vec<Vec2> =
                written.iter().map(|point| axes.map(|axis| point.coordinate(axis) as f32).into()).collect();
            let mirrored = points.iter().filter(|_| is_mirrored(list)).map(|point| point * Vec2::new(1.0, -1.0));
            let held = self.scales[number]
                .filter(|_| ui.ctx().dragged_id().is_some() && ui.input(|input| input.pointer.any_down()));
            let scale = held
                .unwrap_or_else(|| Scale::fitting(points.iter().copied().chain(mirrored), rect, !is_function(list)));
            self.scales[number] = Some(scale);
            edits.extend(View { list, written, axes, points, scale }.show(ui, rect, text));
        }
        edits
    }
}

fn is_function(list: &PointList) -> bool {
    matches!(list.kind, Kind::Curve | Kind::SplineFunction)
}

fn is_mirrored(list: &PointList) -> bool {
    matches!(list.kind, Kind::Blade | Kind::Solid)
}

impl View<'_> {
    fn show(&self, ui: &Ui, rect: Rect, text: &str) -> Vec<Edit> {
        let line = self.line();
        self.paint(ui, rect, &line);
        let id = ui.scope_id().with(("shape", self.axes));
        let canvas = ui.interact(rect, id, Sense::CLICK);
        canvas.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Outline"));
        let mut edits = Vec::new();
        if let Some((span, point)) = canvas.hover_pos().and_then(|place| self.on_line(&line, place)) {
            ui.painter().circle_stroke(self.scale.place(point), HANDLE_RADIUS, Stroke::new(1.0, theme::TEXT));
            if canvas.clicked() {
                edits = self.list.insert_after(span, self.scale.written(point), text);
            }
        }
        for (index, &point) in self.points.iter().enumerate() {
            let place = self.scale.place(point);
            let handle = ui.interact(
                Rect::from_center_size(place, vec2(2.0, 2.0) * REACH),
                id.with(index),
                Sense::CLICK | Sense::DRAG,
            );
            handle.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Point {}", index + 1)));
            let colour = if handle.hovered() || handle.dragged() { Color32::WHITE } else { theme::WARNING };
            ui.painter_at(rect).circle(place, HANDLE_RADIUS, colour, Stroke::new(1.0, theme::WELL));
            if let Some(pointer) =
                handle.interact_pointer_pos().filter(|_| handle.dragged_by(egui::PointerButton::Primary))
            {
                let [across, up] = self.scale.written(self.allowed(index, self.scale.point(pointer)));
                edits = self.written[index].moved([(self.axes[0], across), (self.axes[1], up)]);
            }
            if handle.secondary_clicked() {
                edits = self.list.remove(index, text);
            }
            handle.on_hover_and_drag_cursor(CursorIcon::Move).on_hover_text(format!("({}, {})", point.x, point.y));
        }
        edits
    }

    /// The line through the points: as the engine draws it, or for a spline straight. It has so many segments
    /// between each two points.
    fn line(&self) -> Vec<Vec2> {
        let segments = SEGMENTS_PER_SPAN * (self.points.len() - usize::from(!self.list.is_closed));
        match self.list.kind {
            Kind::Patch => Vec::new(),
            Kind::Curve => {
                let knots: Vec<[f64; 2]> = self.points.iter().map(|point| point.as_dvec2().into()).collect();
                let Some(curve) = Curve::through(&knots) else { return Vec::new() };
                let at = |segment: usize| {
                    let span = (segment / SEGMENTS_PER_SPAN).min(knots.len() - 2);
                    let share = segment as f64 / SEGMENTS_PER_SPAN as f64 - span as f64;
                    let x = knots[span][0] + (knots[span + 1][0] - knots[span][0]) * share;
                    Vec2::new(x as f32, curve.value(x) as f32)
                };
                (0..=segments).map(at).collect()
            }
            _ if self.list.is_spline() => {
                let corner = |index: usize| self.points[index % self.points.len()];
                let share = |segment: usize| (segment % SEGMENTS_PER_SPAN) as f32 / SEGMENTS_PER_SPAN as f32;
                let at = |segment: usize| {
                    corner(segment / SEGMENTS_PER_SPAN).lerp(corner(segment / SEGMENTS_PER_SPAN + 1), share(segment))
                };
                (0..=segments).map(at).collect()
            }
            _ => smooth_curve(&self.points, self.list.is_closed, segments),
        }
    }

    fn paint(&self, ui: &Ui, rect: Rect, line: &[Vec2]) {
        let painter = ui.painter_at(rect);
        let faint = Stroke::new(1.0, theme::FAINT.gamma_multiply(0.4));
        painter.rect_filled(rect, 4.0, theme::WELL);
        painter.hline(rect.x_range(), self.scale.origin.y, faint);
        painter.vline(self.scale.origin.x, rect.y_range(), faint);
        if is_function(self.list) {
            self.paint_extremes(&painter);
        }
        let places: Vec<Pos2> = line.iter().map(|&point| self.scale.place(point)).collect();
        if is_mirrored(self.list) {
            let mirror = |place: &Pos2| pos2(place.x, 2.0 * self.scale.origin.y - place.y);
            let mut fill = egui::Mesh::default();
            for (row, place) in (0..).zip(&places) {
                for side in [*place, mirror(place)] {
                    fill.colored_vertex(side, theme::ACCENT.gamma_multiply(0.2));
                }
                if row > 0 {
                    fill.indices.extend([0, 1, 2, 1, 2, 3].map(|corner| 2 * row - 2 + corner));
                }
            }
            painter.add(fill);
            painter.add(Shape::line(places.iter().map(mirror).collect(), faint));
        }
        let drawn = match self.list.is_spline() {
            true => {
                painter.add(Shape::line(places, Stroke::new(1.0, theme::FAINT)));
                self.list.spline(line.len().max(2)).into_iter().map(|point| self.scale.place(point)).collect()
            }
            false => places,
        };
        painter.add(Shape::line(drawn, Stroke::new(2.0, theme::ACCENT)));
        for net in self.points.chunks_exact(16).filter(|_| self.list.kind == Kind::Patch) {
            for (first, stride) in (0..4).flat_map(|i| [(4 * i, 1), (i, 4)]) {
                let places = (0..4).map(|i| self.scale.place(net[first + stride * i])).collect();
                painter.add(Shape::line(places, Stroke::new(1.0, theme::ACCENT)));
            }
        }
    }

    /// A graph is stretched to fit, so its axes say how far it reaches.
    fn paint_extremes(&self, painter: &egui::Painter) {
        let low = self.points.iter().copied().fold(Vec2::ZERO, Vec2::min);
        let high = self.points.iter().copied().fold(Vec2::ZERO, Vec2::max);
        for (axis, anchor, offset) in
            [(0, Align2::CENTER_TOP, vec2(0.0, 2.0)), (1, Align2::RIGHT_CENTER, vec2(-8.0, 0.0))]
        {
            for end in [low, high].into_iter().filter(|end| end[axis] != 0.0) {
                let place = self.scale.place(end * Vec2::AXES[axis]) + offset;
                painter.text(place, anchor, &self.scale.written(end)[axis], FontId::proportional(11.0), theme::FAINT);
            }
        }
    }

    /// The span that the pointer is on, and the point there, if that is clear of the span's ends.
    fn on_line(&self, line: &[Vec2], place: Pos2) -> Option<(usize, Vec2)> {
        let distance = |point: Vec2| self.scale.place(point).distance(place);
        let (segment, &point) = line.iter().enumerate().min_by(|a, b| distance(*a.1).total_cmp(&distance(*b.1)))?;
        let written: [f32; 2] = self.scale.written(point).map(|number| number.parse().unwrap_or_default());
        let is_between = !is_function(self.list) || self.points.iter().all(|point| point.x != written[0]);
        let is_clear =
            is_between && self.points.iter().all(|&point| distance(point) > REACH) && segment % SEGMENTS_PER_SPAN != 0;
        (distance(point) < REACH && is_clear).then_some((segment / SEGMENTS_PER_SPAN, point))
    }

    /// The nearest place that leaves the shape valid: a width is not negative, and a function's x rises.
    fn allowed(&self, index: usize, mut point: Vec2) -> Vec2 {
        if is_mirrored(self.list) {
            point.y = point.y.max(0.0);
        }
        if self.list.kind == Kind::SplineFunction && (index == 0 || index + 1 == self.points.len()) {
            point.x = self.points[index].x;
        } else if is_function(self.list) {
            let gap = 0.1f32.powi(self.scale.decimals(0) as i32);
            let low = index.checked_sub(1).map_or(f32::NEG_INFINITY, |before| self.points[before].x + gap);
            let high = self.points.get(index + 1).map_or(f32::INFINITY, |after| after.x - gap);
            point.x = if low <= high { point.x.clamp(low, high) } else { self.points[index].x };
        }
        point
    }
}
