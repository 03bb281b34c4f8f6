//! The homomorphism, which makes our turtle do what the text's own would.

use std::collections::BTreeMap;

use super::Writer;
use super::settings::rounded;
use crate::notation::read::{Action, Key, Meaning, Statement};
use crate::notation::text::Output;
use crate::notation::{Notation, memory};

const TURNS: [&str; 6] = ["+", "-", "&", "^", "/", "\\"];
const MATERIALS: [(&str, &str); 2] = [("leaf", "#4f8a30 veins 0.6"), ("flower", "#d8506c")];

/// For a module's name and number of parameters, all of its production that follows the predecessor.
type Forms = BTreeMap<(String, usize), String>;

impl Writer<'_, '_> {
    pub(super) fn forms(&mut self) {
        let mut forms = self.forms_of_turtle();
        self.add_right_angle(&mut forms);
        self.add_legend(&mut forms);
        if matches!(self.turtle.notation, Notation::Printed | Notation::Bourke) {
            self.guess_what_draws(&mut forms);
            self.guess_what_turns(&mut forms);
        }
        self.warn_of_idle_digits(&forms);
        self.add_randomness(&mut forms);
        let mentions = |forms: &Forms, name: &str| forms.values().any(|form| form.contains(name));
        if mentions(&forms, "{turn") {
            let used = TURNS.into_iter().filter(|turn| self.has_bare(turn));
            forms.extend(used.map(|turn| ((turn.to_owned(), 0), format!("-> {turn}(turn)"))));
        }

        let out = self.out.blame(self.grammar.axiom);
        declare_for(&forms, self.has_memory, out);
        if forms.is_empty() {
            return;
        }
        out.line("\nhomomorphism");
        if self.has_memory {
            let variables = [("girth", "thickness*step_size"), ("turn", "turn_angle")];
            memory::keep(&Vec::from_iter(variables.into_iter().filter(|(name, _)| mentions(&forms, name))), out);
        }
        for ((name, count), form) in &forms {
            let formals: Vec<&str> = ["x", "y"].into_iter().chain(std::iter::repeat("_")).take(*count).collect();
            let list = if formals.is_empty() { String::new() } else { format!("({})", formals.join(", ")) };
            out.line(&format!("{name}{list} {form}"));
        }
    }

    fn has_bare(&self, name: &str) -> bool {
        self.written.contains_key(&(name.to_owned(), 0))
    }

    fn forms_of_turtle(&mut self) -> Forms {
        let mut forms = Forms::new();
        for ((name, count), place) in &self.written {
            let rows = self.turtle.forms.iter().filter(|row| row.0 == name && row.1 <= *count);
            let Some(&(_, most, form)) = rows.max_by_key(|row| row.1) else { continue };
            forms.insert((name.clone(), *count), form.to_owned());
            if *count > most && self.turtle.notation == Notation::Houdini && name != "$" {
                let message = format!("only the first {most} of this module's {count} parameters are drawn");
                self.out.warn(*place, &message, super::SAY_OTHERWISE);
            }
        }
        forms
    }

    fn add_right_angle(&mut self, forms: &mut Forms) {
        let Some(setting) = self.grammar.setting(Key::RightAngle) else { return };
        let right = self.value(setting);
        self.take(setting).line(&format!("/* right angle: {right} */"));
        if right != self.angle() && self.has_bare("-") {
            forms.insert(("-".to_owned(), 0), format!("-> -({right})"));
        }
    }

