//! One pass of the turtle over a word, through the homomorphism.

use florigen_rewrite::{Cancel, Halt, Interpreter, Limits, Run, Symbol, Word, printf};
use florigen_turtle::internal::{Canvas, Palette, Pose, Turtle};
use glam::DQuat;

use super::colouring::Tints;
use crate::Model;
use crate::checkpoint::{Bend, Checkpoint, Posture};

const CHECK_INTERVAL: usize = 4096;

pub(crate) struct Walk<'a> {
    pub model: &'a Model,
    /// cpfg answers one more kind of query before a step than when it draws.
    pub before_step: bool,
    /// Whether the homomorphism's branches may be left out, since nothing is drawn.
    pub skips_branches: bool,
    pub tints: Option<&'a Tints>,
    /// Receives the interpreted word.
    pub copy: Option<&'a mut Word>,
    /// Receives the first command with a parameter that is not finite.
    pub culprit: Option<&'a mut Option<Culprit>>,
    /// Modules in rising order, each to be filled in with the turtle's state just before it.
    pub stations: &'a mut [Station],
}

pub(crate) struct Culprit {
    pub source: usize,
    pub production: Option<u32>,
    pub symbol: Symbol,
    pub value: f32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Station {
    pub module: usize,
    pub pose: Pose,
    pub is_in_figure: bool,
    pub letters_pending: usize,
}

impl Station {
    pub fn at(module: usize) -> Self {
        Self { module, ..Self::default() }
    }
}

impl<'a> Walk<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self {
            model,
            before_step: false,
            skips_branches: false,
            tints: None,
            copy: None,
            culprit: None,
            stations: &mut [],
        }
    }

    /// The canvas after the walk, and the materials that its paints refer to.
    pub fn over<C: Canvas>(self, checkpoint: &mut Checkpoint, run: &mut Run, canvas: C) -> Result<(C, Palette), Halt> {
        let program = &self.model.program;
        let Checkpoint { state, bends, posture, .. } = checkpoint;
        let mut reading = self.start(state.step(), run, canvas);
        reading.bends = bends;
        if let Some(posture) = posture {
            reading.take_limbs(posture, 0);
        }
        program.interpret(state, run, &mut reading)?;
        reading.pass_stations(usize::MAX);
        Ok(reading.turtle.finish())
    }

    /// A turtle at the root, with no bends or limbs.
    pub fn start<'b, C: Canvas>(self, step: u32, run: &Run, canvas: C) -> Reading<'b, 'a, C>
    where
        'a: 'b,
    {
        let model = self.model;
        let format = |text: usize, values: &[f32]| {
            printf(model.program.texts.get(text).map_or("", String::as_str), values.iter().map(|&value| value.into()))
        };
        let mut turtle = Turtle::new(&model.setup, &model.commands, Box::new(format), canvas);
        if let Some(tints) = self.tints {
            turtle.tint(&tints.materials, &tints.by_module);
        }
        let limits = run.limits;
        let cancel = run.cancel.clone();
        Reading { turtle, walk: self, bends: &[], turned: Vec::new(), next_stop: 0, modules: 0, step, limits, cancel }
    }
}

pub(crate) struct Reading<'a, 'w, C> {
    pub turtle: Turtle<'a, C>,
    walk: Walk<'w>,
    /// Those still to come.
    bends: &'a [Bend],
    /// The organs being turned: where each ends, and the rotation to take back there.
    turned: Vec<(usize, DQuat)>,
    /// The next source module that needs more than reading.
    next_stop: usize,
    modules: usize,
    step: u32,
    limits: Limits,
    cancel: Cancel,
}

impl<'a, 'w: 'a, C: Canvas> Reading<'a, 'w, C> {
    /// Gives the turtle the limbs of the modules from `first` on.
    pub fn take_limbs(&mut self, posture: &'a Posture, first: usize) {
        let first = posture.first_limb(first);
        self.turtle.limbs = &posture.limbs[first..];
        self.turtle.limb_tints = self.walk.tints.and_then(|tints| tints.by_limb.get(first..)).unwrap_or_default();
    }
}

