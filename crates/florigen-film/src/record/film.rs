//! A recording: which frames it has, and the three threads that grow, draw and encode them.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use florigen_growth::{Cancel, Diagnostic, Halt, Model, Timeline};
use florigen_wind::Wind;
use image::RgbaImage;

use super::apng::Apng;
use super::artist::Artist;
use super::exposure::{Exposure, Shift, Studio, Take};
use super::ffmpeg::Ffmpeg;
use super::gif::Gif;
use super::palette::Palette;
use super::sequence::Sequence;
use super::{Brief, Caption, Director, Encoder, Format, MOST_GIF_FPS, Rehearsal, Timing, masks};
use crate::atomic::{PendingFile, PendingFiles};
use crate::breeze::{Breeze, Weather};
use crate::look::Look;

pub const MAX_FRAMES: u32 = 100_000;
const PALETTE_SAMPLES: u32 = 12;
const PALETTE_SAMPLE_PIXELS: u32 = 480;

#[derive(Clone, Debug, PartialEq)]
pub struct Film {
    pub path: PathBuf,
    pub size: [u32; 2],
    pub timing: Timing,
    pub turntable_degrees: f32,
    /// The share of each frame's time over which motion is blurred, at high quality.
    pub shutter: f64,
    /// A part of the whole, counted from 0.
    pub frames: Option<RangeInclusive<u32>>,
    pub look: Look,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub task: &'static str,
    pub done: u32,
    pub total: u32,
}

impl Progress {
    pub const RECORDING: &str = "Recording";
}

impl Film {
    /// That of a cinema camera.
    pub const USUAL_SHUTTER: f64 = 0.5;

    /// The wind repeats over the film's length, so that it loops.
    pub fn weather(&self, model: &Model, frame: f64) -> Weather {
        let mut wind = Wind::new(self.look.wind.unwrap_or(model.staging().wind));
        wind.period_seconds = Some(self.timing.total_seconds());
        (wind, frame / f64::from(self.timing.fps))
    }

    /// The format and the frames to make, or what is wrong with the request.
    pub fn check(&self) -> Result<(Format, RangeInclusive<u32>), Diagnostic> {
        let format = Format::of(&self.path)?;
        let fault = |message: String, hint: &str| Err(Diagnostic::error(message).hint(hint));
        if self.timing.total_frames() > MAX_FRAMES {
            return fault(
                format!("a film has at most {MAX_FRAMES} frames"),
                "make it shorter, or lower its frame rate",
            );
        }
        if self.look.transparent && !format.holds_transparency() {
            return fault("this format has no partial transparency".to_owned(), "record PNG images, APNG or WebM");
        }
        if self.look.masks && !matches!(format, Format::Sequence(_)) {
            return fault("masks go beside numbered images".to_owned(), "record to a name such as frames/%04d.png");
        }
        let last = self.timing.total_frames() - 1;
        let (first, end) = self.frames.clone().map_or((0, last), RangeInclusive::into_inner);
        if first > last {
            return fault(format!("there is no frame {first}"), &format!("this film's frames are 0..{last}"));
        }
        Ok((format, first..=end.min(last)))
    }

    /// The same film at a lower rate. Parts that met still meet.
    fn slowed_to(&self, fps: u16, frames: RangeInclusive<u32>) -> Film {
        let timing = Timing { fps, ..self.timing.clone() };
        let (old, new) = (u64::from(self.timing.total_frames()), u64::from(timing.total_frames()));
        let [first, end] = [*frames.start(), frames.end() + 1].map(|frame| (u64::from(frame) * new / old) as u32);
        Film { timing, frames: Some(first..=first.max(end.saturating_sub(1))), ..self.clone() }
    }

