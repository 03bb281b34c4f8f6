//! What each specimen was and what it measured, and the CSV table of that.

use std::io::{self, Write};

use florigen_export::measure;
use florigen_growth::{Diagnostic, Halt, Timeline};

use super::Variation;
use crate::spreadsheet::as_text;

/// The columns before those of the varied parameters, and the columns after them.
const FIRST_COLUMNS: [&str; 2] = ["specimen", "seed"];
const LAST_COLUMNS: [&str; 8] = ["time", "modules", "organs", "width", "height", "depth", "area", "error"];

/// One of a set of [`Specimens`](super::Specimens), and one row of its table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Specimen {
    /// The number in its files' names.
    pub number: u32,
    /// The seed that it grew from.
    pub seed: u64,
    /// The name and the value of each varied parameter.
    pub settings: Vec<(String, String)>,
    /// What it measured, or why it failed.
    pub outcome: Result<Measurements, Diagnostic>,
}

/// The size of a whole plant, in the model's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurements {
    /// The time at which it was measured, in steps.
    pub time: f64,
    /// The length of its word.
    pub modules: usize,
    /// The number of its leaves, petals and other placed shapes.
    pub organs: usize,
    /// Its extent along x.
    pub width: f32,
    /// Its extent along y.
    pub height: f32,
    /// Its extent along z.
    pub depth: f32,
    /// The area round its stems, and of one side of everything else.
    pub area: f64,
}

impl Measurements {
    /// Measures the plant at a time.
    pub fn of(timeline: &mut Timeline, time: f64) -> Result<Self, Halt> {
        let scene = timeline.scene(time)?;
        let modules = timeline.modules(time as u32)?;
        let organs = scene.organs().count();
        let area = measure(&scene, Some).values().map(|part| f64::from(part.area)).sum();
        let [width, height, depth] = if scene.bounds.is_empty() { [0.0; 3] } else { scene.bounds.size().to_array() };
        Ok(Self { time, modules, organs, width, height, depth, area })
    }

    fn cells(&self) -> [String; 7] {
        let Self { time, modules, organs, width, height, depth, area } = *self;
        [time as f32, modules as f32, organs as f32, width, height, depth, area as f32].map(|number| number.to_string())
    }
}

/// A parameter with the name of another column, such as `height`, has `param_` put before it.
fn column_of(name: &str, variations: &[Variation]) -> String {
    let is_taken = |column: &str| {
        FIRST_COLUMNS.contains(&column)
            || LAST_COLUMNS.contains(&column)
            || variations.iter().any(|other| other.name != name && other.name == column)
    };
    let mut column = name.to_owned();
    while is_taken(&column) {
        column.insert_str(0, "param_");
    }
    column
}

pub(super) fn write(variations: &[Variation], specimens: &[Specimen], out: impl Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let varied = variations.iter().map(|variation| as_text(&column_of(&variation.name, variations)));
    csv.write_record(FIRST_COLUMNS.map(as_text).into_iter().chain(varied).chain(LAST_COLUMNS.map(as_text)))?;
    for Specimen { number, seed, settings, outcome } in specimens {
        let values = settings.iter().map(|(_, value)| value.clone());
        let measured = outcome.as_ref().map(Measurements::cells).unwrap_or_default();
        let error = outcome.as_ref().err().map_or(String::new(), |fault| as_text(&fault.message));
        let names = [number.to_string(), seed.to_string()];
        csv.write_record(names.into_iter().chain(values).chain(measured).chain([error]))?;
    }
    csv.flush()
}
