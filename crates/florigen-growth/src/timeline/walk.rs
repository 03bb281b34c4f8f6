//! One pass of the turtle over a word, through the homomorphism.

use florigen_rewrite::{Cancel, Halt, Interpreter, Limits, Run, State, Symbol, Word, printf};
use florigen_turtle::{Canvas, Material, Turtle};

use super::colouring::Tints;
use crate::Model;

const CHECK_INTERVAL: usize = 4096;

pub(super) struct Walk<'a> {
    pub model: &'a Model,
    /// cpfg answers one more kind of query before a step than when it draws.
    pub before_step: bool,
    pub tints: Option<&'a Tints>,
    /// Receives the interpreted word.
    pub copy: Option<&'a mut Word>,
    /// Receives the first command with a parameter that is not finite.
    pub culprit: Option<&'a mut Option<Culprit>>,
}

pub(super) struct Culprit {
    pub source: usize,
    pub production: Option<u32>,
    pub symbol: Symbol,
    pub value: f32,
}

impl<'a> Walk<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self { model, before_step: false, tints: None, copy: None, culprit: None }
    }

    /// The canvas after the walk, and the materials that its paints refer to.
    pub fn over<C: Canvas>(self, state: &mut State, run: &mut Run, canvas: C) -> Result<(C, Vec<Material>), Halt> {
        let model = self.model;
        let format = |text: usize, values: &[f32]| {
            printf(model.program.texts.get(text).map_or("", String::as_str), values.iter().map(|&value| value.into()))
        };
        let mut turtle = Turtle::new(&model.setup, &model.commands, &format, canvas);
        let paints: Option<Vec<u32>> = self.tints.map(|tints| {
            let of_tint: Vec<u32> = tints.materials.iter().map(|&material| turtle.add_material(material)).collect();
            tints.by_module.iter().map(|&tint| of_tint[usize::from(tint)]).collect()
        });
        turtle.tints = paints.as_deref();
        let is_observed = self.copy.is_some() || self.culprit.is_some();
        let (limits, cancel) = (run.limits, run.cancel.clone());
        let mut reading = Reading { turtle, walk: self, is_observed, modules: 0, step: state.step(), limits, cancel };
        model.program.interpret(state, run, &mut reading)?;
        Ok(reading.turtle.finish())
    }
}

struct Reading<'a, 'w, C> {
    turtle: Turtle<'a, C>,
    walk: Walk<'w>,
    is_observed: bool,
    modules: usize,
    step: u32,
    limits: Limits,
    cancel: Cancel,
}

impl<C: Canvas> Reading<'_, '_, C> {
    #[cold]
    fn observe(&mut self, source: usize, production: Option<u32>, symbol: Symbol, parameters: &[f32]) {
        if let Some(copy) = &mut self.walk.copy {
            copy.symbols.push(symbol);
            copy.parameters.extend(parameters);
        }
        if let Some(culprit) = self.walk.culprit.as_mut().filter(|_| self.turtle.obeys(symbol))
            && let Some(&value) = parameters.iter().find(|value| !value.is_finite() || value.abs() > 1e14)
        {
            culprit.get_or_insert(Culprit { source, production, symbol, value });
        }
    }

    #[cold]
    fn check(&self) -> Result<(), Halt> {
        self.cancel.check()?;
        let copied = self.walk.copy.as_ref().map_or(0, |copy| copy.bytes());
        self.limits.check(self.modules, self.turtle.bytes() + copied, self.step)
    }
}

impl<C: Canvas> Interpreter for Reading<'_, '_, C> {
    #[inline]
    fn module(
        &mut self,
        source: usize,
        production: Option<u32>,
        symbol: Symbol,
        parameters: &[f32],
    ) -> Result<(), Halt> {
        if self.is_observed {
            self.observe(source, production, symbol, parameters);
        }
        self.turtle.read(source as u32, symbol, parameters);
        self.modules += 1;
        // One strip of a tube can add thousands of vertices, so tubes are watched more closely.
        let interval = if self.turtle.is_in_tube() { 16 } else { CHECK_INTERVAL };
        if self.modules & (interval - 1) == 0 { self.check() } else { Ok(()) }
    }

    fn answer(&mut self, symbol: Symbol, parameters: &mut [f32]) {
        self.turtle.answer(symbol, parameters, self.walk.before_step);
    }

    fn skips_cut(&self) -> bool {
        self.walk.model.skips_cut
    }
}
