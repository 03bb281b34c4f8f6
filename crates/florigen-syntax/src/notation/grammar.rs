//! One grammar from the statements of a text: which of them count, and what is guessed where they leave a gap.

use std::collections::{BTreeMap, BTreeSet};

use super::read::{Action, Key, Meaning, Rule, Scanned, Setting, Sign, Statement};
use super::text::{Output, Text};
use crate::parse::is_name_letter;

pub(super) struct Grammar<'a> {
    /// In the text's order, without the settings and words that count for nothing.
    pub statements: Vec<Statement<'a>>,
    pub axiom: Text<'a>,
    pub modules: Vec<String>,
    /// Every sign in the axiom and the successors, outside parentheses.
    symbols: BTreeSet<char>,
    /// The symbols that appear somewhere without parameters.
    bare_symbols: BTreeSet<char>,
}

/// Whether a text is likelier a model that is being written, and has a fault, than a grammar from elsewhere.
pub(super) fn is_like_lsys(source: &str, scanned: &Scanned<'_>) -> bool {
    let is_heading = |label: &Text<'_>| label.chars().filter(|ch| ch.is_alphabetic()).count() > 1;
    let is_plain =
        !source.contains('→') && !scanned.statements.iter().any(is_foreign) && !scanned.labels.iter().any(is_heading);
    let has_only_rules =
        scanned.statements.iter().all(|statement| matches!(statement, Statement::Rule(_) | Statement::Comment(_)));
    let is_section =
        |statement: &Statement<'_>| matches!(statement, Statement::Verbatim(line) if line.find(":").is_none());
    let has_sections = scanned.statements.iter().any(is_section);
    is_plain && (source.contains("derivation") || has_only_rules || has_sections)
}

/// Whether a statement is written in a way that `.lsys` does not have.
fn is_foreign(statement: &Statement<'_>) -> bool {
    match statement {
        Statement::Setting(setting) => {
            let lsys_labels = ["axiom:", "derivation length:", "angle:", "length:", "seed:", "ignore:", "consider:"];
            !lsys_labels.contains(&setting.label.trim().string().as_str())
        }
        Statement::Rule(rule) => rule.sign != Sign::Arrow,
        Statement::Define(_) => true,
        Statement::Constant { label, .. } => label.find("=").is_some(),
        Statement::Meaning(_) | Statement::Word { .. } | Statement::Comment(_) | Statement::Verbatim(_) => false,
    }
}

/// Whether the text is a program, whose rules are strings.
pub(super) fn is_program(statements: &[Statement<'_>]) -> bool {
    let is_quoted = |statement: &Statement<'_>| match statement {
        Statement::Rule(rule) => rule.sign == Sign::Quotes,
        Statement::Setting(setting) => setting.key == Key::Axiom && setting.is_quoted,
        _ => false,
    };
    statements.iter().any(is_quoted)
}

/// The keys that one grammar has only one of.
fn slot(key: Key) -> Key {
    if key == Key::Premise { Key::Axiom } else { key }
}

impl<'a> Grammar<'a> {
    /// `None` if the statements make no grammar. Guesses are told to `out`.
    pub fn new(scanned: Scanned<'a>, may_lack_axiom: bool, out: &mut Output) -> Option<Self> {
        let Scanned { mut statements, labels, modules } = scanned;
        labels.into_iter().for_each(|label| out.label(label));
        if is_program(&statements) {
            statements.retain(is_more_than_code);
        }
        keep_first_grammar(&mut statements, out);
        keep_best_settings(&mut statements);
        join_continued_rules(&mut statements, out);
        let axiom = find_axiom(&mut statements, may_lack_axiom, out)?;
        let mut grammar = Self { statements, axiom, modules, symbols: BTreeSet::new(), bare_symbols: BTreeSet::new() };
        grammar.find_symbols();
        grammar.drop_idle_rules();
        let has_rules = grammar.rules().next().is_some();
        (has_rules || grammar.setting(Key::Premise).is_some()).then_some(grammar)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule<'a>> {
        self.statements
            .iter()
            .filter_map(|statement| if let Statement::Rule(rule) = statement { Some(rule) } else { None })
    }

