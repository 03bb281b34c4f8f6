//! What one logical line of a `.lsys` file adds to the grammar.

use std::collections::HashMap;

use super::declaration::{self, DECLARATIONS};
use crate::ast::{Definition, Filter, Grammar, Name, Param, Section, System, Topology};
use crate::parse::{Cursor, Parsed, span_of, text_of};
use crate::{Diagnostic, Span, closest};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Header {
    Lsystem,
    Axiom,
    DerivationLength,
    Seed,
    Ignore,
    Consider,
    Precedence,
    UseTable,
    MaximumDepth,
    StartEach,
    EndEach,
    Start,
    End,
}

/// Keywords that a colon follows.
const HEADERS: [(&str, Header); 15] = [
    ("lsystem", Header::Lsystem),
    ("axiom", Header::Axiom),
    ("ω", Header::Axiom),
    ("w", Header::Axiom),
    ("derivation length", Header::DerivationLength),
    ("seed", Header::Seed),
    ("ignore", Header::Ignore),
    ("consider", Header::Consider),
    ("precedence", Header::Precedence),
    ("use table", Header::UseTable),
    ("maximum depth", Header::MaximumDepth),
    ("start each", Header::StartEach),
    ("end each", Header::EndEach),
    ("start", Header::Start),
    ("end", Header::End),
];

/// Keywords that need no colon.
const WORDS: [&str; 16] = [
    "input",
    "interaction",
    "param",
    "const",
    "var",
    "function",
    "module",
    "include",
    "table",
    "productions",
    "decomposition",
    "homomorphism",
    "ring lsystem",
    "map lsystem",
    "triangle lsystem",
    "endlsystem",
];

/// Every keyword, and whether a colon follows it.
pub(crate) fn keywords() -> impl Iterator<Item = (&'static str, bool)> {
    let headers = HEADERS.into_iter().map(|(keyword, _)| (keyword, true));
    let declarations = DECLARATIONS.iter().map(|form| (form.keyword, !form.named));
    headers.chain(declarations).chain(WORDS.map(|word| (word, false)))
}

pub(super) fn starts_with_keyword(cursor: &mut Cursor<'_>) -> bool {
    keywords().any(|(keyword, colon)| if colon { cursor.eat_header(keyword) } else { cursor.eat_keyword(keyword) })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Productions { table: Option<usize> },
    Decomposition,
    Homomorphism,
    Interaction,
}

pub(super) struct Items {
    grammar: Grammar,
    system: System,
    place: Place,
    seen: HashMap<Header, Span>,
}

impl Items {
    pub fn new(grammar: Grammar) -> Self {
        Self { grammar, system: System::default(), place: Place::Productions { table: None }, seen: HashMap::new() }
    }

    pub fn finish(self) -> (Grammar, System) {
        (self.grammar, self.system)
    }

    pub fn read(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        if cursor.has_arrow() {
            return self.production(cursor);
        }
        if let Some((_, header)) = HEADERS.into_iter().find(|(keyword, _)| cursor.eat_header(keyword)) {
            self.check_once(header, cursor.span_since(0))?;
            self.header(header, cursor)?;
        } else if let Some(declaration) = declaration::read(cursor)? {
            self.grammar.declarations.push(declaration);
        } else if let Some(word) = WORDS.into_iter().find(|word| cursor.eat_keyword(word)) {
            cursor.eat(":");
            self.worded(word, cursor)?;
        } else {
            return Err(not_an_item(cursor));
        }
        cursor.expect_end("each item needs a line of its own")
    }

    fn production(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let mut production = cursor.production()?;
        match self.place {
            Place::Productions { table } => {
                production.table = table;
                self.system.productions.push(production);
            }
            Place::Interaction => self.system.interaction.push(production),
            Place::Decomposition => self.system.decomposition.productions.push(production),
            Place::Homomorphism => self.system.homomorphism.productions.push(production),
        }
        Ok(())
    }

    fn check_once(&mut self, header: Header, span: Span) -> Parsed<()> {
        let header = match header {
            Header::Axiom | Header::DerivationLength | Header::Seed | Header::UseTable | Header::Lsystem => header,
            Header::Ignore | Header::Consider => return self.check_one_kind_of_list(header, span),
            _ => return Ok(()),
        };
        match self.seen.insert(header, span) {
            Some(first) => Err(Diagnostic::error("this is given twice")
                .at(span)
                .related(first, "first here")
                .hint("keep one of them")),
            None => Ok(()),
        }
    }

    fn check_one_kind_of_list(&mut self, header: Header, span: Span) -> Parsed<()> {
        self.seen.insert(header, span);
        match (self.seen.get(&Header::Ignore), self.seen.get(&Header::Consider)) {
            (Some(_), Some(_)) => Err(Diagnostic::error("a model has `ignore:` or `consider:`, not both")
                .at(span)
                .hint("`consider:` already ignores everything that it does not list")),
            _ => Ok(()),
        }
    }

