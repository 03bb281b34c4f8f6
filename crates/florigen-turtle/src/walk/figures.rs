//! What the turtle gathers over several commands: polygons, tubes and its own patches.

use glam::DQuat;

use super::Turtle;
use super::command::Extended;
use super::forward::texture_advance;
use crate::mark::{Canvas, Corner, Figure, Motion, Section, Spot};
use crate::pose::{roll_between, swung_to};

const DEFAULT_STRIPS: u16 = 4;
const MAX_STRIPS: f32 = 256.0;

/// A `{` whose `}` has not come yet.
pub(super) struct OpenFigure {
    /// cpfg's number: 0 polygon; 1 and 2 open and closed Hermite tube; 3 and 4 open and closed B-spline tube.
    kind: u8,
    strips: u16,
    /// Among the turtle's corners for a tube, and among its spots for a polygon.
    first_corner: usize,
    /// The turtle's rotation at a polygon's first corner.
    frame: DQuat,
}

pub(super) struct Patch {
    basis: u8,
    corners: [Option<Corner>; 16],
}

fn strips(given: Option<f32>) -> u16 {
    given.map_or(DEFAULT_STRIPS, |strips| (strips.min(MAX_STRIPS) as u16).max(1))
}

impl<C: Canvas> Turtle<'_, C> {
    fn corner(&self, strips: u16) -> Corner {
        let settings = self.settings();
        let section = Section {
            radius: self.state.width / 2.0,
            paint: self.paint(),
            contour: settings.contour,
            sides: settings.sides,
            strips,
            roll: 0.0,
            axis_tangents: settings.axis_tangents,
            radius_tangents: settings.radius_tangents,
            tangents_scale: settings.tangents_scale,
            along: settings.along,
        };
        Corner { pose: self.state.pose, section, point: 0, node: self.state.node }
    }

    pub(super) fn open_figure(&mut self, parameters: &[f32]) {
        self.end_taper();
        let kind = parameters.first().map_or(0, |&kind| kind as u8);
        self.figures.push(OpenFigure {
            kind,
            strips: strips(parameters.get(1).copied()),
            first_corner: if matches!(kind, 1..=4) { self.corners.len() } else { self.spots.len() },
            frame: DQuat::IDENTITY,
        });
        self.moved(Motion::OpenPolygon);
    }

    #[inline]
    pub(super) fn add_vertex(&mut self) {
        let mut paint = self.paint();
        let Some(figure) = self.figures.last_mut() else { return };
        if let OpenFigure { kind: kind @ 1..=4, strips, first_corner, .. } = *figure {
            return self.add_control_point(kind, strips, first_corner);
        }
        match self.spots.get(figure.first_corner) {
            None => figure.frame = self.state.pose.rotation,
            Some(first) if figure.kind == 0 && !self.setup.interpolates_colours => paint = first.paint,
            Some(_) => {}
        }
        let paint = self.setup.polygon_paint.filter(|_| figure.kind == 0 && self.tints.is_none()).unwrap_or(paint);
        let point = self.canvas.point(self.source);
        self.spots.push(Spot { position: self.state.pose.position, paint, point });
    }

    #[inline(never)]
    fn add_control_point(&mut self, kind: u8, strips: u16, first_corner: usize) {
        let corner = self.corner(strips);
        let previous = self.corners[first_corner..].last().copied();
        let corner = match kind {
            1 | 2 => self.reach(previous.as_ref(), corner),
            _ => Corner { point: self.canvas.point(self.source), ..corner },
        };
        self.corners.push(corner);
    }

    /// Whether it was a tube.
    pub(super) fn close_figure(&mut self) -> bool {
        self.end_taper();
        let Some(figure) = self.figures.pop() else { return false };
        if !matches!(figure.kind, 1..=4) {
            self.canvas.polygon(self.origin(), figure.frame, &self.spots[figure.first_corner..]);
            self.spots.truncate(figure.first_corner);
            return false;
        }
        let corners = &self.corners[figure.first_corner..];
        match (figure.kind, corners) {
            (2, [first, .., last]) => self.canvas.figure(self.origin(), Figure::Span, &[*last, *first]),
            (1 | 2, _) => {}
            _ => self.canvas.figure(self.origin(), Figure::Spline { closed: figure.kind == 4 }, corners),
        }
        self.corners.truncate(figure.first_corner);
        true
    }

    pub(super) fn start_tube(&mut self) {
        let corner = self.reach(None, self.corner(DEFAULT_STRIPS));
        self.settings_mut().tube = Some(corner);
        self.state.is_in_tube = true;
    }

    pub(super) fn continue_tube(&mut self, given_strips: Option<f32>, ends: bool) {
        let Some(previous) = self.settings().tube else { return };
        let corner = self.reach(Some(&previous), self.corner(strips(given_strips)));
        self.settings_mut().along = corner.section.along;
        self.settings_mut().tube = (!ends).then_some(corner);
        self.state.is_in_tube = !ends;
    }

    /// Takes a tube on to `corner`, carrying over the frame of its rings and its texture.
    fn reach(&mut self, previous: Option<&Corner>, mut corner: Corner) -> Corner {
        if let Some(previous) = previous {
            if !self.setup.twists_tubes {
                let carried = swung_to(previous.ring_rotation(), corner.pose.heading());
                corner.section.roll = roll_between(corner.pose.rotation, carried) as f32;
            }
            let length = previous.pose.position.distance(corner.pose.position) as f32;
            let texture = self.palette.materials[previous.section.paint as usize].mapped_texture();
            let width = previous.section.radius + corner.section.radius;
            corner.section.along = previous.section.along + texture_advance(self.setup, texture, length, width);
        }
        self.canvas.tube(self.origin(), previous, &mut corner);
        self.state.node = corner.node;
        corner
    }

    pub(super) fn patch(&mut self, command: Extended, parameters: &[f32]) {
        let Some((&id, rest)) = parameters.split_first() else { return };
        let id = id as i32;
        match (command, rest) {
            (Extended::StartPatch, _) => {
                self.patches
                    .insert(id, Patch { basis: rest.first().map_or(1, |&basis| basis as u8), corners: [None; 16] });
            }
            (Extended::PatchPoint, &[row, column, ..])
                if [row, column].iter().all(|index| (0.0..4.0).contains(index)) =>
            {
                let corner = Corner { point: self.canvas.point(self.source), ..self.corner(1) };
                let patch = self.patches.entry(id).or_insert(Patch { basis: 1, corners: [None; 16] });
                patch.corners[4 * row as usize + column as usize] = Some(corner);
            }
            (Extended::DrawPatch, _) => {
                let paint = self.surface_paint(0);
                let Some(patch) = self.patches.get(&id) else { return };
                let Some(mut corners) = patch.corners.iter().copied().collect::<Option<Vec<Corner>>>() else { return };
                corners.iter_mut().for_each(|corner| corner.section.paint = paint);
                let steps = [0, 1].map(|i| rest.get(i).map_or(5, |&steps| (steps as u8).clamp(1, 10)));
                self.canvas.figure(self.origin(), Figure::Patch { basis: patch.basis, steps }, &corners);
            }
            _ => {}
        }
    }
}
