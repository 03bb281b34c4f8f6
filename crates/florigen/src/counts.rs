//! Module counts over time, as CSV.

use std::io::{self, Write};

use florigen_growth::Census;

/// One row a step, and one column for each module that `is_chosen`.
pub(crate) fn write_csv(census: &Census, is_chosen: impl Fn(&str) -> bool, out: impl Write) -> io::Result<()> {
    let series: Vec<_> = census.series().filter(|(name, _)| is_chosen(name)).collect();
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(["step"].into_iter().chain(series.iter().map(|(name, _)| *name)))?;
    for step in 0..census.steps() {
        let counts = series.iter().map(|(_, counts)| counts[step as usize]);
        csv.write_record([step].into_iter().chain(counts).map(|number| number.to_string()))?;
    }
    csv.flush()
}
