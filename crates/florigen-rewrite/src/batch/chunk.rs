//! Rewriting one chunk by a plan, in batches that stay in the processor's cache.

use std::cell::RefCell;
use std::ops::Range;

use super::classes::Contexts;
use super::formula::Rows;
use super::plan::{COPIED, Id, Kind, Plan, WIDTH};
use crate::pass::Pass;
use crate::word::Position;
use crate::{Halt, Symbol};

const BATCH: usize = 1024;
/// Room for a batch's successors; a power of two, so that a mask can stand in for a bounds check.
const ROOM: usize = BATCH * WIDTH;

/// Modules are known by their position in the batch.
pub(super) struct Scratch {
    ids: [Id; BATCH],
    /// Where each module's parameters start.
    starts: [u32; BATCH],
    /// Where each module's successor and its parameters start.
    targets: [[u16; 2]; BATCH],
    /// For each outcome, the modules that have it.
    groups: Vec<Vec<u16>>,
    parameters: Vec<f32>,
    rows: Vec<u32>,
    stack: Vec<f64>,
    new_symbols: [Symbol; ROOM + WIDTH],
    new_parameters: [f32; ROOM + WIDTH],
}

impl Scratch {
    pub fn with(work: impl FnOnce(&mut Scratch)) {
        thread_local! {
            static OWN: RefCell<Option<Box<Scratch>>> = const { RefCell::new(None) };
        }
        let fresh = || {
            let (groups, parameters, rows, stack) = Default::default();
            let (ids, starts, targets) = ([0; BATCH], [0; BATCH], [[0; 2]; BATCH]);
            Box::new(Scratch {
                ids,
                starts,
                targets,
                groups,
                parameters,
                rows,
                stack,
                new_symbols: [0; _],
                new_parameters: [0.0; _],
            })
        };
        OWN.with_borrow_mut(|own| work(own.get_or_insert_with(fresh)));
    }

    pub fn rewrite(
        &mut self,
        plan: &Plan,
        contexts: &Contexts,
        chunk: Range<Position>,
        pass: &mut Pass<'_>,
    ) -> Result<(), Halt> {
        let is_bare = |id: usize| {
            plan.outcomes[id].kind != Kind::Plain && plan.shapes[id].parameters + plan.shapes[id].old_parameters == 0
        };
        let has_only_symbols = (0..plan.outcomes.len()).all(is_bare);
        self.groups.iter_mut().for_each(Vec::clear);
        self.groups.resize_with(plan.outcomes.len(), Vec::new);
        let (mut at, old) = (chunk.start, pass.old);
        for symbols in old.symbols[at.module..chunk.end.module].chunks(BATCH) {
            self.look_up(plan, symbols, contexts.0.each_ref().map(|side| side.get(at.module..).unwrap_or_default()));
            let mut parameters = 0;
            if has_only_symbols {
                let end = self.write_symbols(plan, symbols.len());
                pass.new.symbols.extend_from_slice(&self.new_symbols[..end]);
            } else {
                parameters = self.group(plan, symbols.len());
                self.parameters.clear();
                self.parameters.extend_from_slice(&old.parameters[at.parameter..][..parameters]);
                self.batch(plan, at, symbols, pass)?;
            }
            at = at.after(symbols.len(), parameters);
        }
        pass.check()
    }

    fn look_up(&mut self, plan: &Plan, symbols: &[Symbol], classes: [&[u8]; 2]) {
        const NONE: &[u8] = &[0; BATCH];
        if classes.iter().all(|side| side.is_empty()) {
            return self.ids.iter_mut().zip(symbols).for_each(|(id, &symbol)| *id = plan.cells[usize::from(symbol)]);
        }
        let [lefts, rights] = classes.map(|side| if side.is_empty() { NONE } else { side });
        for (((id, &symbol), &left), &right) in self.ids.iter_mut().zip(symbols).zip(lefts).zip(rights) {
            let entry = plan.entries[usize::from(symbol)];
            let cell = entry.first
                + u32::from(left) * u32::from(entry.strides[0])
                + u32::from(right) * u32::from(entry.strides[1]);
            *id = plan.cells[cell as usize];
        }
    }

    fn write_symbols(&mut self, plan: &Plan, count: usize) -> usize {
        self.ids[..count].iter().fold(0, |end, &id| {
            let shape = &plan.shapes[usize::from(id)];
            self.new_symbols[end % ROOM..][..WIDTH].copy_from_slice(&shape.symbols);
            end + usize::from(shape.modules)
        })
    }

    /// Sorts the modules that need work by outcome, and counts the batch's parameters.
    fn group(&mut self, plan: &Plan, count: usize) -> usize {
        let (mut end, mut busy, mut listed) = (0, [0u16; BATCH], 0);
        for (module, (&id, start)) in self.ids[..count].iter().zip(&mut self.starts).enumerate() {
            let shape = &plan.shapes[usize::from(id)];
            (*start, busy[listed % BATCH]) = (end, module as u16);
            (end, listed) = (end + u32::from(shape.old_parameters), listed + usize::from(shape.is_busy));
        }
        for &module in &busy[..listed] {
            self.groups[usize::from(self.ids[usize::from(module) % BATCH])].push(module);
        }
        end as usize
    }

