//! A hash of all that a program's steps depend on, to tell whether an edit has changed them.
//!
//! It follows references from the axiom and the productions, and leaves out places in the text. Each struct is taken
//! apart with all its fields named, so that a new field does not compile until it is hashed or marked as idle.

use std::hash::{DefaultHasher, Hash, Hasher};

use florigen_syntax::Span;
use florigen_syntax::reference::{Aspect, TurtleCommand};
use rustc_hash::FxHashSet;

use crate::alphabet::{CLOSE, OPEN};
use crate::machine::builtin::{Effect, Pure};
use crate::machine::code::{Element, Expr, Statement};
use crate::machine::postfix::Instruction;
use crate::program::{Binding, Expansion, Global, Library, Probe, Repeat, Rule, Successor, System};
use crate::stages::NamedStage;
use crate::{Program, Symbol};

/// How much of its own drawing a plant feels as it grows.
#[derive(Clone, Copy)]
pub struct Feeling<'a> {
    /// It does not feel the turtle commands that change only these.
    pub numb: &'a [Aspect],
    /// Whether it feels the branches within the homomorphism's successors.
    pub branches: bool,
}

/// Equal hashes mean equal steps, and then the places of each correspond.
pub struct Fingerprint {
    /// The hash of all that the steps depend on.
    pub hash: u64,
    /// Every place that a step could warn at.
    pub places: Vec<Span>,
}

struct Fingerprinter<'a> {
    program: &'a Program,
    hasher: DefaultHasher,
    places: Vec<Span>,
    /// The symbols that the homomorphism can meet, in the order of their first appearance.
    reached: Vec<Symbol>,
    is_reached: Vec<bool>,
    /// What is shared, by its address, so that it is hashed once.
    followed: FxHashSet<usize>,
}

impl Program {
    /// `feeling` is `None` if no step looks at the homomorphism.
    pub fn fingerprint(&self, feeling: Option<Feeling<'_>>) -> Fingerprint {
        let is_reached = vec![false; self.alphabet.symbols().len()];
        let mut printer = Fingerprinter {
            program: self,
            hasher: DefaultHasher::default(),
            places: Vec::new(),
            reached: Vec::new(),
            is_reached,
            followed: FxHashSet::default(),
        };
        printer.derivation();
        if let Some(feeling) = feeling {
            printer.homomorphisms(feeling);
        }
        Fingerprint { hash: printer.hasher.finish(), places: printer.places }
    }
}

