//! What one logical line of a `.l` file adds to its L-systems.

use crate::ast::{Filter, Name, Section, System};
use crate::parse::{Cursor, Parsed, span_of, text_of};
use crate::{Diagnostic, closest};

const HEADERS: [&str; 12] = [
    "Lsystem",
    "derivation length",
    "Axiom",
    "Seed",
    "ignore",
    "consider",
    "Define",
    "Start Each",
    "End Each",
    "Start",
    "End",
    "maximum depth",
];

/// The section that the next line belongs to.
#[derive(Clone, Copy, Default, PartialEq)]
enum SectionKind {
    #[default]
    Outside,
    Productions,
    Decomposition,
    Homomorphism,
}

#[derive(Default)]
pub(super) struct Layout {
    pub systems: Vec<System>,
    section_kind: SectionKind,
}

impl Layout {
    pub fn read(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        // A tabbed line may have been joined to a heading.
        while self.heading_or_item(cursor)? && cursor.peek().is_some() && cursor.position() < 1000 {}
        Ok(())
    }

    /// True if what it read is a heading, which more may follow.
    fn heading_or_item(&mut self, cursor: &mut Cursor<'_>) -> Parsed<bool> {
        if cursor.eat_header("lsystem") {
            cursor.peek();
            let label = cursor.take_while(|ch| !ch.is_whitespace());
            let label = span_of(label).map(|span| Name { text: text_of(label), span });
            self.systems.push(System { label, ..System::default() });
            self.section_kind = SectionKind::Productions;
        } else if self.section_kind == SectionKind::Outside && !self.systems.is_empty() {
            let warning = Diagnostic::warning("this follows `endlsystem` and is not read").at(span_of(cursor.rest()));
            cursor.state.warnings.push(warning.hint("move it up, or make it a comment"));
            return Ok(false);
        } else if cursor.eat_keyword("end lsystem") {
            self.section_kind = SectionKind::Outside;
        } else if self.section_kind == SectionKind::Outside {
            self.systems.push(System::default());
            self.section_kind = SectionKind::Productions;
        } else if !self.open_section(cursor) {
            return self.item(cursor).map(|()| false);
        }
        Ok(true)
    }

    fn open_section(&mut self, cursor: &mut Cursor<'_>) -> bool {
        self.section_kind = match () {
            () if cursor.eat_keyword("decomposition") => SectionKind::Decomposition,
            () if cursor.eat_keyword("homomorphism") => SectionKind::Homomorphism,
            () => return false,
        };
        cursor.eat(":");
        let warnings = !cursor.eat_keyword("no warnings") && cursor.eat_keyword("warnings");
        if let Some(section) = self.systems.last_mut().and_then(|system| section(system, self.section_kind)) {
            section.warnings = warnings;
        }
        true
    }

    fn item(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let section_kind = self.section_kind;
        let Some(system) = self.systems.last_mut() else { return Ok(()) };
        if cursor.has_arrow() {
            let production = cursor.production()?;
            match section(system, section_kind) {
                Some(section) => section.productions.push(production),
                None => system.productions.push(production),
            }
            return Ok(());
        }
        match HEADERS.into_iter().find(|header| cursor.eat_header(header)) {
            Some("derivation length") => system.derivation_length = Some(cursor.expression()?),
            Some("Axiom") => system.axiom = Some(cursor.word()?),
            Some("Seed") if section_kind == SectionKind::Homomorphism => {
                system.homomorphism.seed = Some(cursor.expression()?)
            }
            Some("Seed") => system.seed = Some(cursor.expression()?),
            Some(list @ ("ignore" | "consider")) => {
                system.filter = Some(Filter { consider: list == "consider", modules: cursor.module_list()? });
            }
            Some("Define") => define(cursor, system)?,
            Some("Start Each") => system.start_each = cursor.block()?,
            Some("End Each") => system.end_each = cursor.block()?,
            Some("Start") => system.start = cursor.block()?,
            Some("End") => system.end = cursor.block()?,
            Some(_) => {
                let fault = cursor.error("`maximum depth:` has no section to limit");
                let fault = fault.hint("put it after `decomposition` or `homomorphism`");
                section(system, section_kind).ok_or(fault)?.maximum_depth = Some(cursor.expression()?);
            }
            None if cursor.eat_keyword("ring lsystem") || cursor.eat_keyword("ring l-system") => {
                system.ring = true;
                cursor.take_while(|_| true);
            }
            None => return Err(not_an_item(cursor)),
        }
        cursor.eat(";");
        cursor.expect_end("each item needs a line of its own; a line that starts with a tab continues the one above")
    }
}

fn section(system: &mut System, section_kind: SectionKind) -> Option<&mut Section> {
    match section_kind {
        SectionKind::Decomposition => Some(&mut system.decomposition),
        SectionKind::Homomorphism => Some(&mut system.homomorphism),
        SectionKind::Outside | SectionKind::Productions => None,
    }
}

/// `{array a[2] = {1,2}, b[3]; external total;}`
fn define(cursor: &mut Cursor<'_>, system: &mut System) -> Parsed<()> {
    const HINT: &str = "write `Define: {array a[3] = {1,2,3}; external total;}`";
    cursor.expect("{", HINT)?;
    while !cursor.eat("}") {
        let external = cursor.eat_keyword("external");
        if !cursor.eat_keyword("array") && !external {
            return Err(cursor.expected("`array` or `external`").hint(HINT));
        }
        system.variables.push(cursor.variable(external)?);
        while cursor.eat(",") {
            system.variables.push(cursor.variable(external)?);
        }
        cursor.eat(";");
    }
    Ok(())
}

fn not_an_item(cursor: &mut Cursor<'_>) -> Diagnostic {
    let text = text_of(cursor.rest());
    let heading = text.split(':').next().unwrap_or_default().trim();
    let hint = match closest(heading, HEADERS.into_iter().chain(["decomposition", "homomorphism", "endlsystem"])) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if text.contains("->") || text.contains('→') => "cpfg's arrow is `-->`".to_owned(),
        None => "a production is written `A --> B`; to continue the line above, start this one with a tab".to_owned(),
    };
    Diagnostic::error("this line has no arrow and starts with no keyword").at(span_of(cursor.rest())).hint(hint)
}
