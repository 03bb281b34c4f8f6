//! One model's scene set into another's.

use glam::{Mat3, Quat, Vec3};

use super::{Instance, Label, Material, Scene, Segment, Vertex};

/// Where another model stands, and how old it is.
#[derive(Clone, Copy, Debug)]
pub struct Planting {
    /// Which of the model's `plant` declarations it is.
    pub plant: usize,
    /// The share of its life that it has lived.
    pub age: f32,
    pub position: Vec3,
    pub rotation: Quat,
    pub scale: f32,
    pub source: u32,
}

impl Planting {
    /// Adds `plant` to `scene`, which already has its shapes from `first_shape` on, and its textures after `textures_before`.
    pub fn add(&self, plant: &Scene, first_shape: usize, textures_before: u16, scene: &mut Scene) {
        let axes = Mat3::from_quat(self.rotation) * self.scale;
        let source = self.source;
        let first = scene.materials.len() as u32;
        let place = |point: Vec3| self.position + axes * point;
        let retextured = |material: &Material| Material {
            texture: if material.texture == 0 { 0 } else { material.texture + textures_before },
            ..*material
        };
        scene.append_order(plant, first_shape, self.scale, place);
        let form = scene.append_forms(plant);
        scene.materials.extend(plant.materials.iter().map(retextured));
        scene.segments.extend(plant.segments.iter().map(|segment| Segment {
            start: place(segment.start),
            start_radius: segment.start_radius * self.scale,
            end: place(segment.end),
            end_radius: segment.end_radius * self.scale,
            joint: segment.joint.max(0.0),
            materials: segment.materials.map(|material| first + material),
            source,
        }));
        for (own, placed) in scene.instances[first_shape..].iter_mut().zip(&plant.instances) {
            let moved = |one: &Instance| Instance {
                axes: axes * one.axes,
                position: place(one.position),
                material: first + one.material,
                source,
                form: form(one.form),
            };
            own.extend(placed.iter().map(moved));
        }
        scene.mesh.append(&plant.mesh, |vertex| Vertex {
            position: place(vertex.position),
            normal: self.rotation * vertex.normal,
            material: first + vertex.material,
            source,
            ..*vertex
        });
        scene.labels.extend(plant.labels.iter().map(|label| Label {
            position: place(label.position),
            material: first + label.material,
            ..label.clone()
        }));
        if !plant.bounds.is_empty() {
            scene.bounds = scene.bounds.union(plant.bounds.corners().into_iter().map(place).collect());
        }
        scene.drawn_segments += plant.drawn_segments;
    }
}
