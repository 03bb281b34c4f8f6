//! Settings, and the named numbers that rules and forms use.

use std::collections::BTreeSet;

use super::Writer;
use crate::notation::grammar::is_program;
use crate::notation::read::{Key, Setting, Statement};
use crate::notation::text::Output;
use crate::parse::is_name_letter;

/// The angle of a bare turn in a `.lsys` model that sets none.
const USUAL_ANGLE: f64 = 45.0;
/// A program's angle that is smaller, and is no whole number, is in radians.
const MOST_RADIANS: f64 = 3.2;

/// Writes a number without the noise that π leaves in the last digits.
pub(super) fn rounded(number: f64) -> f64 {
    format!("{number:.9}").parse().unwrap_or(number)
}

impl<'a> Writer<'_, 'a> {
    fn is_in_radians(&self, setting: &Setting<'_>) -> bool {
        let is_small = |value: f64| value.abs() < MOST_RADIANS && value.fract() != 0.0;
        setting.key == Key::Angle
            && setting.quantity.is_some_and(|quantity| !quantity.is_angle && is_small(quantity.value))
            && is_program(&self.grammar.statements)
    }

    /// A setting's value as an expression.
    pub(super) fn value(&self, setting: &Setting<'_>) -> String {
        let Some(quantity) = setting.quantity else { return setting.value.string() };
        let value = match setting.key {
            Key::Steps => quantity.value.ceil(),
            _ if self.is_in_radians(setting) => quantity.value.to_degrees(),
            _ => quantity.value,
        };
        rounded(value).to_string()
    }

    /// Notes that a setting is used, and blames what is written next on its value.
    pub(super) fn take(&mut self, setting: &Setting<'a>) -> &mut Output {
        self.out.label(setting.name);
        self.out.label(setting.label);
        if setting.is_loose {
            let what = match setting.key {
                Key::Steps => "number of steps",
                Key::Angle => "angle",
                _ => "axiom",
            };
            self.guess(setting.value, &format!("the {what} is not set plainly, so it is taken to be this"));
        } else if setting.key == Key::Steps && setting.quantity.is_some_and(|steps| steps.value.fract() != 0.0) {
            let hint = "any time between two steps can be shown";
            self.out.warn(
                setting.value,
                &format!("the number of steps is rounded up to {}", self.value(setting)),
                hint,
            );
        } else if self.is_in_radians(setting) {
            self.guess(setting.value, "this angle is so small that it is taken to be in radians");
        }
        self.out.blame(setting.value)
    }

    pub(super) fn setting(&mut self, setting: &Setting<'a>) {
        let is_named_number = self.turtle.numbers.iter().any(|(key, ..)| *key == Some(setting.key));
        let value = self.value(setting);
        let keyword = match setting.key {
            Key::Axiom | Key::Premise => {
                self.take(setting);
                return self.axiom(setting.value);
            }
            Key::Caption => {
                let words = format!("{}: {}", setting.name.string(), value.replace("*/", "* /"));
                self.take(setting).line(&format!("/* {words} */"));
                return;
            }
            Key::Ignore | Key::Consider => {
                self.take(setting).say(if setting.key == Key::Ignore { "ignore: " } else { "consider: " });
                self.out.copy(setting.value).say("\n");
                return;
            }
            _ if is_named_number => return,
            Key::Steps => "derivation length",
            Key::Angle if self.grammar.setting(Key::LeftAngle).is_none() => "angle",
            Key::LeftAngle => "angle",
            Key::Length if setting.quantity.is_none_or(|length| length.value > 0.0) => "length",
            Key::Seed => "seed",
            _ => return,
        };
        self.take(setting).line(&format!("{keyword}: {value}"));
    }

    /// The angle of a turn with no parameter, as an expression.
    pub(super) fn angle(&self) -> String {
        if self.is_houdini() {
            return "turn_angle".to_owned();
        }
        let grammar = self.grammar;
        if let Some(setting) = grammar.setting(Key::LeftAngle).or(grammar.setting(Key::Angle)) {
            return self.value(setting);
        }
        let says_length = grammar.setting(Key::Steps).is_some_and(|steps| steps.name.normal() == "derivation length");
        let is_curve = !grammar.uses("[") && !self.is_lsys && !says_length;
        let given = grammar.angle_in_legend().map(|(degrees, _)| degrees).or(grammar.number(Key::RightAngle));
        rounded(given.unwrap_or(if is_curve { 90.0 } else { USUAL_ANGLE })).to_string()
    }

    pub(super) fn missing_angle(&mut self) {
        let grammar = self.grammar;
        let turns = if self.brackets_turn { "[" } else { "+-&^/\\" };
        let is_given = grammar.setting(Key::LeftAngle).or(grammar.setting(Key::Angle)).is_some();
        let Some(first_turn) = grammar.place_of(turns).filter(|_| !is_given && grammar.uses_bare(turns)) else {
            return;
        };
        let angle = self.angle();
        let place = grammar.angle_in_legend().map_or(first_turn, |(_, words)| words);
        let message = format!("no angle is set, so it is taken to be {angle}°");
        self.out.warn(place, &message, "add a line such as `angle: 25` to say otherwise");
        self.out.blame(place).line(&format!("angle: {angle}"));
    }

    /// Declares, above all that is written, the numbers whose names it uses.
    pub(super) fn numbers(&mut self) {
        let grammar = self.grammar;
        let written = self.out.text().string();
        let code = written.lines().filter(|line| !line.starts_with("/*"));
        let expressions = code.filter_map(|line| line.split_once(['(', ':', '=']).map(|(_, rest)| rest));
        let mut names: BTreeSet<&str> = expressions.flat_map(|rest| rest.split(|ch| !is_name_letter(ch))).collect();
        let body = std::mem::take(&mut self.out.letters);
        let mut chosen = Vec::new();
        for statement in &grammar.statements {
            if let Statement::Constant { label, name, value } = statement
                && grammar.has_expressions()
                && names.remove(&*name.string())
            {
                self.out.label(*label);
                let keyword = if value.is_number() { "param " } else { "const " };
                self.out.blame(*value).say(keyword).copy(*name).say(" = ");
                self.expression(*value);
                self.out.say("\n");
            }
        }
        for &(key, name, usual) in self.turtle.numbers.iter().filter(|(_, name, _)| names.contains(name)) {
            if let Some(setting) = key.and_then(|key| grammar.setting(key)) {
                let keyword = if setting.quantity.is_some() { "param" } else { "const" };
                let line = format!("{keyword} {name} = {}", self.value(setting));
                self.take(setting).line(&line);
            } else {
                self.out.blame(grammar.axiom).line(&format!("const {name} = {usual:?}"));
                // The step size alone only scales the whole plant.
                let matters = name != "step_size" || grammar.has_expressions();
                chosen.extend(matters.then(|| format!("{} is {usual}", name.replace('_', " "))));
            }
        }
        self.out.letters.extend(body);
        if !chosen.is_empty() {
            self.guess(grammar.axiom, &format!("the text leaves some numbers open, so {}", chosen.join(", ")));
        }
    }
}
