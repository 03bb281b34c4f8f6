//! What a plant learns before a step: where its queries are, and what the world is like at each `?E`.

use std::sync::Arc;

use florigen_rewrite::{Halt, Run, State, Word};
use florigen_scene::Scene;
use florigen_syntax::Diagnostic;
use florigen_turtle::internal::{Builder, Nothing, Pose};
use glam::Vec3;
use rayon::prelude::*;
use rstar::RTree;

use super::{competition, light};
use crate::checkpoint::Checkpoint;
use crate::drawing::parts::{Attempts, Divisible};
use crate::drawing::walk::{Station, Walk};
use crate::model::{Sense, World};
use crate::{Model, Query};

/// Counting stops here, or a pile of organs in one place would take quadratic time.
const MOST_NEIGHBOURS: usize = 1000;
const NO_OBSTACLE: f64 = 1e9;
/// Fewer places than this are not worth handing to another core.
const PLACES_PER_TASK: usize = 256;

/// The state after the turtle and the environment have answered its queries.
pub(super) fn answer_queries(
    model: &Model,
    from: &Checkpoint,
    in_parts: &mut Attempts,
    run: &mut Run,
) -> Result<State, Halt> {
    let program = &model.program;
    if from.state.has_stopped() || !(program.has_queries || program.reads_view) {
        return Ok(from.state.clone());
    }
    let mut stations: Vec<Station> = sensor_modules(model, &from.state.word).into_iter().map(Station::at).collect();
    let mut checkpoint = from.clone();

    let needs_scene = program.reads_view || model.world.needs_scene();
    let is_seen = model.world.shows_scene();
    let attempt = || {
        let divisible = needs_scene.then(|| Divisible::new(model, from, None))??;
        divisible.draw(is_seen, &mut stations, run.limits, &run.cancel)
    };
    let mut drawn = in_parts.make(attempt, &run.cancel)?;
    let walk = Walk { before_step: true, stations: &mut stations, ..Walk::of(model) };
    if needs_scene && drawn.is_none() {
        drawn = Some(walk.over(&mut checkpoint, run, Builder::new(&model.setup))?);
    } else if drawn.is_none() || may_query_turtle(model) {
        // A posture lists its limbs in the order of drawing, so with one no branch can be skipped.
        Walk { skips_branches: from.posture.is_none(), ..walk }.over(&mut checkpoint, run, Nothing)?;
    }
    let finish = if is_seen { Builder::finish } else { Builder::finish_faceted };
    let scene = drawn.map(|(builder, palette)| finish(builder.with_stand_ins(), palette.materials)).unwrap_or_default();
    let mut state = checkpoint.state;
    let bounds = scene.turtle_bounds;
    let zoom = model.staging.viewpoint.zoom;
    state.set_view([bounds.min.x, bounds.max.x, bounds.min.y, bounds.max.y, bounds.min.z, bounds.max.z, zoom]);
    if !stations.is_empty() {
        let step = state.step();
        let Word { symbols, parameters, .. } = Arc::make_mut(&mut state.word);
        let mut rest = &mut parameters[..];
        let mut stations = stations.iter().peekable();
        let mut sensors = Vec::with_capacity(stations.len());
        for (module, &symbol) in symbols.iter().enumerate() {
            let parameters = rest.split_off_mut(..program.alphabet.arity(symbol)).unwrap_or_default();
            if let Some(station) = stations.next_if(|station| station.module == module) {
                sensors.extend(Sensor::new(&model.world, &station.pose, parameters));
            }
        }
        ask_senses(&model.world, step, &scene, &mut sensors, &mut run.output.warnings);
    }
    Ok(state)
}

/// Whether a model may have queries such as `?P`. The turtle writes their answers into the word, which it cannot do
/// while it draws in parts.
fn may_query_turtle(model: &Model) -> bool {
    let alphabet = &model.program.alphabet;
    let mut names = alphabet.symbols().map(|symbol| alphabet.name(symbol));
    model.setup.conventions.spells_commands || names.any(|name| name.starts_with('?') && name != "?E")
}

/// The positions of a word's `?E` modules, if the model has any sense to answer them.
fn sensor_modules(model: &Model, word: &Word) -> Vec<usize> {
    if model.world.senses.is_empty() {
        return Vec::new();
    }
    let alphabet = &model.program.alphabet;
    let is_named =
        |name: &str| -> Vec<bool> { alphabet.symbols().map(|symbol| alphabet.name(symbol) == name).collect() };
    let [is_whole, is_mark, is_letter] = ["?E", "?", "E"].map(is_named);
    let symbol = |module: usize| usize::from(word.symbols[module]);
    // Where modules are single letters, `?E` is spelt with two.
    let is_sensor = |&module: &usize| {
        let follows_mark = model.setup.conventions.spells_commands && module > 0 && is_mark[symbol(module - 1)];
        if follows_mark { is_letter[symbol(module)] } else { is_whole[symbol(module)] }
    };
    (0..word.len()).filter(is_sensor).collect()
}

