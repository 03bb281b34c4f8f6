//! What one logical line of a `.lsys` file adds to the grammar.

use std::collections::HashMap;

use super::declaration;
use crate::ast::{Definition, Filter, Grammar, Name, Param, Section, Stage, System, Topology};
use crate::highlight::Token;
use crate::parse::{Cursor, Parsed, span_of, text_of};
use crate::reference::{KEYWORDS, Keyword, KeywordSyntax, line_openers};
use crate::{Diagnostic, Span, closest};

/// In an older model, a production that runs over several lines may have one that starts with `wind:`. So these
/// keywords have no say in how lines are joined.
const MAY_BE_MODULES: [&str; 2] = ["shot", "wind"];

pub(super) fn starts_with_keyword(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.position();
    // Older models may have a module called `stage`, so it is a keyword only before a name and `=`.
    if eat(cursor, Keyword::Stage) {
        let is_stage = stage_name(cursor).is_ok() && cursor.sees("=");
        cursor.rewind(start);
        return is_stage;
    }
    let mut openers = line_openers().filter(|(word, _)| !MAY_BE_MODULES.contains(word));
    openers.any(|(word, has_colon)| if has_colon { cursor.eat_header(word) } else { cursor.eat_keyword(word) })
}

/// Takes a keyword from the start of a line.
pub(super) fn eat(cursor: &mut Cursor<'_>, keyword: Keyword) -> bool {
    KEYWORDS.iter().any(|syntax| syntax.keyword == keyword && eat_spelling(cursor, syntax))
}

fn eat_spelling(cursor: &mut Cursor<'_>, syntax: &KeywordSyntax) -> bool {
    let found = if syntax.has_colon { cursor.eat_header(syntax.word) } else { cursor.eat_keyword(syntax.word) };
    if found {
        cursor.mark(0, Token::Keyword, Some(syntax.help));
    }
    found
}

/// The section that the next line belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SectionKind {
    Productions { table: Option<usize> },
    Decomposition,
    Homomorphism,
    Interaction,
}

pub(super) struct Items {
    grammar: Grammar,
    system: System,
    section_kind: SectionKind,
    seen: HashMap<Keyword, Span>,
}

impl Items {
    pub fn new(grammar: Grammar) -> Self {
        Self {
            grammar,
            system: System::default(),
            section_kind: SectionKind::Productions { table: None },
            seen: HashMap::new(),
        }
    }

    pub fn finish(self) -> (Grammar, System) {
        (self.grammar, self.system)
    }

    pub fn read(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        if cursor.has_arrow() {
            return self.production(cursor);
        }
        if let Some(syntax) = KEYWORDS.iter().find(|syntax| eat_spelling(cursor, syntax)) {
            if !syntax.has_colon {
                cursor.eat(":");
            }
            self.check_once(syntax.keyword, cursor.span_since(0))?;
            self.after_keyword(syntax.keyword, cursor)?;
        } else if let Some(declaration) = declaration::read(cursor)? {
            self.grammar.declarations.push(declaration);
        } else {
            return Err(not_an_item(cursor));
        }
        cursor.expect_end("each item needs a line of its own")
    }

    fn production(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let mut production = cursor.production()?;
        match self.section_kind {
            SectionKind::Productions { table } => {
                production.table = table;
                self.system.productions.push(production);
            }
            SectionKind::Interaction => self.system.interaction.push(production),
            SectionKind::Decomposition => self.system.decomposition.productions.push(production),
            SectionKind::Homomorphism => self.system.homomorphism.productions.push(production),
        }
        Ok(())
    }

    fn check_once(&mut self, keyword: Keyword, span: Span) -> Parsed<()> {
        let keyword = match keyword {
            Keyword::Axiom | Keyword::DerivationLength | Keyword::Seed | Keyword::UseTable | Keyword::Lsystem => {
                keyword
            }
            Keyword::Ignore | Keyword::Consider => return self.check_one_kind_of_list(keyword, span),
            _ => return Ok(()),
        };
        match self.seen.insert(keyword, span) {
            Some(first) => Err(Diagnostic::error("this is given twice")
                .at(span)
                .related(first, "first here")
                .hint("keep one of them")),
            None => Ok(()),
        }
    }

    fn check_one_kind_of_list(&mut self, keyword: Keyword, span: Span) -> Parsed<()> {
        self.seen.insert(keyword, span);
        match (self.seen.get(&Keyword::Ignore), self.seen.get(&Keyword::Consider)) {
            (Some(_), Some(_)) => Err(Diagnostic::error("a model has `ignore:` or `consider:`, not both")
                .at(span)
                .hint("`consider:` already ignores everything that it does not list")),
            _ => Ok(()),
        }
    }

