//! A production as a row of modules, each with its place in the text and its part in a picture.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::production_edits::{Choice, choices};
use crate::Dialect;
use crate::ast::{
    DeclarationKind, Expr, ExprKind, Grammar, Module, Name, Operator, Pattern, Production, System, Value,
};
use crate::reference::TurtleCommand;

/// The angle of a bare turn in a model that sets none.
const USUAL_ANGLE: f64 = 45.0;
/// How many definitions or productions are followed, one to the next.
const MOST_LEVELS: usize = 8;

/// What a module does in a flat picture of its production.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Segment,
    /// A move that draws nothing.
    Gap,
    /// Any turn or pitch, with its direction: 1 is to the left.
    Turn(f32),
    Roll(f32),
    TurnAround,
    Open,
    Close,
    /// A module that the homomorphism makes a length of stem.
    Internode,
    /// Any other module of the model's own.
    Module,
    Shape,
    Sphere,
    Repeat,
    EndRepeat,
    /// A command that no picture shows.
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub bytes: Range<usize>,
    /// Its value, if that is the same whenever the production applies.
    pub value: Option<f64>,
    /// Whether it is a plain number, and so may be rewritten.
    pub is_literal: bool,
}

/// A module as it stands in the text. It may be a turtle command.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenModule {
    pub name: String,
    pub role: Role,
    /// The bytes of its name and its arguments.
    pub bytes: Range<usize>,
    pub arguments: Vec<Argument>,
}

impl WrittenModule {
    /// Whether its one number says how long it is.
    pub fn has_length(&self) -> bool {
        matches!(self.role, Role::Segment | Role::Gap) || self.role == Role::Shape && self.arguments.len() < 2
    }
}

/// A production, or with no predecessor the axiom.
#[derive(Clone, Debug)]
pub struct WrittenProduction {
    pub bytes: Range<usize>,
    pub left: Vec<WrittenModule>,
    pub predecessor: Vec<WrittenModule>,
    pub right: Vec<WrittenModule>,
    pub condition: Option<Range<usize>>,
    pub successor: Vec<WrittenModule>,
    pub weight: Option<Range<usize>>,
    /// False if a macro writes some of its modules.
    pub is_editable: bool,
    /// The angle of a turn without a parameter.
    pub angle: f64,
    /// The length of a move without a parameter.
    pub length: f64,
    /// The modules that could be added.
    pub choices: Vec<Choice>,
    pub(super) dialect: Dialect,
    /// The byte just after the arrow.
    pub(super) successor_start: usize,
    /// The end of the last name in a `module` line before it.
    pub(super) last_declared: Option<usize>,
}

struct Reading<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    /// The homomorphism's productions by their predecessor's name.
    forms: HashMap<&'a str, Vec<&'a Production>>,
}

impl WrittenProduction {
    /// The axiom and each production, in the order of the text.
    pub(crate) fn places(grammar: &Grammar, text: &str) -> Vec<Range<usize>> {
        let of_system = |system: &System| {
            let productions = system.all_productions().map(|production| production.whole_span.range());
            productions.chain(axiom_bytes(system, text)).collect::<Vec<_>>()
        };
        let mut places: Vec<_> = grammar.systems.iter().flat_map(of_system).collect();
        places.sort_by_key(|bytes| bytes.start);
        places
    }

    /// The production or axiom on the line of a byte.
    pub(crate) fn at(grammar: &Grammar, text: &str, byte: usize) -> Option<Self> {
        let holds = |bytes: &Range<usize>| {
            let between = if byte < bytes.start { byte..bytes.start } else { bytes.end.min(byte)..byte };
            text.get(between).is_some_and(|between| !between.contains('\n'))
        };
        grammar.systems.iter().filter(|system| system.topology.is_none()).find_map(|system| {
            let production = system.all_productions().find(|production| holds(&production.whole_span.range()));
            let bytes = production.map(|production| production.whole_span.range());
            let bytes = bytes.or_else(|| axiom_bytes(system, text).filter(holds))?;
            let mut reading = Reading { grammar, text, forms: HashMap::new() };
            for form in &system.homomorphism.productions {
                reading.forms.entry(&form.predecessor[0].name.text).or_default().push(form);
            }
            Some(reading.production(system, production, bytes))
        })
    }
}

