//! The steps that matter in a plant's life.
//!
//! Steps are searched in order for firsts: of a stage that the model names, of a table, of a module, and of a form that
//! the homomorphism gives. The search ends as soon as nothing is left to find. The best dozen are then chosen.

use florigen_rewrite::{Form, Halt, Trace};
use florigen_turtle::internal::Nothing;
use rustc_hash::FxHashSet;

use super::census::Stage;
use super::derivation::Derivation;
use crate::Model;
use crate::checkpoint::Checkpoint;
use crate::drawing::walk::Walk;

/// At most this many stages are chosen, besides those that the model names.
const MOST_STAGES: usize = 12;
/// The search for forms ends after this many modules. A production that never applies would
/// otherwise have every step drawn.
const MOST_DRAWN_MODULES: usize = 20_000_000;

/// What is new at a stage, from the most telling to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Novelty {
    Named,
    Table,
    Shape,
    Module,
    Form,
}

pub(super) struct StageSearch {
    next_step: u32,
    found: Vec<(Novelty, Stage)>,
    /// The names that no step has had yet.
    awaited_modules: Vec<String>,
    has_met_stage: Vec<bool>,
    has_met_form: Vec<bool>,
    table: Option<usize>,
    drawn_modules: usize,
}

impl StageSearch {
    pub fn new(model: &Model) -> Self {
        let alphabet = &model.program.alphabet;
        let derivable = model.program.derivable();
        let derived: FxHashSet<&str> = alphabet
            .symbols()
            .filter(|&symbol| derivable[usize::from(symbol)])
            .map(|symbol| alphabet.name(symbol))
            .collect();
        Self {
            next_step: 0,
            found: Vec::new(),
            awaited_modules: model.organ_names().into_iter().filter(|name| derived.contains(&**name)).collect(),
            has_met_stage: model.program.stage_names().map(|_| false).collect(),
            has_met_form: vec![false; model.kind().forms(model).len()],
            table: None,
            drawn_modules: 0,
        }
    }

    /// The stages up to a step. After a cancelled call, the next one goes on where it stopped.
    pub fn up_to(&mut self, derivation: &mut Derivation, last: u32) -> Result<Vec<Stage>, Halt> {
        let model = derivation.model().clone();
        while self.next_step <= last && !self.is_finished(&model) {
            let checkpoint = derivation.shown(self.next_step)?;
            let counts = match self.has_met_stage.contains(&false) {
                true => model.program.count_stages(&checkpoint.state, &derivation.run())?,
                false => Vec::new(),
            };
            let trace = self.trace(derivation, checkpoint.clone())?;
            self.note_named(&model, &counts);
            self.note_table(&model, checkpoint.state.table);
            let newcomers = self.note_modules(&model, &checkpoint);
            self.note_forms(model.kind().forms(&model), &trace, &newcomers);
            self.next_step += 1;
        }
        Ok(chosen(self.found.iter().filter(|(_, stage)| stage.step <= last).collect()))
    }

    fn is_finished(&self, model: &Model) -> bool {
        let awaits_name = !self.awaited_modules.is_empty() || self.has_met_stage.contains(&false);
        !awaits_name && !self.awaits_form(model) && model.program.tables.len() < 2
    }

    fn awaits_form(&self, model: &Model) -> bool {
        let mut forms = model.kind().forms(model).iter().zip(&self.has_met_form);
        self.drawn_modules < MOST_DRAWN_MODULES && forms.any(|(form, &is_met)| form.may_come_later && !is_met)
    }

    /// Which productions draw a step, as far as it can be drawn.
    fn trace(&mut self, derivation: &Derivation, mut checkpoint: Checkpoint) -> Result<Trace, Halt> {
        let mut run = derivation.run();
        if self.awaits_form(derivation.model()) {
            run.trace = Some(Trace::of_all());
            let walked = Walk::of(derivation.model()).over(&mut checkpoint, &mut run, Nothing);
            self.drawn_modules = match walked {
                Ok(_) => self.drawn_modules + checkpoint.state.word.len(),
                Err(Halt::Cancelled) => return Err(Halt::Cancelled),
                Err(_) => MOST_DRAWN_MODULES,
            };
        }
        Ok(run.trace.unwrap_or_else(Trace::of_all))
    }

    /// Notes a stage at the present step. What the axiom has is no stage, unless the model names it.
    fn add(&mut self, novelty: Novelty, label: String) {
        let stage = Stage { step: self.next_step, label };
        if (stage.step > 0 || novelty == Novelty::Named) && self.found.iter().all(|(_, known)| *known != stage) {
            self.found.push((novelty, stage));
        }
    }

