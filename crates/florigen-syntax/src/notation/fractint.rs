//! Fractint's collections: `Name { Angle 6  Axiom F  F=F+F }`.
//!
//! Its turtle is flat, and has two headings: `F`, `G`, `+` and `-` use one, and `D`, `M`, `\` and `/` the other. A system
//! that moves along only one of them needs nothing special. One that uses both keeps them in variables.

use super::text::{Output, Text};
use super::{Notation, Translation, memory};
use crate::{Diagnostic, closest};

/// What draws nothing there but would here gets one of these names.
const SPARE_NAMES: &str = "αβγδζηθικλμνξοπρστυφχψ";
const MEANS_SOMETHING_HERE: &str = "&^#$%'_~{}.,:*()?=\"→";
const COLOURS: u32 = 16;

#[derive(Default)]
struct Entry<'a> {
    name: String,
    heading: Option<Text<'a>>,
    comments: Vec<Text<'a>>,
    turns: Option<Text<'a>>,
    axiom: Option<Text<'a>>,
    /// Each symbol in upper case, with the words that are joined for it.
    rules: Vec<(char, Text<'a>, Vec<Text<'a>>)>,
    strays: Vec<Text<'a>>,
}

impl<'a> Entry<'a> {
    fn read(&mut self, code: Text<'a>) {
        let value = |keyword: &str| Some(code.after(keyword)?.trim_by(|ch| ch.is_whitespace() || ch == '='));
        match (code.at(0), code.from(1).trim().after("=")) {
            (None, _) => {}
            (Some(symbol), Some(word)) => match self.rules.iter_mut().find(|rule| rule.0.eq_ignore_ascii_case(&symbol))
            {
                Some((.., words)) => words.push(word),
                None => self.rules.push((symbol.to_ascii_uppercase(), code.before(1), vec![word])),
            },
            _ if value("axiom").is_some() => self.axiom = value("axiom"),
            _ if value("angle").is_some() => self.turns = value("angle"),
            _ => self.strays.push(code),
        }
    }

    fn uses(&self, symbols: &str) -> bool {
        let words = self.axiom.iter().chain(self.rules.iter().flat_map(|(.., words)| words));
        words.flat_map(|word| word.chars()).any(|ch| symbols.contains(ch.to_ascii_uppercase()))
    }

    /// Authors often say "order 5" in a comment.
    fn order(&self) -> Option<u32> {
        self.comments.iter().find_map(|comment| {
            let after = comment.from(comment.find("order")? + 5).take(|ch| " =:>s".contains(ch)).1;
            after.take(|ch| ch.is_ascii_digit()).0.string().parse().ok().filter(|order| (1..=40).contains(order))
        })
    }
}

