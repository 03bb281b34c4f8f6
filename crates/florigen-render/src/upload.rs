//! Scenes on the device.

use std::sync::{Arc, Weak};

use florigen_scene::{Scene, SkyGrid};

use crate::gpu::Gpu;
use crate::labels::Labels;
use crate::meshes::{Meshes, Shapes};
use crate::pipelines::Layouts;
use crate::segments::Segments;
use crate::textures::Layers;
use crate::uniforms::material_table;

/// A viewer goes back and forth between a plant, its coarse copy, its scenery and a thumbnail.
const MOST_KEPT: usize = 4;
/// The limit on the scenes that are kept although the latest picture did not use them.
const MOST_SPARE_BYTES: usize = 128 << 20;

pub(crate) struct Upload {
    /// It is weak, so that the renderer never keeps a large plant in memory.
    scene: Weak<Scene>,
    /// It is different for each upload.
    pub serial: u64,
    bytes: usize,
    pub segments: Segments,
    pub meshes: Meshes,
    pub materials: wgpu::TextureView,
    pub layers: Arc<Layers>,
    pub lifts: wgpu::Buffer,
    /// Which kinds of bark its materials have.
    pub barks: [bool; 3],
    pub is_textured: bool,
    /// Whether any material blends two images, or one with none.
    pub is_fading: bool,
    pub has_clear_parts: bool,
    /// The highest position in the word that draws anything.
    pub last_source: u32,
    sky: Option<(SkyGrid, wgpu::TextureView)>,
    pub labels: Option<Labels>,
}

impl Upload {
    /// Shapes and textures are shared with the `others` where the scenes share them.
    fn new(gpu: &Gpu, scene: &Arc<Scene>, serial: u64, others: &[Upload]) -> Self {
        let shapes = (others.iter().map(|other| &other.meshes.shapes))
            .find(|known| Arc::ptr_eq(&known.source, &scene.shapes))
            .map_or_else(|| Arc::new(Shapes::new(gpu, &scene.shapes)), Arc::clone);
        let layers = (others.iter().map(|other| &other.layers))
            .find(|known| Arc::ptr_eq(&known.textures, &scene.textures))
            .map_or_else(|| Arc::new(Layers::new(gpu, &scene.textures)), Arc::clone);
        let is_clear = |material: &florigen_scene::Material| material.front.alpha < 1.0;
        let last_sources = (scene.segments.last().map(|segment| segment.source).into_iter())
            .chain(scene.mesh.vertices.last().map(|vertex| vertex.source))
            .chain(scene.instances.iter().filter_map(|placed| Some(placed.last()?.source)));
        Self {
            scene: Arc::downgrade(scene),
            serial,
            bytes: scene.bytes(),
            segments: Segments::new(gpu, scene),
            meshes: Meshes::new(gpu, scene, shapes),
            materials: material_table(gpu, scene),
            layers,
            lifts: gpu.buffer("lifts", bytemuck::cast_slice(&scene.lifts), wgpu::BufferUsages::STORAGE),
            barks: [0, 1, 2].map(|kind| kind == 0 || scene.materials.iter().any(|material| material.bark[kind] > 0.0)),
            is_textured: !scene.textures.is_empty(),
            is_fading: scene.materials.iter().any(|material| !material.textures().is_pure()),
            has_clear_parts: scene.materials.iter().any(is_clear)
                && scene.used_materials().into_iter().any(|used| is_clear(&scene.materials[used as usize])),
            last_source: last_sources.map(|source| source & !Scene::LEAVING).max().unwrap_or(0),
            sky: None,
            labels: None,
        }
    }

    fn is_of(&self, scene: &Arc<Scene>) -> bool {
        self.scene.as_ptr() == Arc::as_ptr(scene)
    }

    /// How much of the sky each cell of the grid sees.
    pub fn sky(&mut self, gpu: &Gpu, scene: &Scene, grid: SkyGrid) -> wgpu::TextureView {
        self.sky.take_if(|(known, _)| *known != grid);
        let make = || gpu.table("sky", &grid.cells.to_array(), wgpu::TextureFormat::R8Unorm, &grid.visibility(scene));
        self.sky.get_or_insert_with(|| (grid, make())).1.clone()
    }

    pub fn set_label_scale(&mut self, gpu: &Gpu, layouts: &Layouts, scene: &Scene, scale: f32) {
        if self.labels.as_ref().is_none_or(|labels| labels.scale != scale) {
            self.labels = Labels::new(gpu, layouts, scene, scale);
        }
    }
}

/// The scenes that were drawn last, the latest first.
#[derive(Default)]
pub(crate) struct Uploads {
    pub kept: Vec<Upload>,
    made: u64,
}

impl Uploads {
    /// Puts these scenes first, in this order, and gives the bytes that had to be sent.
    pub fn bring_forward(&mut self, gpu: &Gpu, scenes: &[&Arc<Scene>]) -> usize {
        let mut sent = 0;
        for scene in scenes.iter().rev() {
            let upload = match self.kept.iter().position(|upload| upload.is_of(scene)) {
                Some(index) => self.kept.remove(index),
                None => {
                    self.made += 1;
                    sent += scene.bytes();
                    Upload::new(gpu, scene, self.made, &self.kept)
                }
            };
            self.kept.insert(0, upload);
        }
        let mut spare_bytes = 0;
        self.kept.retain(|upload| {
            if scenes.iter().any(|scene| upload.is_of(scene)) {
                return true;
            }
            spare_bytes += upload.bytes;
            upload.scene.strong_count() > 0 && spare_bytes <= MOST_SPARE_BYTES
        });
        self.kept.truncate(MOST_KEPT);
        sent
    }
}