/// A `?E` module.
struct Sensor<'a> {
    position: Vec3,
    heading: Vec3,
    parameters: &'a mut [f32],
}

impl<'a> Sensor<'a> {
    /// `None` if it is nowhere.
    fn new(world: &World, pose: &Pose, parameters: &'a mut [f32]) -> Option<Self> {
        let position = match world.rounding {
            None => pose.position.as_vec3(),
            Some(by_axis) => {
                [0, 1, 2].map(|axis| by_axis[axis].map_or(0.0, |rounding| rounding.apply(pose.position[axis]))).into()
            }
        };
        let heading = pose.heading().as_vec3();
        position.length_squared().is_finite().then_some(Self { position, heading, parameters })
    }

    /// What it asks of the sense with this number; `None` if it has no parameter for that one.
    fn query(&mut self, sense: usize) -> Option<Query<'_>> {
        let parameters = self.parameters.get_mut(sense..).filter(|parameters| !parameters.is_empty())?;
        Some(Query { position: self.position, heading: self.heading, parameters })
    }
}

/// What a sense has found at each sensor that asks it.
#[derive(Default)]
struct Measurement {
    values: Vec<f32>,
    warning: Option<Diagnostic>,
}

/// Each sense answers the parameter at its position in the list. Those that read no parameter are measured first, all
/// at once; the others may read what an earlier one has written, and so take turns.
fn ask_senses(world: &World, step: u32, scene: &Scene, sensors: &mut [Sensor<'_>], warnings: &mut Vec<Diagnostic>) {
    let measurements: Vec<Measurement> =
        (0..world.senses.len()).into_par_iter().map(|number| measure(world, number, scene, sensors)).collect();
    for (number, (sense, measurement)) in world.senses.iter().zip(measurements).enumerate() {
        // The last sense may also read all the parameters after its first.
        let reach = if number + 1 == world.senses.len() { usize::MAX } else { 1 };
        let mut queries: Vec<Query<'_>> = sensors.iter_mut().filter_map(|sensor| sensor.query(number)).collect();
        match sense {
            Sense::Clearance | Sense::Crowding(_) | Sense::Light(_) => {
                for (query, value) in queries.iter_mut().zip(measurement.values) {
                    query.parameters[0] = value;
                }
                warnings.extend(measurement.warning);
            }
            &Sense::Rivals { radius, is_flat } => competition::rivals(&mut queries, radius, is_flat, reach),
            &Sense::Dominance { is_flat, by_vigour } => competition::dominance(&mut queries, is_flat, by_vigour, reach),
            Sense::Foliage(foliage) => competition::foliage(&mut queries, foliage, reach),
            Sense::Host(environment) => environment.respond(step, scene, &mut queries),
        }
    }
}

/// It is empty for a sense that reads parameters.
fn measure(world: &World, number: usize, scene: &Scene, sensors: &[Sensor<'_>]) -> Measurement {
    let all_places = || sensors.iter().map(|sensor| sensor.position);
    let asking = sensors.iter().filter(|sensor| sensor.parameters.len() > number);
    let places: Vec<Vec3> = asking.map(|sensor| sensor.position).collect();
    match world.senses[number] {
        Sense::Clearance => {
            let clearance = |place: &Vec3| {
                world.solids.iter().map(|solid| solid.distance(place.as_dvec3())).fold(NO_OBSTACLE, f64::min) as f32
            };
            Measurement { values: places.iter().map(clearance).collect(), warning: None }
        }
        Sense::Crowding(radius) => {
            let index = RTree::bulk_load(all_places().map(<[f32; 3]>::from).collect());
            let others = |place: &Vec3| {
                let near = index.locate_within_distance(place.to_array(), radius * radius);
                near.skip(1).take(MOST_NEIGHBOURS).count() as f32
            };
            Measurement { values: places.par_iter().with_min_len(PLACES_PER_TASK).map(others).collect(), warning: None }
        }
        Sense::Light(span) => {
            let (values, warning) = light::measure(scene, all_places().collect(), &places);
            Measurement { values, warning: warning.map(|warning| warning.at(span)) }
        }
        Sense::Rivals { .. } | Sense::Dominance { .. } | Sense::Foliage(_) | Sense::Host(_) => Measurement::default(),
    }
}