fn entries(text: Text<'_>) -> Vec<Entry<'_>> {
    let (mut entries, mut open) = (Vec::new(), None::<Entry>);
    for line in text.lines() {
        let (mut code, comment) =
            line.split_once(|ch| ch == ';').map_or((line, None), |(code, rest)| (code, Some(rest)));
        if open.is_none()
            && let Some((name, rest)) = code.split_once(|ch| ch == '{')
        {
            (open, code) = (Some(Entry { name: name.trim().string(), heading: Some(code), ..Entry::default() }), rest);
        }
        let Some(entry) = &mut open else { continue };
        let closed = code.split_once(|ch| ch == '}');
        entry.comments.extend(comment);
        entry.read(closed.map_or(code, |(before, _)| before).trim());
        entries.extend(open.take_if(|_| closed.is_some()));
    }
    entries.extend(open);
    entries.retain(|entry| entry.axiom.is_some_and(|axiom| axiom.at(0) != Some(':')));
    entries
}

pub(super) fn translate(text: Text<'_>, wanted: Option<&str>) -> Option<Result<Translation, Diagnostic>> {
    let entries = entries(text);
    let systems: Vec<String> = entries.iter().map(|entry| entry.name.clone()).collect();
    let chosen = wanted.map_or(Some(0), |wanted| systems.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    entries.first()?;
    let Some(chosen) = chosen else {
        let wanted = wanted.unwrap_or_default();
        let hint = closest(wanted, systems.iter().map(String::as_str))
            .map_or_else(|| format!("it has: {}", systems.join(", ")), |meant| format!("did you mean `{meant}`?"));
        return Some(Err(Diagnostic::error(format!("the file has no system `{wanted}`")).hint(hint)));
    };
    Some(of_entry(&entries[chosen]).map(|translation| Translation { systems, chosen, ..translation }))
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
}

fn of_entry(entry: &Entry<'_>) -> Result<Translation, Diagnostic> {
    let heading = entry.heading.unwrap_or(Text(&[]));
    let turns = entry
        .turns
        .map(|turns| turns.take(|ch| ch.is_ascii_digit()).0.string().parse().ok().filter(|&turns| turns > 0));
    let Some(turns) = turns.unwrap_or(Some(4).filter(|_| !entry.uses("+-|"))) else {
        let fault = Diagnostic::error(format!("the system `{}` does not say how far it turns", entry.name));
        return Err(fault.at(entry.turns.unwrap_or(heading).span()).hint("write `Angle 6` for six turns to a circle"));
    };
    // A half turn that falls short would be mirrored by the roll that stands for `!`.
    let is_lopsided = turns % 2 == 1 && entry.uses("|") && entry.uses("!");
    let headings = match (entry.uses("FG"), entry.uses("DM")) {
        (false, true) => Headings::Second,
        (_, false) if !is_lopsided => Headings::First,
        _ => Headings::Both,
    };
    let mut writer = Writer { out: Output::near(heading), headings, turns, renamed: Vec::new() };
    writer.out.comment(heading.split_once(|ch| ch == '{').map_or(heading, |(name, _)| name));
    entry.comments.iter().for_each(|&comment| _ = writer.out.comment(comment));
    writer.out.blame(heading);
    entry.order().into_iter().for_each(|order| _ = writer.out.line(&format!("derivation length: {order}")));
    writer
        .out
        .line(&format!("angle: 360/{turns}\nline style: pixel\nwidth: 2\ncamera: elevation 0 parallel\nground: off"));
    writer.out.say("axiom: ").say(if headings == Headings::Both { memory::START } else { "-(90) " });
    writer.word(entry.axiom.unwrap_or(heading));
    writer.out.say("\n");
    for (_, symbol, words) in
        entry.rules.iter().filter(|rule| entry.uses(&rule.0.to_string()) && !"+-/\\@|!C<>[]".contains(rule.0))
    {
        writer.word(*symbol);
        let start = writer.out.say(" -> ").letters.len();
        words.iter().for_each(|&word| writer.word(word));
        let is_empty = writer.out.text().from(start).trim().is_empty();
        writer.out.line(if is_empty { "*" } else { "" });
    }
    if headings == Headings::Both {
        write_both_headings(writer.out.blame(heading));
    }
    let stray = |line: &Text<'_>| {
        let warning = Diagnostic::warning("Fractint has no such line, so it is left out").at(line.span());
        warning.hint("a line is `Angle 6`, `Axiom F`, or a rule for one character such as `F=FF`")
    };
    let warnings = entry.strays.iter().map(stray).collect();
    Ok(Translation { warnings, ..Translation::new(Notation::Fractint, writer.out, entry.order().is_some()) })
}

fn write_both_headings(out: &mut Output) {
    let used = |name: &str| out.text().find(name).is_some();
    let productions = [
        ("Turn(", "module Turn\nTurn(a) : {first += sense*a;} -> *"),
        ("Veer(", "module Veer\nVeer(a) : {second += sense*a;} -> *"),
        ("Back(", "module Back\nBack(a) : {first += a;} -> *"),
        ("Swap ", "module Swap\nSwap : {sense = -sense;} -> *"),
        ("Draw ", "module Draw\nDraw -> +(first) F -(first)"),
        ("Move ", "module Move\nMove -> +(first) f -(first)"),
        ("Line ", "module Line\nLine -> +(second) F -(second)"),
        ("Jump ", "module Jump\nJump -> +(second) f -(second)"),
    ];
    let needed: Vec<&str> = productions.into_iter().filter(|(name, _)| used(name)).map(|(_, lines)| lines).collect();
    out.line("\n/* Fractint's turtle has two headings. */\nhomomorphism");
    memory::keep(&[("first", "-90"), ("second", "-90"), ("sense", "1")], out);
    needed.into_iter().for_each(|lines| _ = out.line(lines));
}

impl Writer {
    fn word(&mut self, mut word: Text<'_>) {
        while let Some(symbol) = word.at(0).map(|ch| ch.to_ascii_uppercase()) {
            let (modifiers, rest) = word.from(1).take(|ch| symbol == '@' && "IQiq".contains(ch));
            let (digits, rest) = rest.take(|ch| "\\/@C<>".contains(symbol) && (ch.is_ascii_digit() || ch == '.'));
            let number = digits.number().unwrap_or(if symbol == '@' { 1.0 } else { 0.0 });
            let words = self.symbol(symbol, &modifiers.normal(), number);
            self.out.blame(word.before(word.len() - rest.len())).say(&words);
            word = rest;
        }
    }

    fn symbol(&mut self, symbol: char, modifiers: &str, number: f64) -> String {
        use Headings::{Both, First, Second};
        let turns = self.turns;
        let colour = number as u32 % COLOURS;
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
            ('[', Both) => memory::OPEN.into(),
            (']', Both) => memory::CLOSE.into(),
            ('G', First) | ('M', Second) => "f".into(),
            ('D', Second) => "F".into(),
            ('\\', Second) => format!("+({number})"),
            ('/', Second) => format!("-({number})"),
            ('|', First) if turns % 2 == 1 => format!("+({}*360/{turns})", turns / 2),
            ('\\' | '/', First) | ('+' | '-' | '|', Second) => String::new(),
            // Upside down, left is right.
            ('!', _) => "/(180)".into(),
            ('@', _) => {
                let factor = if modifiers.contains('q') { format!("sqrt({number})") } else { number.to_string() };
                format!("@D{}({factor})", if modifiers.contains('i') { 'd' } else { 'i' })
            }
            ('C', _) => format!(";({colour})"),
            ('<', _) => "'".repeat(colour as usize),
            ('>', _) => ",".repeat(colour as usize),
            _ if symbol.is_whitespace() => String::new(),
            _ if MEANS_SOMETHING_HERE.contains(symbol) => {
                if !self.renamed.contains(&symbol) {
                    self.renamed.push(symbol);
                }
                SPARE_NAMES
                    .chars()
                    .zip(&self.renamed)
                    .filter(|(_, own)| **own == symbol)
                    .map(|(name, _)| name)
                    .collect()
            }
            _ => symbol.into(),
        }
    }
}
