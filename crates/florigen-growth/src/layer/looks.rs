//! What the homomorphism says of each label: its material, and a wall's or a cell's measures.

use florigen_rewrite::{Halt, Interpreter, Run, State, Symbol};
use florigen_scene::{Finish, Material};
use florigen_syntax::Diagnostic;
use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::Model;

/// The name of the material of a cell that is given none.
pub(crate) const CELL_MATERIAL: &str = "cell";
/// Blends are rounded to this many levels. Between steps, each pair of them may need a material.
const BLEND_LEVELS: f32 = 32.0;
const WALL_WIDTH: f32 = 0.1;
/// Slacks and turgors further apart than this could not be balanced accurately.
const FORCES: std::ops::RangeInclusive<f32> = 1e-3..=1e3;

#[derive(Clone, Default)]
pub(crate) struct Paints {
    pub materials: Vec<Material>,
    /// For each module, a position in `materials`.
    pub by_module: Vec<u32>,
}

/// What the homomorphism gives each module. Only a map has widths, slacks and turgors.
pub(super) struct Looks {
    pub paints: Paints,
    pub widths: Vec<f32>,
    pub slacks: Vec<f64>,
    pub turgors: Vec<f64>,
}

impl Looks {
    /// Runs the homomorphism. `first_wall` is the position of a map's first wall in the word, and `None` for triangles.
    /// Labels start with the first material, and cells with a pale form of it.
    pub fn of(model: &Model, state: &State, first_wall: Option<usize>, run: &mut Run) -> Result<Self, Halt> {
        let mut materials = model.setup.materials.clone();
        let modules = state.word.len();
        let mut by_module = vec![materials.len() as u32; first_wall.unwrap_or(0)];
        by_module.resize(modules, 0);
        let mut pale = materials[0].mix(&Material::new(Finish::new(Vec3::ONE, 0.0)), 0.6);
        pale.name = model.setup.material_name(CELL_MATERIAL);
        materials.push(pale);
        let measured = first_wall.map_or(0, |_| modules);
        let looks = Looks {
            paints: Paints { materials, by_module },
            widths: vec![WALL_WIDTH; measured],
            slacks: vec![1.0; measured],
            turgors: vec![1.0; measured],
        };
        let mut reading = Reading { model, step: state.step(), looks, blends: FxHashMap::default() };
        model.program.interpret(&mut state.clone(), run, &mut reading)?;
        Ok(reading.looks)
    }

    pub fn bytes(&self) -> usize {
        let paints = size_of_val(&*self.paints.materials) + size_of_val(&*self.paints.by_module);
        paints + size_of_val(&*self.widths) + size_of_val(&*self.slacks) + size_of_val(&*self.turgors)
    }
}

struct Reading<'a> {
    model: &'a Model,
    step: u32,
    looks: Looks,
    blends: FxHashMap<(usize, usize, u8), u32>,
}

impl Reading<'_> {
    fn blend(&mut self, from: f32, to: f32, share: f32) -> u32 {
        let declared = &self.model.setup.materials;
        let [from, to] = [from, to].map(|index| (index as usize).min(declared.len() - 1));
        let level = (share.clamp(0.0, 1.0) * BLEND_LEVELS).round();
        let materials = &mut self.looks.paints.materials;
        *self.blends.entry((from, to, level as u8)).or_insert_with(|| {
            materials.push(declared[from].mix(&declared[to], f32::from(level as u8) / BLEND_LEVELS));
            materials.len() as u32 - 1
        })
    }
}

impl Interpreter for Reading<'_> {
    fn module(&mut self, source: usize, made_by: Option<u32>, symbol: Symbol, values: &[f32]) -> Result<(), Halt> {
        // A label that happens to be called `F` is not a command.
        let Some(production) = made_by else { return Ok(()) };
        let name = self.model.program.alphabet.name(symbol);
        let is_measured = source < self.looks.widths.len();
        match (name, values) {
            (";", &[index]) => self.looks.paints.by_module[source] = self.blend(index, index + 1.0, index.fract()),
            (";", &[from, to, share]) => self.looks.paints.by_module[source] = self.blend(from, to, share),
            ("!", &[width]) if is_measured && (0.0..=*FORCES.end()).contains(&width) => {
                self.looks.widths[source] = width
            }
            ("F", &[slack]) if is_measured && FORCES.contains(&slack) => self.looks.slacks[source] = slack.into(),
            ("@c", &[turgor]) if is_measured && FORCES.contains(&turgor) => self.looks.turgors[source] = turgor.into(),
            ("!" | "F" | "@c", &[value]) if is_measured => {
                let least = if name == "!" { 0.0 } else { *FORCES.start() };
                return Err(Diagnostic::error(format!("at step {}, `{name}` gets {value}", self.step))
                    .at(self.model.program.production_spans[production as usize])
                    .hint(format!("keep it between {least} and {}, as with `clamp`", FORCES.end()))
                    .into());
            }
            _ => {}
        }
        Ok(())
    }
}
