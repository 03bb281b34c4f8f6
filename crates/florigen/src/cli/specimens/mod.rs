//! The `specimens` command. The comments on its options are the program's help.

mod clashes;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use florigen_growth::{Cancel, Diagnostic, Disk, Halt, Timeline, load};

use self::clashes::Outputs;
use super::arguments::Moment;
use super::job::Job;
use super::picture::PictureOptions;
use super::progress::Bar;
use super::report::Failure;
use super::values;
use florigen_film::atomic::{PendingFile, PendingFiles};
use florigen_film::export::{Export, When, check_name};
use florigen_film::record::{Artist, Pattern, Progress, Still, extension};
use florigen_film::specimens::{Design, Specimen, Variation};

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
    fn patterns(&self) -> Result<Vec<Pattern>, Failure> {
        let pattern = |path: &PathBuf| {
            if extension(path) != "png" {
                check_name(path, false)
                    .map_err(|fault| Failure::Usage(fault.hint("end it in .png, .csv, .glb, .obj or .svg")))?;
            }
            let message = format!("{} has no place for each specimen's number", path.display());
            Pattern::required(path).ok_or_else(|| Failure::usage(&message, "number the files, as in plants/%04d.png"))
        };
        self.output.iter().map(pattern).collect()
    }

    fn last_of_set(&self) -> u32 {
        self.count.map_or(u32::MAX - 1, |count| count - 1)
    }

    fn table(&self, first_pattern: &Pattern, numbers: &RangeInclusive<u32>) -> PathBuf {
        let part = self.range.as_ref().map_or(String::new(), |_| format!("-{}-{}", numbers.start(), numbers.end()));
        self.table.clone().unwrap_or_else(|| first_pattern.path(0).with_file_name(format!("specimens{part}.csv")))
    }

    fn warn_of_overruled_settings(&self, job: &Job<'_>) {
        for Variation { name, .. } in &self.vary {
            if job.options.settings.iter().any(|(set, _)| set == name) {
                let warning = Diagnostic::warning(format!("`{name}` is varied, so its --set is not used"));
                job.reporter.show(&[warning.hint("leave one of the two out")]);
            }
        }
    }

    fn numbers(&self) -> Result<RangeInclusive<u32>, Failure> {
        let last = self.last_of_set();
        let (first, end) = self.range.clone().map_or((0, last), RangeInclusive::into_inner);
        if first > last {
            return Err(Failure::usage(&format!("there is no specimen {first}"), &format!("they are 0..{last}")));
        }
        Ok(first..=end.min(last))
    }

    /// A specimen that fails is noted in the table, and the others are still made.
    pub fn run(&self, model: &Path, job: &mut Job<'_>, cancel: &Cancel) -> Result<(), Failure> {
        let (patterns, numbers) = (self.patterns()?, self.numbers()?);
        let still =
            Still { path: PathBuf::new(), size: self.picture.size()?, time: 0.0, stages: 1, look: self.picture.look() };
        let (path, usual) = job.load(model)?;
        let design = Design::new(&self.vary, &usual.parameters).map_err(Failure::Usage)?;
        self.warn_of_overruled_settings(job);
        let table = self.table(&patterns[0], &numbers);
        let outputs = Outputs::new(&self.output, still.look.masks, 0..=self.last_of_set());
        outputs.check_apart(&numbers)?;
        outputs.check_table(&table, &usual.watched)?;
        patterns.iter().try_for_each(Pattern::make_folder)?;
        // Tried first, so that no work is done for a table that cannot be written.
        drop(PendingFile::new(&table)?);

        let (bar, mut artist, mut specimens) = (Bar::new(), Artist::default(), Vec::new());
        for (done, number) in (0..).zip(numbers.clone()) {
            bar.show(Progress { task: "Specimens", done, total: numbers.end() - numbers.start() + 1 });
            let mut options = job.options.clone();
            let seed = *options.seed.insert(options.seed.unwrap_or(0).wrapping_add(number.into()));
            let settings = design.settings(number);
            options.settings.retain(|(name, _)| settings.iter().all(|(varied, _)| varied != name));
            options.settings.extend(settings);
            let loaded = load(&Disk, &path, &options);
            let made =
                loaded.into_model().map_err(|fault| Diagnostic::error(fault.to_string()).into()).and_then(|model| {
                    let mut timeline = Timeline::new(model);
                    timeline.set_events(&job.events);
                    timeline.set_cancel(cancel.clone());
                    let time = still.look.time(self.moment.of(&timeline));
                    let mut files = PendingFiles::default();
                    for path in patterns.iter().map(|pattern| pattern.path(number)) {
                        if extension(&path) == "png" {
                            Still { path, time, ..still.clone() }.render_with(
                                &mut artist,
                                &mut timeline,
                                cancel,
                                &mut files,
                            )?;
                        } else {
                            let wind = still.look.staging(timeline.model().staging()).wind;
                            Export::new(path, When::At { time, wind, picture: None }).write(
                                &mut timeline,
                                &|_| {},
                                &mut files,
                            )?;
                        }
                    }
                    files.commit()?;
                    Specimen::measured(&mut timeline, time)
                });
            let outcome = match made {
                Ok(measured) => Ok(measured),
                Err(Halt::Fault(fault)) => Err(fault.message),
                Err(halt) => return Err(halt.into()),
            };
            specimens.push(Specimen { number, seed, outcome });
        }
        drop(bar);

        PendingFile::new(&table)?.fill(|out| design.write_table(&specimens, out))?.commit()?;
        let mut failures = specimens.iter().filter_map(|own| Some((own.number, own.outcome.as_ref().err()?)));
        let Some((number, cause)) = failures.next() else { return Ok(()) };
        let message = format!("{} of the specimens failed; number {number}: {cause}", 1 + failures.count());
        Err(Diagnostic::error(message)
            .hint(format!("{} has the seed, the values and the cause for each", table.display()))
            .into())
    }
}
