//! One step's productions as a table: from a symbol and its neighbours to what becomes of it.

use rustc_hash::FxHashMap;

use super::classes::{Side, nearest};
use super::counts::{Lengths, Stride};
use super::decomposition::decompositions;
use super::formula::{Drawer, Draws, Formula};
use crate::Symbol;
use crate::keys::Keying;
use crate::machine::Machine;
use crate::machine::code::{Binary, Expr};
use crate::machine::random;
use crate::program::{Rule, Successor};

/// Successors up to this long are written with one store, and have at most this many parameters.
pub(super) const WIDTH: usize = 16;
/// Parameters up to this many are copied with one store.
pub(super) const COPIED: usize = 4;
const MOST_ALTERNATIVES: usize = 8;

/// A position in [`Plan::outcomes`].
type Id = u16;
/// Stands for a symbol with its neighbours, or for an outcome. If no production has a context, symbols are their own cases.
pub(super) type Case = u16;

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
    pub lengths: Lengths,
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
    pub fn lookup<'a>(&'a self) -> impl Fn(Case) -> &'a T {
        let mask = self.0.len() - 1;
        let items = &self.0[..=mask];
        move |case| &items[usize::from(case) & mask]
    }
}

#[derive(Default)]
pub(super) struct Outcome {
    pub kind: Kind,
    /// The new parameters by position. An update leaves out those that stay.
    pub arguments: Vec<(usize, Formula)>,
    /// The place among the successor's keys, and the tag, of each module that gets a new key.
    pub newborn: Vec<(usize, u64)>,
    /// The place of the module that keeps its parent's key.
    pub heir: Option<usize>,
    /// If the condition holds the first outcome, or else the second. Both come earlier in the list.
    pub choice: Option<(Formula, [Id; 2])>,
}

/// A symbol's first case, and a mask on the number of its pair of neighbours: 0 if they do not matter.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub first: Case,
    pub mask: u16,
}

pub(super) struct Plan {
    pub classes: [Side; 2],
    /// By symbol.
    pub entries: Table<Entry>,
    /// The outcome of each case.
    pub ids: Table<Id>,
    pub strides: Table<Stride>,
    pub shapes: Table<Shape>,
    pub outcomes: Vec<Outcome>,
    pub first_outcome_case: Case,
    pub needs_neighbours: bool,
    /// Whether no module has parameters or a key, or gets any, and none is left to the plain pass.
    pub has_only_symbols: bool,
    /// Whether every successor fits in half of [`WIDTH`].
    pub is_narrow: bool,
}

/// The outcomes found so far, each with its shape.
struct Draft<'a> {
    keying: Keying<'a>,
    outcomes: Vec<Outcome>,
    shapes: Vec<Shape>,
    needs_neighbours: bool,
}

impl Plan {
    /// `None` if it would take longer to make than a word of so many modules takes to rewrite.
    pub fn new(machine: &Machine<'_>, table: Option<usize>, modules: usize) -> Option<Plan> {
        let alphabet = &machine.program.alphabet;
        let system = &machine.program.systems[0];
        let classes = Side::both(system)?;
        let needs_neighbours = system.decomposition.rules.iter().any(Rule::has_context);
        let mut draft = Draft { keying: machine.keying, outcomes: Vec::new(), shapes: Vec::new(), needs_neighbours };
        let rights = classes[1].count();
        let mut entries = Vec::new();
        let mut ids = Vec::new();
        let mut effort = 0;
        for symbol in alphabet.symbols() {
            let rules = system.productions.of(symbol).iter().filter(|rule| rule.table.is_none() || rule.table == table);
            let looks = rules.clone().any(|rule| nearest(rule) != [None; 2]);
            let pairs = if looks { classes[0].count() * rights } else { 1 };
            effort += pairs * (4 + rules.clone().count());
            if effort > modules / 8 {
                return None;
            }
            entries.push(Entry { first: ids.len() as Case, mask: if looks { u16::MAX } else { 0 } });
            let mut known: FxHashMap<Vec<u32>, Id> = FxHashMap::default();
            for pair in (0..pairs).map(|pair| [pair / rights, pair % rights]) {
                let suits = |rule: &&Rule| {
                    (0..2)
                        .all(|side| nearest(rule)[side].is_none_or(|wanted| classes[side].class(wanted) == pair[side]))
                };
                let candidates: Vec<&Rule> = rules.clone().filter(suits).collect();
                let numbers = candidates.iter().map(|rule| rule.number).collect();
                let draws = machine.keying.includes(symbol).then(|| Draws::of(Drawer::Predecessor));
                let outcome = || draft.first_of(machine, symbol, &candidates, draws.as_ref());
                ids.push(*known.entry(numbers).or_insert_with(outcome));
            }
        }
        let Draft { keying, outcomes, shapes, needs_neighbours } = draft;
        Case::try_from(ids.len() + outcomes.len()).ok()?;
        let stride = |id: usize| Stride::of_one(shapes[id].lengths.old_parameters(), outcomes[id].kind != Kind::Copy);
        let of_cases = || ids.iter().map(|&id| usize::from(id));
        let is_batched = outcomes.iter().all(|outcome| outcome.kind != Kind::Plain);
        let has_choices = outcomes.iter().any(|outcome| outcome.kind == Kind::Choose);
        let has_parameters =
            shapes.iter().any(|shape| shape.lengths.parameters() > 0 || shape.lengths.old_parameters() > 0);
        Some(Plan {
            classes,
            entries: Table::new(entries.into_iter()),
            strides: Table::new(of_cases().map(stride)),
            shapes: Table::new(of_cases().map(|id| shapes[id]).chain(shapes.iter().copied())),
            first_outcome_case: ids.len() as Case,
            ids: Table::new(ids.into_iter()),
            outcomes,
            needs_neighbours,
            has_only_symbols: is_batched && !has_parameters && !has_choices && keying.is_none(),
            is_narrow: shapes.iter().all(|shape| usize::from(shape.lengths.modules()) <= WIDTH / 2),
        })
    }
}

