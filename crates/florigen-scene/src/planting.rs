//! One model's scene set into another's.

use glam::{Mat3, Quat, Vec3};

use crate::{Instance, Label, Material, Node, Scene, Segment, Tree, Vertex};

/// Where another model stands, and how old it is.
#[derive(Clone, Copy, Debug)]
pub struct Planting {
    /// Which of the model's `plant` declarations it is.
    pub plant: usize,
    /// The share of its life that it has lived.
    pub age: f32,
    /// Where its origin lies.
    pub position: Vec3,
    /// How it is turned.
    pub rotation: Quat,
    /// How much it is magnified.
    pub scale: f32,
    /// The position in the word of the module that placed it.
    pub source: u32,
    /// The node that carries it.
    pub node: u32,
}

/// How many of each a model has before those of another that it places.
#[derive(Clone, Copy, Debug)]
pub struct PlantOffsets {
    /// Its number of shapes.
    pub shapes: usize,
    /// Its number of textures.
    pub textures: u16,
    /// Its number of named materials.
    pub material_names: u16,
}

impl Planting {
    /// Adds `plant` to `scene`, which already has its shapes, textures and names.
    pub fn add(&self, plant: &Scene, offsets: PlantOffsets, scene: &mut Scene) {
        let first_shape = offsets.shapes;
        let axes = Mat3::from_quat(self.rotation) * self.scale;
        let source = self.source;
        let first = scene.materials.len() as u32;
        let place = |point: Vec3| self.position + axes * point;
        let renumbered = |material: &Material| {
            let mut material = material.with_textures(material.textures().after(offsets.textures));
            material.name = material.name.after(offsets.material_names);
            material
        };
        let last_node = scene.tree.nodes.len() as u32 - 1;
        // What stands on the plant's own ground is carried by the node that the plant is placed on.
        let node = |number: u32| if number == Tree::GROUND { self.node } else { last_node + number };
        let carrier_depth = scene.tree.node(self.node).depth;
        scene.tree.nodes.extend(plant.tree.nodes[1..].iter().map(|added| {
            let rotation = self.rotation * added.rotation();
            let mut placed = Node::new(node(added.parent), source, place(added.start), place(added.end), rotation);
            placed.depth = carrier_depth + added.depth;
            placed.radius = added.radius * self.scale;
            placed
        }));
        scene.tree.organs += plant.tree.organs;
        scene.append_tubes_and_sheets(plant, self.scale, place, node);
        let form = scene.append_forms(plant);
        scene.materials.extend(plant.materials.iter().map(renumbered));
        scene.segments.extend(plant.segments.iter().map(|segment| Segment {
            start: place(segment.start),
            start_radius: segment.start_radius * self.scale,
            end: place(segment.end),
            end_radius: segment.end_radius * self.scale,
            joint: segment.joint.max(0.0),
            materials: segment.materials.map(|material| first + material),
            source,
            node: node(segment.node),
        }));
        for (organs, placed) in scene.instances[first_shape..].iter_mut().zip(&plant.instances) {
            let moved = |one: &Instance| Instance {
                axes: axes * one.axes,
                position: place(one.position),
                material: first + one.material,
                source,
                form: form(one.form),
                node: node(one.node),
            };
            organs.extend(placed.iter().map(moved));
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
