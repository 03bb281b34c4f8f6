//! One step's productions as a table: from a symbol and its neighbours to what becomes of it.

use rustc_hash::FxHashMap;

use super::chunk::BATCH;
use super::classes::{Side, nearest};
use super::decomposition::decompositions;
use super::formula::Formula;
use crate::Symbol;
use crate::machine::Machine;
use crate::program::Rule;

/// Successors up to this long are written with one store, and have at most this many parameters.
pub(super) const WIDTH: usize = 16;
/// Parameters up to this many are copied with one store.
pub(super) const COPIED: usize = 4;
const MOST_ALTERNATIVES: usize = 8;

/// A position in [`Plan::outcomes`].
type Id = u16;
/// Stands for a symbol with its neighbours, or for an outcome. If no production has a context, symbols are their own keys.
pub(super) type Key = u16;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Copy,
    /// The same module with new parameters.
    Update,
    Replace,
    /// Left to the plain pass.
    Plain,
    /// Decided by conditions.
    Choose,
}

/// What is read for every module, to write its successor. A choice has the shape of a copy.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Shape {
    pub symbols: [Symbol; WIDTH],
    /// Summed in one addition: 16 bits of modules, 16 of parameters, and then the old module's parameters.
    pub lengths: u64,
}

/// A list whose length is a power of two, so that a mask can stand in for a bounds check.
pub(super) struct Table<T>(Vec<T>);

impl<T: Copy + Default> Table<T> {
    fn new(items: impl Iterator<Item = T>) -> Self {
        let mut items: Vec<T> = items.collect();
        items.resize(items.len().next_power_of_two(), T::default());
        Self(items)
    }

    #[inline(always)]
    pub fn lookup<'a>(&'a self) -> impl Fn(Key) -> &'a T {
        let mask = self.0.len() - 1;
        let items = &self.0[..=mask];
        move |key| &items[usize::from(key) & mask]
    }
}

#[derive(Default)]
pub(super) struct Outcome {
    pub kind: Kind,
    /// The new parameters by position. An update leaves out those that stay.
    pub arguments: Vec<(usize, Formula)>,
    /// If the condition holds the first outcome, or else the second. Both come earlier in the list.
    pub choice: Option<(Formula, [Id; 2])>,
}

/// A symbol's first key, and a mask on the number of its pair of neighbours: 0 if they do not matter.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub first: Key,
    pub mask: u16,
}

pub(super) struct Plan {
    pub classes: [Side; 2],
    /// By symbol.
    pub entries: Table<Entry>,
    /// The outcome of each key.
    pub ids: Table<Id>,
    /// What each key's module adds to a place in the batch, and from bit 32 on whether it is more than copied.
    pub strides: Table<u64>,
    pub shapes: Table<Shape>,
    pub outcomes: Vec<Outcome>,
    pub first_outcome_key: Key,
    pub needs_neighbours: bool,
    /// Whether no module has parameters or gets any, and none is left to the plain pass.
    pub has_only_symbols: bool,
    /// Whether every successor fits in half of [`WIDTH`].
    pub is_narrow: bool,
}

/// The outcomes found so far, each with its shape.
#[derive(Default)]
struct Draft {
    outcomes: Vec<Outcome>,
    shapes: Vec<Shape>,
    needs_neighbours: bool,
}

impl Plan {
    /// `None` if it would take longer to make than a word of so many modules takes to rewrite.
    pub fn new(machine: &Machine<'_>, table: Option<usize>, modules: usize) -> Option<Plan> {
        let (alphabet, system) = (&machine.program.alphabet, &machine.program.systems[0]);
        let (classes, mut draft) = (Side::both(system)?, Draft::default());
        draft.needs_neighbours = system.decomposition.rules.iter().any(Rule::has_context);
        let (rights, mut entries, mut ids, mut effort) = (classes[1].count(), Vec::new(), Vec::new(), 0);
        for symbol in alphabet.symbols() {
            let rules = system.productions.of(symbol).iter().filter(|rule| rule.table.is_none() || rule.table == table);
            let looks = rules.clone().any(|rule| nearest(rule) != [None; 2]);
            let pairs = if looks { classes[0].count() * rights } else { 1 };
            effort += pairs * (4 + rules.clone().count());
            if effort > modules / 8 {
                return None;
            }
            entries.push(Entry { first: ids.len() as Key, mask: if looks { u16::MAX } else { 0 } });
            let mut known: FxHashMap<Vec<u32>, Id> = FxHashMap::default();
            for pair in (0..pairs).map(|pair| [pair / rights, pair % rights]) {
                let suits = |rule: &&Rule| {
                    (0..2)
                        .all(|side| nearest(rule)[side].is_none_or(|wanted| classes[side].class(wanted) == pair[side]))
                };
                let candidates: Vec<&Rule> = rules.clone().filter(suits).collect();
                let numbers = candidates.iter().map(|rule| rule.number).collect();
                ids.push(*known.entry(numbers).or_insert_with(|| draft.first_of(machine, symbol, &candidates)));
            }
        }
        let Draft { outcomes, shapes, needs_neighbours } = draft;
        Key::try_from(ids.len() + outcomes.len()).ok()?;
        let stride = |id: usize| {
            1 + (shapes[id].lengths >> 32) * BATCH as u64 + (u64::from(outcomes[id].kind != Kind::Copy) << 32)
        };
        let of_keys = || ids.iter().map(|&id| usize::from(id));
        let is_batched = outcomes.iter().all(|outcome| outcome.kind != Kind::Plain);
        Some(Plan {
            classes,
            entries: Table::new(entries.into_iter()),
            strides: Table::new(of_keys().map(stride)),
            shapes: Table::new(of_keys().map(|id| shapes[id]).chain(shapes.iter().copied())),
            first_outcome_key: ids.len() as Key,
            ids: Table::new(ids.into_iter()),
            outcomes,
            needs_neighbours,
            has_only_symbols: is_batched && shapes.iter().all(|shape| shape.lengths >> 16 == 0),
            is_narrow: shapes.iter().all(|shape| usize::from(shape.lengths as u16) <= WIDTH / 2),
        })
    }
}