    /// Follows what the text says of its symbols.
    fn add_legend(&mut self, forms: &mut Forms) {
        let grammar = self.grammar;
        if let Some(setting) = grammar.setting(Key::Draws) {
            self.take(setting).line(&format!("/* draws: {} */", setting.value.string().replace('*', "")));
            for symbol in setting.value.chars().filter(|ch| ch.is_alphanumeric() && !"FG".contains(*ch)) {
                self.give_form(symbol, "F", forms);
            }
        }
        let any_draws = grammar.meanings().any(|meaning| meaning.action == Action::Draw);

        for meaning in grammar.meanings().filter(|meaning| meaning.action != Action::Unknown) {
            self.out.comment(meaning.whole);
            let mut changes = Vec::new();
            // Houdini's symbols are in its table, and a text that explains them says nothing new.
            let symbols = if self.is_houdini() { &[][..] } else { &meaning.symbols };
            for &symbol in symbols {
                if let Some((form, deed)) = self.form_of(symbol, meaning, any_draws)
                    && self.give_form(symbol, &form, forms)
                {
                    changes.push(format!("`{symbol}` {deed}"));
                }
            }
            if let Some((other, form, deed)) = self.opposite_turn(meaning).filter(|_| !changes.is_empty())
                && self.give_form(other, &form, forms)
            {
                changes.push(format!("`{other}` {deed}"));
            }
            let is_bracket = meaning.symbols.iter().any(|symbol| "[]".contains(*symbol));
            let is_turn_left_out = is_bracket && matches!(meaning.action, Action::Turn { .. }) && !self.brackets_turn;
            if !changes.is_empty() {
                self.guess(meaning.whole, &format!("this is taken to say that {}", changes.join(" and ")));
            } else if meaning.says_more || is_turn_left_out {
                self.guess(meaning.whole, "the symbol keeps its usual meaning, and what else this says is not used");
            }
        }
    }

    /// If a text says which way only one of `+` and `-` turns: the other, the word that it needs, and that in words.
    fn opposite_turn(&self, meaning: &Meaning<'_>) -> Option<(char, String, String)> {
        let Action::Turn { is_left: Some(is_left), degrees } = meaning.action else { return None };
        let other = match meaning.symbols[..] {
            ['+'] => '-',
            ['-'] => '+',
            _ => return None,
        };
        if self.grammar.meanings().any(|meaning| meaning.symbols.contains(&other)) {
            return None;
        }
        let action = Action::Turn { is_left: Some(!is_left), degrees };
        let (form, deed) = self.form_of(other, &Meaning { action, symbols: Vec::new(), ..*meaning }, false)?;
        Some((other, form, deed))
    }

    /// An angle must be meant for something, even in a text that has none of the usual signs for turns.
    fn guess_what_turns(&mut self, forms: &mut Forms) {
        let grammar = self.grammar;
        let Some(angle) = grammar.setting(Key::Angle).filter(|_| !self.is_lsys) else { return };
        let has_turning_form = forms.values().any(|form| form.starts_with("-> +") || form.starts_with("-> -"));
        if grammar.uses("+-&^/\\") || self.brackets_turn || has_turning_form {
            return;
        }
        let is_idle =
            |letter: &str| !grammar.predecessors().contains(letter) && !forms.contains_key(&(letter.to_owned(), 0));
        match grammar.place_of("LR").filter(|_| is_idle("L") && is_idle("R")) {
            Some(place) => {
                self.give_form('L', "+", forms);
                self.give_form('R', "-", forms);
                self.guess(place, "it has no + or -, so `L` is taken to turn left and `R` right");
            }
            None => self.out.warn(angle.value, "this angle is not used, since nothing turns", "`+` and `-` turn by it"),
        }
    }

    /// Other programs take a digit for a count or a colour, as in `3F` and `C1`. Here it is a module.
    fn warn_of_idle_digits(&mut self, forms: &Forms) {
        let grammar = self.grammar;
        let is_idle = |digit: &char| {
            let is_matched = grammar.rules().any(|rule| rule.patterns.chars().any(|letter| letter == *digit));
            let is_explained = grammar.meanings().any(|meaning| meaning.symbols.contains(digit));
            !is_matched && !is_explained && !forms.contains_key(&(digit.to_string(), 0))
        };
        let idle: String = ('0'..='9').filter(is_idle).collect();
        if let Some(place) = grammar.place_of(&idle).filter(|_| !self.is_lsys) {
            let hint = "it is no count and no colour here; write `FFF` or `F(3)` for three steps";
            self.out.warn(place, "this digit is taken for a module that does nothing", hint);
        }
    }

    /// The word that does what a meaning says, and that in words; `None` if the symbol does so anyway.
    fn form_of(&self, symbol: char, meaning: &Meaning<'_>, any_draws: bool) -> Option<(String, String)> {
        let (form, deed, does_so_anyway) = match meaning.action {
            Action::Forward if symbol == 'f' || any_draws && symbol != 'F' => ("f", "moves without drawing", "fg"),
            Action::Move => ("f", "moves without drawing", "fg"),
            Action::Draw | Action::Forward => ("F", "draws", "FG"),
            Action::Nothing if "FGfg".contains(symbol) => ("*", "does nothing", ""),
            Action::Turn { is_left, degrees } if !"[]".contains(symbol) => {
                let is_left = is_left.or(degrees.map(|_| symbol != '-'))?;
                let angle = degrees.map_or(self.angle(), |degrees| rounded(degrees).to_string());
                let (sign, way) = if is_left { ('+', "left") } else { ('-', "right") };
                let is_usual = sign == symbol && angle == self.angle();
                return (!is_usual).then(|| (format!("{sign}({angle})"), format!("turns {way} by {angle}°")));
            }
            _ => return None,
        };
        (!does_so_anyway.contains(symbol)).then(|| (form.to_owned(), deed.to_owned()))
    }

