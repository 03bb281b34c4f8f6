//! Drawing a large plant in parts, on every core.
//!
//! A finished branch leaves the turtle as it was. So to start in the middle of a word, a turtle need only read the
//! path from the root to there, skipping every branch that closes on the way:
//!
//! ```text
//! word      F [+F F] F [-F [+F] F] F
//!           └ part 1 ────┘ └ part 2 ┘
//! part 2    F ······ F [-F [+F] F] F      reads the path without drawing, then draws its own modules
//! ```
//!
//! Each part checks that its turtle starts exactly where the one before ended. If one does not, or faults, warns or
//! passes its share of a limit, the plant is drawn in order instead: the result is the same either way.

use std::ops::Range;

use florigen_blend::{Blend, Drawn, Extent, Kinship, Plan, Sketch};
use florigen_rewrite::{Cancel, Guide, Halt, Limits, Offspring, OrderedJoin, Output, Run, Survey, WordPart};
use florigen_scene::{Bounds, Scene};
use florigen_turtle::internal::{Bookmark, Builder, Canvas, Palette};

use super::colouring::Tints;
use super::descent::descents_of;
use super::walk::{Reading, Station, Walk};
use crate::Model;
use crate::checkpoint::Checkpoint;

/// The parts did not fit together, or could not all be drawn.
pub(crate) struct Failed;

/// Remembers a failure, after which another attempt would most likely be wasted too.
#[derive(Default)]
pub(crate) struct Attempts {
    has_failed: bool,
}

impl Attempts {
    /// `None` if the work must be done in order.
    pub fn make<T>(
        &mut self,
        attempt: impl FnOnce() -> Option<Result<T, Failed>>,
        cancel: &Cancel,
    ) -> Result<Option<T>, Halt> {
        let outcome = (!self.has_failed).then(attempt).flatten();
        if let Some(Err(Failed)) = outcome {
            cancel.check()?;
            self.has_failed = true;
        }
        Ok(outcome.and_then(Result::ok))
    }
}

/// A step, made ready for many turtles.
pub(crate) struct Divisible<'a> {
    model: &'a Model,
    checkpoint: &'a Checkpoint,
    tints: Option<&'a Tints>,
    survey: Survey<'a>,
}

/// What a turtle has made of a part.
struct Walked<C> {
    canvas: C,
    palette: Palette,
    /// At the start and the end of the part's own modules.
    bookmarks: [Bookmark; 2],
}

impl<'a> Divisible<'a> {
    pub fn new(model: &'a Model, checkpoint: &'a Checkpoint, tints: Option<&'a Tints>) -> Option<Self> {
        // The user's bends are taken up in order, so no branch can be skipped.
        let survey = checkpoint.bends.is_empty().then(|| Survey::new(&model.program, &checkpoint.state.word))??;
        Some(Self { model, checkpoint, tints, survey })
    }

