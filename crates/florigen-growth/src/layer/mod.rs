//! Models that are sheets rather than strings: map L-systems and subdivided triangles.
//!
//! Their labels are the modules of an ordinary word, so productions, chance and tables work as they do
//! anywhere. The faces (cells or triangles) come first in it, then the walls or the corners.

mod cells;
mod check;
mod labels;
mod looks;
mod notation;
mod scene;
mod triangles;

use std::io::{self, Write};
use std::sync::Arc;

use florigen_cells::{Map, Terrain};
use florigen_rewrite::{Halt, Run, State, format_number};
use florigen_scene::Bounds;
use florigen_syntax::ast::Topology;
use glam::{DVec2, Vec3};

pub(crate) use self::check::check;
use self::labels::Labels;
use self::looks::Looks;
pub(crate) use self::looks::{CELL_MATERIAL, Paints};
use crate::Model;
use crate::model::LayerRules;

/// One step's sheet.
pub(crate) struct Layer {
    sheet: Sheet,
    looks: Looks,
    /// For each face and wall, what it was in the word of the step before. A dividing wall was nothing.
    parents: Vec<Option<u32>>,
}

/// A sheet, with the places that its points had as the step began.
#[derive(Clone)]
enum Sheet {
    Cells(Map, Vec<DVec2>),
    Triangles(Terrain, Vec<Vec3>),
}

impl LayerRules {
    /// Whether the homomorphism's measures shape it.
    pub fn relaxes(&self) -> bool {
        self.topology == Topology::Map
    }

    /// The step after `from`, or the axiom.
    pub fn grow(&self, model: &Model, from: Option<(&State, &Layer)>, run: &mut Run) -> Result<(State, Layer), Halt> {
        let Some((state, layer)) = from else {
            // Always with keys, so that the specimen never depends on whether anything else needs them.
            let state = model.program.start(true, run)?;
            return match self.topology {
                Topology::Map => cells::start(model, self, state, run),
                Topology::Triangles => triangles::start(model, self, state, run),
            };
        };
        match &layer.sheet {
            Sheet::Cells(map, _) => cells::step(model, self, state, map, run),
            Sheet::Triangles(terrain, _) => triangles::step(model, self, state, terrain, run),
        }
    }
}

impl Layer {
    /// The same sheet, as another model's homomorphism draws it.
    pub fn restyled(&self, model: &Model, state: &State, run: &mut Run) -> Result<Layer, Halt> {
        let first_wall = matches!(self.sheet, Sheet::Cells(..)).then(|| self.faces());
        let looks = Looks::of(model, state, first_wall, run)?;
        Ok(Layer { sheet: self.sheet.clone(), looks, parents: self.parents.clone() })
    }

    /// The number of cells or triangles.
    pub fn faces(&self) -> usize {
        match &self.sheet {
            Sheet::Cells(map, _) => map.cells.len(),
            Sheet::Triangles(terrain, _) => terrain.triangles.len(),
        }
    }

    /// How far it reaches along each axis.
    pub fn size(&self) -> Vec3 {
        let bounds: Bounds = match &self.sheet {
            Sheet::Cells(map, _) => map.points.iter().map(|point| point.as_vec2().extend(0.0)).collect(),
            Sheet::Triangles(terrain, _) => terrain.points.iter().copied().collect(),
        };
        bounds.size()
    }

    pub fn bytes(&self) -> usize {
        let sheet = match &self.sheet {
            Sheet::Cells(map, start) => map.bytes() + size_of_val(&**start),
            Sheet::Triangles(terrain, start) => terrain.bytes() + size_of_val(&**start),
        };
        sheet + self.looks.bytes() + size_of_val(&*self.parents)
    }

    /// The step at which each module came to be. A face is new whenever its parent has divided.
    pub fn births(&self, state: &State, before: &[u32]) -> Arc<[u32]> {
        let mut children = vec![0u32; before.len()];
        self.parents.iter().flatten().for_each(|&parent| children[parent as usize] += 1);
        let birth = |module: usize| match self.parents.get(module) {
            Some(&Some(parent)) if children[parent as usize] == 1 => before[parent as usize],
            _ => state.step(),
        };
        (0..state.word.len()).map(birth).collect()
    }

    /// Prints every face as it would be written in an axiom.
    pub fn write(&self, model: &Model, state: &State, out: &mut dyn Write) -> io::Result<()> {
        let labels = Labels::new(&model.program.alphabet, &state.word);
        let faces = self.faces();
        for face in 0..faces {
            write!(out, "{}{{", labels.text(face))?;
            match &self.sheet {
                Sheet::Cells(map, _) => map.cells[face].iter().try_for_each(|side| {
                    let turn = if side.is_reversed { "|" } else { "" };
                    write!(out, "{turn}{}", labels.text(faces + side.wall as usize))
                })?,
                Sheet::Triangles(terrain, _) => terrain.triangles[face].iter().try_for_each(|&corner| {
                    let [x, y, z] = terrain.points[corner as usize].to_array().map(|x| format_number(x.into()));
                    write!(out, "@M({x},{y},{z}){}", labels.text(faces + corner as usize))
                })?,
            }
            write!(out, "}}")?;
        }
        Ok(())
    }
}
