//! A blade has two kinds of texture coordinates. An image is stretched to its outline, with u across each row and v
//! along the outline. Its veins and the colour of its base lie on it flat, with u and v in the box around it.
//!
//! A mesh holds only one kind. Its vertices form an even grid in the stretched coordinates, so the same vertices of the
//! blade without an image are a table of the flat ones.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use crate::{Blade, Mesh, Shape, Source, Venation};

/// The table is made at this level of detail, which is fine enough for a close-up.
const LEVEL: i32 = 1;

/// From a blade's stretched coordinates to its flat ones.
pub struct FlatMapping {
    /// How many cells the grid has along u and along v.
    cells: UVec2,
    /// At the corners of the cells, with u running fastest.
    flat: Vec<Vec2>,
}

impl FlatMapping {
    fn new(stretched: &Mesh, plain: &Mesh) -> Self {
        let cell_size = |axis: usize| {
            let coordinates = stretched.vertices.iter().map(|vertex| vertex.uv[axis]);
            coordinates.filter(|&coordinate| coordinate > 0.0).fold(1.0, f32::min)
        };
        let cells = Vec2::new(cell_size(0), cell_size(1)).recip().round().as_uvec2();
        let mut mapping = Self { cells, flat: vec![Vec2::ZERO; (cells + 1).element_product() as usize] };
        for (stretched, plain) in stretched.vertices.iter().zip(&plain.vertices) {
            let index = mapping.index((stretched.uv * cells.as_vec2()).round().as_uvec2());
            mapping.flat[index] = plain.uv;
        }
        mapping
    }

    fn index(&self, corner: UVec2) -> usize {
        (corner.y * (self.cells.x + 1) + corner.x) as usize
    }

    /// The flat coordinates of the point that has these stretched ones.
    pub fn at(&self, stretched: Vec2) -> Vec2 {
        let place = stretched * self.cells.as_vec2();
        let cell = place.as_uvec2().min(self.cells - 1);
        let within = place - cell.as_vec2();
        let along_row = |first: UVec2| self.flat[self.index(first)].lerp(self.flat[self.index(first) + 1], within.x);
        along_row(cell).lerp(along_row(cell + UVec2::Y), within.y)
    }
}

impl Shape {
    /// The mapping to its flat coordinates, if it is a blade whose own stretch an image to its outline.
    pub fn flat_mapping(&self) -> Option<FlatMapping> {
        let plain = self.unstretched()?;
        Some(FlatMapping::new(&self.mesh_at(LEVEL)?, &plain.mesh_at(LEVEL)?))
    }

    /// The veins that suit its texture coordinates, after any [`Shape::flat_mapping`].
    pub fn flat_venation(&self) -> Option<Venation> {
        self.unstretched().as_ref().unwrap_or(self).venation()
    }

    /// The same blade with flat coordinates. It holds no mesh, and only makes them.
    fn unstretched(&self) -> Option<Shape> {
        let plain = |blade: &Blade| Box::new(Blade { stretches_image: false, ..blade.clone() });
        let source = match self.source.as_deref()? {
            Source::Blade(blade) if blade.stretches_image => Source::Blade(plain(blade)),
            Source::Framework(patches, blade) if blade.stretches_image => {
                Source::Framework(patches.clone(), plain(blade))
            }
            _ => return None,
        };
        Some(Shape { source: Some(Arc::new(source)), ..Shape::default() })
    }
}