    fn guide(&self) -> Guide<'a> {
        Guide::new(&self.model.program, &self.checkpoint.state.word)
    }

    /// `restart` is called on the canvas where the part's own modules start. The `stations` lie among those modules.
    fn walk<'s, C: Canvas>(
        &'s self,
        guide: &Guide<'_>,
        part: &WordPart,
        stations: &'s mut [Station],
        mut run: Run,
        canvas: C,
        restart: impl FnOnce(&mut C),
    ) -> Option<Walked<C>> {
        let Checkpoint { state, posture, .. } = self.checkpoint;
        let mut reading =
            Walk { tints: self.tints, stations, ..Walk::of(self.model) }.start(state.step(), &run, canvas);
        let mut reader = guide.reader(state, &mut run);
        let mut follow = |reading: &mut Reading<'s, 's, C>, path: &[Range<usize>]| {
            path.iter().try_for_each(|stretch| {
                let first = reader.skip(self.survey.position(stretch.start));
                if let Some(posture) = posture {
                    reading.take_limbs(posture, first);
                }
                reader.read(&state.word, stretch.end, reading).ok()
            })?;
            reading.turtle.bookmark()
        };
        let start = follow(&mut reading, &part.before)?;
        restart(reading.turtle.settled_canvas());
        let end = follow(&mut reading, std::slice::from_ref(&part.modules))?;
        reading.pass_stations(usize::MAX);
        follow(&mut reading, &part.after)?;
        reading.check().ok().filter(|()| run.output == Output::default())?;
        let (canvas, palette) = reading.turtle.finish();
        Some(Walked { canvas, palette, bookmarks: [start, end] })
    }

    /// `None` if it is not worth dividing. Unless it `is_seen`, polygons are left faceted. If it succeeds, the
    /// `stations` are filled in, as by a [`Walk`].
    pub fn draw(
        &self,
        is_seen: bool,
        stations: &mut [Station],
        limits: Limits,
        cancel: &Cancel,
    ) -> Option<Result<(Builder<'a>, Palette), Failed>> {
        let parts = self.survey.parts(|module| self.survey.drawn_before(module), false)?;
        let guide = self.guide();
        let setup = &self.model.setup;
        let draw = |number: usize| {
            let run = share(limits, cancel, parts.len());
            let part = &parts[number];
            let [first, end] = [part.modules.start, part.modules.end]
                .map(|module| stations.partition_point(|station| station.module < module));
            let mut passed = stations[first..end].to_vec();
            let mut walked = self.walk(&guide, part, &mut passed, run, Builder::new(setup), Builder::start_part)?;
            walked.canvas.measure();
            if is_seen {
                walked.canvas.smooth();
            }
            Some(((walked.canvas, walked.palette, passed), [walked.bookmarks]))
        };
        let whole = (Builder::new(setup), Palette::default(), Vec::with_capacity(stations.len()));
        let joined = in_order(parts.len(), whole, draw, |(whole, palette, passed), progress, drawn| {
            let (part, part_palette, part_stations) = drawn;
            let paints = palette.absorb(part_palette);
            let shared = whole.nodes_shared_with(&part);
            _ = whole.append(part, &shared, |paint| paints[paint as usize], progress);
            passed.extend(part_stations);
        });
        Some(joined.map(|(whole, palette, passed)| {
            stations.copy_from_slice(&passed);
            (whole, palette)
        }))
    }

    /// `None` if it is not worth dividing.
    pub fn extent(&self, limits: Limits, cancel: &Cancel) -> Option<Result<Bounds, Failed>> {
        let parts = self.survey.parts(|module| self.survey.drawn_before(module), false)?;
        let guide = self.guide();
        let measure = |number: usize| {
            let run = share(limits, cancel, parts.len());
            let walked = self.walk(&guide, &parts[number], &mut [], run, Extent::new(&self.model.setup), |_| {})?;
            Some((walked.canvas.bounds, [walked.bookmarks]))
        };
        Some(in_order(parts.len(), Bounds::default(), measure, |whole, _, part| *whole = whole.union(part)))
    }

    /// The blend from one step to the next; `None` if it is not worth dividing.
    pub fn blend(
        [old, new]: [&Self; 2],
        offspring: &Offspring,
        kinship: Kinship<'_>,
        limits: Limits,
        cancel: &Cancel,
    ) -> Option<Result<Blend, Failed>> {
        let cost =
            |parent| old.survey.drawn_before(parent).midpoint(new.survey.drawn_before(offspring.first_child(parent)));
        let parts = old.model.program.keeps_parts().then(|| old.survey.parts(cost, true))??;
        let guides = [old.guide(), new.guide()];
        let plan = |number: usize| {
            let part = &parts[number];
            let children = |parents: &Range<usize>| offspring.children(parents.clone());
            let [before, after] = [&part.before, &part.after].map(|path| path.iter().map(children).collect());
            let later = WordPart { before, modules: children(&part.modules), after };
            let sketch = |step: &Self, guide, part: &WordPart| {
                let nodes = step.survey.drawn_before(part.modules.end) - step.survey.drawn_before(part.modules.start);
                let sketch = Sketch::new(&step.model.setup, (nodes + nodes / 4).min(1 << 16) as usize);
                step.walk(guide, part, &mut [], share(limits, cancel, parts.len()), sketch, |_| {})
            };
            let [from, to] = [sketch(old, &guides[0], part)?, sketch(new, &guides[1], &later)?];
            let descents = part.stretches().flat_map(|parents| descents_of(offspring, parents));
            let plan = Plan::new([&from.canvas, &to.canvas], [part.modules.clone(), later.modules], descents, kinship);
            if plan.has_cargo {
                return None;
            }
            Some(((plan, [from.palette, to.palette]), [from.bookmarks, to.bookmarks]))
        };
        Some(in_order(parts.len(), Blend::default(), plan, |blend, _, (plan, palettes)| {
            blend.add(plan, palettes, &old.model.setup)
        }))
    }
}

