//! Painting a tree, and finding room for its labels.

use egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, vec2};
use florigen_syntax::written::{Role, WrittenModule};
use glam::Vec2;

use super::tree::{Limb, Origin, Tree, direction};
use crate::theme;

const MOST_LABEL_CHARACTERS: usize = 20;
const MOST_POINTS_PER_UNIT: f32 = 120.0;
const ARC_RADIUS: f32 = 18.0;
const GREY: Color32 = Color32::from_gray(105);
const TURTLE: Color32 = Color32::from_rgb(120, 190, 232);

/// Converts between a tree's coordinates and the screen.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    origin: Pos2,
    points_per_unit: f32,
}

impl Scale {
    /// Both trees get one size and one ground, with room around them for labels.
    pub fn fitting(trees: &[Tree; 2], rects: [Rect; 2]) -> [Scale; 2] {
        let bounds = [0, 1].map(|side| trees[side].bounds());
        let bottom = bounds[0][0].y.min(bounds[1][0].y);
        let top = bounds[0][1].y.max(bounds[1][1].y);
        let across =
            |side: usize| (0.7 * rects[side].width()).max(1.0) / (bounds[side][1].x - bounds[side][0].x).max(0.1);
        let upright = (rects[1].height() - 44.0).max(1.0) / (top - bottom);
        let points_per_unit = upright.min(across(0)).min(across(1)).min(MOST_POINTS_PER_UNIT);
        [0, 1].map(|side| {
            let middle = vec2(bounds[side][0].x.midpoint(bounds[side][1].x), -bottom.midpoint(top));
            Scale { origin: rects[side].center() - middle * points_per_unit, points_per_unit }
        })
    }

    pub fn place(self, point: Vec2) -> Pos2 {
        self.origin + vec2(point.x, -point.y) * self.points_per_unit
    }

    pub fn point(self, place: Pos2) -> Vec2 {
        Vec2::new(place.x - self.origin.x, self.origin.y - place.y) / self.points_per_unit
    }
}

fn on_screen(degrees: f32) -> egui::Vec2 {
    let direction = direction(degrees);
    vec2(direction.x, -direction.y)
}

/// A piece as it is written, on one line.
pub(super) fn written(text: &str, piece: &WrittenModule) -> String {
    let whole = text.get(piece.bytes.clone()).unwrap_or(&piece.name).split_whitespace().collect::<Vec<_>>().join(" ");
    if piece.role == Role::Repeat { whole.trim_end_matches(['(', ' ']).to_owned() } else { whole }
}

pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most { text.to_owned() } else { text.chars().take(most - 1).chain(['…']).collect() }
}

fn colour_of(limb: &Limb, is_selected: bool) -> Color32 {
    match limb.piece.role {
        _ if is_selected => Color32::WHITE,
        _ if limb.origin == Origin::Context => GREY,
        Role::Segment | Role::Internode | Role::Shape | Role::Sphere => theme::ACCENT,
        Role::Module => Color32::from_rgb(244, 150, 120),
        _ => TURTLE,
    }
}

