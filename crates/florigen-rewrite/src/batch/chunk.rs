//! Rewriting one chunk by a plan, in batches that stay in the processor's cache.

use super::classes::Contexts;
use super::formula::Columns;
use super::plan::{COPIED, Key, Kind, Plan, WIDTH};
use crate::pass::Pass;
use crate::word::Position;
use crate::{Halt, Symbol};

pub(super) const BATCH: usize = 2048;
/// Room for a store at any `u16`, which then needs no bounds check. A batch's successors fill half at most.
const ROOM: usize = (1 << 16) + WIDTH;

/// A position in the batch, and where the parameters of the module there start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Module(u32);

impl Module {
    fn position(self) -> usize {
        self.0 as usize % BATCH
    }

    pub fn start(self) -> usize {
        self.0 as usize / BATCH
    }
}

pub(super) struct Scratch {
    keys: Box<[Key; BATCH]>,
    sorted: Sorted,
    written: Written,
}

/// The modules of a batch that are more than copied.
struct Sorted {
    busy: Box<[Module; BATCH]>,
    /// For each outcome, the modules that have it.
    groups: Vec<Vec<Module>>,
    columns: Columns,
    /// Where the new parameters of each module of a group start.
    targets: Vec<u16>,
}

/// The successors of a batch.
struct Written {
    /// Where each module's successor and its parameters start.
    starts: Box<[[u16; 2]; BATCH]>,
    symbols: Box<[Symbol; ROOM]>,
    parameters: Box<[f32; ROOM]>,
}

/// Made on the heap, since a thread's stack may be small.
fn filled<T: Copy, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

impl Scratch {
    pub fn new() -> Scratch {
        let (groups, columns, targets) = Default::default();
        let written = Written { starts: filled([0; 2]), symbols: filled(0), parameters: filled(0.0) };
        Scratch { keys: filled(0), sorted: Sorted { busy: filled(Module(0)), groups, columns, targets }, written }
    }

    /// Says where it has ended.
    pub fn rewrite(
        &mut self,
        plan: &Plan,
        contexts: &Contexts,
        mut at: Position,
        last: usize,
        pass: &mut Pass<'_>,
    ) -> Result<Position, Halt> {
        let (Self { keys, sorted, written }, old, records) = (self, pass.old, pass.machine.run.broods.is_some());
        sorted.groups.iter_mut().for_each(Vec::clear);
        sorted.groups.resize_with(plan.outcomes.len(), Vec::new);
        for symbols in old.symbols[at.module..last].chunks(BATCH) {
            let (keys, parameters, mut count) = (&mut keys[..symbols.len()], &old.parameters[at.parameter..], 0);
            let found = contexts.keys(plan, at.module, symbols, keys);
            if plan.has_only_symbols && !records {
                let write = if plan.is_narrow { Written::symbols::<{ WIDTH / 2 }> } else { Written::symbols::<WIDTH> };
                pass.new.symbols.extend_from_slice(write(written, plan, found));
            } else {
                count = sorted.group(plan, found);
                if sorted.choose(plan, parameters, pass) && !records {
                    pass.new.symbols.extend_from_slice(symbols);
                    sorted.update(plan, &parameters[..count], pass);
                } else {
                    if contexts.is_empty() {
                        keys.copy_from_slice(symbols);
                    }
                    let plain = sorted.settle(plan, keys);
                    let end = written.successors(plan, keys, parameters);
                    sorted.fill(plan, parameters, written, pass);
                    written.hand_on(keys.len(), end, &plain, at, pass)?;
                }
            }
            at = at.after(symbols.len(), count);
        }
        pass.check().map(|()| at)
    }
}

impl Sorted {
    /// Sorts the modules that need work by outcome, and counts the batch's parameters.
    #[inline(never)]
    fn group(&mut self, plan: &Plan, keys: &[Key]) -> usize {
        let (strides, mut sums) = (plan.strides.lookup(), 0u64);
        for &key in keys {
            self.busy[(sums >> 32) as usize % BATCH] = Module(sums as u32);
            sums += strides(key);
        }
        let (groups, ids) = (&mut self.groups[..], plan.ids.lookup());
        for &module in &self.busy[..(sums >> 32) as usize] {
            groups[usize::from(*ids(keys[module.position()]))].push(module);
        }
        (sums as u32 as usize - keys.len()) / BATCH
    }

    /// Hands each module of a choice to the side that its condition asks for. True if every module stays itself.
    fn choose(&mut self, plan: &Plan, parameters: &[f32], pass: &Pass<'_>) -> bool {
        let mut keeps_its_shape = true;
        for (id, outcome) in plan.outcomes.iter().enumerate().rev() {
            let (earlier, [own, ..]) = self.groups.split_at_mut(id) else { continue };
            let Some((condition, sides)) = outcome.choice.as_ref().filter(|_| !own.is_empty()) else {
                keeps_its_shape &= own.is_empty() || matches!(outcome.kind, Kind::Copy | Kind::Update);
                continue;
            };
            let mut rows = self.columns.rows(parameters, own, &pass.machine.program.library);
            let (values, side) = (rows.values(condition), |value: f64| usize::from(sides[usize::from(value == 0.0)]));
            match values.iter().filter(|&&value| value != 0.0).count() {
                holding if holding == 0 || holding == values.len() => earlier[side(values[0])].extend_from_slice(own),
                _ => own.iter().zip(values).for_each(|(&module, &value)| earlier[side(value)].push(module)),
            }
            own.clear();
        }
        keeps_its_shape
    }