impl Draft<'_> {
    fn keys_in(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().filter(|&&symbol| self.keying.includes(symbol)).count()
    }

    fn add(&mut self, outcome: Outcome, symbols: &[Symbol], parameters: usize, old_parameters: usize) -> Id {
        let lengths = Lengths::new(symbols.len(), parameters, old_parameters, self.keys_in(symbols));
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
    /// `draws` has counted the random numbers in the conditions that have failed.
    fn first_of(&mut self, machine: &Machine<'_>, symbol: Symbol, rules: &[&Rule], draws: Option<&Draws>) -> Id {
        let Some((rule, later)) = rules.split_first() else { return self.unchanged(machine, symbol) };
        let is_short_list = rule.condition.is_none() && rule.weight.is_none() || later.len() < MOST_ALTERNATIVES;
        let Some(condition) = condition_of(machine, rule, draws).filter(|_| is_short_list) else {
            return self.plain(machine, symbol);
        };
        let applied = match rule.weight {
            Some(_) => self.drawn_by_lot(machine, symbol, rules),
            None => self.applied(machine, symbol, rule),
        };
        if condition.constant().is_some_and(|value| value != 0.0) {
            return applied;
        }
        let otherwise = self.first_of(machine, symbol, later, draws);
        self.choose(condition, [applied, otherwise], symbol, machine.program.alphabet.arity(symbol))
    }

    /// The first production applies and has a weight, so it competes with the later ones that have.
    /// The arithmetic is that of [`Machine::first_applicable`], with a weight of 0 for a rival that does not apply.
    fn drawn_by_lot(&mut self, machine: &Machine<'_>, symbol: Symbol, rules: &[&Rule]) -> Id {
        let rivals: Vec<&Rule> =
            rules.iter().copied().filter(|rule| rule.weight.is_some() && rule.rank == rules[0].rank).collect();
        let weight_of = |rule: &&Rule| {
            let weight =
                formula_of(machine, rule, rule.weight.as_ref()?, None)?.with(Binary::Max, Formula::Constant(0.0));
            Some(Formula::choice(condition_of(machine, rule, None)?, weight, Formula::Constant(0.0)))
        };
        let weights: Option<Vec<Formula>> = rivals.iter().map(weight_of).collect();
        let Some(weights) = weights.filter(|_| self.keying.includes(symbol)) else {
            return self.plain(machine, symbol);
        };
        let total = weights.iter().cloned().fold(Formula::Constant(0.0), |sum, weight| sum.with(Binary::Add, weight));
        let mut most_remaining = Formula::Constant(random::unit(u64::MAX)).with(Binary::Multiply, total.clone());
        let mut remaining = Formula::Lot.with(Binary::Multiply, total);
        let mut wins = Vec::new();
        for weight in weights {
            most_remaining = most_remaining.with(Binary::Subtract, weight.clone());
            remaining = remaining.with(Binary::Subtract, weight);
            // A rival that wins even with the largest lot needs no test. With constant weights, the last one does.
            wins.push(match most_remaining.constant() {
                Some(most) if most < 0.0 => Formula::Constant(1.0),
                _ => remaining.clone().with(Binary::Less, Formula::Constant(0.0)),
            });
        }
        let mut otherwise = match rules.last().filter(|last| last.number == Rule::AGEING) {
            Some(ageing) => self.applied(machine, symbol, ageing),
            None => self.unchanged(machine, symbol),
        };
        for (rule, wins) in rivals.into_iter().zip(wins).rev() {
            let applied = self.applied(machine, symbol, rule);
            otherwise = self.choose(wins, [applied, otherwise], symbol, machine.program.alphabet.arity(symbol));
        }
        otherwise
    }

    fn unchanged(&mut self, machine: &Machine<'_>, symbol: Symbol) -> Id {
        self.successor(machine, symbol, &[symbol], parameters_of(machine, symbol), Vec::new())
    }

    fn applied(&mut self, machine: &Machine<'_>, symbol: Symbol, rule: &Rule) -> Id {
        let Successor { symbols, arguments, tags, heir, repeats, .. } = &rule.successor;
        if !repeats.is_empty() {
            return self.plain(machine, symbol);
        }
        let parameters = parameters_of(machine, symbol);
        let mut rest = &arguments[..];
        let mut formulas = Vec::new();
        for (&child, &tag) in symbols.iter().zip(tags) {
            let draws = self.keying.includes(symbol).then(|| Draws::of(Drawer::Child(tag)));
            for argument in rest.split_off(..machine.program.alphabet.arity(child)).unwrap_or_default() {
                match Formula::drawing(argument, rule.predecessor[0].slot, &parameters, machine, draws.as_ref()) {
                    Some(formula) => formulas.push(formula),
                    None => return self.plain(machine, symbol),
                }
            }
        }
        let keyed = (0..symbols.len()).filter(|&child| self.keying.includes(symbols[child])).enumerate();
        let newborn =
            keyed.filter(|&(_, child)| Some(child) != *heir).map(|(place, child)| (place, tags[child])).collect();
        self.successor(machine, symbol, symbols, formulas, newborn)
    }

    /// What becomes of a module that gets this successor, which decomposition may then change.
    fn successor(
        &mut self,
        machine: &Machine<'_>,
        old: Symbol,
        symbols: &[Symbol],
        arguments: Vec<Formula>,
        newborn: Vec<(usize, u64)>,
    ) -> Id {
        let decompositions = fits(symbols, &arguments).then(|| decompositions(machine, symbols, &arguments)).flatten();
        let Some(decompositions) = decompositions.filter(|all| all.len() <= MOST_ALTERNATIVES) else {
            return self.plain(machine, old);
        };
        let decomposed = match &decompositions[..] {
            [] => return self.lasting(machine, old, symbols, arguments, newborn),
            // The keys of grandchildren are left to the plain pass.
            [only] if !self.keying.includes(only.symbol()) => only.applied(machine, symbols, &arguments),
            _ => None,
        };
        let changed = match decomposed {
            Some((symbols, arguments)) => self.lasting(machine, old, &symbols, arguments, newborn.clone()),
            None => self.plain(machine, old),
        };
        let conditions = decompositions.into_iter().map(|decomposition| decomposition.condition);
        let any = conditions.reduce(|a, b| a.joined(false, b)).unwrap_or(Formula::Constant(0.0));
        let sides = [changed, self.lasting(machine, old, symbols, arguments, newborn)];
        self.choose(any, sides, old, machine.program.alphabet.arity(old))
    }

    /// Adds the outcome for a successor that no decomposition changes.
    fn lasting(
        &mut self,
        machine: &Machine<'_>,
        old: Symbol,
        symbols: &[Symbol],
        arguments: Vec<Formula>,
        newborn: Vec<(usize, u64)>,
    ) -> Id {
        let arity = machine.program.alphabet.arity(old);
        let count = arguments.len();
        let is_update = symbols == [old] && arity <= COPIED && newborn.is_empty();
        let changes = |(index, argument): &(usize, Formula)| {
            !is_update || !matches!(argument, Formula::Parameter(read) if read == index)
        };
        let arguments: Vec<_> = arguments.into_iter().enumerate().filter(changes).collect();
        let kind = match is_update {
            true if arguments.is_empty() => Kind::Copy,
            true => Kind::Update,
            false => Kind::Replace,
        };
        let heir = (0..self.keys_in(symbols)).find(|place| newborn.iter().all(|(taken, _)| taken != place));
        self.add(Outcome { kind, arguments, newborn, heir, choice: None }, symbols, count, arity)
    }
}

