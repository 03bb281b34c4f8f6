//! The C preprocessor that cpfg runs over models, view files and background scenes.

use std::collections::HashSet;

use super::macros::{Macros, is_word_letter};
use super::{Predefined, condition};
use crate::ast::{Name, Param};
use crate::highlight::Token;
use crate::parse::{Cursor, Letter, ParseState, Parsed, letters, span_of, strip_comments, text_of};
use crate::reader::Reader;
use crate::{Diagnostic, Dialect, FileId, Span};

const DIRECTIVES: [&str; 11] =
    ["define", "undef", "include", "ifdef", "ifndef", "if", "elif", "else", "endif", "error", "pragma"];

/// The expanded text, and the numeric `#define`s that it uses.
pub(crate) fn run(reader: &mut Reader<'_>, file: FileId, predefined: &Predefined<'_>) -> (Vec<Letter>, Vec<Param>) {
    let macros = Macros::new(reader.limits.macro_characters);
    let mut preprocessor =
        Preprocessor { reader, predefined, macros, output: Vec::new(), params: Vec::new(), includes: 0 };
    for (index, name) in predefined.functions.iter().enumerate() {
        preprocessor.macros.define_number(name.clone(), (index + 1) as f64);
    }
    let mut chain = vec![preprocessor.open(file, 0)];
    while let Some(mut innermost) = chain.pop() {
        if let Some(included) = preprocessor.read_to_include(&mut innermost) {
            let included = preprocessor.open(included, innermost.depth + 1);
            chain.extend([innermost, included]);
        }
    }
    let Preprocessor { output, mut params, macros, .. } = preprocessor;
    // A name's last definition counts.
    let mut defined = HashSet::new();
    params.reverse();
    params.retain(|param| defined.insert(param.name.text.clone()));
    params.reverse();
    let is_set = |name: &str| predefined.overrides.iter().any(|(set, _)| set == name);
    params.retain(|param| macros.used.contains(&param.name.text) || is_set(&param.name.text));
    (output, params)
}

/// One open `#if`.
struct Conditional {
    opening: Span,
    live: bool,
    /// No later branch may be taken.
    settled: bool,
}

/// A file that is being read, or that waits while one that it includes is read.
struct OpenFile {
    file: FileId,
    /// How many files lead to it.
    depth: usize,
    text: Vec<Letter>,
    next_line: usize,
    state: ParseState,
    conditionals: Vec<Conditional>,
    /// The lines since the last directive, which are expanded together.
    plain: Vec<Letter>,
}

struct Preprocessor<'a, 'b> {
    reader: &'a mut Reader<'b>,
    predefined: &'a Predefined<'a>,
    macros: Macros,
    output: Vec<Letter>,
    params: Vec<Param>,
    includes: usize,
}

impl Preprocessor<'_, '_> {
    fn open(&mut self, file: FileId, depth: usize) -> OpenFile {
        let spliced = splice_lines(letters(&self.reader.sources, file));
        let text = strip_comments(&spliced, true, self.reader);
        let state = ParseState::for_reader(self.reader, Dialect::Cpfg);
        OpenFile { file, depth, text, next_line: 0, state, conditionals: Vec::new(), plain: Vec::new() }
    }

    /// Reads on to the next file that this one includes, or else to its end.
    fn read_to_include(&mut self, open_file: &mut OpenFile) -> Option<FileId> {
        let OpenFile { file, depth, text, next_line, state, conditionals, plain } = open_file;
        for line in text.get(*next_line..).into_iter().flat_map(|rest| rest.split(|letter| letter.ch == '\n')) {
            *next_line += line.len() + 1;
            let mut included = None;
            let mut cursor = Cursor::new(line, state);
            let directive =
                cursor.eat("#").then(|| DIRECTIVES.into_iter().find(|word| cursor.eat_keyword(word))).flatten();
            if let Some(directive) = directive {
                cursor.mark(0, Token::Keyword, None);
                self.emit(&std::mem::take(plain));
                let done = self.directive(directive, &mut cursor, conditionals, *file, *depth);
                let done = done.map_err(|fault| match fault.span {
                    Some(_) => fault,
                    None => fault.at(span_of(line)),
                });
                included = self.reader.accept(done).flatten();
            } else if conditionals.iter().all(|conditional| conditional.live) {
                plain.extend(line);
            }
            plain.push(Letter { ch: '\n', span: Span::default(), definition: None });
            if included.is_some() {
                return included;
            }
        }
        self.emit(plain);
        state.report(self.reader);
        for conditional in conditionals {
            self.reader.report(Diagnostic::error("this `#if` never ends").at(conditional.opening).hint("add `#endif`"));
        }
        None
    }

    fn emit(&mut self, text: &[Letter]) {
        let expanded = self.macros.expand(text);
        self.output.extend(self.reader.accept(expanded).into_iter().flatten());
    }

