//! Which parts of the window differ from the last frame.
//!
//! egui describes the whole window in every frame. Here the window is cut into square cells, and each cell gets a hash
//! of the triangles that touch it, in order. A cell whose hash is unchanged looks the same. A new picture of the plant
//! is kept out of the hashes and damages exactly its own rectangle, so the panels beside it are not drawn again.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use egui::epaint::{ClippedPrimitive, Mesh, Primitive};
use egui::{Rect, TextureId, pos2};
use rustc_hash::FxBuildHasher;

use crate::image::Image;

const CELL: i32 = 32;
/// Each area is a walk through all triangles, so beyond this many, those of a row are joined.
const MOST_AREAS: usize = 24;

/// A rectangle of whole pixels, from `min` up to but not including `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Area {
    pub min: [i32; 2],
    pub max: [i32; 2],
}

impl Area {
    pub fn of_size(size: [u32; 2]) -> Area {
        Area { min: [0; 2], max: size.map(|side| side as i32) }
    }

    /// It is rounded as egui-wgpu rounds a clip rectangle.
    fn nearest(points: Rect, pixels_per_point: f32) -> Area {
        let pixel = |point: egui::Pos2| [point.x, point.y].map(|along| (along * pixels_per_point).round() as i32);
        Area { min: pixel(points.min), max: pixel(points.max) }
    }

    pub fn in_points(self, pixels_per_point: f32) -> Rect {
        let [min, max] = [self.min, self.max].map(|[x, y]| pos2(x as f32, y as f32) / pixels_per_point);
        Rect { min, max }
    }

    pub fn intersection(self, other: Area) -> Option<Area> {
        let min = [0, 1].map(|axis| self.min[axis].max(other.min[axis]));
        let max = [0, 1].map(|axis| self.max[axis].min(other.max[axis]));
        (min[0] < max[0] && min[1] < max[1]).then_some(Area { min, max })
    }

    pub fn holds(self, other: Area) -> bool {
        self.intersection(other) == Some(other)
    }
}

pub(super) enum Content {
    /// A mesh, with the area that each triangle touches, if it shows at all.
    Mesh(Mesh, Vec<Option<Area>>),
    /// An image, with the rectangle that it is stretched over.
    Image(Arc<Image>, Rect),
}

pub(super) struct Layer {
    pub clip: Area,
    pub content: Content,
}

/// Enough of a frame to tell where another differs from it.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Fingerprint {
    size: [u32; 2],
    cells: Vec<u64>,
    /// Where each image shows, and its serial number.
    images: Vec<(Area, u64)>,
}

/// All that the window shows at one moment, from the back to the front.
pub(super) struct DisplayList {
    pub size: [u32; 2],
    pub pixels_per_point: f32,
    pub layers: Vec<Layer>,
    pub fingerprint: Fingerprint,
}

impl DisplayList {
    /// `revision` tells one content of a texture from another.
    pub fn new(
        primitives: Vec<ClippedPrimitive>,
        size: [u32; 2],
        pixels_per_point: f32,
        revision: impl Fn(TextureId) -> u64,
    ) -> DisplayList {
        let [columns, rows] = size.map(|side| side.div_ceil(CELL as u32) as usize);
        let cells = vec![pixels_per_point.to_bits().into(); columns * rows];
        let mut fingerprint = Fingerprint { size, cells, images: Vec::new() };
        let mut layers = Vec::new();
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Some(clip) = Area::nearest(clip_rect, pixels_per_point).intersection(Area::of_size(size)) else {
                continue;
            };
            match primitive {
                Primitive::Mesh(mesh) => {
                    let areas = fingerprint.add_mesh(&mesh, clip, pixels_per_point, revision(mesh.texture_id));
                    layers.push(Layer { clip, content: Content::Mesh(mesh, areas) });
                }
                Primitive::Callback(callback) => {
                    let whole = Area::nearest(callback.rect, pixels_per_point);
                    if let (Ok(image), Some(clip)) = (callback.callback.downcast::<Image>(), whole.intersection(clip)) {
                        fingerprint.add(clip, whole);
                        fingerprint.images.push((clip, image.serial));
                        layers.push(Layer { clip, content: Content::Image(image, callback.rect) });
                    }
                }
            }
        }
        DisplayList { size, pixels_per_point, layers, fingerprint }
    }
}

