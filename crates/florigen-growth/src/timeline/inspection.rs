//! From a part of the picture to its module and that module's history, and from a production to what it made.

use std::ops::Range;
use std::sync::Arc;

use florigen_rewrite::{Halt, Trace, Word};
use florigen_scene::Scene;
use florigen_syntax::Span;
use florigen_turtle::internal::Nothing;

use super::Timeline;
use crate::checkpoint::Checkpoint;
use crate::drawing::selection::{Selection, find};
use crate::drawing::walk::Walk;
use crate::{Model, Target};

/// What is known of one module.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The step that it was found in.
    pub step: u32,
    /// Its place in that step's word.
    pub position: usize,
    /// Its parameters.
    pub parameters: Vec<f32>,
    /// How many steps it has had its name.
    pub age: u32,
    /// The production that first made it; `None` if it comes from the axiom.
    pub made_by: Option<Span>,
    /// The productions of the homomorphism that draw it, its own first.
    pub drawn_by: Vec<Span>,
    /// The module itself, then what it came from, back to the axiom.
    pub ancestors: Vec<Ancestor>,
}

/// A module at one step of another's past.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ancestor {
    /// That step.
    pub step: u32,
    /// Its name and parameters.
    pub module: String,
    /// The production that wrote it, unless it was only copied.
    pub written_by: Option<Span>,
}

/// The module names for one scene; see [`Timeline::module_names`].
#[derive(Clone)]
pub struct ModuleNames {
    model: Arc<Model>,
    /// Each word, with what is added to its positions.
    words: Vec<(Arc<Word>, u32)>,
}

impl ModuleNames {
    /// The name of the module, before the homomorphism, that drew the parts with this `source` number.
    pub fn get(&self, source: u32) -> Option<&str> {
        let symbol = self.words.iter().find_map(|(word, added)| word.symbols.get(source.checked_sub(*added)? as usize));
        symbol.map(|&symbol| self.model.program.alphabet.name(symbol))
    }
}

impl Timeline {
    /// The words that a scene's `source` numbers refer to, each with what is added to its positions.
    pub(super) fn drawn_at(&mut self, time: f64) -> Result<Vec<(Checkpoint, u32)>, Halt> {
        let derivation = &mut self.derivation;
        let step = time as u32;
        let is_between = time.fract() > 0.0 && self.scenes.need_transition(derivation, step)?;
        if !is_between {
            return Ok(vec![(derivation.shown(step)?, 0)]);
        }
        Ok(vec![(derivation.shown(step + 1)?, 0), (derivation.shown(step)?, Scene::LEAVING)])
    }

    /// Those of [`Timeline::drawn_at`] whose modules can be selected, with keys.
    fn selectable_at(&mut self, time: f64) -> Result<Vec<(Checkpoint, u32)>, Halt> {
        if !self.model().kind().has_addressable_modules() {
            return Ok(Vec::new());
        }
        self.derivation.need_keys();
        self.drawn_at(time)
    }

    /// Names the `source` numbers of the scene at `time`. Unlike [`Timeline::target`], it needs no keys.
    pub fn module_names(&mut self, time: f64) -> Result<ModuleNames, Halt> {
        // Drawing first makes a time that cannot be drawn an error here too.
        self.scene(time)?;
        let words = self.drawn_at(time)?.into_iter().map(|(checkpoint, added)| (checkpoint.state.word, added));
        Ok(ModuleNames { words: words.collect(), model: self.model().clone() })
    }

    /// The module behind a `source` number of the scene at `time`.
    pub fn target(&mut self, time: f64, source: u32) -> Result<Option<Target>, Halt> {
        let drawn = self.selectable_at(time)?;
        let target = |(checkpoint, added): &(Checkpoint, u32)| {
            let word = &checkpoint.state.word;
            let module = source.checked_sub(*added)? as usize;
            Some(Target::new(self.model().program.alphabet.name(*word.symbols.get(module)?), word.keys[module]))
        };
        Ok(drawn.iter().find_map(target))
    }

    /// Every module of a step's word, in order.
    pub fn targets(&mut self, step: u32) -> Result<Vec<Target>, Halt> {
        let Some((shown, _)) = self.selectable_at(step.into())?.pop() else { return Ok(Vec::new()) };
        let word = shown.state.word;
        let target = |(&symbol, &key)| Target::new(self.model().program.alphabet.name(symbol), key);
        Ok(word.symbols.iter().zip(&word.keys).map(target).collect())
    }