    pub fn record(
        &self,
        timeline: &mut Timeline,
        cancel: &Cancel,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<(), Halt> {
        let (format, frames) = self.check()?;
        if format == Format::Gif && self.timing.fps > MOST_GIF_FPS {
            return self.slowed_to(MOST_GIF_FPS, frames).record(timeline, cancel, progress);
        }
        timeline.set_cancel(cancel.clone());
        timeline.set_colouring(self.look.colouring);
        // Whatever can fail at once is tried before the long work.
        let masked =
            if let Format::Sequence(pattern) = &format { self.look.masks.then(|| pattern.clone()) } else { None };
        let output = match format {
            Format::Sequence(pattern) => Output::Open(Box::new(Sequence::new(pattern, self.look.transparent)?)),
            Format::Apng => Output::Open(Box::new(Apng::new(self, frames.clone().count() as u32)?)),
            Format::Mp4 | Format::Webm => Output::Open(Box::new(Ffmpeg::new(self, format == Format::Webm)?)),
            Format::Gif => Output::AwaitsPalette(PendingFile::new(&self.path)?),
        };
        let mut artist = Artist::new()?;
        let rehearsal = Rehearsal::make(&Brief::of(self, timeline.model()), timeline, progress)?;
        let director = Director::new(self, timeline.model(), Arc::new(rehearsal));
        let mut studio = Studio { film: self, director: &director, timeline, breeze: Breeze::default() };
        let mut encoder = match output {
            Output::Open(encoder) => encoder,
            Output::AwaitsPalette(file) => {
                Box::new(Gif::new(file, self, self.palette(&mut studio, &mut artist, progress)?)?)
            }
        };
        let mut mask_files = PendingFiles::default();
        if let Some(pattern) = masked {
            pattern.make_folder()?;
            for (done, frame) in (0..).zip(frames.clone()) {
                cancel.check()?;
                progress(Progress { task: "Masking", done, total: frames.end() - frames.start() + 1 });
                let (Take { scene, picture }, time) = (studio.take(frame, Shift::default())?, studio.grown(frame));
                let (masks, parts) = (artist.masks(&scene, &picture)?, studio.timeline.parts(time)?);
                masks::write(&masks, &parts, (time, &picture), &pattern.path(frame), &mut mask_files)?;
            }
        }
        let outcome = self.shoot(frames, studio, artist, &mut *encoder, cancel, progress);
        cancel.check().and(outcome)?;
        // An interrupt from the terminal reaches ffmpeg too, and is the true cause of its failure.
        let finished = encoder.finish().map_err(|fault| cancel.check().err().unwrap_or(fault.into()));
        // An image that had to take another name must not cost the film its masks.
        let masks_written = mask_files.commit();
        finished?;
        Ok(masks_written?)
    }

    /// A stage that fails hangs up, which ends the stages on both sides of it.
    fn shoot(
        &self,
        frames: RangeInclusive<u32>,
        mut studio: Studio<'_>,
        mut artist: Artist,
        encoder: &mut dyn Encoder,
        cancel: &Cancel,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<(), Halt> {
        let (total, stages) = (frames.clone().count() as u32, &studio.director.rehearsal.stages);
        let (grown, takes) = mpsc::sync_channel::<(u32, usize, Take)>(1);
        let (drawn, images) = mpsc::sync_channel::<(u32, RgbaImage)>(2);
        let grow = move || {
            for frame in frames {
                let shifts = studio.plan(frame)?;
                for &shift in &shifts {
                    if grown.send((frame, shifts.len(), studio.take(frame, shift)?)).is_err() {
                        return Ok(());
                    }
                }
            }
            Ok(())
        };
        let draw = move || {
            let mut exposure = Exposure::default();
            for (frame, count, Take { scene, picture }) in takes {
                cancel.check()?;
                let Some(mut image) = exposure.add(artist.draw(&scene, &picture)?, count) else { continue };
                if self.look.captions {
                    Caption::new(self.timing.time(frame.into()), stages, &picture).write(&mut image);
                }
                if drawn.send((frame, image)).is_err() {
                    break;
                }
            }
            Ok(())
        };
        let encode = move || {
            for (done, (frame, image)) in (1..).zip(images) {
                encoder.add(frame, image)?;
                progress(Progress { task: Progress::RECORDING, done, total });
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let others = [scope.spawn(draw), scope.spawn(encode)];
            let own = grow();
            let others = others.map(|stage| stage.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [own].into_iter().chain(others).collect()
        })
    }

    /// From the whole film, so that its parts agree.
    fn palette(
        &self,
        studio: &mut Studio<'_>,
        artist: &mut Artist,
        progress: &dyn Fn(Progress),
    ) -> Result<Palette, Halt> {
        let total = PALETTE_SAMPLES.min(self.timing.growing_frames());
        let reduction = self.size[0].max(self.size[1]).div_ceil(PALETTE_SAMPLE_PIXELS);
        let sample = |done: u32| {
            progress(Progress { task: "Choosing colours", done, total });
            let Take { scene, mut picture } =
                studio.take((done + 1) * self.timing.growing_frames() / total - 1, Shift::default())?;
            picture.size = self.size.map(|side| side.div_ceil(reduction));
            artist.draw(&scene, &picture)
        };
        Ok(Palette::of(&(0..total).map(sample).collect::<Result<Vec<_>, _>>()?))
    }
}

enum Output {
    Open(Box<dyn Encoder>),
    AwaitsPalette(PendingFile),
}
