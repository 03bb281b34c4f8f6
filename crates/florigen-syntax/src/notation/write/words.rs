//! Words, patterns and expressions, in our spelling.

use super::Writer;
use crate::notation::memory;
use crate::notation::text::Text;
use crate::parse::is_name_letter;

/// What Houdini's expressions call the step and a module's age.
const HOUDINI_NAMES: [(&str, &str); 2] = [("t", "step"), ("g", "age")];

impl<'a> Writer<'_, 'a> {
    fn spelling(&self, symbol: char, has_parameters: bool) -> Option<&'static str> {
        match symbol {
            '[' if self.has_memory => Some(memory::OPEN),
            ']' if self.has_memory => Some(memory::CLOSE),
            '[' if self.brackets_turn => Some("[+"),
            ']' if self.brackets_turn => Some("]-"),
            _ => {
                let &(_, alone, before_parameters) =
                    self.turtle.spellings.iter().find(|spelling| spelling.0 == symbol)?;
                Some(if has_parameters { before_parameters } else { alone })
            }
        }
    }

    fn in_our_case(&self, symbol: char) -> char {
        if self.turtle.ignores_case { symbol.to_ascii_uppercase() } else { symbol }
    }

    fn copy_symbol(&mut self, symbol: Text<'a>) {
        let letter = symbol.0[0];
        self.out.letters.push(letter.reading(self.in_our_case(letter.ch)));
    }

    /// In a program's string, `is_quoted`, two backslashes are one.
    pub(super) fn word(&mut self, mut word: Text<'a>, is_quoted: bool) {
        while let Some(ch) = word.at(0) {
            let symbol = word.after("\\\\").filter(|_| is_quoted).map_or(word.before(1), |rest| word.up_to(rest));
            let after = word.from(symbol.len());
            let (parameters, rest) = after.enclosed().map_or((None, after), |(inner, rest)| (Some(inner), rest));
            let spelling = self.spelling(ch, parameters.is_some());
            self.out.blame(word.up_to(rest));
            self.out.label(symbol);
            word = rest;
            match spelling {
                Some("") => {
                    self.out.label(parameters.unwrap_or(symbol));
                    continue;
                }
                Some(spelling) => _ = self.out.say(spelling),
                None => self.copy_symbol(symbol),
            }
            self.note_module(symbol, spelling, parameters);
            if let Some(parameters) = parameters {
                self.out.say("(");
                self.parameters(parameters);
                self.out.say(")");
            }
            // An unclosed parenthesis is the parser's to find, and looking for each one's end would take long.
            if parameters.is_none() && after.at(0) == Some('(') {
                self.out.copy(after);
                return;
            }
        }
    }

    fn note_module(&mut self, symbol: Text<'a>, spelling: Option<&str>, parameters: Option<Text<'a>>) {
        let written = spelling.map_or_else(|| self.in_our_case(symbol.0[0].ch).to_string(), str::to_owned);
        let name = written.split('(').next().unwrap_or_default().trim().to_owned();
        let count = match parameters {
            Some(list) => 1 + list.outer().filter(|&(_, ch)| ch == ',').count(),
            // A spelling may bring a parameter of its own.
            None => usize::from(written.contains('(')),
        };
        self.written.entry((name, count)).or_insert(symbol);
    }

    fn parameters(&mut self, list: Text<'a>) {
        if self.is_houdini() {
            return self.expression(list);
        }
        for letter in list.0 {
            match letter.ch {
                '°' => {}
                'π' => self.out.letters.extend(['p', 'i'].map(|ch| letter.reading(ch))),
                _ => self.out.letters.push(*letter),
            }
        }
    }

    /// Also notes the names of the parameters, for the rest of the rule.
    pub(super) fn patterns(&mut self, patterns: Text<'a>) {
        let all = patterns.string();
        let lists = all.split('(').skip(1).filter_map(|rest| rest.split(')').next());
        self.formals = lists.flat_map(|list| list.split(',')).map(|name| name.trim().to_owned()).collect();
        self.out.blame(patterns);
        let mut copied = 0;
        for (index, ch) in patterns.outer() {
            self.out.copy(patterns.before(index).from(copied));
            match self.spelling(ch, true).filter(|_| "+-".contains(ch)) {
                Some(mirrored) => _ = self.out.say(mirrored),
                None => self.copy_symbol(patterns.from(index)),
            }
            copied = index + 1;
        }
        self.out.copy(patterns.from(copied));
    }

    /// An expression whose `=`, `&` and `|` may stand alone.
    pub(super) fn expression(&mut self, mut text: Text<'a>) {
        while let Some(first) = text.at(0) {
            let is_operator = |ch: char| "=&|<>!".contains(ch);
            let (mut token, mut rest) = text.take(if is_name_letter(first) { is_name_letter } else { is_operator });
            if token.is_empty() {
                token = text.before(1);
                rest = text.from(1);
            }
            let name = token.string();
            let is_houdinis = self.is_houdini() && !self.formals.contains(&name);
            let renamed = HOUDINI_NAMES.iter().find(|(theirs, _)| is_houdinis && *theirs == name);
            match (&*name, renamed) {
                (_, Some((_, ours))) => self.out.blame(token).say(ours),
                ("=" | "&" | "|", _) => self.out.copy(token).copy(token),
                ("°", _) => &mut self.out,
                ("π", _) => self.out.blame(token).say("pi"),
                // `rand(seed)` is from 0 to 1, and here each module has its own seed.
                ("rand", _) if is_houdinis => {
                    rest = rest.enclosed().map_or(rest, |(_, after)| after);
                    self.out.blame(text.up_to(rest)).say("ran(1)")
                }
                _ => self.out.copy(token),
            };
            text = rest;
        }
    }
}
