//! Drawing a scene's labels, with `shaders/label.wgsl`: a rectangle for each letter, cut from an atlas.

use std::collections::BTreeSet;

use ab_glyph::{Font, ScaleFont};
use bytemuck::{Pod, Zeroable};
use florigen_scene::Scene;
use glam::{Vec2, Vec3};

use crate::batch::Batches;
use crate::buffers::{IndexedMesh, Instances};
use crate::gpu::Gpu;
use crate::pipelines::{Layouts, Primitive};
use crate::text::FONT;

const LABEL_PIXELS: f32 = 15.0;
/// More than this could not be read anyway.
const MOST_LETTERS: usize = 200_000;
/// Letters that would overfill an atlas of about this side are magnified instead.
const ATLAS_SIDE: f32 = 1800.0;

pub(crate) const LAYOUT: [Option<wgpu::VertexBufferLayout<'static>>; 2] = [
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Vec2>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x2],
    }),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Letter>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![1 => Float32x3, 2 => Float32x3, 3 => Float32x4, 4 => Float32x4, 5 => Uint32],
    }),
];

/// The shader's `Letter`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Letter {
    anchor: Vec3,
    colour: Vec3,
    /// Its corner and size in pixels, from the anchor, with y down.
    rectangle: [Vec2; 2],
    /// Its corner and size in the atlas, from 0 to 1.
    cell: [Vec2; 2],
    /// The position of its label among the scene's.
    label: u32,
}

pub(crate) struct Labels {
    /// The factor on their size that they were made for.
    pub scale: f32,
    atlas: wgpu::BindGroup,
    square: IndexedMesh,
    letters: Instances,
}

impl Labels {
    /// `None` if there is nothing to write.
    pub fn new(gpu: &Gpu, layouts: &Layouts, scene: &Scene, scale: f32) -> Option<Self> {
        let written = (0..).zip(&scene.labels).flat_map(|(number, label)| {
            let letters = label.text.chars().filter(|letter| !letter.is_control());
            letters.enumerate().map(move |(column, letter)| (number, label, column, letter))
        });
        let written = written.take(MOST_LETTERS);
        let alphabet: Vec<char> = BTreeSet::from_iter(written.clone().map(|(.., letter)| letter)).into_iter().collect();
        let atlas = Atlas::new(&alphabet, LABEL_PIXELS * scale)?;
        let letters: Vec<Letter> = written
            .map(|(number, label, column, letter)| {
                let corner = Vec2::new(column as f32 * atlas.advance, 0.0) - atlas.pen;
                let cell = [atlas.corner(alphabet.partition_point(|&known| known < letter)), atlas.cell];
                Letter {
                    anchor: label.position,
                    colour: scene.materials[label.material as usize].front.diffuse,
                    rectangle: [corner, atlas.cell].map(|texels| texels * atlas.magnification),
                    cell: cell.map(|texels| texels / atlas.size),
                    label: number,
                }
            })
            .collect();
        let sides = atlas.size.as_uvec2().to_array();
        let view = gpu.table("letters", &sides, wgpu::TextureFormat::R8Unorm, &atlas.coverage);
        Some(Self {
            scale,
            atlas: gpu.bind("letters", &layouts.image, &[wgpu::BindingResource::TextureView(&view)]),
            square: IndexedMesh::new(gpu, &[Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y], &[[0, 1, 2], [0, 2, 3]]),
            letters: Instances::new(gpu, &letters, |_| 1.0, |_| 0.0),
        })
    }

    pub fn add_to(&self, batches: &mut Batches<'_>, scene_group: &wgpu::BindGroup) {
        batches.groups = vec![scene_group.clone(), self.atlas.clone()];
        batches.add(Primitive::Label, &self.square, &self.letters, 0.0..f32::INFINITY);
    }
}

/// Letters in a grid of equal cells, which the font's fixed width allows. Lengths are in texels.
struct Atlas {
    coverage: Vec<u8>,
    size: Vec2,
    columns: usize,
    cell: Vec2,
    /// Where the baseline starts within a cell.
    pen: Vec2,
    advance: f32,
    /// Pixels for each texel.
    magnification: f32,
}

impl Atlas {
    fn new(alphabet: &[char], pixels: f32) -> Option<Atlas> {
        /// The margin keeps the filter from reaching a neighbour, and holds strokes that overhang.
        const MARGIN: f32 = 2.0;
        let columns = alphabet.len().checked_sub(1)?.isqrt() + 1;
        let height = pixels.min(ATLAS_SIDE / columns as f32).max(1.0);
        let font = FONT.as_ref()?.as_scaled(height);
        let advance = font.h_advance(font.glyph_id('0')).round();
        let pen = Vec2::new(MARGIN, MARGIN + font.ascent().ceil());
        let cell = pen + Vec2::new(advance, -font.descent().floor()) + MARGIN;
        let size = cell * columns as f32;
        let coverage = vec![0; size.element_product() as usize];
        let mut atlas = Atlas { coverage, size, columns, cell, pen, advance, magnification: pixels / height };
        for (index, &letter) in alphabet.iter().enumerate() {
            let Some(outline) = font.outline_glyph(font.scaled_glyph(letter)) else { continue };
            let corner = atlas.corner(index);
            let offset = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                let within = pen + Vec2::new(offset.x + x as f32, offset.y + y as f32);
                if within.cmpge(Vec2::ZERO).all() && within.cmplt(cell).all() {
                    let texel = (corner + within).as_uvec2();
                    atlas.coverage[(texel.y * size.x as u32 + texel.x) as usize] = (255.0 * coverage + 0.5) as u8;
                }
            });
        }
        Some(atlas)
    }

    fn corner(&self, index: usize) -> Vec2 {
        Vec2::new((index % self.columns) as f32, (index / self.columns) as f32) * self.cell
    }
}
