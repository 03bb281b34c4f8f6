//! Rewriting one chunk by a plan, in batches that stay in the processor's cache.

use super::classes::Contexts;
use super::formula::Rows;
use super::plan::{COPIED, Cell, Id, Kind, Plan, WIDTH};
use crate::pass::Pass;
use crate::program::Library;
use crate::word::Position;
use crate::{Halt, Symbol};

const BATCH: usize = 2048;
/// Room for a batch's successors; a power of two, so that a mask can stand in for a bounds check.
const ROOM: usize = BATCH * WIDTH;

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
    ids: [Id; BATCH],
    busy: [(Module, Id); BATCH],
    /// Where each module's successor and its parameters start.
    targets: [[u16; 2]; BATCH],
    /// For each outcome, the modules that have it.
    groups: Vec<Vec<Module>>,
    stack: Vec<f64>,
    new_symbols: [Symbol; ROOM + WIDTH],
    new_parameters: [f32; ROOM + WIDTH],
}

/// The old word from a batch's first module on; only `symbols` end with the batch.
#[derive(Clone, Copy)]
struct Batch<'a> {
    plan: &'a Plan,
    symbols: &'a [Symbol],
    parameters: &'a [f32],
    classes: [&'a [u8]; 2],
}

impl Batch<'_> {
    #[inline(always)]
    fn fold<T>(self, first: T, mut next: impl FnMut(T, Cell) -> T) -> T {
        let (entries, cells) = (&self.plan.entries[..], &self.plan.cells[..]);
        if self.classes.iter().all(|side| side.is_empty()) {
            return self.symbols.iter().fold(first, |so_far, &symbol| next(so_far, cells[usize::from(symbol)]));
        }
        let [lefts, rights] = self.classes.map(|side| if side.is_empty() { &[0; BATCH] } else { side });
        self.symbols.iter().zip(lefts).zip(rights).fold(first, |so_far, ((&symbol, &left), &right)| {
            let entry = entries[usize::from(symbol)];
            let [across, down] = entry.strides.map(usize::from);
            next(so_far, cells[entry.first as usize + usize::from(left) * across + usize::from(right) * down])
        })
    }
}

impl Scratch {
    pub fn new() -> Box<Scratch> {
        let (ids, busy, targets) = ([0; _], [(Module(0), 0); _], [[0; 2]; _]);
        Box::new(Scratch {
            ids,
            busy,
            targets,
            groups: Vec::new(),
            stack: Vec::new(),
            new_symbols: [0; _],
            new_parameters: [0.0; _],
        })
    }

    pub fn rewrite(
        &mut self,
        plan: &Plan,
        contexts: &Contexts,
        mut at: Position,
        last: usize,
        pass: &mut Pass<'_>,
    ) -> Result<(), Halt> {
        let is_bare = |id: usize| {
            plan.outcomes[id].kind != Kind::Plain && plan.shapes[id].parameters + plan.shapes[id].old_parameters == 0
        };
        let has_only_symbols = (0..plan.outcomes.len()).all(is_bare);
        let is_narrow = plan.shapes.iter().all(|shape| shape.modules <= WIDTH / 2);
        self.groups.iter_mut().for_each(Vec::clear);
        self.groups.resize_with(plan.outcomes.len(), Vec::new);
        let old = pass.old;
        for symbols in old.symbols[at.module..last].chunks(BATCH) {
            let classes = contexts.0.each_ref().map(|side| side.get(at.module..).unwrap_or_default());
            let batch = Batch { plan, symbols, parameters: &old.parameters[at.parameter..], classes };
            let mut parameters = 0;
            if has_only_symbols {
                let end = if is_narrow {
                    self.write_symbols::<{ WIDTH / 2 }>(batch)
                } else {
                    self.write_symbols::<WIDTH>(batch)
                };
                pass.new.symbols.extend_from_slice(&self.new_symbols[..end]);
            } else {
                parameters = self.group(batch);
                match self.choose(batch, pass) {
                    true => self.update(batch, parameters, pass),
                    false => self.replace(batch, at, pass)?,
                }
            }
            at = at.after(symbols.len(), parameters);
        }
        pass.check()
    }

    #[inline(never)]
    fn write_symbols<const STORED: usize>(&mut self, batch: Batch<'_>) -> usize {
        let shapes = &batch.plan.shapes[..];
        batch.fold(0, |end, cell| {
            let shape = &shapes[usize::from(cell.id)];
            self.new_symbols[end % ROOM..][..STORED].copy_from_slice(&shape.symbols[..STORED]);
            end + shape.modules
        })
    }

    /// Sorts the modules that need work by outcome, and counts the batch's parameters.
    #[inline(never)]
    fn group(&mut self, batch: Batch<'_>) -> usize {
        let (end, listed) = batch.fold((0, 0), |(module, listed), cell| {
            self.busy[listed % BATCH] = (Module(module), cell.id);
            (module + 1 + u32::from(cell.arity) * BATCH as u32, listed + usize::from(cell.is_busy))
        });
        let groups = &mut self.groups[..];
        self.busy[..listed].iter().for_each(|&(module, id)| groups[usize::from(id)].push(module));
        (end as usize - batch.symbols.len()) / BATCH
    }