/// One part's share of the limits: if no part passes its own, the whole does not.
fn share(mut limits: Limits, cancel: &Cancel, parts: usize) -> Run {
    limits.modules /= parts;
    limits.memory_bytes /= parts;
    limits.statements /= parts as u64;
    Run { limits, cancel: cancel.clone(), ..Run::default() }
}

/// Makes a piece of each part, and joins them to `whole` with the share of the parts so far.
fn in_order<W: Send, P: Send, const WALKS: usize>(
    parts: usize,
    whole: W,
    make: impl Fn(usize) -> Option<(P, [[Bookmark; 2]; WALKS])> + Sync,
    join: impl Fn(&mut W, f32, P) + Sync,
) -> Result<W, Failed> {
    let fit = |so_far: &mut Option<(W, Vec<Bookmark>)>, number: usize, made: Option<(P, [[Bookmark; 2]; WALKS])>| {
        *so_far = so_far.take().zip(made).and_then(|((mut whole, ends), (piece, bookmarks))| {
            let fits = ends.iter().zip(&bookmarks).all(|(end, [start, _])| end == start);
            fits.then(|| join(&mut whole, (number + 1) as f32 / parts as f32, piece))?;
            Some((whole, bookmarks.map(|[_, end]| end).into()))
        });
    };
    let joined = OrderedJoin::run(parts, parts - 1, Some((whole, Vec::new())), fit, |joiner| {
        while let Some(number) = joiner.take() {
            let made = make(number);
            if made.is_none() {
                joiner.stop();
            }
            joiner.hand_in(number, made);
        }
    });
    joined.flatten().map(|(whole, _)| whole).ok_or(Failed)
}

/// Roughly the box around a blend's scene.
pub(crate) fn measure(model: &Model, blend: &Blend, t: f32) -> Bounds {
    let measure = |number: usize| Some((blend.measure(number, &model.setup, t), []));
    in_order(blend.parts(), Bounds::default(), measure, |whole, _, part| *whole = whole.union(part)).unwrap_or_default()
}

/// A blend's scene, `t` of the way from the older step to the newer.
pub(crate) fn frame(model: &Model, blend: &Blend, t: f32) -> Scene {
    let setup = &model.setup;
    let draw = |number: usize| {
        let mut part = blend.draw(number, setup, t);
        part.builder.measure();
        part.builder.smooth();
        // The parts were seen to fit when they were planned.
        Some(((number, part), []))
    };
    let whole = match blend.parts() {
        1 => Ok(blend.draw(0, setup, t)),
        parts => in_order(parts, Drawn::new(setup), draw, |whole, progress, (number, part)| {
            blend.append(whole, number, part, progress)
        }),
    };
    whole.map(|whole| whole.builder.finish(blend.materials(setup, t))).unwrap_or_default()
}