impl Fingerprint {
    fn columns(&self) -> usize {
        self.size[0].div_ceil(CELL as u32) as usize
    }

    fn add_mesh(&mut self, mesh: &Mesh, clip: Area, pixels_per_point: f32, revision: u64) -> Vec<Option<Area>> {
        let add_triangle = |corners: &[u32; 3]| {
            let vertices = corners.map(|corner| mesh.vertices[corner as usize]);
            let bounds = Rect::from_points(&vertices.map(|vertex| vertex.pos)) * pixels_per_point;
            // A triangle covers only pixels whose centres are within it.
            let pixel = |point: egui::Pos2, margin: f32| [point.x, point.y].map(|along| (along + margin) as i32);
            let area = Area { min: pixel(bounds.min, 0.4), max: pixel(bounds.max, 0.6) }.intersection(clip)?;
            self.add(area, (bytemuck::cast_slice::<_, u8>(&vertices), area, revision));
            Some(area)
        };
        mesh.indices.as_chunks().0.iter().map(add_triangle).collect()
    }

    fn add(&mut self, area: Area, what: impl Hash) {
        let hash = FxBuildHasher.hash_one((area, what));
        let columns = self.columns();
        let [across, down] =
            [0, 1].map(|axis| (area.min[axis] / CELL) as usize..=((area.max[axis] - 1) / CELL) as usize);
        for row in down {
            for cell in &mut self.cells[row * columns..][across.clone()] {
                *cell = FxBuildHasher.hash_one((*cell, hash));
            }
        }
    }

    pub fn has_same_images(&self, other: &Fingerprint) -> bool {
        self.images == other.images
    }

    /// Areas that cover every pixel in which this frame differs from an earlier one. They may overlap.
    pub fn damage_since(&self, earlier: &Fingerprint) -> Vec<Area> {
        let window = Area::of_size(self.size);
        if self.size != earlier.size {
            return vec![window];
        }
        let mut areas = self.changed_cells(earlier, false);
        if areas.len() > MOST_AREAS {
            areas = self.changed_cells(earlier, true);
        }
        let mut areas: Vec<Area> = areas.into_iter().filter_map(|area| area.intersection(window)).collect();
        for (index, image) in self.images.iter().enumerate() {
            if earlier.images.get(index) != Some(image) && !areas.iter().any(|area| area.holds(image.0)) {
                areas.retain(|&area| !image.0.holds(area));
                areas.push(image.0);
            }
        }
        areas
    }

    /// Runs of changed cells, each joined to an equal run just above it.
    fn changed_cells(&self, earlier: &Fingerprint, joins_rows: bool) -> Vec<Area> {
        let mut areas = Vec::<Area>::new();
        let columns = self.columns().max(1);
        for (row, (now, before)) in (0..).zip(self.cells.chunks(columns).zip(earlier.cells.chunks(columns))) {
            let changed: Vec<i32> = (0..columns).filter(|&i| now[i] != before[i]).map(|i| i as i32).collect();
            for run in changed.chunk_by(|a, b| joins_rows || a + 1 == *b) {
                let left = run[0] * CELL;
                let right = (run[run.len() - 1] + 1) * CELL;
                let top = row * CELL;
                match areas.iter_mut().find(|area| area.min[0] == left && area.max == [right, top]) {
                    Some(above) => above.max[1] += CELL,
                    None => areas.push(Area { min: [left, top], max: [right, top + CELL] }),
                }
            }
        }
        areas
    }
}
