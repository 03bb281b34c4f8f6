//! The size and place of a plant's parts.

use std::collections::HashMap;
use std::f32::consts::PI;
use std::hash::Hash;

use florigen_turtle::{LineStyle, Scene};
use glam::Vec3;

use crate::surface::area;

/// What can be measured on all that one part draws, in the model's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// Where its first segment starts; without any, where its first organ or polygon does.
    pub start: Vec3,
    /// Where its last segment ends; without any, its farthest point from `start`.
    pub end: Vec3,
    /// At the start of its first segment, unless that is a line of pixel width.
    pub radius: Option<f32>,
    /// Round its segments, and on one side of everything else.
    pub area: f32,
}

/// Measures each part of a scene. `part_of` says which one a `source` number belongs to.
pub fn measure<K: Hash + Eq>(scene: &Scene, part_of: impl Fn(u32) -> Option<K>) -> HashMap<K, Measures> {
    // Each with whether it has segments.
    let mut parts = HashMap::<K, (Measures, bool)>::new();
    let at = |start: Vec3| Measures { start, end: start, radius: None, area: 0.0 };
    for segment in &scene.segments {
        let Some(part) = part_of(segment.source) else { continue };
        let radii = [segment.start_radius, segment.end_radius].map(f32::abs);
        let radius = (scene.line_style != LineStyle::Pixel).then_some(radii[0]);
        let (own, _) = parts.entry(part).or_insert((Measures { radius, ..at(segment.start) }, true));
        let length = segment.start.distance(segment.end);
        own.end = segment.end;
        own.area += match scene.line_style {
            LineStyle::Cylinder => PI * (radii[0] + radii[1]) * length.hypot(radii[0] - radii[1]),
            LineStyle::Ribbon => (radii[0] + radii[1]) * length,
            _ => 0.0,
        };
    }
    let mut add = |source: u32, start: Vec3, faces: &mut dyn Iterator<Item = [Vec3; 3]>| {
        let Some(part) = part_of(source) else { return };
        let (own, has_segments) = parts.entry(part).or_insert((at(start), false));
        for face in faces {
            own.area += area(face);
            for corner in face.into_iter().filter(|_| !*has_segments) {
                if corner.distance_squared(own.start) > own.end.distance_squared(own.start) {
                    own.end = corner;
                }
            }
        }
    };
    let meshes = scene.organ_meshes();
    for (shape, organ) in scene.numbered_organs() {
        let mesh = meshes.of(shape, organ, 0);
        let mut faces = mesh.faces().map(|face| face.map(|corner| organ.position + organ.axes * corner));
        add(organ.source, organ.position, &mut faces);
    }
    for (triangle, face) in scene.mesh.triangles.iter().zip(scene.mesh.faces()) {
        add(scene.mesh.vertices[triangle[0] as usize].source, face[0], &mut [face].into_iter());
    }
    parts.into_iter().map(|(part, (measures, _))| (part, measures)).collect()
}