    fn after_keyword(&mut self, keyword: Keyword, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let system = &mut self.system;
        match keyword {
            Keyword::Lsystem => drop(cursor.take_while(|_| true)),
            Keyword::Axiom => system.axiom = Some(cursor.word()?),
            Keyword::DerivationLength => system.derivation_length = Some(cursor.expression()?),
            Keyword::Seed => system.seed = Some(cursor.expression()?),
            Keyword::UseTable => system.table_choice = Some(cursor.expression()?),
            Keyword::Ignore | Keyword::Consider => {
                let filter = Filter { consider: keyword == Keyword::Consider, modules: Vec::new() };
                system.filter.get_or_insert(filter).modules.extend(cursor.module_list()?);
            }
            Keyword::Precedence => {
                system.context_first = cursor.eat_keyword("context");
                if !system.context_first && !cursor.eat_keyword("order") {
                    let hint = "`context` tries context-sensitive productions first; `order` is the file's order";
                    return Err(cursor.expected("`context` or `order`").hint(hint));
                }
            }
            Keyword::MaximumDepth => self.section(cursor.span_since(0))?.maximum_depth = Some(cursor.expression()?),
            Keyword::Start => system.start.extend(cursor.block()?),
            Keyword::StartEach => system.start_each.extend(cursor.block()?),
            Keyword::EndEach => system.end_each.extend(cursor.block()?),
            Keyword::End => system.end.extend(cursor.block()?),
            Keyword::Param | Keyword::Input => {
                self.grammar.params.push(Param { is_live: keyword == Keyword::Input, ..declaration::param(cursor)? })
            }
            Keyword::Interaction => self.section_kind = SectionKind::Interaction,
            Keyword::Const | Keyword::Function => loop {
                self.grammar.definitions.push(definition(cursor, keyword == Keyword::Function)?);
                if !cursor.eat(",") {
                    break;
                }
            },
            Keyword::Var => loop {
                system.variables.push(cursor.variable(false)?);
                if !cursor.eat(",") {
                    break;
                }
            },
            Keyword::Table => {
                let name = cursor.name("name the table, as in `table flowering`")?;
                cursor.eat(":");
                self.section_kind =
                    SectionKind::Productions { table: Some(position_or_push(&mut system.tables, name)) };
            }
            Keyword::Stage => system.stages.push(stage(cursor)?),
            Keyword::Productions => self.section_kind = SectionKind::Productions { table: None },
            Keyword::Decomposition => self.section_kind = SectionKind::Decomposition,
            Keyword::Homomorphism => self.section_kind = SectionKind::Homomorphism,
            Keyword::Ring => system.ring = true,
            Keyword::Map | Keyword::Triangles => {
                let topology = if keyword == Keyword::Map { Topology::Map } else { Topology::Triangles };
                let span = cursor.span_since(0);
                if let Some((_, first)) = system.topology.replace((topology, span)) {
                    let error = Diagnostic::error("the kind of L-system is given twice").at(span);
                    return Err(error.related(first, "first here").hint("keep one of them"));
                }
            }
            // Names and includes are read before any item.
            Keyword::Module | Keyword::Include | Keyword::EndLsystem => {}
        }
        Ok(())
    }

    fn section(&mut self, span: Span) -> Parsed<&mut Section> {
        match self.section_kind {
            SectionKind::Decomposition => Ok(&mut self.system.decomposition),
            SectionKind::Homomorphism => Ok(&mut self.system.homomorphism),
            SectionKind::Productions { .. } | SectionKind::Interaction => {
                Err(Diagnostic::error("`maximum depth:` has no section to limit")
                    .at(span)
                    .hint("put it after `decomposition` or `homomorphism`"))
            }
        }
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

const STAGE_HINT: &str = "write `stage buds = Flower : age < 4`, or a name of several words in quotes";

fn stage_name(cursor: &mut Cursor<'_>) -> Parsed<Name> {
    let start = cursor.position();
    if !cursor.sees("\"") {
        return cursor.name(STAGE_HINT);
    }
    Ok(Name { text: cursor.quoted()?, span: cursor.span_since(start) })
}

fn stage(cursor: &mut Cursor<'_>) -> Parsed<Stage> {
    let name = stage_name(cursor)?;
    cursor.expect("=", STAGE_HINT)?;
    if cursor.peek().is_none() {
        return Err(cursor.expected("a module").hint(STAGE_HINT));
    }
    let test = cursor.head()?;
    if !test.before.is_empty() || !test.after.is_empty() {
        return Err(Diagnostic::error("a stage only looks at modules, and runs no statements")
            .at(test.span)
            .hint(STAGE_HINT));
    }
    Ok(Stage { name, test })
}

fn not_an_item(cursor: &mut Cursor<'_>) -> Diagnostic {
    cursor.peek();
    let text = text_of(cursor.rest());
    let span = span_of(cursor.rest());
    let first_word = text.split(|ch: char| !ch.is_alphabetic()).next().unwrap_or_default();
    let heading = text.split_once(':').map_or(first_word, |(heading, _)| heading.trim());
    let meant =
        [heading, first_word].into_iter().find_map(|word| closest(word, line_openers().map(|(keyword, _)| keyword)));
    let hint = match meant.and_then(|meant| line_openers().find(|&(keyword, _)| keyword == meant)) {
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
