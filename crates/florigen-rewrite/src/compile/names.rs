//! What each name means. `.lsys` definitions may come in any order, so they are compiled on first use.

use florigen_syntax::ast::{self, DeclarationKind, Name, Value};
use florigen_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::{Compiler, flatten};
use crate::curve::Curve;
use crate::machine::MAX_ROUTINE_ARGUMENTS;
use crate::machine::code::{Routine, Slot};

/// How many definitions may lead from one to the next.
const MAX_CHAIN: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Constant(f64),
    Variable(Slot),
    Array(usize),
    Routine {
        index: usize,
        arity: usize,
        is_pure: bool,
        chain: usize,
    },
    Curve(usize),
    Definition(&'a ast::Definition),
    CurveDeclaration(&'a ast::Declaration),
    /// Being compiled, so that meeting it again is a cycle.
    Unfinished,
    /// Its fault has been reported.
    Broken,
}

pub(super) struct Entry<'a> {
    pub meaning: Meaning<'a>,
    pub span: Span,
    /// What to call it if it is never used.
    pub kind: Option<&'static str>,
    pub used: bool,
}

/// The number of a `repeat`'s round.
#[derive(Clone, Copy)]
pub(super) enum Counter {
    Known(f64),
    In(Slot),
}

/// The names of one production or function.
#[derive(Default)]
pub(super) struct Scope {
    pub slots: FxHashMap<String, Slot>,
    /// The counters of the `repeat`s being written out, innermost last.
    pub counters: Vec<(String, Counter)>,
    /// The slots that hold a module's parameters, which are stored in single precision.
    pub parameters: std::ops::Range<Slot>,
    /// Whether what was compiled in it reads or changes anything but its formals.
    pub has_effects: bool,
    /// Whether what was compiled in it may draw a random number.
    pub draws: bool,
    /// The longest chain of function calls in it.
    pub chain: usize,
}

#[derive(Default)]
pub(super) struct Names<'a> {
    pub global: FxHashMap<String, Entry<'a>>,
    pub local: Scope,
    resolving: usize,
}

impl<'a> Compiler<'a> {
    pub(super) fn declare_all(&mut self, overrides: &[(String, f64)]) {
        let grammar = self.grammar;
        for param in &grammar.params {
            let set = overrides.iter().rfind(|(name, _)| *name == param.name.text);
            let value = set.map_or(param.value, |(_, value)| *value);
            if param.is_live {
                self.live_inputs.push((&param.name, value))
            } else {
                self.declare(&param.name, Meaning::Constant(value), Some("param"))
            }
            self.declare_numbered(&param.choices, 0, None);
        }
        for definition in &grammar.definitions {
            let kind = if definition.formals.is_some() { "function" } else { "const" };
            self.declare(&definition.name, Meaning::Definition(definition), Some(kind));
        }
        let of_kind = |kind| grammar.declarations.iter().filter(move |declaration| declaration.kind == kind);
        for curve in of_kind(DeclarationKind::Curve) {
            self.declare(&curve.name, Meaning::CurveDeclaration(curve), Some("curve"));
        }
        self.declare_numbered(of_kind(DeclarationKind::Material).map(|material| &material.name), 0, Some("material"));
        self.declare_numbered(of_kind(DeclarationKind::Contour).map(|contour| &contour.name), 1, Some("contour"));
        self.declare_numbered(grammar.systems.iter().flat_map(|system| &system.tables), 0, None);
    }

    fn declare_numbered(&mut self, names: impl IntoIterator<Item = &'a Name>, first: u32, kind: Option<&'static str>) {
        for (number, name) in (first..).zip(names) {
            let number = f64::from(number);
            // Two lists may share a name where it has the same number in both.
            let known = self.names.global.get(&name.text);
            if !known.is_some_and(|entry| {
                kind.is_none() && entry.kind.is_none() && matches!(entry.meaning, Meaning::Constant(n) if n == number)
            }) {
                self.declare(name, Meaning::Constant(number), kind);
            }
        }
    }

    pub(super) fn declare(&mut self, name: &Name, meaning: Meaning<'a>, kind: Option<&'static str>) {
        let entry = Entry { meaning, span: name.span, kind, used: false };
        if let Some(earlier) =
            self.names.global.insert(name.text.clone(), entry).filter(|_| !self.program.conventions.shares_names)
        {
            let first = earlier.span.min(name.span);
            let second = earlier.span.max(name.span);
            let error = Diagnostic::error(format!("`{}` is declared twice", name.text));
            self.report(error.at(second).related(first, "first here").hint("rename one of them"));
        }
    }