    /// Says whether any module has that name.
    fn give_form(&self, symbol: char, word: &str, forms: &mut Forms) -> bool {
        let name = symbol.to_string();
        let modules: Vec<_> = self.written.keys().filter(|(written, _)| *written == name).collect();
        forms.extend(modules.iter().map(|&module| (module.clone(), format!("-> {word}"))));
        !modules.is_empty()
    }

    fn guess_what_draws(&mut self, forms: &mut Forms) {
        let grammar = self.grammar;
        let is_explained = |symbol: char| grammar.meanings().any(|meaning| meaning.symbols.contains(&symbol));
        if let Some(place) = grammar.place_of("G").filter(|_| !is_explained('G') && !self.is_lsys) {
            self.out.warn(
                place,
                "`G` is taken to draw, as `F` does",
                "if it only moves, add a line `G: move without drawing`",
            );
        }
        let has_own_forms =
            |statement: &Statement<'_>| matches!(statement, Statement::Verbatim(line) if line.after("homo").is_some());
        let draws = grammar.uses("FG~@{") || forms.values().any(|form| form == "-> F");
        if draws || grammar.statements.iter().any(has_own_forms) {
            return;
        }
        let mut drawn = Vec::new();
        for name in grammar.predecessors().into_iter().filter(|name| name.chars().count() == 1) {
            if name.chars().any(|symbol| !is_explained(symbol) && self.give_form(symbol, "F", forms)) {
                drawn.push(name);
            }
        }
        if !drawn.is_empty() {
            self.guess(grammar.axiom, &format!("it has no F, so lines are drawn for {}", drawn.join(" and ")));
        }
    }

    /// Inkscape's two settings are percentages, which are taken for standard deviations.
    fn add_randomness(&mut self, forms: &mut Forms) {
        let length = self.grammar.setting(Key::Length).map_or("1".to_owned(), |length| self.value(length));
        let right = self.grammar.setting(Key::RightAngle).map_or(self.angle(), |right| self.value(right));
        let modules = [
            (Key::RandomStep, [("F", length.clone()), ("f", length)]),
            (Key::RandomAngle, [("+", self.angle()), ("-", right)]),
        ];
        for (key, varied) in modules {
            let Some((setting, percent)) = self.grammar.setting(key).zip(self.grammar.number(key)) else { continue };
            self.take(setting).line(&format!("/* {}: {percent}% */", setting.name.normal()));
            if percent == 0.0 {
                continue;
            }
            self.guess(setting.value, "this is taken for the standard deviation, in percent");
            for (name, usual) in varied {
                if self.has_bare(name) || forms.values().any(|form| *form == format!("-> {name}")) {
                    forms.insert((name.to_owned(), 0), format!("-> {name}({usual}*nran(1, {}))", percent / 100.0));
                }
            }
        }
    }
}

/// The modules, materials and settings that forms rely on.
fn declare_for(forms: &Forms, has_memory: bool, out: &mut Output) {
    let mentions = |name: &str| forms.values().any(|form| form.contains(name));
    let mut names: Vec<&str> = forms.keys().map(|(name, _)| &**name).filter(|name| name.chars().count() > 1).collect();
    names.dedup();
    if !names.is_empty() {
        out.line(&format!("module {}", names.join(", ")));
    }
    if mentions("girth") {
        out.line("width: thickness*step_size");
        if !has_memory {
            out.line("const girth = thickness*step_size");
        }
    }
    if mentions("_(") {
        out.line("tropism: (0, -1, 0) elasticity 0");
    }
    if mentions(";(") {
        out.line("material stem = #6a5a36");
    }
    for (name, look) in MATERIALS.into_iter().filter(|(name, _)| mentions(&format!(";({name})"))) {
        out.line(&format!("material {name} = {look}"));
    }
}