    /// Copies the parameters of a batch whose modules all stay, and changes those that must change.
    #[inline(never)]
    fn update(&mut self, plan: &Plan, parameters: &[f32], pass: &mut Pass<'_>) {
        let first = pass.new.parameters.len();
        pass.new.parameters.extend_from_slice(parameters);
        for (group, outcome) in self.groups.iter_mut().zip(&plan.outcomes).filter(|(group, _)| !group.is_empty()) {
            let mut rows = self.columns.rows(parameters, group, &pass.machine.program.library);
            for (index, formula) in &outcome.arguments {
                let new = &mut pass.new.parameters[first + index..];
                group.iter().zip(rows.values(formula)).for_each(|(module, &value)| new[module.start()] = value as f32);
            }
            group.clear();
        }
    }

    /// Gives each module that is replaced the key of its outcome, and takes out those for the plain pass, in order.
    fn settle(&mut self, plan: &Plan, keys: &mut [Key]) -> Vec<Module> {
        let mut plain = Vec::new();
        for (key, (group, outcome)) in (plan.first_outcome_key..).zip(self.groups.iter_mut().zip(&plan.outcomes)) {
            if matches!(outcome.kind, Kind::Replace | Kind::Plain) {
                group.iter().for_each(|module| keys[module.position()] = key);
            }
            if outcome.kind == Kind::Plain {
                plain.append(group);
            }
        }
        plain.sort_unstable();
        plain
    }

    /// Works out the parameters of the successors that have been written.
    #[inline(never)]
    fn fill(&mut self, plan: &Plan, parameters: &[f32], written: &mut Written, pass: &Pass<'_>) {
        for (group, outcome) in self.groups.iter_mut().zip(&plan.outcomes).filter(|(group, _)| !group.is_empty()) {
            self.targets.clear();
            self.targets.extend(group.iter().map(|module| written.starts[module.position()][1]));
            let mut rows = self.columns.rows(parameters, group, &pass.machine.program.library);
            for (index, formula) in &outcome.arguments {
                let (new, targets) = (&mut written.parameters[*index..][..1 << 16], self.targets.iter());
                match formula.constant() {
                    Some(value) => targets.for_each(|&target| new[usize::from(target)] = value as f32),
                    None => targets
                        .zip(rows.values(formula))
                        .for_each(|(&target, &value)| new[usize::from(target)] = value as f32),
                }
            }
            group.clear();
        }
    }
}

impl Written {
    /// The successors of modules that have no parameters, and get none.
    fn symbols<const STORED: usize>(&mut self, plan: &Plan, keys: &[Key]) -> &[Symbol] {
        let (shapes, mut end) = (plan.shapes.lookup(), 0u16);
        for &key in keys {
            let shape = shapes(key);
            self.symbols[end.into()..][..STORED].copy_from_slice(&shape.symbols[..STORED]);
            end += shape.lengths as u16;
        }
        &self.symbols[..end.into()]
    }

    /// Writes every successor's symbols, and copies parameters as if all stayed. What is too much is overwritten.
    #[inline(never)]
    fn successors(&mut self, plan: &Plan, keys: &[Key], old: &[f32]) -> [u16; 2] {
        let (shapes, mut sums) = (plan.shapes.lookup(), 0u64);
        let (symbols, parameters) = (&mut *self.symbols, &mut *self.parameters);
        for (&key, start) in keys.iter().zip(&mut *self.starts) {
            let (shape, own) = (shapes(key), (sums >> 32) as usize);
            let (module, parameter) = (sums as u16, (sums >> 16) as u16);
            *start = [module, parameter];
            symbols[module.into()..][..WIDTH].copy_from_slice(&shape.symbols);
            match old.get(own..own + COPIED) {
                Some(copied) => parameters[parameter.into()..][..COPIED].copy_from_slice(copied),
                None => copy_last(&old[own..], &mut parameters[parameter.into()..]),
            }
            sums += shape.lengths;
        }
        [sums as u16, (sums >> 16) as u16]
    }

    /// Adds the successors of so many modules to the new word, and lets the plain pass put in its own.
    fn hand_on(
        &self,
        modules: usize,
        end: [u16; 2],
        plain: &[Module],
        at: Position,
        pass: &mut Pass<'_>,
    ) -> Result<(), Halt> {
        let (mut from, mut first) = ([0, 0], 0);
        for module in plain.iter().copied().map(Some).chain([None]) {
            let last = module.map_or(modules, Module::position);
            let to = module.map_or(end, |_| self.starts[last]).map(usize::from);
            if let Some(broods) = pass.machine.run.broods.as_mut().filter(|_| first < last) {
                let ends = self.starts[first + 1..last].iter().map(|start| start[0].into()).chain([to[0]]);
                broods.ends.extend(ends.map(|end: usize| (pass.new.len() + end - from[0]) as u32));
            }
            pass.new.symbols.extend_from_slice(&self.symbols[from[0]..to[0]]);
            pass.new.parameters.extend_from_slice(&self.parameters[from[1]..to[1]]);
            if let Some(module) = module {
                let (fate, _) = pass.position(at.after(last, module.start()))?;
                pass.record(fate);
                pass.check()?;
            }
            (from, first) = (to, last + 1);
        }
        Ok(())
    }
}

#[cold]
fn copy_last(old: &[f32], new: &mut [f32]) {
    new[..old.len()].copy_from_slice(old);
}
