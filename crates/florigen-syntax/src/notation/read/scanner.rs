//! The scanner goes along each line. At each word or sign it tries every kind of statement in turn, and passes on if
//! none starts there. It need not tell anyone what it passed over: the audit finds that.

use super::words::{self, LOOKAHEAD, Vocabulary};
use super::{Key, Rule, Scanned, Sign, Statement, keys, legend, numbers, quoted, rules, settings};
use crate::notation::text::Text;
use crate::parse::is_name_letter;
use crate::reference::line_openers;

pub(in crate::internal::notation) fn scan(text: Text<'_>) -> Scanned<'_> {
    let vocabulary = Vocabulary::of(text);
    let mut scanner = Scanner::new(text, &vocabulary);
    scanner.run();
    let Scanner { statements, labels, .. } = scanner;
    Scanned { statements, labels, modules: vocabulary.modules.into_iter().collect() }
}

struct Scanner<'a, 'v> {
    vocabulary: &'v Vocabulary,
    text: Text<'a>,
    at: usize,
    line_end: usize,
    /// What would close the brackets that were passed over, innermost last.
    closers: Vec<char>,
    /// No word was passed over since the line's start, or since the last statement or punctuation.
    is_set_off: bool,
    /// The last thing read was a rule, or a heading of rules.
    expects_rule: bool,
    /// Headings of rules, which become labels if a rule follows them.
    headings: Vec<Text<'a>>,
    /// Where the line after the last rule starts.
    after_rule: Option<usize>,
    /// The word that was passed over just before, in lower case.
    previous_word: String,
    statements: Vec<Statement<'a>>,
    labels: Vec<Text<'a>>,
}

impl<'a, 'v> Scanner<'a, 'v> {
    fn new(text: Text<'a>, vocabulary: &'v Vocabulary) -> Self {
        Self {
            vocabulary,
            text,
            at: 0,
            line_end: 0,
            closers: Vec::new(),
            is_set_off: true,
            expects_rule: false,
            headings: Vec::new(),
            after_rule: None,
            previous_word: String::new(),
            statements: Vec::new(),
            labels: Vec::new(),
        }
    }

    fn rest(&self) -> Text<'a> {
        self.text.from(self.at)
    }

    /// The rest of the line.
    fn line(&self) -> Text<'a> {
        self.text.before(self.line_end).from(self.at)
    }

    /// Moves to the start of `rest`, which is the end of [`Self::rest`].
    fn go_to(&mut self, rest: Text<'a>) {
        self.at = self.text.len() - rest.len();
        if self.at > self.line_end {
            self.line_end = self.at + rest.take(|ch| ch != '\n').0.len();
        }
    }

    /// Moves to the start of `rest`, which is the end of [`Self::line`].
    fn go_along_line(&mut self, rest: Text<'a>) {
        self.at = self.line_end - rest.len();
    }

    /// Whether white space, or one of `signs`, comes just before.
    fn is_after_gap(&self, signs: &str) -> bool {
        self.text.before(self.at).0.last().is_none_or(|letter| letter.ch.is_whitespace() || signs.contains(letter.ch))
    }

    fn add(&mut self, statement: Statement<'a>) {
        match statement {
            Statement::Comment(_) => {}
            Statement::Rule(_) | Statement::Word { follows_rule: true, .. } => {
                self.expects_rule = true;
                self.after_rule = Some(self.line_end + 1);
                self.labels.append(&mut self.headings);
            }
            _ => {
                self.expects_rule = false;
                self.headings.clear();
            }
        }
        self.is_set_off = true;
        self.previous_word.clear();
        self.statements.push(statement);
    }

    fn run(&mut self) {
        while self.at < self.text.len() {
            self.line_end = self.at + self.rest().take(|ch| ch != '\n').0.len();
            self.read_line();
            self.at = self.line_end + 1;
        }
    }

    fn read_line(&mut self) {
        let is_below_rule = self.after_rule == Some(self.at) && self.expects_rule;
        let is_indented = self.line().at(0).is_some_and(char::is_whitespace);
        self.is_set_off = true;
        self.previous_word.clear();
        let content = after_bullet(self.line());
        self.labels.push(self.line().up_to(content));
        self.go_along_line(content);
        if self.whole_line().is_some() {
            return;
        }
        let start = self.at;
        while !self.line().is_empty() {
            let is_first = self.at == start;
            let found = self
                .block_comment()
                .or_else(|| self.comment())
                .or_else(|| self.meaning())
                .or_else(|| self.setting(is_first))
                .or_else(|| self.label())
                .or_else(|| self.strings())
                .or_else(|| self.constant())
                .or_else(|| self.rule())
                .or_else(|| is_first.then(|| self.verbatim().or_else(|| self.word(is_below_rule, is_indented)))?);
            if found.is_none() {
                self.pass_over();
            }
            self.go_along_line(self.line().trim_start());
        }
    }

    fn pass_over(&mut self) {
        let (word, rest) = self.line().take(is_name_letter);
        if !word.is_empty() {
            self.is_set_off = false;
            self.expects_rule = false;
            self.previous_word = word.normal();
            return self.go_along_line(rest);
        }
        let sign = self.line().at(0).unwrap_or_default();
        match sign {
            '(' => self.closers.push(')'),
            '[' => self.closers.push(']'),
            '{' => self.closers.push('}'),
            _ => _ = self.closers.pop_if(|closer| *closer == sign),
        }
        self.is_set_off = ",;:|".contains(sign) || self.is_set_off && "([{\"'".contains(sign);
        self.previous_word.clear();
        self.at += 1;
    }

    /// Lines that are known by their first sign.
    fn whole_line(&mut self) -> Option<()> {
        let line = self.line();
        if let Some(definition) = line.after("#define") {
            let definition = definition.before(definition.find("/*").unwrap_or(definition.len()));
            self.labels.push(line.before("#define".len()));
            self.add(Statement::Define(definition.trim()));
            self.at += "#define".len() + definition.len();
            return self.line().is_empty().then_some(());
        }
        let is_comment =
            line.after("//").is_some() || line.take(|ch| ch == '#').1.at(0) == Some(' ') && line.at(0) == Some('#');
        let is_rule = line.at(0) == Some('#') && rules::arrow_in(line).is_some_and(|arrow| arrow.start == 2);
        (is_comment && !is_rule).then(|| self.add_comment(line, line.take(|ch| "#/".contains(ch)).1))
    }

    fn add_comment(&mut self, whole: Text<'a>, words: Text<'a>) {
        self.labels.push(whole.up_to(words));
        self.add(Statement::Comment(words));
    }

    fn block_comment(&mut self) -> Option<()> {
        let inner = self.rest().after("/*")?;
        let end = inner.find("*/").unwrap_or(inner.len());
        self.labels.extend([self.rest().before(2), inner.from(end).before(2)]);
        self.add(Statement::Comment(inner.before(end)));
        self.go_to(inner.from(end + 2));
        Some(())
    }

    fn comment(&mut self) -> Option<()> {
        let line = self.line();

        let words = words::comment(line).filter(|_| self.is_after_gap(""))?;
        // A semicolon may also stand between statements.
        let next = words.trim_start();
        if line.at(0) == Some(';') && (settings::starts(next) || rules::starts(next, true, self.vocabulary)) {
            return None;
        }
        self.add_comment(line, words);
        self.at = self.line_end;
        Some(())
    }

    fn meaning(&mut self) -> Option<()> {
        let (meaning, rest) =
            legend::read(self.line()).filter(|_| self.is_after_gap("{") && self.vocabulary.modules.is_empty())?;
        self.add(Statement::Meaning(meaning));
        self.go_along_line(rest);
        Some(())
    }

    fn setting(&mut self, is_first: bool) -> Option<()> {
        if keys::is_qualifier(&self.previous_word) {
            return None;
        }
        for heading in settings::headings(self.line()) {
            if heading.key == Key::Rules {
                return self.rules_heading(&heading);
            }
            // The value may be on the next line, as when a form is copied.
            let may_be_below = heading.rest.is_empty() && is_first && heading.key != Key::Caption;
            let below = may_be_below.then(|| self.text.from(self.line_end).trim_start());
            let line = below.map_or(heading.rest, |below| below.take(|ch| ch != '\n').0);
            // In `Angle: δ = 25°` the name comes twice.
            let again =
                settings::headings(line).into_iter().find(|inner| inner.key == heading.key && inner.has_separator);
            let value = again.map_or(line, |again| again.rest);
            let Some((mut setting, rest)) = settings::read(&heading, value, &self.closers, self.vocabulary) else {
                continue;
            };
            setting.is_loose |= !self.previous_word.is_empty() || !heading.has_separator && !self.is_set_off;
            match below {
                Some(below) => {
                    self.go_to(below);
                    self.labels.push(line.up_to(value));
                    setting.label = heading.name;
                }
                None => setting.label = self.line().up_to(value),
            }
            self.add(Statement::Setting(setting));
            self.go_along_line(rest);
            return Some(());
        }
        let (setting, rest) = settings::read_backwards(self.line())?;
        self.add(Statement::Setting(setting));
        self.go_along_line(rest);
        Some(())
    }

    /// `Rules:`, `Rule 2` or `rules[0] =`.
    fn rules_heading(&mut self, heading: &settings::Heading<'a>) -> Option<()> {
        let (number, after_number) = heading.rest.take(|ch| ch.is_ascii_digit() || "#[] ".contains(ch));
        let is_predecessor = rules::arrow_in(after_number).is_some_and(|arrow| arrow.start == 0);
        let is_numbered = !heading.has_separator && number.chars().any(|ch| ch.is_ascii_digit()) && !is_predecessor;
        let rest = if is_numbered { after_number.take(|ch| " \t:=.)|".contains(ch)).1 } else { heading.rest };
        let is_prose = !heading.has_separator && !is_numbered && self.vocabulary.starts_with_prose(rest);
        if is_prose {
            return None;
        }
        self.headings.push(self.line().up_to(rest));
        self.go_along_line(rest);
        self.is_set_off = true;
        self.expects_rule = true;
        self.previous_word.clear();
        self.successor_alone(heading);
        Some(())
    }

    /// A word alone after a heading of rules is the successor of `F`, or of the `X` in `ruleX` or `rule X`.
    fn successor_alone(&mut self, heading: &settings::Heading<'a>) {
        let rest = self.line();
        let is_rule = rules::starts(rest, true, self.vocabulary);
        let (word, after) = quoted::literal(rest).unwrap_or_else(|| {
            let word = words::word(rest, &self.closers, self.vocabulary);
            (word, rest.from(word.len()))
        });
        let is_alone = after.trim_by(|ch| ch.is_whitespace() || ",;".contains(ch)).is_empty();
        let is_turtle_word =
            word.len() > 1 && self.vocabulary.is_modules(word) && word.chars().all(|ch| !">→=\"'".contains(ch));
        let last_letter = heading.name.from(heading.name.len() - 1);
        let named = Some(last_letter)
            .filter(|letter| letter.chars().all(char::is_uppercase) && heading.name.chars().any(char::is_lowercase));
        let first_f = word.chars().position(|ch| ch == 'F').map(|index| word.from(index).before(1));
        let (first, others) = word.take(|ch| !ch.is_whitespace());
        let has_head = first.len() == 1 && !others.is_empty() && !others.trim().chars().any(char::is_whitespace);
        let sides = if has_head { Some((first, others.trim())) } else { named.or(first_f).map(|head| (head, word)) };
        if let Some((head, successor)) = sides.filter(|_| is_alone && is_turtle_word && !is_rule) {
            self.add(Statement::Rule(Rule::new(head, Sign::Missing, successor)));
            self.go_along_line(after);
        }
    }

    fn label(&mut self) -> Option<()> {
        let rest = rules::after_label(self.line()).filter(|_| self.is_set_off)?;
        let is_number = rest.trim_by(|ch| ch.is_whitespace() || ",;".contains(ch)).is_number();
        if is_number {
            return None;
        }
        self.labels.push(self.line().up_to(rest));
        self.go_along_line(rest);
        Some(())
    }

    fn strings(&mut self) -> Option<()> {
        if !self.vocabulary.has_strings {
            return None;
        }
        if let Some((rules, rest)) = quoted::read(self.rest(), self.expects_rule, self.vocabulary) {
            let whole = self.rest().up_to(rest);
            for rule in rules {
                self.add(Statement::Rule(Rule { labels: vec![whole], ..rule }));
            }
            self.go_to(rest);
            return Some(());
        }
        let (inner, rest) = quoted::literal(self.line())?;
        if rules::starts(inner, true, self.vocabulary) {
            self.rules_in_string(inner);
        } else if !inner.is_empty()
            && self.vocabulary.is_modules(inner)
            && rest.trim_start().at(0).is_none_or(|ch| ",;)".contains(ch))
        {
            self.add(Statement::Word { word: inner, follows_rule: false, is_indented: false });
        } else {
            return None;
        }
        self.go_along_line(rest);
        Some(())
    }

    /// `"X=F[+X]\nF=FF"`.
    fn rules_in_string(&mut self, mut inner: Text<'a>) {
        while !inner.is_empty() {
            let end = inner.find("\\n").unwrap_or(inner.len());
            let mut scanner = Scanner::new(inner.before(end), self.vocabulary);
            scanner.run();
            self.labels.extend(scanner.labels.into_iter().chain([inner.from(end).before(2)]));
            for mut statement in scanner.statements {
                if let Statement::Rule(rule) = &mut statement {
                    rule.sign = Sign::Quotes;
                }
                self.add(statement);
            }
            inner = inner.from(end + 2);
        }
    }

    fn constant(&mut self) -> Option<()> {
        let line = self.line();
        let (name, rest) = line.after_word("variable").map_or(line, Text::trim_start).take(is_name_letter);
        let (sign, rest) = rest.take(|ch| " \t:=".contains(ch));
        let (_, after) = numbers::quantity(rest)?;
        let is_last = after.trim_start().at(0).is_none_or(|ch| ",;#/".contains(ch));
        let is_constant = name.at(0)?.is_alphabetic() && sign.trim().len() == 1 && is_last;
        if !is_constant {
            return None;
        }
        let label = line.before(line.len() - rest.len());
        self.add(Statement::Constant { label, name, value: rest.up_to(after) });
        self.go_along_line(after);
        Some(())
    }

    fn rule(&mut self) -> Option<()> {
        if !self.is_after_gap("([{,;:") {
            return None;
        }
        let (rule, rest) = rules::read(self.line(), self.is_set_off, &self.closers, self.vocabulary)?;
        // `A → AB → ABA` shows the steps of a derivation.
        if rules::arrow_in(rule.successor[0]).is_some() && rule.sign == Sign::Arrow {
            self.at = self.line_end;
            return Some(());
        }
        // `n = 2 : ABA` does too.
        if rule.sign != Sign::Arrow && rule.successor[0].is_number() && !rule.patterns.is_number() {
            return None;
        }
        self.add(Statement::Rule(rule));
        self.go_along_line(rest);
        Some(())
    }

    /// A line that starts with a keyword of `.lsys`, with all of the block that it opens.
    fn verbatim(&mut self) -> Option<()> {
        let line = self.line();
        let opens = |&(keyword, has_colon): &(&str, bool)| {
            let is_spelt =
                line.at(0).is_some_and(char::is_lowercase) || ["homomorphism", "decomposition"].contains(&keyword);
            line.after_word(keyword)
                .is_some_and(|rest| if has_colon { rest.trim_start().at(0) == Some(':') } else { is_spelt })
        };
        let (keyword, _) = line_openers().find(opens)?;
        let is_also_javascript = ["const", "var", "function"].contains(&keyword);
        let is_block = line.find("{").is_some() && (keyword.starts_with("start") || keyword.starts_with("end"));
        let is_setting = !is_block && !keys::named(keyword).is_empty();
        if is_also_javascript || is_setting || rules::arrow_in(line).is_some() {
            return None;
        }
        let mut depth = 0;
        let ends = |ch: char| {
            depth += i32::from(ch == '{') - i32::from(ch == '}');
            ch == '\n' && (depth <= 0 || !is_block)
        };
        let rest = self.rest();
        let end = rest.chars().position(ends).unwrap_or(rest.len());
        let end = if is_block { end } else { rest.before(end).find("/*").unwrap_or(end) };
        self.add(Statement::Verbatim(rest.before(end).trim()));
        self.go_to(rest.from(end));
        Some(())
    }

    /// Modules that are alone on their line.
    fn word(&mut self, is_below_rule: bool, is_indented: bool) -> Option<()> {
        let line = self.line();
        let word = words::word(line, &self.closers, self.vocabulary);
        let rest = line.from(word.len());
        let is_alone = rest.trim().is_empty()
            || rest.trim_start().after("/*").is_some()
            || words::comment(rest.trim_start()).is_some();
        let has_modules = word.chars().any(|ch| ch.is_alphanumeric() || "+&^/".contains(ch))
            || word.len() == 1 && self.closers.is_empty();
        let is_list = word.before(LOOKAHEAD).outer().any(|(_, ch)| ",\"".contains(ch) && self.vocabulary.has_strings);
        let is_word = is_alone && has_modules && self.vocabulary.is_modules(word);
        if !is_word || is_list || word.at(0) == Some('(') {
            return None;
        }
        // One letter is rather the name of a figure's next part.
        let follows_rule = is_below_rule && (is_indented || word.len() > 1);
        self.add(Statement::Word { word, follows_rule, is_indented });
        self.go_along_line(rest);
        Some(())
    }
}

/// A line without its indentation and the bullet of a list.
fn after_bullet(line: Text<'_>) -> Text<'_> {
    let line = line.trim_start();
    let rest = line.from(1).trim_start();
    let is_spaced = line.at(1).is_some_and(char::is_whitespace);
    let near = rest.before(LOOKAHEAD);
    // In `* < A → B` and `- → +` the sign is a module, and in `- F + F` it turns.
    let is_module = near.at(0).is_some_and(|ch| "<>:=".contains(ch))
        || rules::arrow_in(near).is_some_and(|arrow| arrow.start == 0)
        || legend::read(line).is_some_and(|(meaning, _)| meaning.symbols.len() == 1 && legend::read(rest).is_none());
    let has_statement = near.chars().any(|ch| ":=→>".contains(ch) || ch.is_lowercase() && ch != 'f');
    match line.at(0) {
        Some('•') => rest,
        Some('-' | '*' | '+' | '>') if is_spaced && has_statement && !is_module => rest,
        _ => line,
    }
}
