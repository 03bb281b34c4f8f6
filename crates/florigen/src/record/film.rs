//! A recording: which frames it has, and the three threads that grow, draw and encode them.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::mpsc;

use florigen_growth::{Cancel, Diagnostic, Halt, Timeline};
use image::RgbaImage;

use super::apng::Apng;
use super::artist::Artist;
use super::ffmpeg::Ffmpeg;
use super::gif::{Gif, Palette};
use super::sequence::Sequence;
use super::shots::Shots;
use super::{Encoder, Format};
use crate::atomic::PendingFile;
use crate::look::Look;

const MAX_FRAMES: f64 = 100_000.0;
const MAX_GIF_FPS: u16 = 100;
const PALETTE_SAMPLES: u32 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Film {
    pub path: PathBuf,
    pub size: [u32; 2],
    pub from: f64,
    pub to: f64,
    pub seconds: f64,
    pub hold_seconds: f64,
    pub fps: u16,
    pub turntable_degrees: f32,
    pub follows_growth: bool,
    /// A part of the whole, counted from 0.
    pub frames: Option<RangeInclusive<u32>>,
    pub look: Look,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Progress {
    pub task: &'static str,
    pub done: u32,
    pub total: u32,
}

impl Progress {
    pub const RECORDING: &str = "Recording";
}

impl Film {
    pub fn growing_frames(&self) -> u32 {
        ((self.seconds * f64::from(self.fps)).round() as u32).max(1)
    }

    pub fn total_frames(&self) -> u32 {
        self.growing_frames() + (self.hold_seconds * f64::from(self.fps)).round() as u32
    }

    /// The first frame shows `from`, and the last growing one `to`.
    pub fn time(&self, frame: u32) -> f64 {
        let last = self.growing_frames() - 1;
        self.look.time(if frame >= last {
            self.to
        } else {
            self.from + (self.to - self.from) * f64::from(frame) / f64::from(last)
        })
    }

    /// The format and the frames to make, or what is wrong with the request.
    pub fn check(&self) -> Result<(Format, RangeInclusive<u32>), Diagnostic> {
        let format = Format::of(&self.path)?;
        let fault = |message: String, hint: &str| Err(Diagnostic::error(message).hint(hint));
        if (self.seconds + self.hold_seconds) * f64::from(self.fps) > MAX_FRAMES {
            return fault(
                format!("a film has at most {MAX_FRAMES} frames"),
                "make it shorter, or lower its frame rate",
            );
        }
        if self.look.transparent && !format.holds_transparency() {
            return fault("this format has no partial transparency".to_owned(), "record PNG images, APNG or WebM");
        }
        if format == Format::Gif && self.fps > MAX_GIF_FPS {
            return fault(
                format!("a GIF has at most {MAX_GIF_FPS} frames a second"),
                "lower the rate, or record a video",
            );
        }
        let last = self.total_frames() - 1;
        let (first, end) = self.frames.clone().map_or((0, last), RangeInclusive::into_inner);
        if first > last {
            return fault(format!("there is no frame {first}"), &format!("this film's frames are 0..{last}"));
        }
        Ok((format, first..=end.min(last)))
    }

    pub fn record(
        &self,
        timeline: &mut Timeline,
        cancel: &Cancel,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<(), Halt> {
        let (format, frames) = self.check()?;
        timeline.set_cancel(cancel.clone());
        timeline.set_colouring(self.look.colouring);
        // Whatever can fail at once is tried before the long work.
        let mut artist = None;
        let mut encoder: Box<dyn Encoder> = match format {
            Format::Sequence(pattern) => Box::new(Sequence::new(pattern, self.look.transparent)?),
            Format::Apng => Box::new(Apng::new(self, frames.clone().count() as u32)?),
            Format::Mp4 | Format::Webm => Box::new(Ffmpeg::new(self, format == Format::Webm)?),
            Format::Gif => {
                let file = PendingFile::new(&self.path)?;
                let shots = Shots::plan(self, timeline, progress)?;
                let (artist, shots) = artist.insert((Artist::new()?, shots));
                Box::new(Gif::new(file, self, self.palette(timeline, artist, shots, progress)?)?)
            }
        };
        let (mut artist, shots) = match artist {
            Some(prepared) => prepared,
            None => (Artist::new()?, Shots::plan(self, timeline, progress)?),
        };

        let total = frames.clone().count() as u32;
        let (grown, scenes) = mpsc::sync_channel(1);
        let (drawn, images) = mpsc::sync_channel::<(u32, RgbaImage)>(2);
        let outcomes = std::thread::scope(|scope| {
            let drawing = scope.spawn(move || {
                for (frame, scene) in scenes {
                    let image = artist.draw(&scene, &shots.picture(frame))?;
                    if cancel.is_cancelled() || drawn.send((frame, image)).is_err() {
                        break;
                    }
                }
                Ok(())
            });
            let encoding = scope.spawn(|| {
                (1..).zip(images).try_for_each(|(done, (frame, image))| {
                    encoder
                        .add(frame, image)
                        .map(|()| progress(Progress { task: Progress::RECORDING, done, total }))
                        .map_err(Halt::from)
                })
            });
            // A stage that fails hangs up, which ends the stages on both sides of it.
            let mut growing =
                frames.map(|frame| timeline.scene(self.time(frame)).map(|scene| grown.send((frame, scene)).is_ok()));
            let stopped = growing.find(|sent| *sent != Ok(true));
            drop(grown);
            let joined =
                [drawing, encoding].map(|stage| stage.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [stopped.transpose().map(drop)].into_iter().chain(joined).collect::<Result<(), Halt>>()
        });
        cancel.check().and(outcomes)?;
        let finished = encoder.finish();
        // An interrupt from the terminal reaches ffmpeg too, and is the true cause of its failure.
        finished.map_err(|fault| cancel.check().err().unwrap_or(fault.into()))
    }

    /// One palette for the whole film, so that colours do not flicker and its parts agree.
    fn palette(
        &self,
        timeline: &mut Timeline,
        artist: &mut Artist,
        shots: &Shots,
        progress: &dyn Fn(Progress),
    ) -> Result<Palette, Halt> {
        let total = PALETTE_SAMPLES.min(self.growing_frames());
        let sample = |done: u32| {
            progress(Progress { task: "Choosing colours", done, total });
            let frame = (done + 1) * self.growing_frames() / total - 1;
            let mut picture = shots.picture(frame);
            picture.size = self.size.map(|side| side.div_ceil(self.size[0].max(self.size[1]).div_ceil(640)));
            artist.draw(&timeline.scene(self.time(frame))?, &picture)
        };
        Ok(Palette::of(&(0..total).map(sample).collect::<Result<Vec<_>, _>>()?))
    }
}