    /// Hands each module of a choice to the side that its condition asks for. True if every module stays itself.
    #[inline(never)]
    fn choose(&mut self, batch: Batch<'_>, pass: &Pass<'_>) -> bool {
        let mut keeps_its_shape = true;
        for (id, outcome) in batch.plan.outcomes.iter().enumerate().rev() {
            let (earlier, [own, ..]) = self.groups.split_at_mut(id) else { continue };
            let Some((condition, sides)) = outcome.choice.as_ref().filter(|_| !own.is_empty()) else {
                keeps_its_shape &= own.is_empty() || matches!(outcome.kind, Kind::Copy | Kind::Update);
                continue;
            };
            self.stack.clear();
            let library = &pass.machine.program.library;
            condition.push(Rows { parameters: batch.parameters, modules: own, library }, &mut self.stack);
            let side = |value: f64| usize::from(sides[usize::from(value == 0.0)]);
            match self.stack.iter().filter(|&&value| value != 0.0).count() {
                holding if holding == 0 || holding == own.len() => earlier[side(self.stack[0])].append(own),
                _ => own.drain(..).zip(&self.stack).for_each(|(module, &value)| earlier[side(value)].push(module)),
            }
        }
        keeps_its_shape
    }

    /// Hands `store` each new parameter: its module, its position in the successor, and its value.
    #[inline(always)]
    fn evaluate(
        groups: &mut [Vec<Module>],
        stack: &mut Vec<f64>,
        batch: Batch<'_>,
        library: &Library,
        mut store: impl FnMut(Module, usize, f32),
    ) {
        for (group, outcome) in groups.iter_mut().zip(&batch.plan.outcomes).filter(|(group, _)| !group.is_empty()) {
            for (index, formula) in &outcome.arguments {
                if let Some(value) = formula.constant() {
                    group.iter().for_each(|&module| store(module, *index, value as f32));
                    continue;
                }
                stack.clear();
                formula.push(Rows { parameters: batch.parameters, modules: group, library }, stack);
                group.iter().zip(&*stack).for_each(|(&module, &value)| store(module, *index, value as f32));
            }
            group.clear();
        }
    }

    #[inline(never)]
    fn update(&mut self, batch: Batch<'_>, parameters: usize, pass: &mut Pass<'_>) {
        let first = pass.new.parameters.len();
        pass.new.symbols.extend_from_slice(batch.symbols);
        pass.new.parameters.extend_from_slice(&batch.parameters[..parameters]);
        let (new, library) = (&mut pass.new.parameters[first..], &pass.machine.program.library);
        Self::evaluate(&mut self.groups, &mut self.stack, batch, library, |module, index, value| {
            new[module.start() + index] = value
        });
    }

    #[inline(never)]
    fn replace(&mut self, batch: Batch<'_>, at: Position, pass: &mut Pass<'_>) -> Result<(), Halt> {
        batch.fold(0, |position, cell| {
            self.ids[position % BATCH] = cell.id;
            position + 1
        });
        let mut plain = Vec::new();
        for (id, (group, outcome)) in (0..).zip(self.groups.iter_mut().zip(&batch.plan.outcomes)) {
            if matches!(outcome.kind, Kind::Replace | Kind::Plain) {
                group.iter().for_each(|module| self.ids[module.position()] = id);
            }
            if outcome.kind == Kind::Plain {
                plain.append(group);
            }
        }
        let (end, library) = (self.write(batch), &pass.machine.program.library);
        Self::evaluate(&mut self.groups, &mut self.stack, batch, library, |module, index, value| {
            self.new_parameters[(usize::from(self.targets[module.position()][1]) + index) % ROOM] = value;
        });
        plain.sort_unstable();
        let mut from = [0, 0];
        for module in plain.into_iter().map(Some).chain([None]) {
            let to = module.map_or(end, |module| self.targets[module.position()].map(usize::from));
            pass.new.symbols.extend_from_slice(&self.new_symbols[from[0]..to[0]]);
            pass.new.parameters.extend_from_slice(&self.new_parameters[from[1]..to[1]]);
            if let Some(module) = module {
                pass.position(at.after(module.position(), module.start()))?;
                pass.check()?;
            }
            from = to;
        }
        Ok(())
    }

    /// Writes every successor's symbols, and copies parameters as if all stayed. What is too much is overwritten.
    fn write(&mut self, batch: Batch<'_>) -> [usize; 2] {
        let ([mut modules, mut parameters], mut old, shapes) = ([0, 0], batch.parameters, &batch.plan.shapes[..]);
        for (&id, target) in self.ids[..batch.symbols.len()].iter().zip(&mut self.targets) {
            let shape = &shapes[usize::from(id)];
            *target = [modules as u16, parameters as u16];
            self.new_symbols[modules % ROOM..][..WIDTH].copy_from_slice(&shape.symbols);
            let copied = old
                .first_chunk::<COPIED>()
                .copied()
                .unwrap_or_else(|| std::array::from_fn(|i| old.get(i).copied().unwrap_or(0.0)));
            self.new_parameters[parameters % ROOM..][..COPIED].copy_from_slice(&copied);
            (modules, parameters, old) =
                (modules + shape.modules, parameters + shape.parameters, &old[shape.old_parameters..]);
        }
        [modules, parameters]
    }
}
