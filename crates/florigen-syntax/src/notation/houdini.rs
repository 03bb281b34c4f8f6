//! The fields of Houdini's L-System node: `Premise: FA`, `Rule 1: A=!"[B]////[B]`.

use std::collections::BTreeSet;

use super::text::{Output, Text};
use super::{Notation, Translation, memory};
use crate::Diagnostic;

/// Each field that is a number, with its name in the translation and the value that it gets if it is not given.
const NUMBERS: [(&str, &str, f64); 10] = [
    ("angle", "turn_angle", 28.0),
    ("step size", "step_size", 0.1),
    ("step size scale", "step_scale", 0.7),
    ("angle scale", "angle_scale", 0.7),
    ("thickness", "thickness", 0.15),
    ("thickness scale", "thickness_scale", 0.7),
    ("gravity", "gravity", 10.0),
    ("variable b", "b", 0.9),
    ("variable c", "c", 0.7),
    ("variable d", "d", 1.7),
];

/// What a module with no parameter and with one is drawn as, in which its parameter is `x`.
const FORMS: [(&str, &str, &str); 9] = [
    ("H", "F(step_size/2)", "F(x)"),
    ("h", "f(step_size/2)", "f(x)"),
    ("T", "_(gravity/100) f(0) _(0)", "_(x/100) f(0) _(0)"),
    ("J", "[;(leaf) ~leaf(step_size)]", "[;(leaf) ~leaf(x)]"),
    (
        "K",
        "[;(flower) repeat(5)( [&(65) ~petal(step_size/2)] /(72) )]",
        "[;(flower) repeat(5)( [&(65) ~petal(x)] /(72) )]",
    ),
    ("M", "[;(flower) ~fruit(step_size/2)]", "[;(flower) ~fruit(x)]"),
    ("Jitter", "+(ran(-180, 180)) &(ran(-180, 180)) /(ran(-180, 180))", "+(ran(-x, x)) &(ran(-x, x)) /(ran(-x, x))"),
    ("Thin", ": {girth *= thickness_scale;} -> !(girth)", ": {girth *= x;} -> !(girth)"),
    ("Narrow", ": {turn *= angle_scale;} -> *", ": {turn *= x;} -> *"),
];

#[derive(Default)]
struct Writer<'a> {
    out: Output,
    /// Each module that needs a form, with its number of parameters.
    used: BTreeSet<(String, usize)>,
    has_memory: bool,
    formals: Vec<String>,
    fields: Vec<(String, Text<'a>)>,
}

fn field(line: Text<'_>) -> Option<(String, Text<'_>)> {
    let (name, value) = line.take(|ch| ch.is_alphabetic() || ch == ' ');
    let (name, value) = (name.normal(), value.trim());
    if name == "rule" {
        let rule = value.take(|ch| ch.is_ascii_digit() || ch == ' ').1;
        return Some((name, rule.after(":").or(rule.after("=")).unwrap_or(rule).trim()));
    }
    if let Some(premise) = line.after("premise") {
        return Some(("premise".to_owned(), premise.take(|ch| " :=\t".contains(ch)).1));
    }
    (name.len() > 3).then(|| (name, value.take(|ch| " :=".contains(ch)).1))
}

pub(super) fn translate(text: Text<'_>) -> Option<Translation> {
    let lines: Vec<Text> = text.lines().map(Text::trim).filter(|line| !line.is_empty()).collect();
    let premise = lines.iter().find_map(|&line| field(line).filter(|(name, _)| name == "premise"))?.1;
    let (mut writer, mut rules) = (Writer::default(), Vec::new());
    for line in lines {
        match field(line) {
            Some((name, rule)) if name == "rule" => rules.push(rule),
            Some(field) => writer.fields.push(field),
            None if line.at(0) == Some('#') || line.after("//").is_some() => {}
            None => rules.push(line),
        }
    }
    rules.retain(|rule| !rule.is_empty());
    writer.has_memory = rules.iter().chain([&premise]).any(|word| word.outer().any(|(_, ch)| "!?;@".contains(ch)));
    writer.out.blame(premise).say("axiom: ").say(if writer.has_memory { memory::START } else { "" });
    writer.word(premise);
    writer.out.say("\n");
    let (mut chances, mut warnings) = (Vec::<(Output, f64)>::new(), Vec::new());
    for rule in rules {
        match writer.rule(rule) {
            Some((head, Some(chance))) => {
                match chances.iter_mut().find(|(known, _)| known.text().string() == head.text().string()) {
                    Some((_, sum)) => *sum += chance,
                    None => chances.push((head, chance)),
                }
            }
            Some(_) => {}
            None => {
                let warning = Diagnostic::warning("this is no field or rule of Houdini's, so it is left out");
                warnings.push(warning.at(rule.span()).hint("a rule is written `A=F[+A]`"));
            }
        }
    }
    // There, what the chances leave over is the chance of staying as it is.
    for (head, sum) in chances.iter().filter(|(_, sum)| *sum < 0.985) {
        writer.out.copy(head.text()).say(" -> ").copy(head.text()).line(&format!(" : {:.3}", 1.0 - sum));
    }
    writer.forms(premise);
    let (mut all, has_steps) = writer.settings(premise);
    all.copy(writer.out.text());
    Some(Translation { warnings, ..Translation::new(Notation::Houdini, all, has_steps) })
}

