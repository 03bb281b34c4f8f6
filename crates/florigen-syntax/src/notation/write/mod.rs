//! Writes a grammar as `.lsys`: its numbers, then its statements in their order, then the forms that its turtle needs.

mod forms;
mod settings;
mod words;

use std::collections::{BTreeMap, BTreeSet};

use super::grammar::Grammar;
use super::read::{Key, Rule, Sign, Statement};
use super::text::{Output, Text};
use super::turtles::Turtle;
use super::{Notation, chances};

const SAY_OTHERWISE: &str = "convert it to .lsys to say otherwise";

struct Writer<'g, 'a> {
    grammar: &'g Grammar<'a>,
    turtle: &'static Turtle,
    /// The text is sound `.lsys`, so what it leaves unsaid has a meaning already.
    is_lsys: bool,
    out: Output,
    /// Each module that was written, with its number of parameters and the first place that has it.
    written: BTreeMap<(String, usize), Text<'a>>,
    /// The names of the present rule's parameters.
    formals: BTreeSet<String>,
    /// Whether variables hold some of the turtle's state, which brackets must then save.
    has_memory: bool,
    brackets_turn: bool,
}

/// Adds the translation to `out`.
pub(super) fn write(grammar: &Grammar<'_>, turtle: &'static Turtle, is_lsys: bool, out: Output) -> Output {
    let mut writer = Writer {
        grammar,
        turtle,
        is_lsys,
        out,
        written: BTreeMap::new(),
        formals: BTreeSet::new(),
        has_memory: turtle.notation == Notation::Houdini && grammar.uses("!?;@"),
        brackets_turn: turtle.notation == Notation::Printed && grammar.uses("[") && !grammar.uses("+-&^/\\|("),
    };
    writer.out.blame(grammar.axiom);
    writer.preamble();
    writer.statements();
    writer.forms();
    writer.numbers();
    for (symbols, guess) in turtle.guesses {
        if let Some(place) = grammar.place_of(symbols) {
            writer.guess(place, guess);
        }
    }
    writer.out
}

