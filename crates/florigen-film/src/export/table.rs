//! The plant as CSV, with a row for each part.

use std::io::{self, Write};
use std::path::Path;

use florigen_export::measure;
use florigen_growth::{Halt, Parts, Scene, Timeline};

use crate::files::{PendingFile, PendingFiles, cannot_write};
use crate::spreadsheet::{as_text, id_text};
use crate::{Monitor, Timing};

const COLUMNS: [&str; 14] =
    ["step", "id", "parent", "module", "order", "born", "x0", "y0", "z0", "x1", "y1", "z1", "radius", "area"];

struct Table<W: Write> {
    csv: csv::Writer<W>,
    /// The number of columns for parameters.
    width: usize,
}

fn width_of(parts: &Parts) -> usize {
    parts.iter().map(|part| part.parameters.len()).max().unwrap_or(0)
}

impl<W: Write> Table<W> {
    fn new(out: W, width: usize) -> io::Result<Self> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(COLUMNS.map(str::to_owned).into_iter().chain((1..=width).map(|number| format!("p{number}"))))?;
        Ok(Self { csv, width })
    }

    fn add(&mut self, time: f64, scene: &Scene, parts: &Parts) -> io::Result<()> {
        let measures = measure(scene, |source| parts.get(source).map(|part| part.id));
        // A number that is not finite leaves its cell empty, since `-inf` would be a formula.
        let cell = |number: Option<f32>| {
            number.filter(|number| number.is_finite()).map_or(String::new(), |number| (number + 0.0).to_string())
        };
        for part in parts.iter() {
            let measured = measures.get(&part.id);
            let ends =
                (0..6).map(|index| measured.map(|measured| [measured.start, measured.end][index / 3][index % 3]));
            let sizes =
                [measured.and_then(|measured| measured.radius), Some(measured.map_or(0.0, |measured| measured.area))];
            let parameters = (0..self.width).map(|index| part.parameters.get(index).copied());
            let parent = part.parent.map(id_text);
            let born = part.born.map(|step| step.to_string());
            let names = [
                time.to_string(),
                id_text(part.id),
                parent.unwrap_or_default(),
                as_text(part.name),
                part.order.to_string(),
                born.unwrap_or_default(),
            ];
            self.csv.write_record(names.into_iter().chain(ends.chain(sizes).chain(parameters).map(cell)))?;
        }
        self.csv.flush()
    }
}

pub(super) fn write_one(time: f64, scene: &Scene, parts: &Parts, out: impl Write) -> io::Result<()> {
    Table::new(out, width_of(parts))?.add(time, scene, parts)
}

/// Rows for each whole step of a film's times.
pub(super) fn write_steps(
    timing: &Timing,
    path: &Path,
    timeline: &mut Timeline,
    monitor: &Monitor<'_>,
    files: &mut PendingFiles,
) -> Result<(), Halt> {
    let file = PendingFile::new(path)?;
    let steps = timing.from.min(timing.to).ceil() as u32..=timing.from.max(timing.to) as u32;
    timeline.keep_births();
    let mut width = 0;
    for step in steps.clone() {
        width = width.max(width_of(&timeline.parts(step.into())?));
    }
    let unwritten = |error: io::Error| cannot_write(path, &error);
    let mut table = Table::new(file.temporary.as_file(), width).map_err(unwritten)?;
    for (done, time) in (0..).zip(steps.clone().map(f64::from)) {
        monitor.report("Exporting", done, steps.end() - steps.start() + 1);
        table.add(time, &*timeline.scene(time)?, &timeline.parts(time)?).map_err(unwritten)?;
    }
    table.csv.flush().map_err(unwritten)?;
    drop(table);
    Ok(files.add(file)?)
}