impl Fingerprinter<'_> {
    fn put(&mut self, value: impl Hash) {
        value.hash(&mut self.hasher);
    }

    fn put_once<T: Hash>(&mut self, shared: &T) {
        if self.is_new(shared) {
            self.put(shared);
        }
    }

    fn is_new<T>(&mut self, shared: &T) -> bool {
        self.followed.insert(std::ptr::from_ref(shared).addr())
    }

    fn derivation(&mut self) {
        let Program {
            alphabet,
            conventions,
            derivation_length,
            seed,
            tables,
            has_queries,
            reads_view,
            reseeded,
            resumes_after_stop,
            may_stop: _,
            axiom,
            systems,
            // These are hashed where an expression refers to them.
            texts: _,
            library:
                Library {
                    arrays: _,
                    routines: _,
                    curves: _,
                    functions: _,
                    space_curves: _,
                    host_functions: _,
                    readable: _,
                    sites: _,
                },
            // These are places in the text, or follow from the rest.
            production_spans: _,
            production_lines: _,
            is_stochastic: _,
            needs_keys: _,
            key_needs: _,
            markers: _,
            unmapped_arities: _,
            variables: _,
            parts: _,
            forms: _,
            // They change no step, but are counted with each.
            stages,
        } = self.program;
        self.put((conventions, seed, reseeded, derivation_length, resumes_after_stop, has_queries, reads_view, tables));
        self.successor(axiom, |_| true);
        for system in systems {
            self.system(system);
        }
        if let Some(stump) = alphabet.find(crate::STUMP, 0) {
            self.symbol(stump);
        }
        // Checkpoints hold symbols by number.
        self.put(self.reached.clone());
        for NamedStage { name, tests } in stages {
            self.put((name, tests.len()));
            tests.iter().for_each(|test| self.matching(test));
        }
    }

    fn system(&mut self, system: &System) {
        let System {
            label,
            draws,
            ring,
            slots,
            globals,
            initialisers,
            start,
            start_each,
            end_each,
            end,
            table_choice,
            productions,
            interaction,
            decomposition,
            // Hashed with each symbol that is reached.
            ignored: _,
            // Hashed as far as the plant feels it.
            homomorphism: _,
        } = system;
        self.put((label.map(f32::to_bits), draws, ring, globals.len()));
        for Global { name, slots, external } in globals {
            self.put((name, slots, external));
        }
        // An occurrence of a sub-L-system keeps all its variables, the homomorphism's too.
        self.put((self.program.systems.len() > 1).then_some(slots));
        for block in [initialisers, start, start_each, end_each, end] {
            self.statements(block);
        }
        self.optional(table_choice.as_ref().map(|(choice, _)| choice));
        self.expansion(decomposition);
        for rules in [productions, interaction, &decomposition.rules] {
            self.put(rules.iter().count());
            for rule in rules.iter() {
                self.rule(rule);
                self.successor(&rule.successor, |_| true);
            }
        }
    }

    fn homomorphisms(&mut self, feeling: Feeling<'_>) {
        let program = self.program;
        let rules_of = |symbol| program.systems.iter().flat_map(move |system| system.homomorphism.rules.of(symbol));
        program.systems.iter().for_each(|system| self.expansion(&system.homomorphism));
        let all_rules = || program.systems.iter().flat_map(|system| system.homomorphism.rules.iter());
        // A module can be left out only where each is read alone and leaves no trace.
        let is_read_alone = all_rules().all(|rule| rule.predecessor.len() == 1);
        let is_separable = is_read_alone && !all_rules().any(|rule| rule.has_effects(program));
        let is_numb = |symbol| {
            let command = TurtleCommand::named(program.alphabet.name(symbol));
            let is_unfelt = command.is_some_and(|command| feeling.numb.contains(&command.aspect()));
            is_read_alone && is_unfelt && rules_of(symbol).next().is_none()
        };
        let mut next = 0;
        while let Some(&symbol) = self.reached.get(next) {
            self.put(rules_of(symbol).count());
            for rule in rules_of(symbol) {
                let mut depth = 0;
                self.rule(rule);
                match is_separable && !program.conventions.spells_commands {
                    true => self.successor(&rule.successor, |symbol| {
                        let is_outside = depth == 0 && symbol != OPEN;
                        depth += i32::from(symbol == OPEN) - i32::from(symbol == CLOSE);
                        (feeling.branches || is_outside) && !is_numb(symbol)
                    }),
                    false => self.spelt_successor(&rule.successor, &is_numb),
                }
            }
            next += 1;
        }
    }

    /// Any letter may end a longer command, or draws are taken in turn. Only plain numbers can be left out.
    fn spelt_successor(&mut self, successor: &Successor, is_numb: &impl Fn(Symbol) -> bool) {
        let (mut arguments, mut is_in_command) = (successor.arguments.iter(), false);
        for &symbol in &successor.symbols {
            self.symbol(symbol);
            for argument in arguments.by_ref().take(self.program.alphabet.arity(symbol)) {
                if is_in_command || !is_numb(symbol) || argument.has_effects(self.program) {
                    self.expression(argument);
                }
            }
            is_in_command = self.program.alphabet.name(symbol) == "~";
        }
        self.put((&successor.tags, successor.heir));
        self.repeats(&successor.repeats);
    }

    fn repeats(&mut self, repeats: &[Repeat]) {
        for Repeat { count, counter, site, body, inner } in repeats {
            self.site(*site);
            self.put((counter, body.start.module, body.end.module, inner));
            self.expression(count);
        }
    }

    fn expansion(&mut self, expansion: &Expansion) {
        // The caller chooses which of the rules count, and the arities follow from them.
        let Expansion { maximum_depth, at_limit, seed, rules: _, final_arities: _ } = expansion;
        self.put((maximum_depth, std::mem::discriminant(at_limit), seed.map(f64::to_bits)));
    }

    fn symbol(&mut self, symbol: Symbol) {
        let Program { alphabet, systems, .. } = self.program;
        self.put((alphabet.name(symbol), alphabet.arity(symbol), alphabet.has_age(symbol)));
        if !std::mem::replace(&mut self.is_reached[usize::from(symbol)], true) {
            self.reached.push(symbol);
            systems.iter().for_each(|system| self.put(system.ignored[usize::from(symbol)]));
        }
    }

    fn successor(&mut self, successor: &Successor, mut counts: impl FnMut(Symbol) -> bool) {
        // The fields that are left out follow from the arguments.
        let Successor { symbols, arguments, tags, heir, repeats, heir_alone_has_age: _, constants: _, computed: _ } =
            successor;
        let mut arguments = &arguments[..];
        for (position, (&symbol, tag)) in symbols.iter().zip(tags).enumerate() {
            let own = arguments.split_off(..self.program.alphabet.arity(symbol)).unwrap_or_default();
            if counts(symbol) {
                self.symbol(symbol);
                self.put((tag, *heir == Some(position)));
                own.iter().for_each(|argument| self.expression(argument));
            }
        }
        self.repeats(repeats);
        self.put("end");
    }

    /// All but its successor.
    fn rule(&mut self, rule: &Rule) {
        self.places.extend(rule.written_number().map(|number| self.program.production_spans[number as usize]));
        self.matching(rule);
    }

    fn matching(&mut self, rule: &Rule) {
        let Rule {
            number: _,
            rank,
            table,
            predecessor,
            arity,
            left,
            right,
            locals,
            before,
            condition,
            after,
            weight,
            draws: _,
            successor: _,
        } = rule;
        self.put((rank, table, arity, locals, left.len(), predecessor.len()));
        left.iter().chain(predecessor).for_each(|binding| self.binding(binding));
        self.probes(right);
        self.statements(before);
        self.statements(after);
        self.optional(condition.as_ref());
        self.optional(weight.as_ref());
    }

    fn binding(&mut self, binding: &Binding) {
        self.symbol(binding.symbol);
        self.put(binding.slot);
    }

    fn probes(&mut self, probes: &[Probe]) {
        self.put(probes.len());
        for probe in probes {
            self.put(std::mem::discriminant(probe));
            match probe {
                Probe::Module(binding) => self.binding(binding),
                Probe::Branch(inner) => self.probes(inner),
                Probe::RestOfBranch => {}
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        self.put(statements.len());
        for statement in statements {
            self.put(std::mem::discriminant(statement));
            match statement {
                Statement::Assign(slot, value) => {
                    self.put(slot);
                    self.expression(value);
                }
                Statement::AssignElement(element, value) => {
                    self.element(element);
                    self.expression(value);
                }
                Statement::Evaluate(expr) => self.expression(expr),
                Statement::Jump(target) => self.put(target),
                Statement::JumpUnless(condition, target) => {
                    self.put(target);
                    self.expression(condition);
                }
                Statement::While { condition, cost, exit, site: _ } => {
                    self.put((cost, exit));
                    self.expression(condition);
                }
            }
        }
    }

    fn site(&mut self, site: u32) {
        self.places.push(self.program.library.sites[site as usize]);
    }

    fn element(&mut self, element: &Element) {
        self.site(element.site);
        self.put(&self.program.library.arrays[element.array]);
        self.expressions(&element.subscripts);
    }

    fn optional(&mut self, expr: Option<&Expr>) {
        self.expressions(expr.map_or(&[], std::slice::from_ref));
    }

    fn expressions(&mut self, parts: &[Expr]) {
        self.put(parts.len());
        parts.iter().for_each(|part| self.expression(part));
    }

    fn expression(&mut self, expr: &Expr) {
        self.put(std::mem::discriminant(expr));
        match expr {
            Expr::Constant(value) => self.put(value.to_bits()),
            Expr::Variable(slot) => self.put(slot),
            Expr::Element(element) => return self.element(element),
            Expr::Step => {}
            Expr::Unary(function, _) => self.put(*function as u8),
            Expr::Binary(operator, _) => self.put(*operator as u8),
            Expr::GuardedDivide(_, site) => self.site(*site),
            Expr::Logic { is_and, lazy, operands: _ } => self.put((is_and, lazy)),
            Expr::Conditional { lazy, parts: _ } => self.put(lazy),
            Expr::Pure(function, arguments) => self.pure(*function, arguments),
            Expr::Effect(effect, _, site) => {
                self.site(*site);
                self.effect(*effect);
            }
            Expr::Routine(index, _) => {
                let routine = &self.program.library.routines[*index];
                self.put((index, routine.first_formal));
                if self.is_new(routine) {
                    self.expression(&routine.body);
                }
            }
            Expr::Postfix(instructions) => self.instructions(instructions),
            Expr::Operand(below) => self.put(below),
        }
        self.expressions(expr.operands());
    }

    fn instructions(&mut self, instructions: &[Instruction]) {
        self.put(instructions.len());
        for instruction in instructions {
            self.put(std::mem::discriminant(instruction));
            match instruction {
                Instruction::Compute { expr, operands } | Instruction::Store { target: expr, operands } => {
                    self.put(operands);
                    self.expression(expr);
                }
                Instruction::SkipOperand { below, truth, instructions } => self.put((below, truth, instructions)),
                Instruction::Read { instructions } => self.put(instructions),
            }
        }
    }

    fn pure(&mut self, function: Pure, arguments: &[Expr]) {
        let library = &self.program.library;
        self.put(function);
        match (function, arguments) {
            (Pure::Curve(index), _) => self.put_once(&library.curves[index]),
            (Pure::Func, [Expr::Constant(number), ..]) => {
                let own = library.functions.get((*number as usize).wrapping_sub(1));
                if let Some(function) = own {
                    self.put_once(function);
                }
            }
            (Pure::Func, _) => library.functions.iter().for_each(|function| self.put_once(function)),
            (Pure::CurveCoordinate(_) | Pure::CurveLength, _) => self.put_once(&library.space_curves),
            (Pure::Clamp | Pure::Mix | Pure::Smoothstep | Pure::Zero, _) => {}
        }
    }

    fn effect(&mut self, effect: Effect) {
        let Program { library, texts, .. } = self.program;
        self.put(effect);
        match effect {
            Effect::Host(index) => self.put_once(&library.host_functions[index]),
            Effect::Printf | Effect::Fopen | Effect::Fprintf | Effect::Fscanf => {
                self.put_once(texts);
                self.put_once(&library.readable);
            }
            _ => {}
        }
    }
}
