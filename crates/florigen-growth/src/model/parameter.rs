//! The numbers that a user can set from outside a model's text.

use std::ops::RangeInclusive;

use florigen_syntax::{Span, ast};

/// A number that can be set from outside: a `param`, or a numeric `#define`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in the model.
    pub name: String,
    /// What a cpfg panel calls it.
    pub label: Option<String>,
    /// The value in the text.
    pub default: f64,
    /// The value in force.
    pub value: f64,
    /// What a slider covers. Other values may be set too.
    pub range: RangeInclusive<f64>,
    /// How far a slider moves at a time, if not smoothly.
    pub step: Option<f64>,
    /// Names for the values 0, 1, 2…, if it is a choice.
    pub choices: Vec<String>,
    /// Whether it is an `input`, which events can change while the plant grows.
    pub is_live: bool,
    /// Where the value stands in the text.
    pub span: Span,
}

impl Parameter {
    pub(crate) fn new(param: &ast::Param) -> Self {
        let reach = if param.value == 0.0 { if param.whole { 10.0 } else { 1.0 } } else { 2.0 * param.value };
        let (low, high) = param.range.unwrap_or((reach.min(0.0), reach.max(0.0)));
        Self {
            name: param.name.text.clone(),
            label: None,
            default: param.value,
            value: param.value,
            range: low..=high,
            step: param.step.or(param.whole.then_some(1.0)),
            choices: param.choices.iter().map(|choice| choice.text.clone()).collect(),
            is_live: param.is_live,
            span: param.value_span,
        }
    }

    /// The value that a setting's text stands for: a number, or the name of a choice.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let chosen = self.choices.iter().position(|choice| choice == text.trim());
        chosen.map(|index| index as f64).or(parse_number(text))
    }

    /// A value as it would be written in the model.
    pub fn format(&self, value: f64) -> String {
        match self.choices.get(value as usize) {
            Some(choice) => choice.clone(),
            None if self.step.is_some_and(|step| step.fract() == 0.0) => (value as f32).to_string(),
            None => format!("{:?}", value as f32),
        }
    }
}

pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}
