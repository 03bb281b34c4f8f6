//! Following one module through a life: as the apex that it comes from, as itself, and as what it becomes.

use std::ops::{Range, RangeInclusive};

use florigen_rewrite::{Halt, Word};
use florigen_syntax::{Diagnostic, closest};
use florigen_turtle::internal::Nothing;

use super::Timeline;
use super::track::{Sphere, Track};
use crate::drawing::selection::Selection;
use crate::drawing::walk::{Station, Walk};
use crate::{Aim, Model};

const SIGHTINGS_PER_STEP: u32 = 4;
const MOST_SIGHTINGS: usize = 200;
/// A large plant is sighted less often, so that it has about this many modules in all.
const MOST_SIGHTED_MODULES: usize = 20_000_000;
const FEWEST_SIGHTINGS: usize = 12;
/// The radius for a module that never draws, such as an apex, as a share of the plant's size.
const USUAL_RADIUS: f32 = 0.1;

/// What stands for the module in the word of one step.
#[derive(Clone)]
enum Representative {
    Ancestor(usize),
    /// Itself, or all that it has become.
    Modules(Range<usize>),
    Gone,
}

/// A module, by its step and its place in that step's word.
#[derive(Clone, Copy)]
struct Found {
    step: u32,
    module: usize,
}

impl Timeline {
    /// A smooth path that keeps a module in view over some steps. The module is looked for at the step `near`, then
    /// before it, then after it. If the plant never has it, the error says what it has.
    pub fn track(&mut self, aim: &Aim, near: u32, steps: RangeInclusive<u32>) -> Result<Track, Halt> {
        // A plant that fails late can still be followed until then.
        let last = match (self.modules(*steps.end()), self.failure()) {
            (Err(Halt::Fault(_)), Some(&(failing @ 1.., _))) => failing - 1,
            (outcome, _) => outcome.map(|_| *steps.end())?,
        };
        let first = last.min(*steps.start());
        let found = self.find(aim, near.min(last), last)?;
        let representatives = self.representatives(found, first.min(found.step)..=last)?;
        let affordable = (MOST_SIGHTED_MODULES / self.modules(last)?.max(1)).clamp(FEWEST_SIGHTINGS, MOST_SIGHTINGS);
        let intervals = ((last - first).saturating_mul(SIGHTINGS_PER_STEP) as usize).clamp(1, affordable);
        let mut sightings: Vec<Sphere> = Vec::new();
        for index in 0..=intervals {
            let time = f64::from(first) + f64::from(last - first) * index as f64 / intervals as f64;
            let seen = self.sight(time, |step| representatives[(step - first.min(found.step)) as usize].clone())?;
            let left = sightings.last().map(|before| Sphere { radius: 0.0, ..*before });
            sightings.push(seen.or(left).unwrap_or_default());
        }
        let usual_radius = self.usual_radius(last.into())?;
        Ok(Track::through(&sightings, first.into()..=last.into(), usual_radius))
    }

    /// The sphere around a module at one time, or its place on the track if it draws nothing then.
    pub fn sphere_around(&mut self, aim: &Aim, time: f64) -> Result<Sphere, Halt> {
        let near = time.ceil() as u32;
        let length = self.model().derivation_length();
        let found = self.find(aim, near, length)?;
        let first = found.step.min(time as u32);
        let representatives = self.representatives(found, first..=near.max(found.step))?;
        match self.sight(time, |step| representatives[(step - first) as usize].clone())? {
            Some(seen) if seen.radius > 0.0 => Ok(seen),
            _ => Ok(self.track(aim, near, 0..=length.max(near))?.at(time)),
        }
    }

    fn usual_radius(&mut self, time: f64) -> Result<f32, Halt> {
        let size = self.scene(time)?.bounds.size().max_element();
        Ok(if size > 0.0 { USUAL_RADIUS * size } else { 1.0 })
    }

    fn find(&mut self, aim: &Aim, near: u32, last: u32) -> Result<Found, Halt> {
        let model = self.model().clone();
        if !model.kind().has_addressable_modules() {
            let fault = Diagnostic::error("a camera cannot follow one cell or triangle of a layer");
            return Err(fault.hint("give a shot a point, as in `target (0, 5, 0) distance 12`").into());
        }
        self.derivation.need_keys();
        let mut most = 0;
        let mut is_met = vec![false; model.program.alphabet.symbols().len()];
        for step in (0..=near).rev().chain(near + 1..=last) {
            let word = self.derivation.shown(step)?.state.word;
            let candidates = candidates(&model, &word, aim);
            let number = if let Aim::Numbered { number, .. } = aim { *number } else { 1 };
            if let Some(&module) = candidates.get(number.saturating_sub(1)) {
                return Ok(Found { step, module });
            }
            most = most.max(candidates.len());
            word.symbols.iter().for_each(|&symbol| is_met[usize::from(symbol)] = true);
        }
        Err(not_found(&model, aim, most, &is_met).into())
    }