impl Writer<'_> {
    /// Writes `left<predecessor>right:condition=successor:chance`. If that is a predecessor alone with a plain
    /// chance, it gives those.
    fn rule(&mut self, rule: Text<'_>) -> Option<(Output, Option<f64>)> {
        let (equals, _) = rule.outer().filter(|&(_, ch)| ch == '=').last()?;
        let (head, tail) = (rule.before(equals), rule.from(equals + 1));
        let (patterns, condition) =
            head.split_once(|ch| ch == ':').map_or((head, None), |(own, rest)| (own, Some(rest)));
        let colon = tail.outer().find(|&(_, ch)| ch == ':').map(|(index, _)| index);
        let (successor, chance) = colon.map_or((tail, None), |index| (tail.before(index), Some(tail.from(index + 1))));
        let inner = patterns.string();
        let lists = inner.split('(').skip(1).filter_map(|rest| rest.split(')').next());
        self.formals = lists.flat_map(|list| list.split(',')).map(|name| name.trim().to_owned()).collect();

        let start = self.out.letters.len();
        self.out.blame(rule);
        let is_outer: BTreeSet<usize> = patterns.outer().map(|(index, _)| index).collect();
        for (index, letter) in patterns.0.iter().enumerate() {
            let other =
                [('+', '-'), ('-', '+')].into_iter().find(|own| own.0 == letter.ch && is_outer.contains(&index));
            self.out.letters.push(other.map_or(*letter, |(_, ch)| letter.reading(ch)));
        }
        let mut written = Output::near(rule);
        written.copy(self.out.text().from(start).trim());
        if let Some(condition) = condition {
            self.out.say(" : ");
            self.expression(condition);
        }
        self.out.say(" -> ").say(if successor.trim().is_empty() { "*" } else { "" });
        self.word(successor.trim());
        if let Some(chance) = chance {
            self.out.say(" : ");
            self.expression(chance);
        }
        self.out.say("\n");
        let is_alone = condition.is_none() && !inner.contains(['<', '>']);
        Some((written, chance.and_then(Text::number).filter(|_| is_alone)))
    }

    fn expression(&mut self, text: Text<'_>) {
        let names = [("t", "step"), ("g", "age")];
        let formals = &self.formals;
        let rename = |name: &str| {
            names.iter().find(|own| own.0 == name && !formals.iter().any(|formal| formal == name)).map(|own| own.1)
        };
        // `rand(seed)` is from 0 to 1, and here each module has its own seed.
        let mut rest = text;
        while let Some((index, (_, after))) =
            rest.find("rand(").and_then(|index| Some((index, rest.from(index + 4).enclosed()?)))
        {
            self.out.expression(rest.before(index), &rename).say("ran(1)");
            rest = after;
        }
        self.out.expression(rest, &rename);
    }

    fn word(&mut self, mut word: Text<'_>) {
        while let Some(symbol) = word.at(0) {
            let (arguments, rest) =
                word.from(1).enclosed().map_or((None, word.from(1)), |(own, rest)| (Some(own), rest));
            // Only the first parameter of these has a counterpart.
            let first =
                arguments.map(|own| own.outer().find(|&(_, ch)| ch == ',').map_or(own, |(index, _)| own.before(index)));
            self.out.blame(word.before(1));
            match symbol {
                '+' => self.module("-", arguments, None),
                '-' => self.module("+", arguments, None),
                '*' => _ = self.out.say("/(180)"),
                '"' | '“' | '”' | '″' => self.module("@Di", first, Some("step_scale")),
                '_' => self.module("@Dd", first, Some("step_scale")),
                '~' => self.module(" Jitter", first, None),
                '!' => self.module(" Thin", first, None),
                ';' => self.module(" Narrow", first, None),
                '?' => self.inverse(" Thin", first, "thickness_scale"),
                '@' => self.inverse(" Narrow", first, "angle_scale"),
                '[' if self.has_memory => _ = self.out.say(memory::OPEN),
                ']' if self.has_memory => _ = self.out.say(memory::CLOSE),
                // Colours and groups.
                '\'' | '#' | 'g' => {}
                _ => self.module(&symbol.to_string(), arguments, None),
            }
            word = rest;
        }
    }

    fn module(&mut self, name: &str, arguments: Option<Text<'_>>, usual: Option<&str>) {
        let count = arguments.map_or(0, |own| 1 + own.outer().filter(|&(_, ch)| ch == ',').count());
        self.used.insert((name.trim().to_owned(), count));
        self.out.say(name);
        match (arguments, usual) {
            (Some(arguments), _) => {
                self.out.say("(");
                self.expression(arguments);
                self.out.say(")");
            }
            (None, Some(usual)) => _ = self.out.say(&format!("({usual})")),
            (None, None) => _ = self.out.say(if name.len() > 1 { " " } else { "" }),
        }
    }

    fn inverse(&mut self, name: &str, factor: Option<Text<'_>>, usual: &str) {
        self.used.insert((name.trim().to_owned(), 1));
        self.out.say(name).say("(1/(");
        match factor {
            Some(factor) => self.expression(factor),
            None => _ = self.out.say(usual),
        }
        self.out.say("))");
    }

    fn forms(&mut self, premise: Text<'_>) {
        let mut forms = Output::near(premise);
        let is_used = |name: &str| self.used.iter().any(|(own, _)| own == name);
        for (name, bare, given) in FORMS.into_iter().filter(|(name, ..)| is_used(name)) {
            forms.say(&if name.len() > 1 { format!("module {name}\n") } else { String::new() });
            for (_, count) in self.used.iter().filter(|(own, _)| own == name) {
                let formals = if *count == 0 { String::new() } else { format!("(x{})", ", _".repeat(count - 1)) };
                let form = if *count == 0 { bare } else { given };
                forms.line(&format!("{name}{formals} {}{form}", if form.starts_with(':') { "" } else { "-> " }));
            }
        }
        let bare_turns =
            ["+", "-", "&", "^", "/", "\\"].into_iter().filter(|turn| self.used.contains(&(turn.to_string(), 0)));
        bare_turns.filter(|_| is_used("Narrow")).for_each(|turn| _ = forms.line(&format!("{turn} -> {turn}(turn)")));
        if is_used("T") {
            forms.line("tropism: (0, -1, 0) elasticity 0");
        }
        let text = forms.text().string();
        if text.contains(";(") {
            forms.line("material stem = #6a5a36");
            let materials = [("leaf", "#4f8a30 veins 0.6"), ("flower", "#d8506c")].into_iter();
            materials
                .filter(|(name, _)| text.contains(&format!(";({name})")))
                .for_each(|(name, look)| _ = forms.line(&format!("material {name} = {look}")));
        }
        if self.has_memory || !forms.letters.is_empty() {
            self.out.blame(premise).line("\nhomomorphism");
            if self.has_memory {
                let variables = [("Thin", ("girth", "thickness*step_size")), ("Narrow", ("turn", "turn_angle"))];
                let variables: Vec<_> =
                    variables.into_iter().filter(|(name, _)| is_used(name)).map(|(_, own)| own).collect();
                memory::keep(&variables, &mut self.out);
            }
            self.out.copy(forms.text());
        }
    }

    /// The lines that come first, and whether they give the number of steps.
    fn settings(&self, premise: Text<'_>) -> (Output, bool) {
        let given = |name: &str| {
            self.fields.iter().rfind(|(own, _)| own == name).map(|(_, value)| value.trim_by(|ch| " °".contains(ch)))
        };
        let mut lines = Output::near(premise);
        lines.line("angle: turn_angle\nlength: step_size");
        if self.used.iter().any(|(name, _)| name == "Thin") {
            lines.line("width: thickness*step_size");
        }
        let generations = given("generations").and_then(Text::number);
        generations.into_iter().for_each(|count| _ = lines.line(&format!("derivation length: {}", count.ceil())));
        given("context ignore").into_iter().for_each(|list| _ = lines.say("ignore: ").copy(list).say("\n"));
        given("random seed").into_iter().for_each(|seed| _ = lines.say("seed: ").copy(seed).say("\n"));

        let all = lines.text().string() + &self.out.text().string();
        let in_expressions = all.split('\n').flat_map(|line| line.split_once(['(', ':']).map(|(_, rest)| rest));
        let names: BTreeSet<&str> =
            in_expressions.flat_map(|rest| rest.split(|ch: char| !ch.is_alphanumeric() && ch != '_')).collect();
        let mut out = Output::near(premise);
        for (field, name, usual) in NUMBERS.into_iter().filter(|(_, name, _)| names.contains(name)) {
            match given(field).or(given(name)) {
                Some(value) => out.blame(value).say(&format!("param {name} = ")).copy(value).say("\n"),
                None => out.blame(premise).line(&format!("const {name} = {usual:?}")),
            };
        }
        out.copy(lines.text());
        (out, generations.is_some())
    }
}
