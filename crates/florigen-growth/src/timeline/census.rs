//! How many of each module there are at each step, and the stages that this shows.

use florigen_rewrite::State;
use rustc_hash::FxHashMap;

use crate::Model;

/// A model's modules, counted step by step from the axiom.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Census {
    names: Vec<String>,
    tables: Vec<String>,
    /// For each symbol, its position in `names`.
    columns: Vec<Option<usize>>,
    /// For each symbol, whether a step has had it.
    seen: Vec<bool>,
    /// For each name, its count at each step.
    counts: Vec<Vec<u32>>,
    /// Each `stage` of the model, with its count at each step.
    named_stages: Vec<(String, Vec<u32>)>,
    stages: Vec<Stage>,
    steps: u32,
    chosen_tables: Vec<Option<usize>>,
}

/// A step at which something new happens.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// That step.
    pub step: u32,
    /// What happens, such as "first Flower" or "table winter".
    pub label: String,
}

impl Census {
    pub(super) fn new(model: &Model) -> Self {
        let alphabet = &model.program.alphabet;
        let names = model.organ_names();
        let column_of: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let columns = alphabet.symbols().map(|symbol| column_of.get(alphabet.name(symbol)).copied()).collect();
        Self {
            counts: vec![Vec::new(); names.len()],
            names,
            columns,
            named_stages: model.program.stage_names().map(|name| (name.to_owned(), Vec::new())).collect(),
            tables: model.program.tables.clone(),
            ..Self::default()
        }
    }

    /// Counts the step after the last that was counted. `in_stages` has a count for each named stage.
    pub(super) fn count(&mut self, state: &State, in_stages: &[u32]) {
        for ((_, counts), &count) in self.named_stages.iter_mut().zip(in_stages) {
            counts.push(count);
        }
        let mut by_symbol = vec![0; self.columns.len()];
        state.word.symbols.iter().for_each(|&symbol| by_symbol[usize::from(symbol)] += 1);
        self.seen.resize(by_symbol.len(), false);
        self.seen.iter_mut().zip(&by_symbol).for_each(|(seen, &count)| *seen |= count > 0);
        let mut totals = vec![0; self.names.len()];
        for (column, count) in self.columns.iter().zip(by_symbol) {
            column.iter().for_each(|&column| totals[column] += count);
        }
        let step = self.steps;
        for ((name, counts), total) in self.names.iter().zip(&mut self.counts).zip(totals) {
            if total > 0 && step > 0 && counts.iter().rev().all(|&count| count == 0) {
                self.stages.push(Stage { step, label: format!("first {name}") });
            }
            counts.push(total);
        }
        if let Some(table) = state
            .table
            .filter(|&table| self.chosen_tables.last().copied().flatten().is_some_and(|before| before != table))
        {
            self.stages.push(Stage { step, label: format!("table {}", self.tables[table]) });
        }
        self.steps += 1;
        self.chosen_tables.push(state.table);
    }

    /// Takes the counts of the same derivation. Names that only a homomorphism has may come and go.
    pub(super) fn reuse(&mut self, mut earlier: Census) -> bool {
        let name = |census: &Census, symbol: usize| {
            census.columns.get(symbol).copied().flatten().map(|column| census.names[column].clone())
        };
        if earlier.seen.iter().enumerate().any(|(symbol, &seen)| seen && name(self, symbol) != name(&earlier, symbol)) {
            return false;
        }
        let mut known: FxHashMap<String, Vec<u32>> = earlier.names.into_iter().zip(earlier.counts).collect();
        for (name, counts) in self.names.iter().zip(&mut self.counts) {
            *counts = known.remove(name).unwrap_or_default();
            counts.resize(earlier.steps as usize, 0);
        }
        earlier.seen.resize(self.columns.len(), false);
        self.named_stages = earlier.named_stages;
        self.stages = earlier.stages;
        self.steps = earlier.steps;
        self.chosen_tables = earlier.chosen_tables;
        self.seen = earlier.seen;
        true
    }

    pub(super) fn forget_from(&mut self, step: u32) {
        self.steps = self.steps.min(step);
        self.counts.iter_mut().for_each(|counts| counts.truncate(step as usize));
        self.named_stages.iter_mut().for_each(|(_, counts)| counts.truncate(step as usize));
        self.chosen_tables.truncate(step as usize);
        self.stages.retain(|stage| stage.step < step);
    }

    /// How many steps have been counted, the axiom included.
    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// Each `stage` that the model names, with the number of modules in it at each step.
    pub fn named_stages(&self) -> impl Iterator<Item = (&str, &[u32])> {
        self.named_stages.iter().map(|(name, counts)| (name.as_str(), counts.as_slice()))
    }

    /// Each module that has appeared, with its count at each step.
    pub fn series(&self) -> impl Iterator<Item = (&str, &[u32])> {
        let all = self.names.iter().zip(&self.counts).map(|(name, counts)| (name.as_str(), counts.as_slice()));
        all.filter(|(_, counts)| counts.iter().any(|&count| count > 0))
    }

    /// Where a module first appears or the table changes, in order. [`Timeline::stages`](crate::Timeline::stages)
    /// finds more kinds, and chooses among them.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}
