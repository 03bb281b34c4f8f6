//! What each command does.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use florigen_film::{Camerawork, Format, Still, counts};
use florigen_growth::internal::translation;
use florigen_growth::{Diagnostic, Dialect, Disk, Timeline, gallery, load, locate};
use glam::Vec3;

use super::arguments::{Command, Common, Moment};

use super::job::{Job, Outcome};
use super::progress::terminal_monitor;
use super::report::{Failure, Reporter};

pub(super) fn run(command: Command, common: &Common, reporter: &mut Reporter) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    let mut job = Job {
        options: common.options(),
        events: common.read_events()?,
        allow_write: common.allow_write,
        reporter,
        budget: Some(0),
    };
    match command {
        Command::Gallery => {
            gallery::entries().iter().try_for_each(|entry| writeln!(out, "{:20} {}", entry.name, entry.summary))?
        }
        Command::Check { model } => job.with_timeline(&model, |_| Ok(()))?,
        Command::Convert { file, list } => convert(&file, list, &mut job, &mut out)?,
        Command::Derive { model, steps, keys: true, .. } => {
            job.options.steps = steps;
            job.with_timeline(&model, |timeline| {
                let targets = timeline.targets(timeline.model().derivation_length())?;
                Ok(targets.iter().try_for_each(|target| writeln!(out, "{target}"))?)
            })?;
        }
        Command::Derive { model, steps, interpreted, count, .. } => {
            job.options.steps = steps;
            job.with_timeline(&model, |timeline| derive(timeline, interpreted, count, &mut out))?;
        }
        Command::Stats { model, moment, csv: true, .. } => job.with_timeline(&model, |timeline| {
            timeline.keep_census();
            timeline.modules(moment.of(timeline) as u32)?;
            Ok(timeline.census().map_or(Ok(()), |census| counts::write_csv(census, |_| true, &mut out))?)
        })?,
        Command::Stats { model, moment, json, .. } => {
            job.with_timeline(&model, |timeline| stats(timeline, &moment, json, &mut out))?
        }
        Command::Render { model, output, moment, stages, picture } => {
            let mut still = Still::at(output, 0.0);
            still.size = picture.size()?;
            still.stages = stages;
            still.look = picture.look();
            still.check().map_err(Failure::Usage)?;
            if still.look.captions || matches!(still.look.camerawork, Camerawork::Module(_)) {
                job.budget = None;
            }
            job.with_timeline(&model, |timeline| {
                still.time = moment.of(timeline);
                still.render(timeline, &terminal_monitor())?;
                Ok(timeline.warn_if_empty(still.look.time(still.time))?)
            })?;
        }
        Command::Record { model, output, film, picture } => {
            Format::of(&output).map_err(Failure::Usage)?;
            job.options.animating = true;
            job.options.shots = film.shot.clone();
            job.budget = None;
            job.with_timeline(&model, |timeline| {
                let film = film.film(output, &picture, timeline)?;
                Ok(film.record(timeline, &terminal_monitor())?)
            })?;
        }
        Command::Export { model, output, moment, options } => {
            let is_growing = options.is_growing(&output, moment.time)?;
            if is_growing {
                job.options.animating = true;
                job.budget = None;
            }
            job.with_timeline(&model, |timeline| {
                let time = (!is_growing).then(|| moment.of(timeline));
                options.export(output, time, timeline.model()).write(timeline, &terminal_monitor())?;
                Ok(time.map_or(Ok(()), |time| timeline.warn_if_empty(time))?)
            })?;
        }
        Command::Specimens { model, options } => options.run(&model, &mut job)?,
    }
    Ok(out.flush()?)
}

impl Moment {
    pub fn of(&self, timeline: &Timeline) -> f64 {
        self.time.unwrap_or(timeline.model().derivation_length().into())
    }
}

fn convert(file: &Path, list: bool, job: &mut Job<'_>, out: &mut impl Write) -> Outcome {
    if list {
        let loaded = load(&Disk, &locate(&Disk, file)?, &job.options);
        let systems = translation(&loaded).map(|translation| translation.systems.clone());
        let fault = || {
            Diagnostic::error(format!("{} names no systems", file.display())).hint("only a Fractint file holds several")
        };
        return Ok(systems
            .filter(|systems| !systems.is_empty())
            .ok_or_else(fault)?
            .iter()
            .try_for_each(|name| writeln!(out, "{name}"))?);
    }
    let (_, loaded) = job.load(file)?;
    let text = match (translation(&loaded), loaded.model.as_ref().map(|model| model.dialect())) {
        (Some(translation), _) => translation.text(),
        (None, Some(Dialect::Lsys)) => loaded.sources.texts().next().unwrap_or_default().to_owned(),
        _ => {
            let fault = Diagnostic::error(format!("{} is a cpfg model, which is not converted", file.display()));
            return Err(fault.hint("Florigen opens it as it is").into());
        }
    };
    Ok(out.write_all(text.as_bytes())?)
}

fn derive(timeline: &mut Timeline, interpreted: bool, count: bool, out: &mut impl Write) -> Outcome {
    let step = timeline.model().derivation_length();
    match (count, interpreted) {
        (true, true) => write!(out, "{}", timeline.interpreted_modules(step)?)?,
        (true, false) => write!(out, "{}", timeline.modules(step)?)?,
        (false, _) => timeline.write_word(step, interpreted, out)??,
    }
    Ok(writeln!(out)?)
}

fn stats(timeline: &mut Timeline, moment: &Moment, json: bool, out: &mut impl Write) -> Outcome {
    let time = moment.of(timeline);
    // The stages are found first, so that the steps are derived only once.
    let stages = timeline.stages(time as u32)?;
    let modules = timeline.modules(time as u32)?;
    let scene = timeline.scene(time)?;
    let segments = scene.drawn_segments;
    let organs = scene.organs().count();
    let triangles = florigen_export::triangle_count(&scene);
    // A number goes through text, so that a single-precision 0.1 prints as 0.1.
    let corner = |corner: Vec3| {
        corner.to_array().map(|x| x.to_string().parse().ok().filter(|x: &f64| x.is_finite()).unwrap_or(0.0) + 0.0)
    };
    let min = corner(scene.bounds.min);
    let max = corner(scene.bounds.max);
    if json {
        let bounds = serde_json::json!({ "min": min, "max": max });
        let stages: Vec<_> =
            stages.iter().map(|stage| serde_json::json!({ "name": stage.label, "step": stage.step })).collect();
        let all = serde_json::json!({
            "time": time, "modules": modules, "segments": segments, "organs": organs, "triangles": triangles,
            "bounds": bounds, "stages": stages,
        });
        return Ok(writeln!(out, "{all}")?);
    }
    writeln!(
        out,
        "time       {time}\nmodules    {modules}\nsegments   {segments}\norgans     {organs}\ntriangles  {triangles}"
    )?;
    writeln!(out, "bounds     {min:.3?} to {max:.3?}")?;
    for stage in stages {
        writeln!(out, "step {:<5} {}", stage.step, stage.label)?;
    }
    Ok(())
}