    /// What stands for a module at each of `steps`, which include the one where it was found.
    fn representatives(&mut self, found: Found, steps: RangeInclusive<u32>) -> Result<Vec<Representative>, Halt> {
        let derivation = &mut self.derivation;
        let key = derivation.checkpoint(found.step)?.state.word.keys[found.module];
        let itself = |module: usize| Representative::Modules(module..module + 1);
        let mut representatives = vec![itself(found.module)];
        let mut module = found.module;
        let mut is_itself = true;
        for step in (*steps.start()..found.step).rev() {
            for link in derivation.links(step + 1)?.iter().rev() {
                let child = module;
                module = link.lineage.parent(child);
                // A bud that turns into a flower, and into nothing else, is that flower under another name.
                is_itself &= link.old.keys[module] == link.new.keys[child] || link.lineage.children(module).len() == 1;
            }
            representatives.push(if is_itself { itself(module) } else { Representative::Ancestor(module) });
        }
        representatives.reverse();
        let mut modules = found.module..found.module + 1;
        for step in found.step..*steps.end() {
            if !modules.is_empty() {
                let pair = [derivation.checkpoint(step)?, derivation.checkpoint(step + 1)?];
                modules = derivation.offspring(&pair)?.children(modules);
                let survivor = modules.clone().find(|&module| pair[1].state.word.keys[module] == key);
                modules = survivor.map_or(modules, |module| module..module + 1);
            }
            representatives.push(if modules.is_empty() {
                Representative::Gone
            } else {
                Representative::Modules(modules.clone())
            });
        }
        Ok(representatives)
    }

    /// The sphere around a module at a time, or `None` once it has gone.
    ///
    /// A part that is being shed is not followed down.
    fn sight(&mut self, time: f64, representative: impl Fn(u32) -> Representative) -> Result<Option<Sphere>, Halt> {
        let model = self.model().clone();
        let scene = self.scene(time)?;
        let drawn = self.drawn_at(time)?;
        let later = if drawn.len() > 1 { time as u32 + 1 } else { time as u32 };
        let mut places = Vec::new();
        let mut sources = 0..0;
        for ((mut checkpoint, _), step) in drawn.into_iter().zip([later, time as u32]) {
            let module = match representative(step) {
                Representative::Gone => return Ok(None),
                Representative::Ancestor(module) => module,
                Representative::Modules(modules) => {
                    if step == later {
                        let word = &checkpoint.state.word;
                        let mut load = Selection::of(&model, &checkpoint, modules.start, self.derivation.run())?;
                        // A module that has no form only marks a place, and stands for what grows from there.
                        let symbol = word.symbols[modules.start];
                        load.is_organ &= model.program.has_form(symbol) || model.commands.is_command(symbol);
                        let load = if modules.len() == 1 { load.with_load(&model, word) } else { modules.clone() };
                        sources = load.start as u32..load.end as u32;
                    }
                    modules.start
                }
            };
            if let Some(sphere) = Sphere::around(&scene, |source| sources.contains(&source)) {
                return Ok(Some(sphere));
            }
            let mut stations = [Station::at(module)];
            let walk = Walk { stations: &mut stations, ..Walk::of(&model) };
            walk.over(&mut checkpoint, &mut self.derivation.run(), Nothing)?;
            places.push(stations[0].pose.position.as_vec3());
        }
        let centre = places[places.len() - 1].lerp(places[0], time.fract() as f32);
        Ok(centre.is_finite().then_some(Sphere { centre, radius: 0.0 }))
    }
}

/// The places in a word of the modules that fit an aim, whatever its number.
fn candidates(model: &Model, word: &Word, aim: &Aim) -> Vec<usize> {
    let is_named = |module: usize, name: &str| model.program.alphabet.name(word.symbols[module]) == name;
    let fits = |&module: &usize| match aim {
        Aim::Numbered { name, .. } => is_named(module, name),
        Aim::Keyed { name, key } => {
            word.keys[module] == *key && name.as_ref().is_none_or(|name| is_named(module, name))
        }
    };
    (0..word.len()).filter(fits).collect()
}

/// `most` fitted the aim at one step, and `is_met` tells for each symbol whether any step had it.
fn not_found(model: &Model, aim: &Aim, most: usize, is_met: &[bool]) -> Diagnostic {
    let Aim::Numbered { name, number } = aim else {
        let fault = Diagnostic::error(format!("the plant never has the module {aim}"));
        return fault.hint("a key changes with the productions that lead to it; choose the module again");
    };
    if most > 0 {
        let fault = Diagnostic::error(format!("the plant never has {number} modules named `{name}`"));
        return fault.hint(format!("the most at one step is {most}"));
    }
    let alphabet = &model.program.alphabet;
    let mut names = model.organ_names();
    names.retain(|name| alphabet.symbols().any(|symbol| is_met[usize::from(symbol)] && alphabet.name(symbol) == name));
    let hint = match closest(name, names.iter().map(String::as_str)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("name a module of the word, before the homomorphism: {}", names.join(", ")),
    };
    Diagnostic::error(format!("the plant never has a module named `{name}`")).hint(hint)
}
