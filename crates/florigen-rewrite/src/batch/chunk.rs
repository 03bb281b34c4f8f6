//! Rewriting one chunk by a plan, in batches that stay in the processor's cache.

use super::classes::Contexts;
use super::counts::{BATCH, Lengths, Module, Stride};
use super::formula::{Batch, Columns};
use super::plan::{COPIED, Case, Kind, Plan, WIDTH};
use crate::keys::StretchKeys;
use crate::pass::Pass;
use crate::word::Position;
use crate::{Halt, Symbol};

/// Room for a store at any `u16`, which then needs no bounds check. A batch's successors fill half at most.
const ROOM: usize = (1 << 16) + WIDTH;

pub(super) struct Scratch {
    cases: Box<[Case; BATCH]>,
    /// Room to spread out the keys of a batch in which only some modules have one.
    keys: Box<[u64; BATCH]>,
    sorted: Sorted,
    written: Written,
}

/// The modules of a batch that are more than copied.
struct Sorted {
    busy: Box<[Module; BATCH]>,
    /// For each outcome, the modules that have it.
    groups: Vec<Vec<Module>>,
    columns: Columns,
    /// Where the new parameters, or the new keys, of each module of a group start.
    targets: Vec<u16>,
}

/// The successors of a batch.
struct Written {
    /// Where each module's successor, its parameters and its keys start.
    starts: Box<[Lengths; BATCH]>,
    symbols: Box<[Symbol; ROOM]>,
    parameters: Box<[f32; ROOM]>,
    keys: Box<[u64; ROOM]>,
}

/// Made on the heap, since a thread's stack may be small.
fn filled<T: Copy, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

impl Scratch {
    pub fn new() -> Scratch {
        let written = Written {
            starts: filled(Lengths::default()),
            symbols: filled(0),
            parameters: filled(0.0),
            keys: filled(0),
        };
        Scratch {
            cases: filled(0),
            keys: filled(0),
            sorted: Sorted {
                busy: filled(Module::default()),
                groups: Vec::new(),
                columns: Columns::default(),
                targets: Vec::new(),
            },
            written,
        }
    }