fn parameters_of(machine: &Machine<'_>, symbol: Symbol) -> Vec<Formula> {
    (0..machine.program.alphabet.arity(symbol)).map(Formula::Parameter).collect()
}

fn formula_of(machine: &Machine<'_>, rule: &Rule, expr: &Expr, draws: Option<&Draws>) -> Option<Formula> {
    let predecessor = rule.predecessor[0];
    Formula::drawing(expr, predecessor.slot, &parameters_of(machine, predecessor.symbol), machine, draws)
}

/// Whether a production applies, given that its nearest neighbours suit it. `None` if a formula cannot say.
fn condition_of(machine: &Machine<'_>, rule: &Rule, draws: Option<&Draws>) -> Option<Formula> {
    let is_bare =
        |symbol: Option<Symbol>| usize::from(symbol.is_some_and(|symbol| machine.program.alphabet.arity(symbol) == 0));
    let is_decided = [rule.left.len(), rule.right.len()] == nearest(rule).map(is_bare);
    if !is_decided || !rule.before.is_empty() || !rule.after.is_empty() {
        return None;
    }
    rule.condition
        .as_ref()
        .map_or(Some(Formula::Constant(1.0)), |condition| formula_of(machine, rule, condition, draws))
}

pub(super) fn fits(symbols: &[Symbol], arguments: &[Formula]) -> bool {
    symbols.len().max(arguments.len()) <= WIDTH
}