    pub(super) fn meaning(&mut self, name: &Name) -> Option<Meaning<'a>> {
        if let Some(&(_, counter)) = self.names.local.counters.iter().rfind(|(counter, _)| *counter == name.text) {
            return Some(match counter {
                Counter::Known(round) => Meaning::Constant(round),
                Counter::In(slot) => Meaning::Variable(slot),
            });
        }
        if let Some(&slot) = self.names.local.slots.get(&name.text) {
            return Some(Meaning::Variable(slot));
        }
        self.names.global.get_mut(&name.text)?.used = true;
        Some(self.resolve(name))
    }

    /// Compiles the definitions that nothing uses, for their faults.
    pub(super) fn resolve_all(&mut self) {
        let curves = self.grammar.declarations.iter().filter(|declaration| declaration.kind == DeclarationKind::Curve);
        for name in
            self.grammar.definitions.iter().map(|definition| &definition.name).chain(curves.map(|curve| &curve.name))
        {
            self.resolve(name);
        }
    }

    fn resolve(&mut self, name: &Name) -> Meaning<'a> {
        let meaning = self.names.global.get(&name.text).map_or(Meaning::Broken, |entry| entry.meaning);
        match meaning {
            Meaning::Unfinished => {
                let hint = "a function cannot call itself; let a decomposition do the repeating";
                self.report(
                    Diagnostic::error(format!("`{}` is defined in terms of itself", name.text))
                        .at(name.span)
                        .hint(hint),
                );
                return Meaning::Broken;
            }
            Meaning::Definition(_) | Meaning::CurveDeclaration(_) if self.names.resolving > MAX_CHAIN => {
                return self.too_long(name);
            }
            Meaning::Definition(_) | Meaning::CurveDeclaration(_) => {}
            _ => return meaning,
        }
        self.set_meaning(name, Meaning::Unfinished);
        self.names.resolving += 1;
        let scope = std::mem::take(&mut self.names.local);
        let resolved = match meaning {
            Meaning::Definition(definition) => match &definition.formals {
                Some(formals) => Some(self.routine(definition, formals)),
                None => self.constant(&definition.body).map(Meaning::Constant),
            },
            Meaning::CurveDeclaration(declaration) => self.curve(declaration),
            _ => None,
        };
        self.names.resolving -= 1;
        self.names.local = scope;
        self.set_meaning(name, resolved.unwrap_or(Meaning::Broken));
        resolved.unwrap_or(Meaning::Broken)
    }

    fn too_long(&mut self, name: &Name) -> Meaning<'a> {
        let message = format!("more than {MAX_CHAIN} definitions lead from one to the next here");
        self.report(
            Diagnostic::error(message).at(name.span).hint("merge some of them, or put each before its first use"),
        );
        Meaning::Broken
    }

    fn set_meaning(&mut self, name: &Name, meaning: Meaning<'a>) {
        if let Some(entry) = self.names.global.get_mut(&name.text) {
            entry.meaning = meaning;
        }
    }

    fn routine(&mut self, definition: &ast::Definition, formals: &[Name]) -> Meaning<'a> {
        if formals.len() > MAX_ROUTINE_ARGUMENTS {
            let message = format!("a function takes at most {MAX_ROUTINE_ARGUMENTS} arguments");
            self.report(Diagnostic::error(message).at(definition.name.span).hint("split it in two"));
            return Meaning::Broken;
        }
        let first_formal = self.allocate(formals.len());
        let slots = formals.iter().map(|formal| formal.text.clone()).zip(first_formal..).collect();
        let outer = std::mem::replace(&mut self.names.local, Scope { slots, ..Scope::default() });
        let body = self.expression(&definition.body);
        let scope = std::mem::replace(&mut self.names.local, outer);
        if scope.chain > MAX_CHAIN {
            return self.too_long(&definition.name);
        }
        let depth = flatten::depth(&body, &self.program.library.routines);
        self.program.library.routines.push(Routine {
            first_formal,
            body,
            depth,
            is_pure: !scope.has_effects,
            draws: scope.draws,
        });
        let index = self.program.library.routines.len() - 1;
        Meaning::Routine { index, arity: formals.len(), is_pure: !scope.has_effects, chain: scope.chain + 1 }
    }

    fn curve(&mut self, declaration: &ast::Declaration) -> Option<Meaning<'a>> {
        let fault = |message: &str, span| {
            Diagnostic::error(message).at(span).hint("write `curve size = (0, 0) (4, 0.8) (10, 1)`")
        };
        let mut points = Vec::new();
        for value in &declaration.values {
            match value {
                Value::Point(pair, _) if pair.len() == 2 => {
                    points.push([self.constant(&pair[0])?, self.constant(&pair[1])?])
                }
                _ => {
                    self.report(fault("a curve is made of (x, y) points", value.span()));
                    return None;
                }
            }
        }
        let Some(curve) = Curve::through(&points) else {
            self.report(fault("a curve needs two or more points, with x rising", declaration.name.span));
            return None;
        };
        self.program.library.curves.push(curve);
        Some(Meaning::Curve(self.program.library.curves.len() - 1))
    }
}
