//! The order in which a scene's geometry was drawn, from which the wind finds what carries what.

use std::ops::Range;

use glam::Vec3;

use crate::Scene;

/// A *limb* is a segment or a tube. The turtle draws a limb before what it carries, except that a segment waits for
/// the width of its tip, and so may follow the organs and sheets there.
#[derive(Clone, Debug, Default)]
pub struct DrawingOrder {
    pub tubes: Vec<Tube>,
    pub sheets: Vec<Sheet>,
    /// For each instance of each shape, the number of limbs before it.
    pub organs: Vec<Vec<u32>>,
}

/// A stretch of an axis that is part of the mesh.
#[derive(Clone, Debug)]
pub struct Tube {
    /// Rings, from the start to the end.
    pub vertices: Range<u32>,
    pub ring_vertices: u32,
    pub start: Vec3,
    pub end: Vec3,
    /// The mean of its two ends'.
    pub radius: f32,
    pub start_radius: f32,
    /// The area round it, if it is one straight segment. Its triangles have more, since they also fill its joint.
    pub area: Option<f32>,
    pub segments_before: u32,
}

/// A polygon, ring or patch.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub vertices: Range<u32>,
    /// Where the turtle began it.
    pub base: Vec3,
    pub limbs_before: u32,
}

impl DrawingOrder {
    /// The tube that one of the mesh's vertices belongs to, if any does.
    pub fn tube_with(&self, vertex: u32) -> Option<&Tube> {
        let first_not_before = self.tubes.partition_point(|tube| tube.vertices.end <= vertex);
        self.tubes.get(first_not_before).filter(|tube| tube.vertices.contains(&vertex))
    }

    pub(crate) fn bytes(&self) -> usize {
        let organs: usize = self.organs.iter().map(|organs| size_of_val(&**organs)).sum();
        organs + size_of_val(&*self.tubes) + size_of_val(&*self.sheets)
    }
}

impl Scene {
    #[inline]
    pub fn limbs(&self) -> u32 {
        (self.segments.len() + self.order.tubes.len()) as u32
    }

    /// Makes one sheet of the mesh's vertices from `first` on.
    #[inline]
    pub fn note_sheet(&mut self, first: usize, base: Vec3) {
        let vertices = first as u32..self.mesh.vertices.len() as u32;
        self.order.sheets.push(Sheet { vertices, base, limbs_before: self.limbs() });
    }

    /// Takes on the order of a scene whose geometry is added next, through `place`, which magnifies by `scale`.
    pub fn append_order(&mut self, later: &Scene, first_shape: usize, scale: f32, place: impl Fn(Vec3) -> Vec3) {
        let (segments, limbs, first) = (self.segments.len() as u32, self.limbs(), self.mesh.vertices.len() as u32);
        let moved = |vertices: &Range<u32>| first + vertices.start..first + vertices.end;
        self.order.tubes.extend(later.order.tubes.iter().map(|tube| Tube {
            vertices: moved(&tube.vertices),
            ring_vertices: tube.ring_vertices,
            start: place(tube.start),
            end: place(tube.end),
            radius: tube.radius * scale,
            start_radius: tube.start_radius * scale,
            area: tube.area.map(|area| area * scale * scale),
            segments_before: segments + tube.segments_before,
        }));
        self.order.sheets.extend(later.order.sheets.iter().map(|sheet| Sheet {
            vertices: moved(&sheet.vertices),
            base: place(sheet.base),
            limbs_before: limbs + sheet.limbs_before,
        }));
        for (own, added) in self.order.organs.iter_mut().skip(first_shape).zip(&later.order.organs) {
            own.extend(added.iter().map(|before| limbs + before));
        }
    }
}
