//! The `specimens` command. The comments on its options are the program's help.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use florigen_film::{Specimens, Variation};
use florigen_growth::{Diagnostic, Disk};

use super::arguments::Moment;
use super::job::{Job, Outcome};
use super::picture::PictureOptions;
use super::progress::terminal_monitor;
use super::report::Failure;
use super::values;

#[derive(Args)]
pub(super) struct SpecimenOptions {
    /// Numbered files such as DIR/%04d.png, .csv, .glb, .obj or .svg; may be repeated
    #[arg(short, long, value_name = "FILES", required = true)]
    output: Vec<PathBuf>,
    /// How many to make, numbered from 0. Each has the next seed
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), required_unless_present = "range")]
    count: Option<u32>,
    /// Make only specimens A to B, both included, exactly as the whole set has them
    #[arg(long, value_name = "A..B", value_parser = values::frames)]
    range: Option<RangeInclusive<u32>>,
    /// Vary a `param`: leaves=3..9, leaves=3,5,8, or just leaves for its slider's range; may be repeated
    #[arg(long, value_name = "NAME[=VALUES]", value_parser = values::variation)]
    vary: Vec<Variation>,
    /// The table of what each was [default: specimens.csv beside them, or specimens-A-B.csv]
    #[arg(long, value_name = "X.csv")]
    table: Option<PathBuf>,
    #[command(flatten)]
    moment: Moment,
    #[command(flatten)]
    picture: PictureOptions,
}

impl SpecimenOptions {
    pub fn run(self, model: &Path, job: &mut Job<'_>) -> Outcome {
        // A range without a count is part of a set that has no end.
        let mut set = Specimens::new(model, "", self.count.unwrap_or(u32::MAX));
        set.options = job.options.clone();
        set.events = job.events.clone();
        set.outputs = self.output;
        set.range = self.range;
        set.variations = self.vary;
        set.table = self.table;
        set.time = self.moment.time;
        set.size = self.picture.size()?;
        set.look = self.picture.look();
        let (_, loaded) = job.load(model)?;
        set.check(&loaded).map_err(Failure::Usage)?;
        warn_of_overruled_settings(&set.variations, job);

        let specimens = set.make(&Disk, &terminal_monitor())?;
        let mut failures =
            specimens.iter().filter_map(|specimen| Some((specimen.number, specimen.outcome.as_ref().err()?)));
        let Some((number, fault)) = failures.next() else { return Ok(()) };
        let message = format!("{} of the specimens failed; number {number}: {}", 1 + failures.count(), fault.message);
        let hint = format!("{} has the seed, the values and the cause for each", set.table_path().display());
        Err(Diagnostic::error(message).hint(hint).into())
    }
}

fn warn_of_overruled_settings(variations: &[Variation], job: &Job<'_>) {
    for Variation { name, .. } in variations {
        if job.options.settings.iter().any(|(set, _)| set == name) {
            let warning = Diagnostic::warning(format!("`{name}` is varied, so its --set is not used"));
            job.reporter.show(&[warning.hint("leave one of the two out")]);
        }
    }
}
