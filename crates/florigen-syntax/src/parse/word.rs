//! Sequences of modules: axioms, successors, patterns and `ignore:` lists.

use super::{Cursor, Parsed, is_name_letter, text_of};
use crate::ast::{Expr, ExprKind, Module, Name, Pattern};
use crate::highlight::Token;
use crate::reference::{FORM_FIELDS, NamedFields, TurtleCommand};
use crate::{Diagnostic, closest};

const MAX_PARAMETERS: usize = 20;

impl Cursor<'_> {
    /// Modules with their arguments, up to a `:` or the end of the line.
    pub fn word(&mut self) -> Parsed<Vec<Module>> {
        self.word_until(':')
    }

    /// `repeat(count, counter)( word )`, which the tree holds flat, between two marker modules.
    fn repetition(&mut self, modules: &mut Vec<Module>) -> Parsed<()> {
        const HINT: &str = "write `repeat(5)( [&~petal] /(72) )`, or `repeat(5, i)( F(i) )` to count from 0";
        let start = self.at;
        let nesting = self.nesting;
        self.deepen(20)?;
        self.eat("repeat");
        self.mark(start, Token::Keyword, None);
        self.eat("(");
        let arguments = self.expressions_until(")")?;
        let marker = |text: &str, span| Name { text: text.to_owned(), span };
        let is_name =
            |counter: &Expr| matches!(&counter.kind, ExprKind::Variable(_, subscripts) if subscripts.is_empty());
        if !matches!(arguments.len(), 1 | 2) || !arguments.get(1).is_none_or(is_name) {
            return Err(Diagnostic::error("`repeat` takes a count, and perhaps a name")
                .at(self.span_since(start))
                .hint(HINT));
        }
        let name = marker(Module::REPEAT, self.span_since(start));
        self.expect("(", HINT)?;
        modules.push(Module { name, arguments, span: self.span_since(start) });
        modules.extend(self.word_until(')')?);
        self.expect(")", HINT)?;
        let name = marker(Module::END_REPEAT, self.span_since(start));
        modules.push(Module { name, arguments: Vec::new(), span: self.span_since(self.at - 1) });
        self.nesting = nesting;
        Ok(())
    }

    fn word_until(&mut self, end: char) -> Parsed<Vec<Module>> {
        let mut modules = Vec::new();
        while !self.eat("*") && self.peek().is_some_and(|next| next != end) {
            if !self.is_cpfg() && self.sees("repeat(") {
                self.repetition(&mut modules)?;
                continue;
            }
            let start = self.at;
            let mut name = self.module_name()?;
            let arguments = match self.eat("(") {
                true if !self.is_cpfg() && name.text.starts_with('~') => self.shape_arguments(&mut name)?,
                true => self.expressions_until(")")?,
                false => Vec::new(),
            };
            check_arity(&name, arguments.len())?;
            modules.push(Module { name, arguments, span: self.span_since(start) });
        }
        if !self.is_cpfg() {
            check_brackets(modules.iter().map(|module| &module.name))?;
        }
        Ok(modules)
    }

    /// Sizes, and then fields such as `fold = 80`, whose names are added to the module's.
    fn shape_arguments(&mut self, module: &mut Name) -> Parsed<Vec<Expr>> {
        let mut arguments = Vec::new();
        let mut fields = NamedFields::default();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`").hint("separate values with commas, and end the list with `)`"));
            }
            self.peek();
            let start = self.at;
            match self.eat_name().filter(|_| !self.sees("==") && self.eat("=")) {
                Some(field) if fields.add(&field.text) => {
                    let help = FORM_FIELDS.iter().find(|(name, _)| *name == field.text).map(|&(_, help)| help);
                    let end = std::mem::replace(&mut self.at, start + field.text.len());
                    self.mark(start, Token::Keyword, help);
                    self.at = end;
                }
                Some(field) => return Err(unknown_form_field(&field)),
                None if fields == NamedFields::default() => self.rewind(start),
                None => {
                    self.rewind(start);
                    return Err(self.expected("a field's name").hint("sizes come first, as in `~leaf(2, fold = 80)`"));
                }
            }
            arguments.push(self.expression()?);
        }
        module.text += &fields.suffix();
        Ok(arguments)
    }

    /// Modules with formal parameters, up to a `<`, `>` or `:`.
    pub(super) fn patterns(&mut self) -> Parsed<Vec<Pattern>> {
        let mut patterns = Vec::new();
        while !self.eat("*") && !matches!(self.peek(), None | Some('<' | '>' | ':')) {
            let start = self.at;
            let name = self.module_name()?;
            let mut formals = Vec::new();
            if self.eat("(") && !self.eat(")") {
                let hint = "parameters are named here and tested in the condition: `A(n) : n == 1 -> …`";
                self.drop_noise();
                formals = self.names(hint)?;
                self.expect(")", hint)?;
            }
            check_arity(&name, formals.len())?;
            patterns.push(Pattern { name, formals, span: self.span_since(start) });
        }
        Ok(patterns)
    }

    /// The rest of the line as an `ignore:` or `consider:` list.
    pub fn module_list(&mut self) -> Parsed<Vec<Name>> {
        let mut names = Vec::new();
        while let Some(ch) = self.peek() {
            if self.is_cpfg() && "<>:*()".contains(ch) {
                self.at += 1;
            } else {
                names.push(self.module_name()?);
            }
        }
        Ok(names)
    }

    fn module_name(&mut self) -> Parsed<Name> {
        let ch = self.peek().unwrap_or(' ');
        if let Some(hint) = misplaced(ch) {
            return Err(self.error(format!("`{ch}` cannot be a module")).hint(hint));
        }
        let length = if self.is_cpfg() { 1 } else { self.lsys_name_length(ch)? };
        let start = self.at;
        let text = text_of(self.take(length));
        let command = TurtleCommand::named(&text);
        let token = match ch {
            '[' | ']' | '{' | '}' => Token::Bracket,
            _ if command.is_some() || ch == '~' => Token::Turtle,
            _ => Token::Module,
        };
        self.mark(start, token, command.map(TurtleCommand::help));
        Ok(Name { text, span: self.span_since(start) })
    }

    fn lsys_name_length(&mut self, first: char) -> Parsed<usize> {
        if matches!(first, '@' | '?')
            && let Some(command) = TurtleCommand::longest(|name| self.sees(name))
        {
            return Ok(command.name().len());
        }
        if first == '@' {
            let names: Vec<&str> = TurtleCommand::long().map(TurtleCommand::name).collect();
            return Err(self.error("this is not a turtle command").hint(format!("these are: {}", names.join(" "))));
        }
        if first == '~' {
            return match self.rest()[1..].iter().take_while(|letter| is_name_letter(letter.ch)).count() {
                0 => Err(self.error("`~` needs a surface's name").hint("write `~leaf`, or `~leaf(size)`")),
                length => Ok(1 + length),
            };
        }
        if first.is_alphabetic() && !(self.at > 0 && self.letters[self.at - 1].ch.is_alphabetic()) {
            self.check_spelling();
        }
        Ok(declared_length(self.rest().iter().map(|l| l.ch), &self.state.modules).unwrap_or(1))
    }

    /// A run of letters that falls apart into one-letter modules may be a name gone wrong.
    fn check_spelling(&mut self) {
        let letters = &self.rest()[..self.rest().iter().take_while(|letter| letter.ch.is_alphabetic()).count()];
        let declared = &self.state.modules;
        let mut covered = 0;
        while let Some(length) = declared_length(self.rest()[covered..].iter().map(|l| l.ch), declared) {
            covered += length;
        }
        // One-letter modules may follow a name directly, as in `LeafF`.
        let loose = &letters[covered.min(letters.len())..];
        if letters.len() < 3 || !loose.iter().any(|letter| letter.ch.is_lowercase() && !"fg".contains(letter.ch)) {
            return;
        }
        let run = text_of(letters);
        let is_vowel = |ch: char| "aeiouy".contains(ch);
        let looks_like_a_name = run.starts_with(char::is_uppercase)
            && run.chars().skip(1).all(char::is_lowercase)
            && run.contains(is_vowel)
            && letters[1..].iter().any(|letter| letter.ch > 'g');
        let hint = match closest(&run, declared.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if looks_like_a_name => format!("declare it with `module {run}`, or put spaces between the letters"),
            None => return,
        };
        let message = format!("`{run}` is not a declared module, so it is read as several");
        self.state.warnings.push(Diagnostic::warning(message).at(super::span_of(letters)).hint(hint));
    }
}

/// The length of the longest declared name that starts the text. Each letter narrows the sorted names down.
fn declared_length(text: impl Iterator<Item = char>, mut declared: &[String]) -> Option<usize> {
    let mut bytes = 0;
    let mut longest = None;
    for (index, letter) in text.enumerate() {
        let next = |name: &String| name[bytes..].chars().next();
        declared = &declared[declared.partition_point(|name| next(name) < Some(letter))..];
        declared = &declared[..declared.partition_point(|name| next(name) == Some(letter))];
        bytes += letter.len_utf8();
        let Some(shortest) = declared.first() else { break };
        longest = if shortest.len() == bytes { Some(index + 1) } else { longest };
    }
    longest
}

fn unknown_form_field(field: &Name) -> Diagnostic {
    let known = FORM_FIELDS.map(|(name, _)| name);
    if known.contains(&&*field.text) {
        return Diagnostic::error(format!("`{}` is given twice", field.text)).at(field.span).hint("remove one");
    }
    let hint = closest(&field.text, known)
        .map_or_else(|| format!("it can set: {}", known.join(", ")), |meant| format!("did you mean `{meant}`?"));
    Diagnostic::error(format!("an organ cannot set `{}` for itself", field.text)).at(field.span).hint(hint)
}

fn misplaced(ch: char) -> Option<&'static str> {
    match ch {
        '(' => Some("parameters follow a module, as in `F(2)`"),
        ')' => Some("remove it, or add the `(` that it closes"),
        '<' | '>' => Some("context goes before the arrow, and each production needs a line of its own"),
        ':' | '*' => Some("list the modules one after another, as in `ignore: + - F`"),
        _ => None,
    }
}

fn check_arity(name: &Name, count: usize) -> Parsed<()> {
    if count <= MAX_PARAMETERS {
        return Ok(());
    }
    Err(Diagnostic::error(format!("`{}` has {count} parameters", name.text))
        .at(name.span)
        .hint(format!("a module takes at most {MAX_PARAMETERS}; split them over two modules")))
}

pub(super) fn check_brackets<'a>(names: impl Iterator<Item = &'a Name>) -> Parsed<()> {
    let mut open = Vec::new();
    for name in names {
        if name.text == "[" {
            open.push(name.span);
        } else if name.text == "]" && open.pop().is_none() {
            return Err(Diagnostic::error("this `]` closes no branch").at(name.span).hint("remove it, or add a `[`"));
        }
    }
    match open.pop() {
        Some(span) => Err(Diagnostic::error("this branch is never closed").at(span).hint("end it with `]`")),
        None => Ok(()),
    }
}