    fn header(&mut self, header: Header, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let system = &mut self.system;
        match header {
            Header::Lsystem => drop(cursor.take_while(|_| true)),
            Header::Axiom => system.axiom = Some(cursor.word()?),
            Header::DerivationLength => system.derivation_length = Some(cursor.expression()?),
            Header::Seed => system.seed = Some(cursor.expression()?),
            Header::UseTable => system.table_choice = Some(cursor.expression()?),
            Header::Ignore | Header::Consider => {
                let filter = Filter { consider: header == Header::Consider, modules: Vec::new() };
                system.filter.get_or_insert(filter).modules.extend(cursor.module_list()?);
            }
            Header::Precedence => {
                system.context_first = cursor.eat_keyword("context");
                if !system.context_first && !cursor.eat_keyword("order") {
                    let hint = "`context` tries context-sensitive productions first; `order` is the file's order";
                    return Err(cursor.expected("`context` or `order`").hint(hint));
                }
            }
            Header::MaximumDepth => self.section(cursor.span_since(0))?.maximum_depth = Some(cursor.expression()?),
            Header::Start => system.start.extend(cursor.block()?),
            Header::StartEach => system.start_each.extend(cursor.block()?),
            Header::EndEach => system.end_each.extend(cursor.block()?),
            Header::End => system.end.extend(cursor.block()?),
        }
        Ok(())
    }

    fn section(&mut self, span: Span) -> Parsed<&mut Section> {
        match self.place {
            Place::Decomposition => Ok(&mut self.system.decomposition),
            Place::Homomorphism => Ok(&mut self.system.homomorphism),
            Place::Productions { .. } | Place::Interaction => {
                Err(Diagnostic::error("`maximum depth:` has no section to limit")
                    .at(span)
                    .hint("put it after `decomposition` or `homomorphism`"))
            }
        }
    }

    fn worded(&mut self, word: &str, cursor: &mut Cursor<'_>) -> Parsed<()> {
        match word {
            "param" | "input" => {
                self.grammar.params.push(Param { is_live: word == "input", ..declaration::param(cursor)? })
            }
            "interaction" => self.place = Place::Interaction,
            "const" | "function" => loop {
                self.grammar.definitions.push(definition(cursor, word == "function")?);
                if !cursor.eat(",") {
                    break;
                }
            },
            "var" => loop {
                self.system.variables.push(cursor.variable(false)?);
                if !cursor.eat(",") {
                    break;
                }
            },
            "table" => {
                let name = cursor.name("name the table, as in `table flowering`")?;
                cursor.eat(":");
                self.place = Place::Productions { table: Some(position_or_push(&mut self.system.tables, name)) };
            }
            "productions" => self.place = Place::Productions { table: None },
            "decomposition" => self.place = Place::Decomposition,
            "homomorphism" => self.place = Place::Homomorphism,
            "ring lsystem" => self.system.ring = true,
            "map lsystem" | "triangle lsystem" => {
                let topology = if word == "map lsystem" { Topology::Map } else { Topology::Triangles };
                let span = cursor.span_since(0);
                if let Some((_, first)) = self.system.topology.replace((topology, span)) {
                    let error = Diagnostic::error("the kind of L-system is given twice").at(span);
                    return Err(error.related(first, "first here").hint("keep one of them"));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn position_or_push(names: &mut Vec<Name>, name: Name) -> usize {
    names.iter().position(|known| known.text == name.text).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

fn definition(cursor: &mut Cursor<'_>, is_function: bool) -> Parsed<Definition> {
    let hint = if is_function { "write `function twice(x) = 2*x`" } else { "write `const golden = 137.5`" };
    let name = cursor.name(hint)?;
    let mut formals = None;
    if is_function {
        cursor.expect("(", hint)?;
        formals = Some(if cursor.sees(")") { Vec::new() } else { cursor.names(hint)? });
        cursor.expect(")", hint)?;
    }
    cursor.expect("=", hint)?;
    Ok(Definition { name, formals, body: cursor.expression()? })
}

fn not_an_item(cursor: &mut Cursor<'_>) -> Diagnostic {
    cursor.peek();
    let (text, span) = (text_of(cursor.rest()), span_of(cursor.rest()));
    let first_word = text.split(|ch: char| !ch.is_alphabetic()).next().unwrap_or_default();
    let heading = text.split_once(':').map_or(first_word, |(heading, _)| heading.trim());
    let meant =
        [heading, first_word].into_iter().find_map(|word| closest(word, keywords().map(|(keyword, _)| keyword)));
    let hint = match meant.and_then(|meant| keywords().find(|&(keyword, _)| keyword == meant)) {
        _ if text.starts_with("#define") => {
            "write `const NAME = value`, or `param NAME = value` for a slider".to_owned()
        }
        _ if text.starts_with("#ignore") => "write `ignore:` without the `#`".to_owned(),
        _ if text.starts_with("//") || text.starts_with("# ") => "a comment is written `/* like this */`".to_owned(),
        Some((keyword, colon)) => format!("did you mean `{keyword}{}`?", if colon { ":" } else { "" }),
        None => "a production is written `A -> B`; to continue the line above, indent this one".to_owned(),
    };
    Diagnostic::error("this line has no arrow and starts with no keyword").at(span).hint(hint)
}