impl<'a> Writer<'_, 'a> {
    fn guess(&mut self, place: Text<'_>, message: &str) {
        self.out.warn(place, message, SAY_OTHERWISE);
    }

    fn is_houdini(&self) -> bool {
        self.turtle.notation == Notation::Houdini
    }

    fn preamble(&mut self) {
        let grammar = self.grammar;
        if !grammar.modules.is_empty() {
            self.out.line(&format!("module {}", grammar.modules.join(", ")));
        }
        let has_both_kinds = grammar.rules().any(Rule::has_context) && !grammar.rules().all(Rule::has_context);
        if has_both_kinds && !self.is_houdini() {
            self.out.line("precedence: context");
        }
        if self.is_houdini() {
            self.out.line("angle: turn_angle\nlength: step_size");
        } else {
            self.missing_angle();
        }
        // A figure without branches is a curve, whose corners are meant.
        let sets_style =
            |statement: &Statement<'_>| matches!(statement, Statement::Verbatim(line) if line.after("line").is_some());
        if !grammar.uses("[") && !self.is_houdini() && !grammar.statements.iter().any(sets_style) {
            self.out.blame(grammar.axiom).line("line style: jointed");
        }
        if let Some(place) = grammar.place_of("[").filter(|_| self.brackets_turn) {
            self.guess(place, "nothing in it turns, so `[` turns left and `]` right");
        }
    }

    fn statements(&mut self) {
        let grammar = self.grammar;
        let rivals = chances::rivals(&grammar.statements);
        let guessed_chances = self.guess_chances(&rivals);
        for (index, statement) in grammar.statements.iter().enumerate() {
            match statement {
                Statement::Setting(setting) => self.setting(setting),
                Statement::Word { word, .. } => self.axiom(*word),
                Statement::Rule(rule) => self.rule(rule, guessed_chances.get(&index).copied()),
                Statement::Define(definition) => self.define(*definition),
                Statement::Comment(words) => _ = self.out.comment(*words),
                Statement::Verbatim(line) => self.out.optional_line(*line),
                // These are written once it is known what the rules need.
                Statement::Constant { .. } | Statement::Meaning(_) => {}
            }
        }
        // In Houdini, what the chances leave over is the chance of staying as it is. For a lone rule it can be no weight.
        for rivals in rivals.iter().filter(|rivals| rivals.without_chance == 0) {
            let Some(remainder) = rivals.remainder() else { continue };
            let is_lone = rivals.rules.len() == 1 && !self.is_lsys;
            if (self.is_houdini() || is_lone) && rivals.patterns.chars().all(|ch| !"<>".contains(ch)) {
                if !self.is_houdini() {
                    self.guess(rivals.patterns, "when this rule is not chosen, the module is taken to stay as it is");
                }
                self.patterns(rivals.patterns);
                self.out.say(" -> ");
                self.patterns(rivals.patterns);
                self.out.line(&format!(" : {remainder:.3}"));
            } else {
                self.guess(
                    rivals.patterns,
                    "the chances of these rules add up to less than 1, so they are taken for weights",
                );
            }
        }
    }

    /// Gives a chance to each rule that has rivals and no chance, by its position among the statements.
    fn guess_chances(&mut self, all: &[chances::Rivals<'a>]) -> BTreeMap<usize, f64> {
        let mut guessed = BTreeMap::new();
        if self.is_lsys || self.is_houdini() {
            return guessed;
        }
        for rivals in all.iter().filter(|rivals| rivals.rules.len() > 1 && rivals.without_chance > 0) {
            let is_any_given = rivals.without_chance < rivals.rules.len();
            let share = rivals.remainder().filter(|_| is_any_given).map(|rest| rest / rivals.without_chance as f64);
            guessed.extend(rivals.rules.iter().map(|&index| (index, share.unwrap_or(1.0))));
            let name = rivals.patterns.string();
            let message =
                format!("`{name}` has several rules, and those with no chance given are taken to be equally likely");
            self.out.warn(rivals.patterns, &message, "give each its chance, as in `A -> F[+A] : 0.3`");
        }
        guessed
    }

    fn axiom(&mut self, word: Text<'a>) {
        self.out.blame(word).say("axiom: ").say(if self.has_memory { super::memory::START } else { "" });
        self.formals.clear();
        self.word(word, self.grammar.setting(Key::Axiom).is_some_and(|setting| setting.is_quoted));
        self.out.say("\n");
    }

    fn rule(&mut self, rule: &Rule<'a>, guessed_chance: Option<f64>) {
        match rule.sign {
            Sign::Greater => self.guess(rule.patterns, "this rule has no arrow, so its `>` is taken for one"),
            Sign::Missing => {
                let message = format!("this word is taken to be the rule for `{}`", rule.patterns.string());
                self.out.warn(rule.successor[0], &message, "write a rule like `F -> F+F`");
            }
            _ => {}
        }
        rule.labels.iter().for_each(|&label| self.out.label(label));
        self.patterns(rule.patterns);
        if let Some(condition) = rule.condition {
            self.out.say(" : ");
            // Statements in braces have an `=` of their own.
            if condition.at(0) == Some('{') {
                self.out.copy(condition);
            } else {
                self.expression(condition);
            }
        }
        self.out.say(" -> ");
        let start = self.out.letters.len();
        for (index, &piece) in rule.successor.iter().enumerate() {
            self.out.say(if index > 0 { "\n    " } else { "" });
            self.word(piece, rule.sign == Sign::Quotes);
        }
        if self.out.text().from(start).trim().is_empty() {
            self.out.say("*");
        }
        match (rule.chance, guessed_chance) {
            (Some(chance), _) => self.chance(chance),
            (None, Some(chance)) => _ = self.out.say(&format!(" : {}", settings::rounded(chance))),
            (None, None) => {}
        }
        self.out.say("\n");
    }

    fn chance(&mut self, written: Text<'a>) {
        self.out.blame(written).say(" : ");
        match super::read::chance(written) {
            Some(chance) => _ = self.out.say(&chance.to_string()),
            None => self.expression(written),
        }
    }

    /// A plain number becomes a slider.
    fn define(&mut self, text: Text<'a>) {
        let (name, rest) = text.take(|ch| !ch.is_whitespace() && ch != '(');
        let (formals, value) = rest.enclosed().map_or((None, rest), |(formals, value)| (Some(formals), value));
        let value = value.trim_by(|ch| ch.is_whitespace() || ch == '°');
        let out = self.out.blame(text);
        match formals {
            Some(formals) => out.say("function ").copy(name).say("(").copy(formals).say(")"),
            None => out.say(if value.is_number() { "param " } else { "const " }).copy(name),
        };
        out.say(" = ").copy(value).say("\n");
    }
}
