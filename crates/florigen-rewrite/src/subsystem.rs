//! cpfg's sub-L-systems: which one a position belongs to, and each occurrence's own variables.

use std::ops::Range;

use florigen_syntax::Diagnostic;

use crate::machine::Machine;
use crate::machine::code::Slot;
use crate::program::System;

struct Entered {
    system: usize,
    /// False for a label that names no system, whose modules stay with the enclosing one.
    known: bool,
    /// The position of its marker in the new word, if the marker survives.
    marker: Option<usize>,
    /// External variables, and the enclosing system's that they stand for.
    shared: Vec<(Range<Slot>, Slot)>,
}

pub(crate) struct Nesting<'a> {
    before: &'a [(usize, Vec<f64>)],
    after: Vec<(usize, Vec<f64>)>,
    entered: Vec<Entered>,
    /// A derivation step runs each occurrence's blocks; a drawing pass only borrows its variables.
    runs_blocks: bool,
}

impl<'a> Nesting<'a> {
    pub fn new(occurrences: &'a [(usize, Vec<f64>)], runs_blocks: bool) -> Self {
        Self { before: occurrences, after: Vec::new(), entered: Vec::new(), runs_blocks }
    }

    #[inline]
    pub fn system(&self) -> usize {
        self.entered.last().map_or(0, |entered| entered.system)
    }

    pub fn depth(&self) -> usize {
        self.entered.len()
    }

    /// Passes the marker `?(label)` at position `at`.
    pub fn enter(&mut self, machine: &mut Machine<'_>, label: f32, at: usize, marker: Option<usize>) {
        let systems = &machine.program.systems;
        let mut found = systems.iter().position(|system| system.label == Some(label.trunc()));
        if found.is_some_and(|found| found == 0 || self.entered.iter().any(|outer| outer.system == found)) {
            let message = format!("in step {}, L-system {label} lies inside itself", machine.memory.step);
            machine.fail(Diagnostic::error(message).hint("close it with `$` before it is entered again"));
            found = None;
        }
        let Some(index) = found else {
            return self.entered.push(Entered { system: self.system(), known: false, marker, shared: Vec::new() });
        };
        let system = &systems[index];
        let saved = self.before.binary_search_by_key(&at, |(position, _)| *position).ok().map(|i| &self.before[i].1);
        let saved = saved.filter(|saved| saved.len() == system.slots.len());
        // An occurrence that has not started yet must still count as new in the next step.
        let marker = marker.filter(|_| self.runs_blocks || saved.is_some());
        let variables = &mut machine.memory.variables[system.slots.clone()];
        match saved {
            Some(saved) => variables.copy_from_slice(saved),
            None => variables.fill(0.0),
        }
        let shared = self.shared(systems, system);
        for (inner, outer) in &shared {
            machine.memory.variables.copy_within(*outer..outer + inner.len(), inner.start);
        }
        self.entered.push(Entered { system: index, known: true, marker, shared });
        if self.runs_blocks {
            if saved.is_none() {
                machine.execute(&system.initialisers);
                machine.execute(&system.start);
            }
            machine.execute(&system.start_each);
        }
    }

    fn shared(&self, systems: &[System], system: &System) -> Vec<(Range<Slot>, Slot)> {
        let enclosing = || self.entered.iter().rev().map(|outer| outer.system).chain([0]);
        let externals = system.globals.iter().filter(|global| global.external);
        let link = |inner: &crate::program::Global| {
            let outer = enclosing().find_map(|outer| systems[outer].globals.iter().find(|g| g.name == inner.name))?;
            Some((inner.slots.start..inner.slots.start + inner.slots.len().min(outer.slots.len()), outer.slots.start))
        };
        externals.filter_map(link).collect()
    }

    /// Passes a `$`. `ends` says that the occurrence takes no further step.
    pub fn leave(&mut self, machine: &mut Machine<'_>, ends: bool) {
        let Some(entered) = self.entered.pop().filter(|entered| entered.known) else { return };
        let system = &machine.program.systems[entered.system];
        if self.runs_blocks {
            machine.execute(&system.end_each);
            if ends {
                machine.execute(&system.end);
            }
        }
        for (inner, outer) in entered.shared {
            machine.memory.variables.copy_within(inner, outer);
        }
        self.after
            .extend(entered.marker.map(|marker| (marker, machine.memory.variables[system.slots.clone()].to_vec())));
    }

    /// Runs `End` for an occurrence that a cut removes; [`Self::leave_cut`] follows at its `$`.
    pub fn enter_cut(&mut self, machine: &mut Machine<'_>, label: f32, at: usize) {
        let runs_blocks = std::mem::replace(&mut self.runs_blocks, false);
        self.enter(machine, label, at, None);
        self.runs_blocks = runs_blocks;
    }

    pub fn leave_cut(&mut self, machine: &mut Machine<'_>) {
        if let Some(entered) = self.entered.last().filter(|entered| entered.known) {
            machine.execute(&machine.program.systems[entered.system].end);
        }
        let runs_blocks = std::mem::replace(&mut self.runs_blocks, false);
        self.leave(machine, true);
        self.runs_blocks = runs_blocks;
    }

    /// Closes whatever is still open, and gives each surviving occurrence's variables.
    pub fn finish(mut self, machine: &mut Machine<'_>, ends: bool) -> Vec<(usize, Vec<f64>)> {
        while !self.entered.is_empty() {
            self.leave(machine, ends);
        }
        self.after.sort_by_key(|(marker, _)| *marker);
        self.after
    }
}
