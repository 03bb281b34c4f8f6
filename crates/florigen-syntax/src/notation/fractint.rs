//! Fractint's collections: `Name { Angle 6  Axiom F  F=F+F }`.
//!
//! Its turtle is flat, and has two headings: `F`, `G`, `+` and `-` use one, and `D`, `M`, `\` and `/` the other. A system
//! that moves along only one of them needs nothing special. One that uses both keeps them in variables.

use std::collections::BTreeMap;

use super::read::{Key, Sign, Statement};
use super::text::{Output, Text};
use super::{Notation, Translation, memory};
use crate::{Diagnostic, closest};

/// A symbol that draws nothing in Fractint, but would draw in `.lsys`, gets one of these names.
const SPARE_NAMES: &str = "αβγδζηθικλμνξοπρστυφχψ";
const MEANS_SOMETHING_HERE: &str = "&^#$%'_~{}.,:*()?=\"→";
/// The first colours of the VGA palette. The turtle starts with the last.
const COLOURS: [(&str, &str); 16] = [
    ("black", "#000000"),
    ("blue", "#0000aa"),
    ("green", "#00aa00"),
    ("cyan", "#00aaaa"),
    ("red", "#aa0000"),
    ("magenta", "#aa00aa"),
    ("brown", "#aa5500"),
    ("light_grey", "#aaaaaa"),
    ("grey", "#555555"),
    ("light_blue", "#5555ff"),
    ("light_green", "#55ff55"),
    ("light_cyan", "#55ffff"),
    ("light_red", "#ff5555"),
    ("light_magenta", "#ff55ff"),
    ("yellow", "#ffff55"),
    ("white", "#ffffff"),
];
/// A larger number after `Angle` is more likely in degrees, if no braces show that the text is Fractint's.
const MOST_BARE_TURNS: f64 = 16.0;

#[derive(Default)]
struct Entry<'a> {
    name: String,
    heading: Option<Text<'a>>,
    comments: Vec<Text<'a>>,
    turns: Option<Text<'a>>,
    axiom: Option<Text<'a>>,
    /// For each symbol in upper case, the two sides of the rules that are joined for it.
    rules: BTreeMap<char, Vec<(Text<'a>, Text<'a>)>>,
    /// Each of its lines, without the comment.
    lines: Vec<Text<'a>>,
    /// The keywords before the axiom and the angle.
    keywords: Vec<Text<'a>>,
}

impl<'a> Entry<'a> {
    fn read(&mut self, code: Text<'a>) {
        let value = |keyword: &str| Some(code.after(keyword)?.trim_by(|ch| ch.is_whitespace() || ch == '='));
        self.lines.push(code);
        match (code.at(0), code.from(1).trim().after("=")) {
            (None, _) => {}
            (Some(symbol), Some(word)) => {
                self.rules.entry(symbol.to_ascii_uppercase()).or_default().push((code.before(1), word));
            }
            _ if value("axiom").is_some_and(|axiom| axiom.at(0) != Some(':')) => {
                self.axiom = value("axiom");
                self.keywords.push(code.before("axiom".len()));
            }
            _ if value("angle").is_some_and(|turns| turns.at(0).is_some_and(|ch| ch.is_ascii_digit())) => {
                self.turns = value("angle").map(|turns| turns.take(|ch| ch.is_ascii_digit()).0);
                self.keywords.push(code.before("angle".len()));
            }
            _ => {}
        }
    }

    fn uses(&self, symbols: &str) -> bool {
        let words = self.axiom.iter().chain(self.rules.values().flatten().map(|(_, word)| word));
        words.flat_map(|word| word.chars()).any(|ch| symbols.contains(ch.to_ascii_uppercase()))
    }

    /// Authors often say "order 5" in a comment.
    fn order(&self) -> Option<(u32, Text<'a>)> {
        self.comments.iter().find_map(|comment| {
            let after = comment.from(comment.find("order")? + 5).take(|ch| " =:>s".contains(ch)).1;
            let digits = after.take(|ch| ch.is_ascii_digit()).0;
            Some((digits.string().parse().ok().filter(|order| (1..=40).contains(order))?, digits))
        })
    }
}

fn split_comment(line: Text<'_>) -> (Text<'_>, Option<Text<'_>>) {
    line.split_once(|ch| ch == ';').map_or((line, None), |(code, comment)| (code, Some(comment)))
}