    pub fn meanings(&self) -> impl Iterator<Item = &Meaning<'a>> {
        self.statements
            .iter()
            .filter_map(|statement| if let Statement::Meaning(meaning) = statement { Some(meaning) } else { None })
    }

    pub fn setting(&self, key: Key) -> Option<&Setting<'a>> {
        self.statements.iter().find_map(|statement| match statement {
            Statement::Setting(setting) if setting.key == key => Some(setting),
            _ => None,
        })
    }

    pub fn number(&self, key: Key) -> Option<f64> {
        Some(self.setting(key)?.quantity?.value)
    }

    /// The axiom and each piece of each successor.
    pub fn words(&self) -> impl Iterator<Item = Text<'a>> {
        std::iter::once(self.axiom).chain(self.rules().flat_map(|rule| rule.successor.iter().copied()))
    }

    pub fn uses(&self, symbols: &str) -> bool {
        symbols.chars().any(|symbol| self.symbols.contains(&symbol))
    }

    pub fn uses_bare(&self, symbols: &str) -> bool {
        symbols.chars().any(|symbol| self.bare_symbols.contains(&symbol))
    }

    pub fn has_expressions(&self) -> bool {
        self.uses("(")
            || self.rules().any(|rule| rule.has_condition() || rule.chance.is_some_and(|chance| !chance.is_number()))
    }

    /// Where one of the symbols is first used.
    pub fn place_of(&self, symbols: &str) -> Option<Text<'a>> {
        self.words().find_map(|word| {
            let (index, _) = word.outer().find(|&(_, ch)| symbols.contains(ch))?;
            Some(word.from(index).before(1))
        })
    }

    /// The name of each rule's predecessor.
    pub fn predecessors(&self) -> BTreeSet<String> {
        let names = self.rules().map(|rule| rule.predecessor().take(is_name_letter).0.string());
        names.filter(|name| !name.is_empty()).collect()
    }

    /// The angle by which the text says that a turn or a branch turns, with the words that say so.
    pub fn angle_in_legend(&self) -> Option<(f64, Text<'a>)> {
        self.meanings().find_map(|meaning| match meaning.action {
            Action::Turn { degrees: Some(degrees), .. }
                if meaning.symbols.iter().any(|symbol| "+-[".contains(*symbol)) =>
            {
                Some((degrees, meaning.whole))
            }
            _ => None,
        })
    }

    fn find_symbols(&mut self) {
        let mut symbols = BTreeSet::new();
        let mut bare_symbols = BTreeSet::new();
        for word in self.words() {
            for (index, symbol) in word.outer() {
                symbols.insert(symbol);
                if word.from(index + 1).trim_start().at(0) != Some('(') {
                    bare_symbols.insert(symbol);
                }
            }
        }
        self.symbols = symbols;
        self.bare_symbols = bare_symbols;
    }

    /// `x = y` is no rule if no word has an `x`, and `[ → [` changes nothing.
    fn drop_idle_rules(&mut self) {
        let symbols: BTreeSet<char> = self.symbols.iter().flat_map(|ch| [*ch, ch.to_ascii_uppercase()]).collect();
        self.statements.retain(|statement| {
            let Statement::Rule(rule) = statement else { return true };
            let first = rule.predecessor().at(0).unwrap_or_default();
            let keeps_bracket = "[]".contains(first) && rule.patterns.string() == rule.successor[0].string();
            !keeps_bracket && (rule.sign == Sign::Arrow || first.is_uppercase() || symbols.contains(&first))
        });
        self.find_symbols();
    }
}

/// In a program, what is not in quotes is code, unless it is plainly a turtle's word.
fn is_more_than_code(statement: &Statement<'_>) -> bool {
    let is_plain = |word: &Text<'_>| word.chars().all(|ch| ch.is_uppercase() || "fg+-[]&^/\\|".contains(ch));
    match statement {
        Statement::Rule(rule) if matches!(rule.sign, Sign::Quotes | Sign::Missing) => true,
        Statement::Rule(rule) => !rule.successor[0].is_empty() && rule.successor.iter().all(is_plain),
        Statement::Verbatim(_) => false,
        _ => true,
    }
}