/// From the start of its line to its last module.
fn axiom_bytes(system: &System, text: &str) -> Option<Range<usize>> {
    let axiom = system.axiom.as_deref()?;
    let first = axiom.first()?.span.range().start;
    let last = axiom.last()?.span.range().end;
    let colon = text.get(..first)?.rfind(':')?;
    Some(text[..colon].rfind('\n').map_or(0, |end| end + 1)..last)
}

impl Reading<'_> {
    fn production(&self, system: &System, production: Option<&Production>, bytes: Range<usize>) -> WrittenProduction {
        let modules =
            production.map_or(system.axiom.as_deref().unwrap_or_default(), |production| &production.successor);
        let patterns = |part: fn(&Production) -> &[Pattern]| {
            let modules = production
                .map(part)
                .unwrap_or_default()
                .iter()
                .map(|pattern| self.module(&pattern.name, pattern.span.range(), &[]));
            self.spelt(modules.collect())
        };
        let (head_end, marks) = match production {
            Some(production) => (production.span.range().end, &['>', '→', '⟶'][..]),
            None => (bytes.start, &[':'][..]),
        };
        let arrow = self.text.get(head_end..bytes.end).and_then(|rest| rest.match_indices(marks).next());
        let is_as_written = |module: &Module| self.text.get(module.name.span.range()) == Some(&module.name.text);
        WrittenProduction {
            left: patterns(|production| &production.left),
            predecessor: patterns(|production| &production.predecessor),
            right: patterns(|production| &production.right),
            condition: production.and_then(|production| Some(production.condition.as_ref()?.span.range())),
            successor: self.spelt(
                modules
                    .iter()
                    .map(|module| self.module(&module.name, module.span.range(), &module.arguments))
                    .collect(),
            ),
            weight: production.and_then(|production| Some(production.weight.as_ref()?.span.range())),
            is_editable: arrow.is_some()
                && (self.grammar.dialect == Dialect::Lsys || modules.iter().all(is_as_written)),
            angle: self.setting(DeclarationKind::Angle).unwrap_or(USUAL_ANGLE),
            length: self.setting(DeclarationKind::Length).unwrap_or(1.0),
            choices: choices(self.grammar, system, production, self.text),
            dialect: self.grammar.dialect,
            successor_start: arrow.map_or(bytes.end, |(at, mark)| head_end + at + mark.len()),
            last_declared: self
                .grammar
                .modules
                .iter()
                .map(|name| name.span.range().end)
                .rfind(|&end| end < bytes.start),
            bytes,
        }
    }

    fn module(&self, name: &Name, bytes: Range<usize>, arguments: &[Expr]) -> WrittenModule {
        // A macro's number has the place of the macro's name.
        let is_number = |expr: &Expr| {
            self.text
                .get(expr.span.range())
                .is_some_and(|written| written.trim_start_matches(['-', '−', ' ']).parse::<f64>().is_ok())
        };
        let argument = |expr: &Expr| Argument {
            bytes: expr.span.range(),
            value: self.value(expr, MOST_LEVELS).filter(|value| value.abs() < 1e12),
            is_literal: expr.literal().is_some() && is_number(expr),
        };
        WrittenModule {
            name: name.text.clone(),
            role: self.role(&name.text),
            bytes,
            arguments: arguments.iter().map(argument).collect(),
        }
    }

    /// Joins the letters with which cpfg spells `~l` or `@Gc`.
    fn spelt(&self, modules: Vec<WrittenModule>) -> Vec<WrittenModule> {
        let mut joined: Vec<WrittenModule> = Vec::new();
        for module in modules {
            let goes_on = |last: &mut WrittenModule| {
                let name = format!("{}{}", last.name, module.name);
                let is_command = TurtleCommand::is_prefix(&name) || TurtleCommand::named(&name).is_some();
                self.grammar.dialect == Dialect::Cpfg && last.arguments.is_empty() && (last.name == "~" || is_command)
            };
            let whole = joined.pop_if(goes_on).map(|last| {
                let name = last.name + &module.name;
                WrittenModule {
                    role: self.role(&name),
                    name,
                    bytes: last.bytes.start..module.bytes.end,
                    ..module.clone()
                }
            });
            joined.push(whole.unwrap_or(module));
        }
        joined
    }

    fn role(&self, name: &str) -> Role {
        use TurtleCommand as Command;
        match TurtleCommand::named(name) {
            Some(Command::Draw | Command::DrawOnly) => Role::Segment,
            Some(Command::Move | Command::MoveOnly) => Role::Gap,
            Some(Command::TurnLeft | Command::PitchUp) => Role::Turn(1.0),
            Some(Command::TurnRight | Command::PitchDown) => Role::Turn(-1.0),
            Some(Command::RollRight) => Role::Roll(1.0),
            Some(Command::RollLeft) => Role::Roll(-1.0),
            Some(Command::TurnAround) => Role::TurnAround,
            Some(Command::Push) => Role::Open,
            Some(Command::Pop) => Role::Close,
            Some(Command::Sphere | Command::Disc | Command::UprightDisc) => Role::Sphere,
            Some(_) => Role::Other,
            None if name == Module::REPEAT => Role::Repeat,
            None if name == Module::END_REPEAT => Role::EndRepeat,
            None if name.starts_with('~') => Role::Shape,
            None if !name.starts_with(char::is_alphanumeric) => Role::Other,
            None if self.is_stem(name, &mut HashSet::new(), MOST_LEVELS) => Role::Internode,
            None => Role::Module,
        }
    }

    /// Whether a module's form ends further along the axis.
    fn is_stem(&self, name: &str, seen: &mut HashSet<String>, levels: usize) -> bool {
        let mut forms = self.forms.get(name).into_iter().flatten();
        levels > 0
            && seen.insert(name.to_owned())
            && forms.any(|form| {
                let mut depth = 0;
                form.successor.iter().map(|module| &*module.name.text).any(|name| {
                    depth += i32::from(name == "[") - i32::from(name == "]");
                    depth == 0 && (matches!(name, "F" | "G") || self.is_stem(name, seen, levels - 1))
                })
            })
    }

    fn setting(&self, kind: DeclarationKind) -> Option<f64> {
        match self.grammar.declarations.iter().rfind(|declaration| declaration.kind == kind)?.values.first()? {
            Value::Number(expr) => self.value(expr, MOST_LEVELS).filter(|value| value.abs() < 1e12),
            _ => None,
        }
    }

    /// Plain arithmetic on numbers, `param`s and `const`s is worked out.
    fn value(&self, expr: &Expr, levels: usize) -> Option<f64> {
        let levels = levels.checked_sub(1)?;
        match &expr.kind {
            ExprKind::Number(number) => Some(*number),
            ExprKind::Negate(inner) => self.value(inner, levels).map(|value| -value),
            ExprKind::Variable(name, _) => {
                let param = self.grammar.params.iter().find(|param| param.name.text == name.text);
                let constant = || self.grammar.definitions.iter().find(|definition| definition.name.text == name.text);
                param.map(|param| param.value).or_else(|| self.value(&constant()?.body, levels))
            }
            ExprKind::Binary(operator, operands) => {
                let a = self.value(&operands[0], levels)?;
                let b = self.value(&operands[1], levels)?;
                match operator {
                    Operator::Add => Some(a + b),
                    Operator::Subtract => Some(a - b),
                    Operator::Multiply => Some(a * b),
                    Operator::Divide => Some(a / b),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