    fn note_named(&mut self, model: &Model, counts: &[u32]) {
        for (index, (name, &count)) in model.program.stage_names().zip(counts).enumerate() {
            if count > 0 && !std::mem::replace(&mut self.has_met_stage[index], true) {
                self.add(Novelty::Named, name.to_owned());
            }
        }
    }

    fn note_table(&mut self, model: &Model, table: Option<usize>) {
        if let (Some(before), Some(table)) = (std::mem::replace(&mut self.table, table), table)
            && before != table
        {
            self.add(Novelty::Table, format!("table {}", model.program.tables[table]));
        }
    }

    /// Notes the modules that appear for the first time, and gives their names.
    fn note_modules(&mut self, model: &Model, checkpoint: &Checkpoint) -> Vec<String> {
        if self.awaited_modules.is_empty() {
            return Vec::new();
        }
        let alphabet = &model.program.alphabet;
        let mut is_there = vec![false; alphabet.symbols().len()];
        checkpoint.state.word.symbols.iter().for_each(|&symbol| is_there[usize::from(symbol)] = true);
        let there: FxHashSet<&str> = alphabet
            .symbols()
            .filter(|&symbol| is_there[usize::from(symbol)])
            .map(|symbol| alphabet.name(symbol))
            .collect();
        let newcomers: Vec<String> = self.awaited_modules.extract_if(.., |name| there.contains(&**name)).collect();
        // Organs tend to be declared after the stems that bear them, and say more.
        for name in newcomers.iter().rev() {
            self.add(Novelty::Module, format!("first {name}"));
        }
        newcomers
    }

    fn note_forms(&mut self, forms: &[Form], trace: &Trace, newcomers: &[String]) {
        let earlier: Vec<&Form> =
            forms.iter().zip(&self.has_met_form).filter_map(|(form, met)| met.then_some(form)).collect();
        for (index, form) in forms.iter().enumerate().filter(|(_, form)| trace.has_met(form.production)) {
            if !std::mem::replace(&mut self.has_met_form[index], true)
                && form.may_come_later
                && let Some((novelty, label)) = describe(form, &earlier, newcomers, self.next_step)
            {
                self.add(novelty, label);
            }
        }
    }
}

/// Names a form by what it is the first to draw. `None` if the first of its module says it all.
fn describe(form: &Form, earlier: &[&Form], newcomers: &[String], step: u32) -> Option<(Novelty, String)> {
    fn new_in<'a>(form: &'a Form, others: &[&Form], names: fn(&Form) -> &[String]) -> Option<&'a String> {
        names(form).iter().rfind(|name| others.iter().all(|other| !names(other).contains(name)))
    }
    let module = &form.module;
    let is_said = |name: &String| newcomers.iter().any(|newcomer| newcomer.eq_ignore_ascii_case(name));
    if let Some(shape) = new_in(form, earlier, |form| &form.shapes) {
        return (!is_said(shape)).then(|| (Novelty::Shape, format!("first {shape}")));
    }
    if newcomers.contains(module) || !module.starts_with(char::is_alphabetic) {
        return None;
    }
    if let Some(organ) = new_in(form, earlier, |form| &form.organs) {
        return (!is_said(organ)).then(|| (Novelty::Shape, format!("first {organ}")));
    }
    let siblings: Vec<&Form> = earlier.iter().copied().filter(|other| other.module == *module).collect();
    let label = match (new_in(form, &siblings, |form| &form.materials), siblings.len()) {
        // Everything shows at the first step, if the axiom draws nothing.
        (_, 0) if step <= 1 => return None,
        (_, 0) => format!("{module} shows"),
        (Some(material), _) => format!("{module} turns {material}"),
        (None, count) => format!("{module}, form {}", count + 1),
    };
    Some((Novelty::Form, label))
}

/// Each step gets its best before any gets a second. Where the model has a name for a step, that is all it needs.
fn chosen(mut found: Vec<&(Novelty, Stage)>) -> Vec<Stage> {
    found.sort_by_key(|(novelty, stage)| (stage.step, *novelty));
    let mut ranked = Vec::new();
    for group in found.chunk_by(|a, b| a.1.step == b.1.step) {
        let is_named = group[0].0 == Novelty::Named;
        for (place, &(novelty, stage)) in group.iter().enumerate() {
            if !is_named || *novelty == Novelty::Named {
                ranked.push((place > 0 && !is_named, *novelty, stage));
            }
        }
    }
    ranked.sort_by_key(|&(is_second, novelty, _)| (is_second, novelty));
    ranked.truncate(MOST_STAGES.max(ranked.iter().filter(|(_, novelty, _)| *novelty == Novelty::Named).count()));
    ranked.sort_by_key(|&(_, novelty, stage)| (stage.step, novelty));
    ranked.into_iter().map(|(.., stage)| stage.clone()).collect()
}