    /// Rewrites the modules from `at` up to `last`, and gives the position after them.
    pub fn rewrite(
        &mut self,
        plan: &Plan,
        contexts: &Contexts,
        mut at: Position,
        last: usize,
        pass: &mut Pass<'_>,
    ) -> Result<Position, Halt> {
        let Self { cases, keys: key_room, sorted, written } = self;
        let old = pass.old;
        let records = pass.machine.run.offspring.is_some();
        sorted.groups.iter_mut().for_each(Vec::clear);
        sorted.groups.resize_with(plan.outcomes.len(), Vec::new);
        for symbols in old.symbols[at.module..last].chunks(BATCH) {
            let cases = &mut cases[..symbols.len()];
            let parameters = &old.parameters[at.parameter..];
            let mut count = 0;
            let keys = pass.keys.stretch(old, at.module..at.module + symbols.len());
            let program = pass.machine.program;
            let batch = Batch {
                parameters,
                keys: keys.by_position(&mut key_room[..]),
                library: &program.library,
                seed: program.seed,
                moment: pass.moment,
            };
            pass.machine.run.batched_modules += symbols.len();
            let found = contexts.cases(plan, at.module, symbols, cases);
            if plan.has_only_symbols && !records {
                let write = if plan.is_narrow { Written::symbols::<{ WIDTH / 2 }> } else { Written::symbols::<WIDTH> };
                pass.new.symbols.extend_from_slice(write(written, plan, found));
            } else {
                count = sorted.group(plan, found);
                if sorted.choose(plan, batch) && !records {
                    pass.new.symbols.extend_from_slice(symbols);
                    pass.new.keys.extend_from_slice(keys.stored);
                    sorted.update(plan, Batch { parameters: &parameters[..count], ..batch }, &mut pass.new.parameters);
                } else {
                    if contexts.is_empty() {
                        cases.copy_from_slice(symbols);
                    }
                    let plain = sorted.settle(plan, cases);
                    let end = written.successors(plan, cases, parameters);
                    pass.machine.run.batched_modules -= plain.len();
                    if sorted.with_newborn(plan) < keys.stored.len() {
                        written.copy_keys(keys);
                    }
                    sorted.fill(plan, batch, written);
                    written.hand_on(cases.len(), end, &plain, at, pass)?;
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
    fn group(&mut self, plan: &Plan, cases: &[Case]) -> usize {
        let strides = plan.strides.lookup();
        let mut sums = Stride::default();
        for &case in cases {
            // Every module is stored, and one that is only copied is overwritten by the next.
            self.busy[sums.busy() % BATCH] = sums.next();
            sums += *strides(case);
        }
        let groups = &mut self.groups[..];
        let ids = plan.ids.lookup();
        for &module in &self.busy[..sums.busy()] {
            groups[usize::from(*ids(cases[module.position()]))].push(module);
        }
        sums.parameters(cases.len())
    }

    /// Hands each module of a choice to the side that its condition asks for. True if every module stays itself.
    fn choose(&mut self, plan: &Plan, batch: Batch<'_>) -> bool {
        let mut keeps_its_shape = true;
        for (id, outcome) in plan.outcomes.iter().enumerate().rev() {
            let (earlier, [group, ..]) = self.groups.split_at_mut(id) else { continue };
            let Some((condition, sides)) = outcome.choice.as_ref().filter(|_| !group.is_empty()) else {
                keeps_its_shape &= group.is_empty() || matches!(outcome.kind, Kind::Copy | Kind::Update);
                continue;
            };
            let mut rows = self.columns.rows(batch, group);
            let values = rows.values(condition);
            let side = |value: f64| usize::from(sides[usize::from(value == 0.0)]);
            match values.iter().filter(|&&value| value != 0.0).count() {
                holding if holding == 0 || holding == values.len() => earlier[side(values[0])].extend_from_slice(group),
                _ => group.iter().zip(values).for_each(|(&module, &value)| earlier[side(value)].push(module)),
            }
            group.clear();
        }
        keeps_its_shape
    }

    /// Copies the parameters of a batch whose modules all stay, and changes those that must change.
    #[inline(never)]
    fn update(&mut self, plan: &Plan, batch: Batch<'_>, parameters: &mut Vec<f32>) {
        let first = parameters.len();
        parameters.extend_from_slice(batch.parameters);
        for (group, outcome) in self.groups.iter_mut().zip(&plan.outcomes).filter(|(group, _)| !group.is_empty()) {
            let mut rows = self.columns.rows(batch, group);
            for (index, formula) in &outcome.arguments {
                let new = &mut parameters[first + index..];
                for (module, &value) in group.iter().zip(rows.values(formula)) {
                    new[module.start()] = value as f32;
                }
            }
            group.clear();
        }
    }

    /// Gives each module that is replaced the case of its outcome, and takes out those for the plain pass, in order.
    fn settle(&mut self, plan: &Plan, cases: &mut [Case]) -> Vec<Module> {
        let mut plain = Vec::new();
        for (case, (group, outcome)) in (plan.first_outcome_case..).zip(self.groups.iter_mut().zip(&plan.outcomes)) {
            if matches!(outcome.kind, Kind::Replace | Kind::Plain) {
                group.iter().for_each(|module| cases[module.position()] = case);
            }
            if outcome.kind == Kind::Plain {
                plain.append(group);
            }
        }
        plain.sort_unstable();
        plain
    }

    /// How many modules have a child with a new key. [`Self::fill`] writes all the keys of their successors.
    fn with_newborn(&self, plan: &Plan) -> usize {
        let groups = self.groups.iter().zip(&plan.outcomes);
        groups.filter(|(_, outcome)| !outcome.newborn.is_empty()).map(|(group, _)| group.len()).sum()
    }

    /// Works out the parameters and keys of the successors that have been written.
    #[inline(never)]
    fn fill(&mut self, plan: &Plan, batch: Batch<'_>, written: &mut Written) {
        for (group, outcome) in self.groups.iter_mut().zip(&plan.outcomes).filter(|(group, _)| !group.is_empty()) {
            self.targets.clear();
            self.targets.extend(group.iter().map(|module| written.starts[module.position()].parameters()));
            let mut rows = self.columns.rows(batch, group);
            for (index, formula) in &outcome.arguments {
                let new = &mut written.parameters[*index..][..1 << 16];
                let targets = self.targets.iter();
                match formula.constant() {
                    Some(value) => targets.for_each(|&target| new[usize::from(target)] = value as f32),
                    None => targets
                        .zip(rows.values(formula))
                        .for_each(|(&target, &value)| new[usize::from(target)] = value as f32),
                }
            }
            // Where a module gets no new key, the copy of its old one is right already.
            if !outcome.newborn.is_empty() {
                self.targets.clear();
                self.targets.extend(group.iter().map(|module| written.starts[module.position()].keys()));
                for &(place, tag) in &outcome.newborn {
                    let new = &mut written.keys[place..][..1 << 16];
                    for (&target, &key) in self.targets.iter().zip(rows.child_keys(tag)) {
                        new[usize::from(target)] = key;
                    }
                }
                if let Some(heir) = outcome.heir {
                    let new = &mut written.keys[heir..][..1 << 16];
                    for (&target, module) in self.targets.iter().zip(&*group) {
                        new[usize::from(target)] = batch.keys[module.position()];
                    }
                }
            }
            group.clear();
        }
    }
}

impl Written {
    /// The successors of modules that have no parameters, and get none.
    fn symbols<const STORED: usize>(&mut self, plan: &Plan, cases: &[Case]) -> &[Symbol] {
        let shapes = plan.shapes.lookup();
        let mut end = 0u16;
        for &case in cases {
            let shape = shapes(case);
            self.symbols[end.into()..][..STORED].copy_from_slice(&shape.symbols[..STORED]);
            end += shape.lengths.modules();
        }
        &self.symbols[..end.into()]
    }

    /// Writes every successor's symbols, and copies parameters as if all stayed.
    /// Each store has a fixed width, and the next module overwrites the excess.
    #[inline(never)]
    fn successors(&mut self, plan: &Plan, cases: &[Case], old: &[f32]) -> Lengths {
        let shapes = plan.shapes.lookup();
        let mut sums = Lengths::default();
        let symbols = &mut *self.symbols;
        let parameters = &mut *self.parameters;
        for (&case, start) in cases.iter().zip(&mut *self.starts) {
            let shape = shapes(case);
            let old_start = sums.old_parameters();
            let module = sums.modules();
            let parameter = sums.parameters();
            *start = sums;
            symbols[module.into()..][..WIDTH].copy_from_slice(&shape.symbols);
            match old.get(old_start..old_start + COPIED) {
                Some(copied) => parameters[parameter.into()..][..COPIED].copy_from_slice(copied),
                None => copy_last(&old[old_start..], &mut parameters[parameter.into()..]),
            }
            sums += shape.lengths;
        }
        sums
    }

    /// Makes each successor's first key that of its parent, which is right for the modules that stay.
    fn copy_keys(&mut self, old: StretchKeys<'_>) {
        old.for_each(|position, key| self.keys[usize::from(self.starts[position % BATCH].keys())] = key);
    }

    /// Adds the successors of so many modules to the new word, and lets the plain pass add those in `plain`.
    fn hand_on(
        &self,
        modules: usize,
        end: Lengths,
        plain: &[Module],
        at: Position,
        pass: &mut Pass<'_>,
    ) -> Result<(), Halt> {
        let mut from = Lengths::default();
        let mut first = 0;
        for module in plain.iter().copied().map(Some).chain([None]) {
            let last = module.map_or(modules, Module::position);
            let to = module.map_or(end, |_| self.starts[last]);
            if let Some(offspring) = pass.machine.run.offspring.as_mut().filter(|_| first < last) {
                let ends = self.starts[first + 1..last].iter().chain([&to]).map(|end| end.modules() - from.modules());
                offspring.ends.extend(ends.map(|end| (pass.new.len() + usize::from(end)) as u32));
            }
            let range = |count: fn(Lengths) -> u16| usize::from(count(from))..usize::from(count(to));
            pass.new.symbols.extend_from_slice(&self.symbols[range(Lengths::modules)]);
            pass.new.parameters.extend_from_slice(&self.parameters[range(Lengths::parameters)]);
            pass.new.keys.extend_from_slice(&self.keys[range(Lengths::keys)]);
            if let Some(module) = module {
                let (fate, _) = pass.position(at.after(last, module.start()))?;
                pass.record(fate);
                pass.check()?;
            }
            from = to;
            first = last + 1;
        }
        Ok(())
    }
}

#[cold]
fn copy_last(old: &[f32], new: &mut [f32]) {
    new[..old.len()].copy_from_slice(old);
}