    /// Puts the values of some formulas for an outcome's modules on the stack, one formula after another.
    fn evaluate<'f>(
        &mut self,
        id: usize,
        formulas: impl Iterator<Item = &'f super::formula::Formula>,
        pass: &Pass<'_>,
    ) {
        self.rows.clear();
        self.rows.extend(self.groups[id].iter().map(|&module| self.starts[usize::from(module) % BATCH]));
        self.stack.clear();
        let rows = Rows { parameters: &self.parameters, starts: &self.rows, library: &pass.machine.program.library };
        formulas.for_each(|formula| formula.push(rows, &mut self.stack));
    }

    fn batch(&mut self, plan: &Plan, at: Position, symbols: &[Symbol], pass: &mut Pass<'_>) -> Result<(), Halt> {
        let mut keeps_its_shape = true;
        for (id, outcome) in plan.outcomes.iter().enumerate().rev() {
            if self.groups[id].is_empty() {
                continue;
            }
            match (&outcome.choice, outcome.kind) {
                (Some((condition, sides)), _) => {
                    self.evaluate(id, [condition].into_iter(), pass);
                    self.divide(id, *sides);
                }
                (_, Kind::Update) => {
                    self.evaluate(id, outcome.arguments.iter().map(|(_, formula)| formula), pass);
                    for ((index, _), values) in outcome.arguments.iter().zip(self.stack.chunks(self.rows.len())) {
                        self.rows
                            .iter()
                            .zip(values)
                            .for_each(|(&row, &value)| self.parameters[row as usize + index] = value as f32);
                    }
                    self.groups[id].clear();
                }
                (_, Kind::Copy) => self.groups[id].clear(),
                _ => keeps_its_shape = false,
            }
        }
        if keeps_its_shape {
            pass.new.symbols.extend_from_slice(symbols);
            pass.new.parameters.extend_from_slice(&self.parameters);
            return Ok(());
        }
        let (end, mut plain) = (self.write(plan, symbols.len()), Vec::new());
        for (id, outcome) in plan.outcomes.iter().enumerate() {
            if outcome.kind == Kind::Plain {
                plain.append(&mut self.groups[id]);
            } else if !self.groups[id].is_empty() {
                self.evaluate(id, outcome.arguments.iter().map(|(_, formula)| formula), pass);
                for ((index, _), values) in outcome.arguments.iter().zip(self.stack.chunks(self.rows.len())) {
                    for (&module, &value) in self.groups[id].iter().zip(values) {
                        self.new_parameters
                            [(usize::from(self.targets[usize::from(module) % BATCH][1]) + index) % ROOM] = value as f32;
                    }
                }
                self.groups[id].clear();
            }
        }
        plain.sort_unstable();
        let mut from = [0, 0];
        for module in plain.into_iter().map(usize::from).map(Some).chain([None]) {
            let to = module.map_or(end, |module| self.targets[module].map(usize::from));
            pass.new.symbols.extend_from_slice(&self.new_symbols[from[0]..to[0]]);
            pass.new.parameters.extend_from_slice(&self.new_parameters[from[1]..to[1]]);
            if let Some(module) = module {
                pass.position(at.after(module, self.starts[module] as usize))?;
                pass.check()?;
            }
            from = to;
        }
        Ok(())
    }

    /// Hands each module of a choice to the side that the value on the stack asks for.
    fn divide(&mut self, id: usize, sides: [Id; 2]) {
        let (earlier, own) = self.groups.split_at_mut(id);
        let holding = self.stack.iter().filter(|&&value| value != 0.0).count();
        if holding == 0 || holding == self.stack.len() {
            let side = sides[usize::from(holding == 0)];
            own[0].iter().for_each(|&module| self.ids[usize::from(module) % BATCH] = side);
            return earlier[usize::from(side)].append(&mut own[0]);
        }
        for (module, &value) in own[0].drain(..).zip(&self.stack) {
            let side = sides[usize::from(value == 0.0)];
            self.ids[usize::from(module) % BATCH] = side;
            earlier[usize::from(side)].push(module);
        }
    }

    /// Writes every successor's symbols, and copies parameters as if all stayed. What is too much is overwritten.
    fn write(&mut self, plan: &Plan, count: usize) -> [usize; 2] {
        self.parameters.extend([0.0; COPIED]);
        let [mut modules, mut parameters] = [0, 0];
        for ((&id, &start), target) in self.ids[..count].iter().zip(&self.starts).zip(&mut self.targets) {
            let shape = &plan.shapes[usize::from(id)];
            *target = [modules as u16, parameters as u16];
            self.new_symbols[modules % ROOM..][..WIDTH].copy_from_slice(&shape.symbols);
            self.new_parameters[parameters % ROOM..][..COPIED]
                .copy_from_slice(&self.parameters[start as usize..][..COPIED]);
            (modules, parameters) = (modules + usize::from(shape.modules), parameters + usize::from(shape.parameters));
        }
        [modules, parameters]
    }
}
