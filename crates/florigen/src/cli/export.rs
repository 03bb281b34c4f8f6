//! The options of `export`. The comments on them are the program's help.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use florigen_export::Animation;
use florigen_film::files::NumberedName;
use florigen_film::{Advice, Export, When};
use florigen_growth::Model;

use super::film::set_times;
use super::report::Failure;
use super::values;

#[derive(Args)]
pub(super) struct ExportOptions {
    /// Write the growth: as a .glb that plays, or as a .csv with rows for each step
    #[arg(long, conflicts_with = "time")]
    animate: bool,
    /// The time that the growth starts at [default: the timeline's start]
    #[arg(long, value_name = "T", value_parser = values::time, conflicts_with = "time")]
    from: Option<f64>,
    /// The time that it ends at [default: the timeline's end]
    #[arg(long, value_name = "T", value_parser = values::time, conflicts_with = "time")]
    to: Option<f64>,
    /// How long it takes [default: as long as in the viewer]
    #[arg(long, value_name = "S", value_parser = values::positive, conflicts_with = "time")]
    seconds: Option<f64>,
    /// Numbered files a second [default: 30]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=240), conflicts_with = "time")]
    fps: Option<u16>,
    /// Sway the plant; 1 is a light breeze [default: the model's own, and none for one time]
    #[arg(long, value_name = "STRENGTH", value_parser = values::up_to_ten)]
    wind: Option<f32>,
    /// Write each leaf once, without a second sheet for an underside of another colour
    #[arg(long)]
    no_undersides: bool,
    /// Segments, organs and other moving pieces in an animated .glb
    #[arg(long, value_name = "N", default_value_t = Animation::USUAL_MOST_PIECES, value_parser = values::modules, help_heading = "Limits")]
    max_pieces: usize,
}

impl ExportOptions {
    /// Whether more than one time is asked for, or what is wrong with the request.
    pub fn is_growing(&self, path: &Path, time: Option<f64>) -> Result<bool, Failure> {
        let is_growing = self.animate || (NumberedName::of(path).is_some() && time.is_none());
        Export::check_name(path, is_growing).map_err(Failure::Usage)?;
        if !is_growing && (self.from.or(self.to).or(self.seconds).is_some() || self.fps.is_some()) {
            let hint = "add --animate, number the files as in frames/%04d.obj, or give one --time";
            return Err(Failure::usage("--from, --to, --seconds and --fps are for a growing plant", hint));
        }
        Ok(is_growing)
    }

    /// Without a `time`, the export is of the growth.
    pub fn export(&self, path: PathBuf, time: Option<f64>, model: &Model) -> Export {
        let mut export = match time {
            Some(time) => Export::new(path, When::At { time, wind: self.wind.unwrap_or(0.0), picture: None }),
            None => Export::growing(path, model),
        };
        if let When::Growing(film) = &mut export.when {
            set_times(&mut film.timing, self.from, self.to, self.seconds, model);
            film.timing.fps = self.fps.unwrap_or(film.timing.fps);
            film.look.wind = self.wind;
        }
        export.has_undersides = !self.no_undersides;
        export.most_pieces = self.max_pieces;
        export.word_advice = |advice| Some(with_flags(advice));
        export.advises_at_model_pace = self.seconds.is_none();
        export
    }
}

fn with_flags(advice: Advice) -> String {
    match advice {
        Advice::EndAt(to) => format!("{advice} (--to {to})"),
        Advice::OnlySteps(from, to) => format!("{advice} (--from {from} --to {to})"),
        Advice::FileForEachFrame => format!("{advice} (-o frames/%04d.glb)"),
        Advice::RaiseLimit(limit) => format!("raise the limit (--max-pieces {limit})"),
        _ => advice.to_string(),
    }
}
