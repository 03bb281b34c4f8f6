//! One step's productions as a table: from a symbol and its neighbours to what becomes of it.

use rustc_hash::FxHashMap;

use super::classes::{Side, nearest};
use super::formula::Formula;
use crate::Symbol;
use crate::machine::Machine;
use crate::machine::code::Unary;
use crate::program::Rule;

/// Successors up to this long are written with one store, and have at most this many parameters.
pub(super) const WIDTH: usize = 16;
/// Parameters up to this many are copied with one store.
pub(super) const COPIED: usize = 4;
const MOST_ALTERNATIVES: usize = 8;

/// A position in [`Plan::outcomes`].
pub(super) type Id = u16;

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

/// What is read for every module, to sort it.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub id: Id,
    pub arity: u8,
    /// Whether the module is more than copied.
    pub is_busy: bool,
}

/// What is read for every module, to write its successor. A choice has the shape of a copy.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Shape {
    pub symbols: [Symbol; WIDTH],
    pub modules: usize,
    pub parameters: usize,
    pub old_parameters: usize,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub kind: Kind,
    /// The new parameters by position. An update leaves out those that stay.
    pub arguments: Vec<(usize, Formula)>,
    /// If the condition holds the first outcome, or else the second. Both come earlier in the list.
    pub choice: Option<(Formula, [Id; 2])>,
}

/// Where a symbol's cells start, and how far apart they are for each class of left and of right neighbour.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub first: u32,
    pub strides: [u16; 2],
}

#[derive(Default)]
pub(super) struct Plan {
    pub classes: [Side; 2],
    pub entries: Vec<Entry>,
    pub cells: Vec<Cell>,
    pub shapes: Vec<Shape>,
    pub outcomes: Vec<Outcome>,
    pub needs_neighbours: bool,
}

impl Plan {
    /// `None` if it would take longer to make than a word of so many modules takes to rewrite.
    pub fn new(machine: &Machine<'_>, table: Option<usize>, modules: usize) -> Option<Plan> {
        let (alphabet, system) = (&machine.program.alphabet, &machine.program.systems[0]);
        let mut plan = Plan { classes: Side::both(system)?, ..Plan::default() };
        plan.needs_neighbours = system.decomposition.rules.iter().any(Rule::has_context);
        let mut effort = 0;
        for symbol in alphabet.symbols() {
            let rules = system.productions.of(symbol).iter().filter(|rule| rule.table.is_none() || rule.table == table);
            let looks = [0, 1].map(|side| rules.clone().any(|rule| nearest(rule)[side].is_some()));
            let [lefts, rights] = [0, 1].map(|side| if looks[side] { plan.classes[side].count() } else { 1 });
            effort += lefts * rights * (4 + rules.clone().count());
            if effort > modules / 8 {
                return None;
            }
            let strides = [rights as u16 * u16::from(looks[0]), looks[1].into()];
            plan.entries.push(Entry { first: plan.cells.len() as u32, strides });
            let mut known: FxHashMap<Vec<u32>, Id> = FxHashMap::default();
            for cell in 0..lefts * rights {
                let classes = [cell / rights, cell % rights];
                let fits = |rule: &&Rule| {
                    (0..2).all(|side| {
                        nearest(rule)[side].is_none_or(|wanted| plan.classes[side].class(wanted) == classes[side])
                    })
                };
                let candidates: Vec<&Rule> = rules.clone().filter(fits).collect();
                let numbers = candidates.iter().map(|rule| rule.number).collect();
                let id = *known.entry(numbers).or_insert_with(|| plan.first_of(machine, symbol, &candidates));
                let is_busy = plan.outcomes.get(usize::from(id))?.kind != Kind::Copy;
                plan.cells.push(Cell { id, arity: alphabet.arity(symbol) as u8, is_busy });
            }
        }
        (plan.outcomes.len() <= Id::MAX.into()).then_some(plan)
    }

    fn add(&mut self, outcome: Outcome, symbols: &[Symbol], parameters: usize, old_parameters: usize) -> Id {
        let mut shape = Shape { modules: symbols.len(), parameters, old_parameters, ..Shape::default() };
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

    fn successor(&mut self, machine: &Machine<'_>, old: Symbol, symbols: &[Symbol], arguments: Vec<Formula>) -> Id {
        let (arity, count) = (machine.program.alphabet.arity(old), arguments.len());
        let fits = symbols.len().max(count) <= WIDTH;
        let decomposes = fits.then(|| decomposes(machine, symbols, &arguments)).flatten();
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
        match decomposes {
            Some(Formula::Constant(0.0)) => self.add(Outcome { kind, arguments, choice: None }, symbols, count, arity),
            Some(condition) => {
                let sides = [
                    self.plain(machine, old),
                    self.add(Outcome { kind, arguments, choice: None }, symbols, count, arity),
                ];
                self.choose(condition, sides, old, arity)
            }
            None => self.plain(machine, old),
        }
    }
}

/// The condition under which decomposition changes a successor.
fn decomposes(machine: &Machine<'_>, symbols: &[Symbol], mut arguments: &[Formula]) -> Option<Formula> {
    let mut conditions = Vec::new();
    for &symbol in symbols {
        let own = arguments.split_off(..machine.program.alphabet.arity(symbol))?;
        let stored: Vec<Formula> = own.iter().map(|argument| argument.clone().then(Unary::Single)).collect();
        for rule in machine.program.systems[0].decomposition.rules.of(symbol) {
            let condition = rule.condition.as_ref().filter(|_| rule.is_only_arithmetic() && !rule.has_context())?;
            conditions.push(Formula::of(condition, rule.predecessor[0].slot, &stored, machine)?);
        }
    }
    conditions.retain(|condition| condition.constant() != Some(0.0));
    let is_short = conditions.len() <= MOST_ALTERNATIVES;
    is_short.then(|| conditions.into_iter().reduce(|a, b| a.joined(false, b)).unwrap_or(Formula::Constant(0.0)))
}
