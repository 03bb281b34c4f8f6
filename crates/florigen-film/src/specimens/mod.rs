//! Many specimens of one model, over seeds and ranges of its parameters.

mod clashes;
mod design;
mod table;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use florigen_growth::{Diagnostic, Events, Files, Halt, Loaded, Options, Timeline, load, locate};

use self::clashes::Outputs;
use self::design::Design;
pub use self::design::{Values, Variation};
pub use self::table::{Measurements, Specimen};
use crate::files::{NumberedName, PendingFile, PendingFiles, extension};
use crate::look::USUAL_SIZE;
use crate::record::RecoveringRenderer;
use crate::{Export, Look, Monitor, Still, When, ranges};

/// A set of specimens of one model: numbered pictures or exports of each, and a table that says what each was.
///
/// A specimen's seed and parameters follow from its number alone, so several machines can each make a [`range`] of one
/// set.
///
/// ```
/// use florigen_film::{Monitor, Specimens, Values, Variation};
/// use florigen_growth::Disk;
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
///
/// std::fs::write("stem.lsys", "param size = 1 in 1..4\naxiom: F(size)")?;
/// let mut set = Specimens::new("stem.lsys", "stems/%02d.png", 3);
/// set.variations.push(Variation::new("size", Values::Range(2.0..=3.0)));
/// set.size = [64, 64];
/// set.look.masks = true;
///
/// for specimen in set.make(&Disk, &Monitor::new())? {
///     println!("number {} is {} high", specimen.number, specimen.outcome?.height);
/// }
/// assert!(std::fs::exists("stems/02.parts.png")? && std::fs::exists("stems/specimens.csv")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// [`range`]: Specimens::range
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Specimens {
    /// A model's file, a vlab object's folder, or a name in the gallery.
    pub model: PathBuf,
    /// What each is loaded with. Its number is added to the seed, and a varied parameter wins over a setting.
    pub options: Options,
    /// What is done to each as it grows.
    pub events: Events,
    /// Numbered names such as `plants/%04d.png`, each ending in `.png`, `.csv`, `.glb`, `.obj` or `.svg`.
    pub outputs: Vec<PathBuf>,
    /// How many the whole set has. They are numbered from 0.
    pub count: u32,
    /// The numbers to make, if not all.
    pub range: Option<RangeInclusive<u32>>,
    /// The parameters that differ between them.
    pub variations: Vec<Variation>,
    /// Where the table goes, in place of the usual [`Specimens::table_path`].
    pub table: Option<PathBuf>,
    /// The time at which each is taken, in place of its derivation length.
    pub time: Option<f64>,
    /// The width and height of the pictures, in pixels.
    pub size: [u32; 2],
    /// How the pictures look, and whether they have masks.
    pub look: Look,
}

/// What a valid request comes to.
struct Plan {
    names: Vec<NumberedName>,
    numbers: RangeInclusive<u32>,
    design: Design,
}

impl Specimens {
    /// `count` specimens that differ in their seeds, each written to the numbered name `output`.
    pub fn new(model: impl Into<PathBuf>, output: impl Into<PathBuf>, count: u32) -> Self {
        Self {
            model: model.into(),
            options: Options::default(),
            events: Events::default(),
            outputs: vec![output.into()],
            count,
            range: None,
            variations: Vec::new(),
            table: None,
            time: None,
            size: USUAL_SIZE,
            look: Look::default(),
        }
    }

    /// Where the table goes. Unless [`Specimens::table`] says, it is `specimens.csv` beside the first output, or
    /// `specimens-A-B.csv` for a range.
    pub fn table_path(&self) -> PathBuf {
        let numbers = self.numbers();
        let name = match self.range {
            Some(_) => format!("specimens-{}-{}.csv", numbers.start(), numbers.end()),
            None => "specimens.csv".to_owned(),
        };
        let first_output = self.outputs.first().cloned().unwrap_or_default();
        self.table.clone().unwrap_or_else(|| PathBuf::from(".").join(first_output).with_file_name(name))
    }

    /// Finds what is wrong with the request, given the model as it loads with [`Specimens::options`]. It writes nothing.
    pub fn check(&self, loaded: &Loaded) -> Result<(), Diagnostic> {
        self.plan(loaded).map(drop)
    }