    /// Gives the file to read next, if the directive includes one.
    fn directive(
        &mut self,
        directive: &str,
        cursor: &mut Cursor<'_>,
        open: &mut Vec<Conditional>,
        file: FileId,
        depth: usize,
    ) -> Parsed<Option<FileId>> {
        let live = open.iter().all(|conditional| conditional.live);
        let unopened =
            || Diagnostic::error(format!("this `#{directive}` has no `#if`")).hint("remove it, or add the `#if`");
        match directive {
            "if" | "ifdef" | "ifndef" | "elif" | "else" => {
                if directive.starts_with("if") {
                    open.push(Conditional { opening: cursor.span_since(0), live: false, settled: !live });
                }
                let conditional = open.last_mut().ok_or_else(unopened)?;
                conditional.live = false;
                conditional.live = !conditional.settled && self.test(directive, cursor)?;
                conditional.settled |= conditional.live;
            }
            "endif" => _ = open.pop().ok_or_else(unopened)?,
            "define" if live => self.define(cursor)?,
            "undef" if live => self.macros.undefine(&macro_name(cursor)?.text),
            "include" if live => return self.include(cursor, file, depth).map(Some),
            "error" if live => return Err(Diagnostic::error(format!("#error{}", text_of(cursor.rest())))),
            _ => {}
        }
        Ok(None)
    }

    fn test(&mut self, directive: &str, cursor: &mut Cursor<'_>) -> Parsed<bool> {
        match directive {
            "ifdef" | "ifndef" => Ok(self.macros.is_defined(&macro_name(cursor)?.text) == (directive == "ifdef")),
            "else" => Ok(true),
            _ => condition::holds(cursor.rest(), &mut self.macros),
        }
    }

    fn define(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let name = macro_name(cursor)?;
        let mut formals = None;
        if cursor.ahead(0) == Some('(') {
            const HINT: &str = "write `#define twice(x) (2*(x))`, or put a space before the `(`";
            cursor.eat("(");
            let names = if cursor.sees(")") { Vec::new() } else { cursor.names(HINT)? };
            cursor.expect(")", HINT)?;
            formals = Some(names.into_iter().map(|name| name.text).collect());
        }
        cursor.peek();
        let body = cursor.rest();
        let shown = body.iter().rposition(|letter| !letter.ch.is_whitespace()).map_or(0, |last| last + 1);
        let param = numeric(&name, cursor).filter(|_| formals.is_none());
        self.macros.define(name.text.clone(), formals, &body[..shown]);
        if let Some(param) = param {
            if let Some((_, value)) = self.predefined.overrides.iter().rfind(|(set, _)| *set == name.text) {
                self.macros.define_number(name.text.clone(), *value);
            }

            self.params.push(param);
        }
        Ok(())
    }

    fn include(&mut self, cursor: &mut Cursor<'_>, file: FileId, depth: usize) -> Parsed<FileId> {
        self.includes += 1;
        self.reader.check_include(depth + 1, self.includes)?;
        let name = if cursor.eat("<") { text_of(cursor.take_while(|ch| ch != '>')) } else { cursor.quoted()? };
        let included = self.reader.text(&self.reader.beside(file, &name))?;
        self.output.push(Letter { ch: '\n', span: Span::default(), definition: None });
        Ok(included)
    }
}

fn macro_name(cursor: &mut Cursor<'_>) -> Parsed<Name> {
    cursor.peek();
    let word = cursor.take_while(is_word_letter);
    let span = span_of(word).ok_or_else(|| cursor.expected("a macro's name").hint("write `#define NAME value`"))?;
    Ok(Name { text: text_of(word), span })
}

/// The slider for a macro whose body is one number, in parentheses or not.
fn numeric(name: &Name, cursor: &mut Cursor<'_>) -> Option<Param> {
    let parenthesised = cursor.eat("(");
    let start = cursor.position();
    let (value, whole) = cursor.eat_signed_number().filter(|(value, _)| value.is_finite())?;
    let value_span = cursor.span_since(start);
    let closed = !parenthesised || cursor.eat(")");
    cursor.eat("\\");
    let param = Param {
        name: name.clone(),
        value,
        value_span,
        range: None,
        step: None,
        whole,
        choices: Vec::new(),
        is_live: false,
    };
    (closed && cursor.peek().is_none()).then_some(param)
}

/// Removes each backslash that ends a line, together with that line's end.
fn splice_lines(text: Vec<Letter>) -> Vec<Letter> {
    let mut spliced: Vec<Letter> = Vec::with_capacity(text.len());
    let mut after_backslash = false;
    for letter in text {
        if after_backslash && letter.ch == '\n' {
            spliced.pop();
        } else {
            spliced.push(letter);
        }
        after_backslash = letter.ch == '\\';
    }
    spliced
}