    /// The `source` numbers of a module, and of all that it carries, in the scene at `time`.
    pub fn sources_of(&mut self, time: f64, target: &Target) -> Result<Vec<[Range<u32>; 2]>, Halt> {
        let mut found = Vec::new();
        for (checkpoint, added) in self.selectable_at(time)? {
            if let Some(module) = find(self.model(), &checkpoint.state.word, target) {
                let part = Selection::of(self.model(), &checkpoint, module, self.derivation.run())?;
                let load = part.with_load(self.model(), &checkpoint.state.word);
                found
                    .push([part.modules, load].map(|modules| added + modules.start as u32..added + modules.end as u32));
            }
        }
        Ok(found)
    }

    /// The whole step nearest to `time` at which a module exists, if it is on show then.
    pub fn step_of(&mut self, time: f64, target: &Target) -> Result<Option<u32>, Halt> {
        self.derivation.need_keys();
        for step in [time.round(), time.floor(), time.ceil()].map(|step| step as u32) {
            let word = self.derivation.checkpoint(step)?.state.word;
            if find(self.model(), &word, target).is_some() {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// A module's parameters and history at a step. This derives the plant's past again.
    pub fn inspect(&mut self, step: u32, target: &Target) -> Result<Option<Inspection>, Halt> {
        self.derivation.need_keys();
        let model = self.model().clone();
        let state = self.derivation.shown(step)?.state;
        let word = state.word.clone();
        let Some(position) = find(self.model(), &word, target) else { return Ok(None) };
        let program = &model.program;
        let text = |word: &Word, module: usize| {
            program.alphabet.module(word.symbols[module], program.parameters_of(word, module)).to_string()
        };
        let mut ancestors = Vec::new();
        let mut birth = None;
        let mut module = position;
        let mut first_word = word.clone();
        for at in (0..=step).rev() {
            for (count, link) in self.derivation.links(at)?.into_iter().enumerate().rev() {
                let parent = link.lineage.parent(module);
                let written_by = link.lineage.maker(module).map(|maker| program.production_lines[maker as usize]);
                if count == 0 && at > 0 || written_by.is_some() {
                    ancestors.push(Ancestor { step: at, module: text(&link.new, module), written_by });
                }
                if link.old.keys[parent] != link.new.keys[module] {
                    birth.get_or_insert((at, written_by));
                }
                module = parent;
                first_word = link.old;
            }
        }
        ancestors.push(Ancestor { step: 0, module: text(&first_word, module), written_by: None });
        let (born, made_by) = birth.unwrap_or((0, None));
        let drawing = program.productions_drawing(&state, position, &self.derivation.run())?;
        Ok(Some(Inspection {
            step,
            position,
            parameters: program.parameters_of(&word, position).to_vec(),
            age: step - born,
            made_by,
            drawn_by: drawing.into_iter().map(|number| program.production_lines[number as usize]).collect(),
            ancestors,
        }))
    }

    /// The `source` numbers, in the scene at `time`, of what a production has made, keeps up or draws.
    /// `production` is a position in [`Model::productions`](crate::Model::productions).
    pub fn made_by(&mut self, time: f64, production: usize) -> Result<Vec<u32>, Halt> {
        let production = production as u32;
        let drawn = self.selectable_at(time)?;
        let Some((latest, _)) = drawn.first() else { return Ok(Vec::new()) };
        let mut keys = rustc_hash::FxHashSet::default();
        for step in 0..=latest.step() {
            for link in self.derivation.links(step)? {
                keys.extend(
                    (0..link.new.len())
                        .filter(|&child| link.lineage.maker(child) == Some(production))
                        .map(|child| link.new.keys[child]),
                );
            }
        }
        let mut sources = Vec::new();
        for (mut checkpoint, added) in drawn {
            let mut run = self.derivation.run();
            run.trace = Some(Trace::of(production));
            Walk::of(self.model()).over(&mut checkpoint, &mut run, Nothing)?;
            let written = checkpoint
                .state
                .word
                .keys
                .iter()
                .enumerate()
                .filter(|(_, key)| keys.contains(*key))
                .map(|(module, _)| module);
            sources.extend(
                written
                    .chain(run.trace.into_iter().flat_map(|trace| trace.sources))
                    .map(|module| added + module as u32),
            );
        }
        Ok(sources)
    }
}