/// A second axiom, angle or number of steps between rules starts another grammar.
fn keep_first_grammar(statements: &mut Vec<Statement<'_>>, out: &mut Output) {
    let is_rule = |statement: &Statement<'_>| matches!(statement, Statement::Rule(_));
    let Some((first_rule, last_rule)) = statements.iter().position(is_rule).zip(statements.iter().rposition(is_rule))
    else {
        return;
    };
    let mut seen = BTreeSet::new();
    for (index, statement) in statements[..last_rule].iter().enumerate() {
        if let Statement::Setting(setting) = statement
            && matches!(slot(setting.key), Key::Axiom | Key::Angle | Key::Steps)
            && !setting.is_loose
            && !seen.insert(slot(setting.key))
            && index > first_rule
        {
            let message = "another grammar seems to start here, and only the first is read";
            out.warn(setting.label, message, "paste each grammar by itself");
            out.label(setting.value);
            return statements.truncate(index);
        }
    }
}

/// Of the settings for one key, keeps the first of those that are said most plainly.
fn keep_best_settings(statements: &mut Vec<Statement<'_>>) {
    let mut best = BTreeMap::new();
    for (index, statement) in statements.iter().enumerate() {
        if let Statement::Setting(setting) = statement {
            // A program may start a variable at 0 before it gives it its value.
            let is_zero = setting.quantity.is_some_and(|quantity| quantity.value == 0.0);
            let is_unquoted_word = setting.quantity.is_none() && !setting.is_quoted;
            let rank = (is_zero, setting.is_loose, is_unquoted_word, !setting.has_separator, index);
            let known = best.entry(slot(setting.key)).or_insert(rank);
            *known = rank.min(*known);
        }
    }
    let mut indices = 0..;
    statements.retain(|statement| {
        let index = indices.next();
        let Statement::Setting(setting) = statement else { return true };
        let may_be_loose = matches!(slot(setting.key), Key::Axiom | Key::Angle | Key::Steps);
        let is_list = matches!(setting.key, Key::Caption | Key::Ignore | Key::Consider);
        (may_be_loose || !setting.is_loose) && (is_list || Some(best[&slot(setting.key)].4) == index)
    });
}

/// Books break a long rule over several lines.
fn join_continued_rules(statements: &mut Vec<Statement<'_>>, out: &mut Output) {
    let mut joined = Vec::new();
    let mut last_rule = None;
    for statement in statements.drain(..) {
        if let Statement::Word { word, follows_rule: true, is_indented } = statement
            && let Some(Statement::Rule(rule)) = last_rule.and_then(|index| joined.get_mut(index))
            && !matches!(rule.sign, Sign::Quotes | Sign::Missing)
        {
            if !is_indented {
                let hint = "if it is a rule of its own, give it an arrow";
                out.warn(word, "this line is taken to continue the rule above", hint);
            }
            rule.successor.push(word);
            continue;
        }
        if matches!(statement, Statement::Rule(_)) {
            last_rule = Some(joined.len());
        }
        joined.push(statement);
    }
    *statements = joined;
}

/// The word that is called the axiom; else the last that stands alone before the rules; else the first predecessor.
/// Its statement becomes the only word among the statements.
fn find_axiom<'a>(statements: &mut Vec<Statement<'a>>, may_lack_axiom: bool, out: &mut Output) -> Option<Text<'a>> {
    const HINT: &str = "say what the plant starts from, as in `axiom: A`";
    let is_word = |statement: &Statement<'_>| matches!(statement, Statement::Word { .. });
    let named = statements.iter().find_map(|statement| match statement {
        Statement::Setting(setting) if slot(setting.key) == Key::Axiom => Some(setting.value),
        _ => None,
    });
    if named.is_some() {
        statements.retain(|statement| !is_word(statement));
        return named;
    }
    let (first_rule, predecessor) = statements.iter().enumerate().find_map(|(index, statement)| match statement {
        Statement::Rule(rule) => Some((index, rule.predecessor())),
        _ => None,
    })?;
    let alone = statements[..first_rule].iter().rposition(is_word).or(statements.iter().position(is_word));
    let axiom = match alone.map(|index| &statements[index]) {
        Some(&Statement::Word { word, .. }) => word,
        _ if may_lack_axiom && predecessor.len() == 1 => predecessor,
        _ => return None,
    };
    out.warn(axiom, &format!("no axiom is named, so it is taken to be `{}`", axiom.before(40).string()), HINT);
    let position = statements[..first_rule].iter().filter(|statement| !is_word(statement)).count();
    statements.retain(|statement| !is_word(statement));
    statements.insert(position, Statement::Word { word: axiom, follows_rule: false, is_indented: false });
    Some(axiom)
}