fn entries(text: Text<'_>) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    let mut open = None::<Entry>;
    for line in text.lines() {
        let (mut code, comment) = split_comment(line);
        if open.is_none()
            && let Some((name, rest)) = code.split_once(|ch| ch == '{')
        {
            open = Some(Entry { name: name.trim().string(), heading: Some(code), ..Entry::default() });
            code = rest;
        }
        let Some(entry) = &mut open else { continue };
        let closed = code.split_once(|ch| ch == '}');
        entry.comments.extend(comment);
        entry.read(closed.map_or(code, |(before, _)| before).trim());
        entries.extend(open.take_if(|_| closed.is_some()));
    }
    entries.extend(open);
    entries
}

pub(super) fn translate(text: Text<'_>, wanted: Option<&str>) -> Option<Result<Translation, Diagnostic>> {
    let (entries, notes): (Vec<_>, Vec<_>) = entries(text).into_iter().partition(|entry| entry.axiom.is_some());
    let systems: Vec<String> = entries.iter().map(|entry| entry.name.clone()).collect();
    let chosen = wanted.map_or(Some(0), |wanted| systems.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    entries.first()?;
    let Some(chosen) = chosen else {
        let wanted = wanted.unwrap_or_default();
        let hint = closest(wanted, systems.iter().map(String::as_str))
            .map_or_else(|| format!("it has: {}", systems.join(", ")), |meant| format!("did you mean `{meant}`?"));
        return Some(Err(Diagnostic::error(format!("the file has no system `{wanted}`")).hint(hint)));
    };
    // The other systems are offered by name, and notes and comments are for the reader.
    let mut out = Output::default();
    for other in entries[..chosen].iter().chain(&entries[chosen + 1..]).chain(&notes) {
        other.lines.iter().chain(&other.heading).for_each(|&line| out.label(line));
    }
    text.lines().filter_map(|line| split_comment(line).1).for_each(|comment| out.label(comment));
    Some(of_entry(&entries[chosen], text, out).map(|translation| Translation { systems, chosen, ..translation }))
}

/// Whether statements are an entry without its name and braces: `Angle 6`, `Axiom F`, `F=F+F`.
pub(super) fn is_bare_entry(statements: &[Statement<'_>]) -> bool {
    let is_bare = |wanted: Key| {
        statements.iter().any(|statement| {
            let Statement::Setting(setting) = statement else { return false };
            let is_turns = |value: f64| value.fract() == 0.0 && (3.0..=MOST_BARE_TURNS).contains(&value);
            let fits = setting.quantity.is_none_or(|number| !number.is_angle && is_turns(number.value));
            setting.key == wanted && setting.name.len() == 5 && !setting.has_separator && !setting.is_loose && fits
        })
    };
    let is_other = |statement: &Statement<'_>| match statement {
        Statement::Rule(rule) => rule.sign != Sign::Equals,
        Statement::Setting(setting) => !matches!(setting.key, Key::Angle | Key::Axiom),
        _ => false,
    };
    is_bare(Key::Angle) && is_bare(Key::Axiom) && !statements.iter().any(is_other)
}

/// `None` if its lines are not as plain as Fractint needs them.
pub(super) fn translate_bare_entry(text: Text<'_>) -> Option<Result<Translation, Diagnostic>> {
    let mut entry = Entry::default();
    for (code, comment) in text.lines().map(split_comment) {
        entry.comments.extend(comment);
        entry.read(code.trim());
    }
    let turns = entry.turns.filter(|_| entry.axiom.is_some() && !entry.rules.is_empty())?;
    let mut out = Output::default();
    let message = "this is taken for Fractint's angle, which is the number of turns to a circle";
    out.warn(turns, message, "if it is in degrees, write `°` after it");
    Some(of_entry(&entry, text, out))
}

#[derive(Clone, Copy, PartialEq)]
enum Headings {
    First,
    Second,
    Both,
}

struct Writer {
    out: Output,
    headings: Headings,
    /// How many turns make a circle.
    turns: u32,
    renamed: Vec<char>,
    /// Whether `<` or `>` is used, so that a variable must hold the colour.
    counts_colours: bool,
}

fn of_entry(entry: &Entry<'_>, original: Text<'_>, out: Output) -> Result<Translation, Diagnostic> {
    let axiom = entry.axiom.unwrap_or(Text(&[]));
    let name = entry.heading.and_then(|heading| heading.split_once(|ch| ch == '{')).map(|(name, _)| name);
    let turns = entry.turns.map(|turns| turns.string().parse().ok().filter(|&turns| turns > 0));
    let Some(turns) = turns.unwrap_or(Some(4).filter(|_| !entry.uses("+-|"))) else {
        let fault = Diagnostic::error(format!("the system `{}` does not say how far it turns", entry.name));
        return Err(fault
            .at(entry.turns.and_then(Text::span).or(name.unwrap_or(axiom).span()))
            .hint("write `Angle 6` for six turns to a circle"));
    };
    // A half turn that falls short would be mirrored by the roll that stands for `!`.
    let is_lopsided = turns % 2 == 1 && entry.uses("|") && entry.uses("!");
    let headings = match (entry.uses("FG"), entry.uses("DM")) {
        (false, true) => Headings::Second,
        (_, false) if !is_lopsided => Headings::First,
        _ => Headings::Both,
    };
    let mut writer = Writer { out, headings, turns, renamed: Vec::new(), counts_colours: entry.uses("<>") };
    entry.keywords.iter().for_each(|&keyword| writer.out.label(keyword));
    name.iter().chain(&entry.comments).for_each(|&comment| _ = writer.out.comment(comment));
    writer.settings(entry, axiom);
    let start = if writer.has_memory() { memory::START } else { "" };
    writer.out.say("axiom: ").say(start);
    writer.out.say(if headings == Headings::Both { "" } else { "-(90) " });
    writer.out.say(if entry.uses("C<>") { ";(black + 15) " } else { "" });
    writer.word(axiom);
    writer.out.say("\n");
    let is_rewritten = |symbol: &char| entry.uses(&symbol.to_string()) && !"+-/\\@|!C<>[]".contains(*symbol);
    let mut rules: Vec<_> =
        entry.rules.iter().filter(|(symbol, _)| is_rewritten(symbol)).map(|(_, sides)| sides).collect();
    rules.sort_by_key(|joined| joined[0].0.span());
    rules.into_iter().for_each(|joined| writer.rule(joined));
    if writer.has_memory() {
        writer.out.blame(axiom);
        writer.forms();
    }
    Ok(Translation::audited(Notation::Fractint, original, axiom, writer.out, entry.order().is_some()))
}

impl Writer {
    fn has_memory(&self) -> bool {
        self.headings == Headings::Both || self.counts_colours
    }

    fn settings(&mut self, entry: &Entry<'_>, axiom: Text<'_>) {
        if let Some((order, digits)) = entry.order() {
            self.out.blame(digits).line(&format!("derivation length: {order}"));
            self.out.warn(digits, "the number of steps is taken from this comment", "any other time can be asked for");
        }
        self.out.blame(entry.turns.unwrap_or(axiom)).line(&format!("angle: 360/{}", self.turns));
        self.out.blame(axiom).line("line style: pixel\nwidth: 2\ncamera: elevation 0 parallel\nground: off");
        if entry.uses("C<>") {
            self.out.line("backdrop: black");
            for (name, colour) in COLOURS {
                self.out.line(&format!("material {name} = {colour}"));
            }
        }
    }

    fn rule(&mut self, joined: &[(Text<'_>, Text<'_>)]) {
        self.word(joined[0].0);
        let start = self.out.say(" -> ").letters.len();
        for &(symbol, word) in joined {
            self.out.label(symbol);
            self.word(word);
        }
        let is_empty = self.out.text().from(start).trim().is_empty();
        self.out.line(if is_empty { "*" } else { "" });
    }

    fn forms(&mut self) {
        let productions = [
            ("Turn(", "module Turn\nTurn(a) : {first += sense*a;} -> *"),
            ("Veer(", "module Veer\nVeer(a) : {second += sense*a;} -> *"),
            ("Back(", "module Back\nBack(a) : {first -= a;} -> *"),
            ("Swap ", "module Swap\nSwap : {sense = -sense;} -> *"),
            ("Draw ", "module Draw\nDraw -> +(first) F -(first)"),
            ("Move ", "module Move\nMove -> +(first) f -(first)"),
            ("Line ", "module Line\nLine -> +(second) F -(second)"),
            ("Jump ", "module Jump\nJump -> +(second) f -(second)"),
            ("Paint(", "module Paint\nPaint(n) : {colour = n;} -> ;(black + colour)"),
            ("Shift(", "module Shift\nShift(n) : {colour = (colour + n - 1) % 15 + 1;} -> ;(black + colour)"),
        ];
        let written = self.out.text().string();
        let words = written.split_once("\naxiom: ").map_or("", |(_, words)| words);
        let mut variables = Vec::new();
        if self.headings == Headings::Both {
            variables.extend([("first", "-90"), ("second", "-90"), ("sense", "1")]);
        }
        variables.extend(self.counts_colours.then_some(("colour", "15")));
        self.out.line("\n/* Variables hold what Fractint's turtle has and ours lacks. */\nhomomorphism");
        memory::keep(&variables, &mut self.out);
        for (_, lines) in productions.into_iter().filter(|(name, _)| words.contains(name)) {
            self.out.line(lines);
        }
    }

    /// A colour's number, within those that the translation has.
    fn colour(&mut self, command: Text<'_>, number: f64) -> usize {
        const GUESS: &str = "only the first 16 colours are known here, so the numbers beyond them start again at 1";
        let number = number as usize;
        let may_overflow = number >= COLOURS.len() || matches!(command.at(0), Some('<' | '>'));
        if may_overflow && self.out.warnings.iter().all(|warning| warning.message != GUESS) {
            self.out.warn(command, GUESS, "convert it to .lsys to choose the colours");
        }
        if number < COLOURS.len() { number } else { (number - 1) % (COLOURS.len() - 1) + 1 }
    }

    fn word(&mut self, mut word: Text<'_>) {
        while let Some(symbol) = word.at(0).map(|ch| ch.to_ascii_uppercase()) {
            let (modifiers, rest) = word.from(1).take(|ch| symbol == '@' && "IQiq".contains(ch));
            let (digits, rest) = rest.take(|ch| "\\/@C<>".contains(symbol) && (ch.is_ascii_digit() || ch == '.'));
            let number = digits.number().unwrap_or(if symbol == '@' { 1.0 } else { 0.0 });
            let command = word.up_to(rest);
            let words = match symbol {
                'C' if self.counts_colours => format!("Paint({})", self.colour(command, number)),
                'C' => format!(";(black + {})", self.colour(command, number)),
                '<' => format!("Shift({})", self.colour(command, number)),
                '>' => format!("Shift(-{})", self.colour(command, number)),
                _ => self.symbol(symbol, &modifiers.normal(), number),
            };
            // A turn of a heading that nothing moves along leaves no letter.
            self.out.label(command);
            self.out.blame(command).say(&words);
            word = rest;
        }
    }

    fn symbol(&mut self, symbol: char, modifiers: &str, number: f64) -> String {
        use Headings::{Both, First, Second};
        let turns = self.turns;
        match (symbol, self.headings) {
            ('F', Both) => "Draw ".into(),
            ('G', Both) => "Move ".into(),
            ('D', Both) => "Line ".into(),
            ('M', Both) => "Jump ".into(),
            ('+', Both) => format!("Turn(360/{turns})"),
            ('-', Both) => format!("Turn(-360/{turns})"),
            ('|', Both) => format!("Back({}*360/{turns})", turns / 2),
            ('\\', Both) => format!("Veer({number})"),
            ('/', Both) => format!("Veer(-{number})"),
            ('!', Both) => "Swap ".into(),
            ('[', _) if self.has_memory() => memory::OPEN.into(),
            (']', _) if self.has_memory() => memory::CLOSE.into(),
            ('G', First) | ('M', Second) => "f".into(),
            ('D', Second) => "F".into(),
            ('\\', Second) => format!("+({number})"),
            ('/', Second) => format!("-({number})"),
            ('|', First) if turns % 2 == 1 => format!("-({}*360/{turns})", turns / 2),
            ('\\' | '/', First) | ('+' | '-' | '|', Second) => String::new(),
            // While the turtle is upside down, its left and right are swapped.
            ('!', _) => "/(180)".into(),
            ('@', _) => {
                let factor = if modifiers.contains('q') { format!("sqrt({number})") } else { number.to_string() };
                format!("@D{}({factor})", if modifiers.contains('i') { 'd' } else { 'i' })
            }
            _ if symbol.is_whitespace() => String::new(),
            _ if MEANS_SOMETHING_HERE.contains(symbol) => {
                if !self.renamed.contains(&symbol) {
                    self.renamed.push(symbol);
                }
                SPARE_NAMES
                    .chars()
                    .zip(&self.renamed)
                    .filter(|(_, renamed)| **renamed == symbol)
                    .map(|(name, _)| name)
                    .collect()
            }
            _ => symbol.into(),
        }
    }
}
