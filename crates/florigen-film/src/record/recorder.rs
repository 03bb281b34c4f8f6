//! Recording a film, on three threads that grow, draw and encode its frames.

use std::sync::{Arc, mpsc};
use std::thread::ScopedJoinHandle;

use florigen_growth::{Halt, Timeline};
use image::RgbaImage;

use super::apng::Apng;
use super::exposure::{Exposure, Shift, Take, TakeMaker};
use super::ffmpeg::Ffmpeg;
use super::gif::Gif;
use super::palette::Palette;
use super::sequence::Sequence;
use super::{Encoder, Film, Format, RecoveringRenderer, masks};
use crate::files::{NumberedName, PendingFile, PendingFiles};
use crate::preview::{Breeze, Caption, Director, Rehearsal, RehearsalPlan};
use crate::{Monitor, Progress};

const PALETTE_SAMPLES: u32 = 12;
const PALETTE_SAMPLE_PIXELS: u32 = 480;

enum Output {
    Open(Box<dyn Encoder>),
    AwaitsPalette(PendingFile),
}

/// The film has passed its check.
pub(super) fn record(film: &Film, timeline: &mut Timeline, monitor: &Monitor<'_>) -> Result<(), Halt> {
    monitor.attach(timeline);
    timeline.set_colouring(film.look.colouring);
    // Whatever can fail at once is tried before the long work.
    let format = Format::of(&film.path)?;
    let output = match &format {
        Format::Sequence(name) => Output::Open(Box::new(Sequence::new(name.clone(), film.look.transparent)?)),
        Format::Apng => Output::Open(Box::new(Apng::new(film, film.chosen_frames().count() as u32)?)),
        Format::Mp4 | Format::Webm => Output::Open(Box::new(Ffmpeg::new(film, format == Format::Webm)?)),
        Format::Gif => Output::AwaitsPalette(PendingFile::new(&film.path)?),
    };
    let mut renderer = RecoveringRenderer::new(monitor)?;

    let rehearsal = Rehearsal::make(&RehearsalPlan::of(film, timeline.model()), timeline, monitor)?;
    let director = Director::new(film, timeline.model(), Arc::new(rehearsal));
    let mut maker = TakeMaker { film, director: &director, timeline, breeze: Breeze::default() };
    let mut encoder = match output {
        Output::Open(encoder) => encoder,
        Output::AwaitsPalette(file) => Box::new(Gif::new(file, film, palette(&mut maker, &mut renderer, monitor)?)?),
    };
    let mask_files = match &format {
        Format::Sequence(name) if film.look.masks => draw_masks(name, &mut maker, &mut renderer, monitor)?,
        _ => PendingFiles::default(),
    };
    let outcome = encode_frames(maker, renderer, &mut *encoder, monitor);
    monitor.check_cancel().and(outcome)?;
    // An interrupt from the terminal reaches ffmpeg too, and is the true cause of its failure.
    let finished = encoder.finish().map_err(|fault| monitor.check_cancel().err().unwrap_or(fault.into()));
    // An image that had to take another name must not cost the film its masks.
    let masks_written = mask_files.commit();
    finished?;
    Ok(masks_written?)
}

/// The colours are taken from the whole film, so that ranges of its frames agree.
fn palette(
    maker: &mut TakeMaker<'_>,
    renderer: &mut RecoveringRenderer<'_>,
    monitor: &Monitor<'_>,
) -> Result<Palette, Halt> {
    let size = maker.film.size;
    let growing_frames = maker.film.timing.growing_frames();
    let total = PALETTE_SAMPLES.min(growing_frames);
    let reduction = size[0].max(size[1]).div_ceil(PALETTE_SAMPLE_PIXELS);
    let sample = |done: u32| {
        monitor.report("Choosing colours", done, total);
        let Take { scene, mut picture } = maker.take((done + 1) * growing_frames / total - 1, Shift::default())?;
        picture.size = size.map(|side| side.div_ceil(reduction));
        renderer.draw(&scene, &picture)
    };
    Ok(Palette::of(&(0..total).map(sample).collect::<Result<Vec<_>, _>>()?))
}

fn draw_masks(
    name: &NumberedName,
    maker: &mut TakeMaker<'_>,
    renderer: &mut RecoveringRenderer<'_>,
    monitor: &Monitor<'_>,
) -> Result<PendingFiles, Halt> {
    name.make_folder()?;
    let frames = maker.film.chosen_frames();
    let total = frames.clone().count() as u32;
    let mut files = PendingFiles::default();
    for (done, frame) in (0..).zip(frames) {
        monitor.check_cancel()?;
        monitor.report("Masking", done, total);
        let Take { scene, picture } = maker.take(frame, Shift::default())?;
        let time = maker.grown(frame);
        let masks = renderer.masks(&scene, &picture)?;
        let parts = maker.timeline.parts(time)?;
        masks::write(&masks, &parts, time, &picture, &name.path(frame), &mut files)?;
    }
    Ok(files)
}

/// A thread that fails closes its channels, which ends the threads on both sides of it.
fn encode_frames(
    mut maker: TakeMaker<'_>,
    mut renderer: RecoveringRenderer<'_>,
    encoder: &mut dyn Encoder,
    monitor: &Monitor<'_>,
) -> Result<(), Halt> {
    let film = maker.film;
    let frames = film.chosen_frames();
    let total = frames.clone().count() as u32;
    let stages = &maker.director.rehearsal.stages;
    let (take_sender, takes) = mpsc::sync_channel::<(u32, usize, Take)>(1);
    let (image_sender, images) = mpsc::sync_channel::<(u32, RgbaImage)>(2);
    let grow = move || {
        for frame in frames {
            let shifts = maker.plan(frame)?;
            for &shift in &shifts {
                if take_sender.send((frame, shifts.len(), maker.take(frame, shift)?)).is_err() {
                    return Ok(());
                }
            }
        }
        Ok(())
    };
    let draw = move || {
        let mut exposure = Exposure::default();
        for (frame, count, Take { scene, picture }) in takes {
            monitor.check_cancel()?;
            let Some(mut image) = exposure.add(renderer.draw(&scene, &picture)?, count) else { continue };
            if film.look.captions {
                Caption::new(film.timing.time(frame.into()), stages, &picture).write(&mut image);
            }
            if image_sender.send((frame, image)).is_err() {
                break;
            }
        }
        Ok(())
    };
    let encode = move || {
        for (done, (frame, image)) in (1..).zip(images) {
            encoder.add(frame, image)?;
            monitor.report(Progress::RECORDING, done, total);
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let growing = scope.spawn(grow);
        let encoding = scope.spawn(encode);
        // Drawing stays on this thread, since on the web a device cannot move to another.
        let drawn = draw();
        let grown = join(growing);
        let encoded = join(encoding);
        grown.and(drawn).and(encoded)
    })
}

fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