impl Draft {
    fn add(&mut self, outcome: Outcome, symbols: &[Symbol], parameters: usize, old_parameters: usize) -> Id {
        let lengths = symbols.len() as u64 | (parameters as u64) << 16 | (old_parameters as u64) << 32;
        let mut shape = Shape { lengths, ..Shape::default() };
        shape.symbols[..symbols.len()].copy_from_slice(symbols);
        self.shapes.push(shape);
        self.outcomes.push(outcome);
        (self.outcomes.len() - 1) as Id
    }

    /// The plain pass tries every production again, those with contexts too.
    fn plain(&mut self, machine: &Machine<'_>, symbol: Symbol) -> Id {
        self.needs_neighbours |= machine.program.systems[0].productions.of(symbol).iter().any(Rule::has_context);
        self.add(Outcome { kind: Kind::Plain, ..Outcome::default() }, &[], 0, machine.program.alphabet.arity(symbol))
    }

    fn choose(&mut self, condition: Formula, sides: [Id; 2], symbol: Symbol, arity: usize) -> Id {
        match condition.constant() {
            Some(value) => sides[usize::from(value == 0.0)],
            None => self.add(
                Outcome { kind: Kind::Choose, choice: Some((condition, sides)), ..Outcome::default() },
                &[symbol],
                arity.min(COPIED),
                arity,
            ),
        }
    }

    /// What happens to a symbol for which these productions are left to try.
    fn first_of(&mut self, machine: &Machine<'_>, symbol: Symbol, rules: &[&Rule]) -> Id {
        let arity = machine.program.alphabet.arity(symbol);
        let own: Vec<Formula> = (0..arity).map(Formula::Parameter).collect();
        let Some((rule, later)) = rules.split_first() else { return self.successor(machine, symbol, &[symbol], own) };
        let formula = |expr| Formula::of(expr, rule.predecessor[0].slot, &own, machine);
        let is_bare = |symbol: Option<Symbol>| {
            usize::from(symbol.is_some_and(|symbol| machine.program.alphabet.arity(symbol) == 0))
        };
        let is_decided = [rule.left.len(), rule.right.len()] == nearest(rule).map(is_bare);
        let is_simple =
            is_decided && rule.is_only_arithmetic() && (rule.condition.is_none() || later.len() < MOST_ALTERNATIVES);
        let condition = rule.condition.as_ref().map_or(Some(Formula::Constant(1.0)), formula).filter(|_| is_simple);
        let arguments = rule.successor.arguments.iter().map(formula).collect::<Option<Vec<_>>>();
        let applied = match arguments.filter(|_| condition.is_some()) {
            Some(arguments) => self.successor(machine, symbol, &rule.successor.symbols, arguments),
            None => self.plain(machine, symbol),
        };
        match condition.filter(|condition| condition.constant().is_none_or(|value| value == 0.0)) {
            Some(condition) => {
                let otherwise = self.first_of(machine, symbol, later);
                self.choose(condition, [applied, otherwise], symbol, arity)
            }
            None => applied,
        }
    }

    /// What becomes of a module that gets this successor, which decomposition may then change.
    fn successor(&mut self, machine: &Machine<'_>, old: Symbol, symbols: &[Symbol], arguments: Vec<Formula>) -> Id {
        let decompositions = fits(symbols, &arguments).then(|| decompositions(machine, symbols, &arguments)).flatten();
        let Some(decompositions) = decompositions.filter(|all| all.len() <= MOST_ALTERNATIVES) else {
            return self.plain(machine, old);
        };
        let decomposed = match &decompositions[..] {
            [] => return self.lasting(machine, old, symbols, arguments),
            [only] => only.applied(machine, symbols, &arguments),
            _ => None,
        };
        let changed = match decomposed {
            Some((symbols, arguments)) => self.lasting(machine, old, &symbols, arguments),
            None => self.plain(machine, old),
        };
        let conditions = decompositions.into_iter().map(|decomposition| decomposition.condition);
        let any = conditions.reduce(|a, b| a.joined(false, b)).unwrap_or(Formula::Constant(0.0));
        let sides = [changed, self.lasting(machine, old, symbols, arguments)];
        self.choose(any, sides, old, machine.program.alphabet.arity(old))
    }

    /// A successor that stays as it is.
    fn lasting(&mut self, machine: &Machine<'_>, old: Symbol, symbols: &[Symbol], arguments: Vec<Formula>) -> Id {
        let (arity, count) = (machine.program.alphabet.arity(old), arguments.len());
        let is_update = symbols == [old] && arity <= COPIED;
        let changes = |(index, argument): &(usize, Formula)| {
            !is_update || !matches!(argument, Formula::Parameter(own) if own == index)
        };
        let arguments: Vec<_> = arguments.into_iter().enumerate().filter(changes).collect();
        let kind = match is_update {
            true if arguments.is_empty() => Kind::Copy,
            true => Kind::Update,
            false => Kind::Replace,
        };
        self.add(Outcome { kind, arguments, choice: None }, symbols, count, arity)
    }
}

pub(super) fn fits(symbols: &[Symbol], arguments: &[Formula]) -> bool {
    symbols.len().max(arguments.len()) <= WIDTH
}
