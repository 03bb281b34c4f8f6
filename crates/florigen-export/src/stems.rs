//! Segments as the files have them: with the radii of their smooth axes, and with a place on the bark.

use std::f32::consts::TAU;

use florigen_scene::{Girth, LineStyle, Material, Mesh, Scene, Segment, Vertex};
use florigen_shapes::Bark;
use glam::{Mat3, Quat, Vec2, Vec3};

use crate::palette::Ground;

#[derive(Clone, Copy)]
pub(crate) struct Stem {
    pub segment: Segment,
    /// For smooth wood: where it starts to narrow to a tip, and half way from there to its end. If no tip is near, both
    /// are at its end.
    pub taper: Option<[Girth; 2]>,
    /// It takes y along the stem, and z to where u starts, or to the side that a ribbon faces.
    pub rotation: Quat,
    pub ground: Ground,
    /// The tiles of bark round it and along it, and v at its start.
    pub tiles: Vec2,
    first_v: f32,
}

/// One for each segment. `plant_size` decides which are thick enough for bark.
pub(crate) fn stems(scene: &Scene, towards_eye: Vec3, plant_size: f32) -> Vec<Stem> {
    let is_smooth = scene.line_style == LineStyle::Cylinder && !scene.is_jointed;
    let mut axes = if is_smooth { scene.wood() } else { Vec::new() }.into_iter();
    let stem = |&own: &Segment| {
        let ground = if scene.line_style == LineStyle::Pixel { Ground::Line } else { Ground::Stem(None) };
        let taper = is_smooth.then_some([Girth { share: 1.0, radius: own.end_radius }; 2]);
        let plain =
            |side| Stem { segment: own, taper, rotation: facing(&own, side), ground, tiles: Vec2::ONE, first_v: 0.0 };
        let Some(wood) = (own.start != own.end).then(|| axes.next()).flatten() else { return plain(towards_eye) };
        let mut stem = plain(wood.surface.side);
        stem.segment.start_radius = wood.surface.radius_at(0.0);
        stem.segment.end_radius = wood.surface.radius_at(1.0);
        let shares = [wood.surface.tip_start(), wood.surface.tip_start().midpoint(1.0)];
        stem.taper = Some(shares.map(|share| Girth { share, radius: wood.surface.radius_at(share) }));
        let material = &scene.materials[own.materials[0] as usize];
        let full_width = material.full_bark_width(plant_size);
        if let Some(bark) = bark_of(material, 2.0 * wood.radius() / full_width) {
            let tile = bark.tile() * full_width;
            let around = (TAU * wood.radius() / tile.x).log2().round().max(0.0).exp2();
            stem.ground = Ground::Stem(Some(bark));
            stem.tiles = Vec2::new(around, own.start.distance(own.end) / tile.y);
            stem.first_v = (wood.distance / tile.y).fract();
        }
        stem
    };
    scene.segments.iter().map(stem).collect()
}

fn facing(segment: &Segment, side: Vec3) -> Quat {
    let along = (segment.end - segment.start).normalize_or(Vec3::Y);
    let across = along.cross(side).normalize_or(along.any_orthonormal_vector());
    Quat::from_mat3(&Mat3::from_cols(across, along, across.cross(along))).normalize()
}

/// On screen the old bark fades in as a stem thickens. Here it starts half way.
fn bark_of(material: &Material, share_of_width: f32) -> Option<Bark> {
    let Vec3 { x: smooth, y: fissured, z: papery } = material.bark;
    match share_of_width {
        _ if smooth + fissured + papery < 0.5 => None,
        0.28.. if papery > fissured.max(smooth) => Some(Bark::Papery),
        0.62.. if fissured >= smooth => Some(Bark::Fissured),
        _ => Some(Bark::Smooth),
    }
}

impl Stem {
    pub fn girths(&self) -> &[Girth] {
        self.taper.as_slice().as_flattened()
    }

    /// Its triangles before they are turned and moved into place, with one tile of bark and a ring for each of `girths`.
    pub fn upright(&self, style: LineStyle, girths: &[Girth], mesh: &mut Mesh) {
        let mut upright = self.segment;
        (upright.start, upright.end) = (Vec3::ZERO, Vec3::Y * upright.start.distance(upright.end));
        match style {
            LineStyle::Cylinder => upright.tessellate_through(girths, mesh),
            _ => upright.tessellate(style, Vec3::Z, mesh),
        }
    }

    pub fn tessellate(&self, style: LineStyle, mesh: &mut Mesh) {
        let first = mesh.vertices.len();
        let is_between_ends = |girth: &Girth| 0.0 < girth.share && girth.share < 1.0;
        let girths: Vec<Girth> = self.girths().iter().copied().filter(is_between_ends).collect();
        self.upright(style, &girths, mesh);
        for Vertex { position, normal, uv, .. } in &mut mesh.vertices[first..] {
            *position = self.segment.start + self.rotation * *position;
            *normal = self.rotation * *normal;
            *uv = *uv * self.tiles + Vec2::Y * self.first_v;
        }
    }
}
