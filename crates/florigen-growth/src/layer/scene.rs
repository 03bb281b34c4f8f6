//! A sheet's scene, at its step or on the way there from the step before.

use florigen_cells::Stroke;
use florigen_scene::Scene;
use glam::FloatExt;
use rustc_hash::FxHashMap;

use super::{Layer, Paints, Sheet};

impl Layer {
    /// Its paints, with any `tints` in place of those of its faces. Walls keep theirs, so that cells can be told apart.
    pub fn paints(&self, tints: Option<Paints>) -> Paints {
        let mut paints = self.looks.paints.clone();
        if let Some(tints) = tints {
            let first = paints.materials.len() as u32;
            paints.materials.extend(tints.materials);
            let faces = paints.by_module[..self.faces()].iter_mut();
            faces.zip(tints.by_module).for_each(|(paint, tint)| *paint = first + tint);
        }
        paints
    }

    /// The scene at the step itself, or, given the step `before`, a fraction of the way from there.
    pub fn scene(&self, paints: &Paints, before: Option<(&Layer, &Paints, f32)>) -> Scene {
        let progress = before.map_or(1.0, |(.., progress)| progress);
        let Paints { materials, by_module } = match before {
            Some((_, old, _)) => self.blend(old, paints, progress),
            None => paints.clone(),
        };
        let (map, start) = match &self.sheet {
            Sheet::Triangles(terrain, start) => return terrain.scene(start, progress, &by_module, materials),
            Sheet::Cells(map, start) => (map, start),
        };
        let stroke = |wall: usize| {
            let material = by_module[wall];
            let width = self.looks.widths[wall];
            match before.map(|(old, ..)| self.parents[wall].map(|parent| old.looks.widths[parent as usize])) {
                None => Stroke { material, width, extent: 1.0 },
                Some(Some(old_width)) => Stroke { material, width: old_width.lerp(width, progress), extent: 1.0 },
                Some(None) => Stroke { material, width: width * progress.sqrt(), extent: progress },
            }
        };
        let strokes: Vec<Stroke> = (map.cells.len()..by_module.len()).map(stroke).collect();
        map.scene(start, progress, &by_module, &strokes, materials)
    }

    /// Each face and wall on the way from its parent's paint to its own.
    fn blend(&self, old: &Paints, new: &Paints, progress: f32) -> Paints {
        let mut materials = Vec::new();
        let mut known = FxHashMap::default();
        let paint = |(parent, &to): (&Option<u32>, &u32)| {
            let from = parent.map(|parent| old.by_module[parent as usize]);
            *known.entry((from, to)).or_insert_with(|| {
                let to = &new.materials[to as usize];
                materials.push(from.map_or(*to, |from| old.materials[from as usize].mix(to, progress)));
                materials.len() as u32 - 1
            })
        };
        let by_module = self.parents.iter().zip(&new.by_module).map(paint).collect();
        Paints { materials, by_module }
    }
}
