//! A hash of all that a program's steps depend on, to tell whether an edit has changed them.
//!
//! It follows references from the axiom and the productions, and leaves out places in the text. Each struct is taken
//! apart with all its fields named, so that a new field does not compile until it is hashed or marked as irrelevant.

mod code;
mod homomorphism;

use std::hash::{DefaultHasher, Hash, Hasher};

use florigen_syntax::Span;
use rustc_hash::FxHashSet;

pub use self::homomorphism::Sensitivity;
use crate::program::{Binding, Expansion, Global, Library, Probe, Repeat, Rule, Successor, System};
use crate::stages::NamedStage;
use crate::{Program, Symbol};

/// Two programs with equal hashes derive equal steps, and their lists of places correspond one to one.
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
    /// `sensitivity` is `None` if no step looks at the homomorphism.
    pub fn fingerprint(&self, sensitivity: Option<Sensitivity<'_>>) -> Fingerprint {
        let is_reached = vec![false; self.alphabet.symbols().len()];
        let mut fingerprinter = Fingerprinter {
            program: self,
            hasher: DefaultHasher::default(),
            places: Vec::new(),
            reached: Vec::new(),
            is_reached,
            followed: FxHashSet::default(),
        };
        fingerprinter.derivation();
        if let Some(sensitivity) = sensitivity {
            fingerprinter.homomorphisms(sensitivity);
        }
        Fingerprint { hash: fingerprinter.hasher.finish(), places: fingerprinter.places }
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
            // This is hashed with each symbol that is reached.
            ignored: _,
            // This is hashed as far as growth depends on it.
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
            let module_arguments = arguments.split_off(..self.program.alphabet.arity(symbol)).unwrap_or_default();
            if counts(symbol) {
                self.symbol(symbol);
                self.put((tag, *heir == Some(position)));
                module_arguments.iter().for_each(|argument| self.expression(argument));
            }
        }
        self.repeats(repeats);
        self.put("end");
    }

    /// Hashes all of a production but its successor.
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
}