impl<C: Canvas> Reading<'_, '_, C> {
    /// Fills in the stations up to a module, where the turtle is now.
    pub fn pass_stations(&mut self, source: usize) {
        while self.walk.stations.first().is_some_and(|station| station.module <= source)
            && let Some(station) = self.walk.stations.split_off_first_mut()
        {
            let pose = self.turtle.pose();
            let is_in_figure = self.turtle.is_in_figure();
            let letters_pending = self.turtle.letters_pending();
            *station = Station { module: station.module, pose, is_in_figure, letters_pending };
        }
    }

    #[cold]
    fn stop(&mut self, source: usize, production: Option<u32>, symbol: Symbol, parameters: &[f32]) {
        while let Some((_, rotation)) = self.turned.pop_if(|(end, _)| *end <= source) {
            self.turtle.turn(source as u32, rotation.inverse());
        }
        while let Some((bend, rest)) = self.bends.split_first().filter(|(bend, _)| bend.modules.start <= source) {
            self.bends = rest;
            if source < bend.modules.end || !bend.is_organ {
                let frame = self.turtle.pose().rotation;
                let rotation = frame * bend.rotation * frame.inverse();
                self.turtle.turn(source as u32, rotation);
                self.turned.extend(bend.is_organ.then_some((bend.modules.end, rotation)));
            }
        }
        self.pass_stations(source);
        if let Some(copy) = &mut self.walk.copy {
            copy.symbols.push(symbol);
            copy.parameters.extend(parameters);
            // A word has room for an age, which is not printed.
            copy.parameters.extend(self.walk.model.program.alphabet.has_age(symbol).then_some(0.0));
        }
        if let Some(culprit) = self.walk.culprit.as_mut().filter(|_| self.turtle.obeys(symbol))
            && let Some(&value) = parameters.iter().find(|value| !value.is_finite() || value.abs() > 1e14)
        {
            culprit.get_or_insert(Culprit { source, production, symbol, value });
        }
        let stops = [
            (self.walk.copy.is_some() || self.walk.culprit.is_some()).then_some(0),
            self.turned.last().map(|(end, _)| *end),
            self.bends.first().map(|bend| bend.modules.start),
            self.walk.stations.first().map(|station| station.module),
        ];
        self.next_stop = stops.into_iter().flatten().min().unwrap_or(usize::MAX);
    }

    #[cold]
    pub fn check(&self) -> Result<(), Halt> {
        self.cancel.check()?;
        let copied = self.walk.copy.as_ref().map_or(0, |copy| copy.bytes());
        self.limits.check(self.modules, self.turtle.bytes() + copied, self.step)
    }
}

impl<C: Canvas> Interpreter for Reading<'_, '_, C> {
    #[inline(always)]
    fn module(
        &mut self,
        source: usize,
        production: Option<u32>,
        symbol: Symbol,
        parameters: &[f32],
    ) -> Result<(), Halt> {
        if source >= self.next_stop {
            self.stop(source, production, symbol, parameters);
        }
        self.modules += 1;
        let may_be_large = self.turtle.read(source as u32, symbol, parameters);
        if may_be_large || self.modules.is_multiple_of(CHECK_INTERVAL) { self.check() } else { Ok(()) }
    }

    #[inline]
    fn may_answer(&self, symbol: Symbol) -> bool {
        self.turtle.may_answer(symbol)
    }

    fn answer(&mut self, symbol: Symbol, parameters: &mut [f32]) {
        self.turtle.answer(symbol, parameters, self.walk.before_step);
    }

    fn skips_branches(&self) -> bool {
        self.walk.skips_branches
    }

    fn skips_cut(&self) -> bool {
        self.walk.model.skips_cut
    }
}
