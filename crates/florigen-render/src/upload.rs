//! One scene on the device.

use std::sync::Arc;

use florigen_turtle::Scene;

use crate::gpu::Gpu;
use crate::meshes::{Meshes, ShapeLevels};
use crate::segments::Segments;
use crate::textures::Layers;
use crate::uniforms::MaterialRow;

pub(crate) struct Upload {
    pub scene: Arc<Scene>,
    pub segments: Segments,
    pub meshes: Meshes,
    pub materials: wgpu::Buffer,
    pub layers: Arc<Layers>,
    pub has_clear_parts: bool,
    /// The highest position in the word that draws anything.
    pub last_source: u32,
}

impl Upload {
    /// Shapes and textures are taken over from `previous` where the scenes share them.
    pub fn new(gpu: &Gpu, scene: &Arc<Scene>, previous: Option<Upload>, is_mapped: bool) -> Self {
        let (shapes, layers) = previous.map(|previous| (previous.meshes.shapes, previous.layers)).unzip();
        let shapes = shapes.filter(|known| Arc::ptr_eq(&known.shapes, &scene.shapes));
        let layers = layers.filter(|known| Arc::ptr_eq(&known.textures, &scene.textures));
        let mut rows: Vec<MaterialRow> =
            scene.materials.iter().map(|material| MaterialRow::new(material, scene, is_mapped)).collect();
        rows.resize(rows.len().max(1), bytemuck::Zeroable::zeroed());
        let is_clear = |material: &florigen_turtle::Material| material.front.alpha < 1.0;
        let last_sources = (scene.segments.last().map(|segment| segment.source).into_iter())
            .chain(scene.mesh.vertices.last().map(|vertex| vertex.source))
            .chain(scene.instances.iter().filter_map(|placed| Some(placed.last()?.source)));
        Self {
            scene: scene.clone(),
            segments: Segments::new(gpu, scene),
            meshes: Meshes::new(gpu, scene, shapes.unwrap_or_else(|| Arc::new(ShapeLevels::new(gpu, &scene.shapes)))),
            materials: gpu.buffer(bytemuck::cast_slice(&rows), wgpu::BufferUsages::STORAGE),
            layers: layers.unwrap_or_else(|| Arc::new(Layers::new(gpu, &scene.textures))),
            has_clear_parts: scene.materials.iter().any(is_clear)
                && scene.used_materials().into_iter().any(|used| is_clear(&scene.materials[used as usize])),
            last_source: last_sources.map(|source| source & (u32::MAX >> 1)).max().unwrap_or(0),
        }
    }
}
