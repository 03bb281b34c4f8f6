//! Module counts over time, as CSV.

use std::io::{self, Write};

use florigen_growth::Census;

use crate::spreadsheet::as_text;

/// The name of each stage that the model declares and then of each module, with its count at every step.
pub fn series(census: &Census) -> impl Iterator<Item = (&str, &[u32])> {
    census.named_stages().chain(census.series())
}

/// Writes one row a step, and one column for each stage or module that `is_chosen`.
pub fn write_csv(census: &Census, is_chosen: impl Fn(&str) -> bool, out: impl Write) -> io::Result<()> {
    let series: Vec<_> = series(census).filter(|(name, _)| is_chosen(name)).collect();
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(["step"].into_iter().chain(series.iter().map(|(name, _)| *name)).map(as_text))?;
    for step in 0..census.steps() {
        let counts = series.iter().map(|(_, counts)| counts[step as usize]);
        csv.write_record([step].into_iter().chain(counts).map(|number| number.to_string()))?;
    }
    csv.flush()
}