    /// Reads the model from `files`, and writes each specimen and then the table.
    ///
    /// A specimen that fails does not stop the others. Its fault is in its [`Specimen::outcome`], and in the table.
    pub fn make(&self, files: &dyn Files, monitor: &Monitor<'_>) -> Result<Vec<Specimen>, Halt> {
        let path = locate(files, &self.model)?;
        let loaded = load(files, &path, &self.options);
        if loaded.model.is_none() {
            return Ok(loaded.into_model().map(|_| Vec::new())?);
        }
        let Plan { names, numbers, design } = self.plan(&loaded)?;
        names.iter().try_for_each(NumberedName::make_folder)?;
        let table_path = self.table_path();
        // This is tried first, so that no work is done for a table that cannot be written.
        drop(PendingFile::new(&table_path)?);

        let total = numbers.end() - numbers.start() + 1;
        let mut renderer = RecoveringRenderer::lazy(monitor);
        let mut specimens = Vec::new();
        for (done, number) in (0..).zip(numbers) {
            monitor.check_cancel()?;
            monitor.report("Specimens", done, total);
            let seed = self.options.seed.unwrap_or(0).wrapping_add(number.into());
            let settings = design.settings(number);
            let paths = names.iter().map(|name| name.path(number));
            let made = match load(files, &path, &self.options_with(seed, &settings)).into_model() {
                Ok(model) => self.make_one(Timeline::new(model), paths, &mut renderer, monitor),
                Err(fault) => Err(Diagnostic::error(fault.to_string()).into()),
            };
            let outcome = match made {
                Ok(measurements) => Ok(measurements),
                Err(Halt::Fault(fault)) => Err(fault),
                Err(halt) => return Err(halt),
            };
            specimens.push(Specimen { number, seed, settings, outcome });
        }
        PendingFile::new(&table_path)?.fill(|out| table::write(&self.variations, &specimens, out))?.commit()?;
        Ok(specimens)
    }

    fn last_number(&self) -> u32 {
        self.count.saturating_sub(1)
    }

    fn numbers(&self) -> RangeInclusive<u32> {
        let last = self.last_number();
        self.range.as_ref().map_or(0..=last, |range| *range.start()..=last.min(*range.end()))
    }

    fn plan(&self, loaded: &Loaded) -> Result<Plan, Diagnostic> {
        if let Some(fault) = loaded.rejected_settings.first() {
            return Err(fault.clone());
        }
        ranges::require("count", self.count, 1.0..=u32::MAX.into())?;
        if let Some(time) = self.time {
            ranges::require("time", time, ranges::NOT_NEGATIVE)?;
        }
        self.look.check(self.size)?;
        let names = self.outputs.iter().map(|output| numbered_name(output)).collect::<Result<_, _>>()?;
        let numbers = self.numbers();
        if numbers.is_empty() {
            let fault = Diagnostic::error(format!("there is no specimen {}", numbers.start()));
            return Err(fault.hint(format!("they are 0..{}", self.last_number())));
        }
        let design = Design::new(&self.variations, &loaded.parameters)?;
        let outputs = Outputs::new(&self.outputs, self.look.masks, 0..=self.last_number());
        outputs.check_apart(&numbers)?;
        outputs.check_table(&self.table_path(), &loaded.watched)?;
        Ok(Plan { names, numbers, design })
    }

    fn options_with(&self, seed: u64, settings: &[(String, String)]) -> Options {
        let mut options = self.options.clone();
        options.seed = Some(seed);
        options.settings.retain(|(name, _)| settings.iter().all(|(varied, _)| varied != name));
        options.settings.extend_from_slice(settings);
        options
    }

    /// None of a specimen's files is written unless all are.
    fn make_one(
        &self,
        mut timeline: Timeline,
        paths: impl Iterator<Item = PathBuf>,
        renderer: &mut RecoveringRenderer<'_>,
        monitor: &Monitor<'_>,
    ) -> Result<Measurements, Halt> {
        timeline.set_events(&self.events);
        monitor.attach(&mut timeline);
        let time = self.look.time(self.time.unwrap_or(timeline.model().derivation_length().into()));
        let wind = self.look.staging(timeline.model().staging()).wind;
        let mut files = PendingFiles::default();
        for path in paths {
            if extension(&path) == "png" {
                let still = Still { path, size: self.size, time, stages: 1, look: self.look.clone() };
                still.render_into(&mut files, renderer, &mut timeline, monitor)?;
            } else {
                let export = Export::new(path, When::At { time, wind, picture: None });
                export.write_into(&mut files, &mut timeline, monitor)?;
            }
        }
        files.commit()?;
        Measurements::of(&mut timeline, time)
    }
}

fn numbered_name(output: &Path) -> Result<NumberedName, Diagnostic> {
    if extension(output) != "png" {
        Export::check_name(output, false).map_err(|fault| fault.hint("end it in .png, .csv, .glb, .obj or .svg"))?;
    }
    NumberedName::required(output).ok_or_else(|| {
        Diagnostic::error(format!("{} has no place for each specimen's number", output.display()))
            .hint("number the files, as in plants/%04d.png")
    })
}
