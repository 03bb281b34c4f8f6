//! Many specimens of one model: what each is, and the table that says so.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use florigen_export::measure;
use florigen_growth::{Diagnostic, Halt, Parameter, Timeline};
use florigen_syntax::closest;

use crate::spreadsheet::as_text;

/// A parameter that differs between specimens, as the command line gives it.
#[derive(Clone, Debug)]
pub struct Variation {
    pub name: String,
    pub values: Values,
}

#[derive(Clone, Debug)]
pub enum Values {
    /// Those of its slider.
    Own,
    Range(RangeInclusive<f64>),
    List(Vec<String>),
}

/// The values of the varied parameters, for any specimen by its number alone.
pub struct Design {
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
                return Err(fault.hint(format!("give all its values in one --vary, as in {name}=3,5,8")));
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
                Values::Own => &parameter.range,
            };
            let (share, span) = (radical_inverse(round + 1, bases.next().unwrap_or(2)), range.end() - range.start());
            let offset = parameter
                .step
                .map_or(share * span, |step| (share * ((span / step + 1e-9).floor() + 1.0)).floor() * step);
            (parameter.name.clone(), parameter.format(range.start() + offset))
        };
        self.varied.iter().map(setting).collect()
    }

    /// A parameter with the name of another column, such as `height`, has `param_` put before it.
    fn columns(&self) -> Vec<String> {
        let first = ["specimen", "seed"];
        let last = [&Specimen::COLUMNS[..], &["error"]].concat();
        let is_fixed = |name: &str| first.contains(&name) || last.contains(&name);
        let names = || self.varied.iter().map(|(parameter, _)| &parameter.name);
        let column = |name: &String| {
            let mut column = name.clone();
            while is_fixed(&column) || names().any(|other| other != name && *other == column) {
                column.insert_str(0, "param_");
            }
            column
        };
        let first = first.iter().map(ToString::to_string);
        first.chain(names().map(column)).chain(last.iter().map(ToString::to_string)).collect()
    }

    pub fn write_table(&self, specimens: &[Specimen], out: impl Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(self.columns().iter().map(|name| as_text(name)))?;
        for Specimen { number, seed, outcome } in specimens {
            let (sizes, error) = match outcome {
                Ok(sizes) => (sizes.map(|size| (size as f32).to_string()), String::new()),
                Err(message) => (Default::default(), as_text(message)),
            };
            let values = self.settings(*number).into_iter().map(|(_, value)| value);
            csv.write_record(
                [number.to_string(), seed.to_string()].into_iter().chain(values).chain(sizes).chain([error]),
            )?;
        }
        csv.flush()
    }
}

/// A slider's range may be passed, but a choice has no values besides its own.
fn check_values(parameter: &Parameter, values: &Values) -> Result<(), Diagnostic> {
    let Parameter { name, choices, .. } = parameter;
    let exists =
        |value: f64| choices.is_empty() || (value.fract() == 0.0 && (0.0..choices.len() as f64).contains(&value));
    let wrong = match values {
        Values::Own => None,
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

pub struct Specimen {
    pub number: u32,
    pub seed: u64,
    /// What it measured, or why it failed.
    pub outcome: Result<[f64; 7], String>,
}

impl Specimen {
    const COLUMNS: [&str; 7] = ["time", "modules", "organs", "width", "height", "depth", "area"];

    pub fn measured(timeline: &mut Timeline, time: f64) -> Result<[f64; 7], Halt> {
        let (scene, modules) = (timeline.scene(time)?, timeline.modules(time as u32)?);
        let area = measure(&scene, Some).values().map(|own| f64::from(own.area)).sum();
        let [width, height, depth] =
            if scene.bounds.is_empty() { [0.0; 3] } else { scene.bounds.size().as_dvec3().to_array() };
        Ok([time, modules as f64, scene.organs().count() as f64, width, height, depth, area])
    }
}