pub(super) fn paint(painter: &Painter, scale: Scale, limb: &Limb, is_selected: bool) {
    let start = scale.place(limb.start);
    let end = scale.place(limb.end);
    let colour = colour_of(limb, is_selected);
    let along = end - start;
    let thin = Stroke::new(1.5, colour);
    match limb.piece.role {
        Role::Segment | Role::Internode => _ = painter.line_segment([start, end], Stroke::new(4.0, colour)),
        Role::Gap => painter.extend(Shape::dashed_line(&[start, end], thin, 4.0, 4.0)),
        Role::Module => {
            let back = along.normalized() * (0.4 * along.length()).min(14.0);
            painter.line_segment([start, end - back], thin);
            let corners = vec![end, end - back + 0.45 * back.rot90(), end - back - 0.45 * back.rot90()];
            painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE));
        }
        Role::Shape => {
            let margin = |share: f32, side: f32| start + along * share + along.rot90() * side * share * (1.0 - share);
            let shares = || (0..10).map(|tenth| tenth as f32 / 10.0);
            let outline =
                shares().map(|share| margin(share, 0.9)).chain(shares().map(|share| margin(1.0 - share, -0.9)));
            painter.add(Shape::convex_polygon(outline.collect(), colour.gamma_multiply(0.35), thin));
        }
        Role::Sphere => {
            _ = painter.circle(start + along / 2.0, along.length() / 2.0, colour.gamma_multiply(0.35), thin)
        }
        Role::Turn(_) | Role::TurnAround => {
            let turned = limb.turns_by.clamp(-360.0, 360.0);
            let arc = (0..=12).map(|i| start + ARC_RADIUS * on_screen(limb.degrees + turned * i as f32 / 12.0));
            painter.add(Shape::line(arc.collect(), thin));
        }
        Role::Roll(_) => _ = painter.add(Shape::ellipse_stroke(start, vec2(10.0, 4.0), thin)),
        _ => {}
    }
}

/// Places each label where it covers the least of the tree and of the labels before it.
pub(super) struct Labels {
    room: Rect,
    /// Points along the limbs.
    ink: Vec<Pos2>,
    taken: Vec<Rect>,
}

impl Labels {
    pub fn new(tree: &Tree, scale: Scale, room: Rect) -> Self {
        let along =
            |limb: &Limb| [0, 1, 2, 3, 4, 5, 6].map(|sixth| scale.place(limb.start.lerp(limb.end, sixth as f32 / 6.0)));
        Self { room, ink: tree.limbs.iter().flat_map(along).collect(), taken: Vec::new() }
    }

    pub fn paint(&mut self, painter: &Painter, scale: Scale, limb: &Limb, text: &str, is_selected: bool) -> Rect {
        let colour = colour_of(limb, is_selected);
        let galley = painter.layout_no_wrap(shortened(text, MOST_LABEL_CHARACTERS), FontId::monospace(12.0), colour);
        let (anchor, degrees) = match limb.piece.role {
            Role::Turn(_) => {
                let degrees = limb.degrees + limb.turns_by / 2.0;
                (scale.place(limb.start) + ARC_RADIUS * on_screen(degrees), degrees + 90.0)
            }
            _ => (scale.place(limb.start.lerp(limb.end, 0.55)), limb.degrees),
        };
        let half = galley.size() / 2.0 + vec2(3.0, 1.0);
        let beside = |gap: f32, turn: f32| {
            let away = on_screen(degrees + turn);
            let reach = (half.x / away.x.abs()).min(half.y / away.y.abs());
            (Rect::from_center_size(anchor + away * (gap + reach), 2.0 * half), gap)
        };
        let turns = [-90.0, 90.0, -45.0, 45.0, -135.0, 135.0, 0.0, 180.0];
        let places = [8.0, 16.0, 30.0, 50.0].into_iter().flat_map(|gap| turns.map(|turn| beside(gap, turn)));
        let cost = |(rect, gap): &(Rect, f32)| {
            let covered = self.ink.iter().filter(|&&point| rect.expand(4.0).contains(point)).count();
            let overlaps = self.taken.iter().filter(|other| other.intersects(*rect)).count();
            *gap as usize + 40 * covered + 200 * overlaps + 300 * usize::from(!self.room.contains_rect(*rect))
        };
        let (rect, gap) = places.min_by_key(cost).unwrap_or(beside(0.0, 0.0));
        if gap > 10.0 {
            painter.line_segment([anchor, rect.clamp(anchor)], Stroke::new(1.0, colour.gamma_multiply(0.4)));
        }
        if is_selected {
            painter.rect_filled(rect, 3.0, Color32::from_rgb(62, 104, 54));
        }
        painter.galley(rect.center() - galley.size() / 2.0, galley, colour);
        self.taken.push(rect);
        rect
    }
}
