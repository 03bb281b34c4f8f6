//! Which values the varied parameters have in each specimen.

use std::ops::RangeInclusive;

use florigen_growth::{Diagnostic, Parameter};
use florigen_syntax::closest;

/// A parameter that differs between specimens.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variation {
    /// The name in the model's `param` line.
    pub name: String,
    /// The values that it takes.
    pub values: Values,
}

impl Variation {
    /// Varies the parameter of this name.
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), values }
    }
}

/// The values that a varied parameter takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// The range that the model declares for it.
    Declared,
    /// A range, which any number of specimens fills evenly.
    Range(RangeInclusive<f64>),
    /// Numbers, or names of its choices. Several lists go through all their combinations.
    List(Vec<String>),
}

/// The values of the varied parameters, for any specimen by its number alone.
pub(super) struct Design {
    varied: Vec<(Parameter, Values)>,
}

impl Design {
    pub fn new(variations: &[Variation], parameters: &[Parameter]) -> Result<Design, Diagnostic> {
        let with_parameter = |Variation { name, values }: &Variation| {
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == *name) else {
                let names: Vec<&str> = parameters.iter().map(|parameter| &*parameter.name).collect();
                let hint = match closest(name, names.iter().copied()) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None if names.is_empty() => "declare one with `param`".to_owned(),
                    None => format!("it has {}", names.join(", ")),
                };
                return Err(Diagnostic::error(format!("the model has no parameter `{name}` to vary")).hint(hint));
            };
            if variations.iter().filter(|other| other.name == *name).count() > 1 {
                let fault = Diagnostic::error(format!("`{name}` is varied more than once"));
                return Err(fault.hint(format!("give all its values at once, as in {name}=3,5,8")));
            }
            check_values(parameter, values)?;
            Ok((parameter.clone(), values.clone()))
        };
        Ok(Design { varied: variations.iter().map(with_parameter).collect::<Result<_, _>>()? })
    }

    /// Lists go through all their combinations in turn. Ranges are filled ever more finely, by Halton's sequence, once
    /// for each such round.
    pub fn settings(&self, specimen: u32) -> Vec<(String, String)> {
        let lengths =
            self.varied.iter().map(|(_, values)| if let Values::List(list) = values { list.len() } else { 1 });
        let round = specimen as usize / lengths.fold(1, usize::saturating_mul);
        let mut bases = (2usize..).filter(|&number| (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor)));
        let mut rest = specimen as usize;
        let setting = |(parameter, values): &(Parameter, Values)| {
            let range = match values {
                Values::List(list) => {
                    let chosen = rest % list.len();
                    rest /= list.len();
                    return (parameter.name.clone(), list[chosen].clone());
                }
                Values::Range(range) => range,
                Values::Declared => &parameter.range,
            };
            let share = radical_inverse(round + 1, bases.next().unwrap_or(2));
            let span = range.end() - range.start();
            let offset = parameter
                .step
                .map_or(share * span, |step| (share * ((span / step + 1e-9).floor() + 1.0)).floor() * step);
            (parameter.name.clone(), parameter.format(range.start() + offset))
        };
        self.varied.iter().map(setting).collect()
    }
}

/// A slider's range may be passed, but a choice has no values besides its own.
fn check_values(parameter: &Parameter, values: &Values) -> Result<(), Diagnostic> {
    let Parameter { name, choices, .. } = parameter;
    let is_empty = match values {
        Values::Declared => false,
        Values::Range(range) => range.is_empty() || !(range.end() - range.start()).is_finite(),
        Values::List(list) => list.is_empty(),
    };
    if is_empty {
        let fault = Diagnostic::error(format!("`{name}` is given no values to take"));
        return Err(fault.hint("list at least one, or give a finite range with the lower end first"));
    }
    let exists =
        |value: f64| choices.is_empty() || (value.fract() == 0.0 && (0.0..choices.len() as f64).contains(&value));
    let wrong = match values {
        Values::Declared => None,
        Values::Range(range) => [range.start(), range.end()].into_iter().find(|&&end| !exists(end)).map(f64::to_string),
        Values::List(list) => list.iter().find(|value| !parameter.parse(value).is_some_and(exists)).cloned(),
    };
    let Some(wrong) = wrong else { return Ok(()) };
    let hint = match choices.len() {
        0 => "give numbers, with commas between them".to_owned(),
        count => format!("its choices are {}, which have the numbers 0..{}", choices.join(", "), count - 1),
    };
    Err(Diagnostic::error(format!("`{wrong}` is no value for `{name}`")).hint(hint))
}

/// A number's digits in a base, mirrored through the point.
fn radical_inverse(number: usize, base: usize) -> f64 {
    if number == 0 { 0.0 } else { ((number % base) as f64 + radical_inverse(number / base, base)) / base as f64 }
}
