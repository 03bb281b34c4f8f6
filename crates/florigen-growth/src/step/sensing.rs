//! What a plant learns before a step: where its queries are, and what the world is like at each `?E`.

use std::sync::Arc;

use florigen_rewrite::{Halt, Run, State, Word};
use florigen_scene::Scene;
use florigen_syntax::Diagnostic;
use florigen_turtle::internal::{Builder, Nothing, Pose};
use glam::Vec3;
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
    let is_named = |name: &str| -> Vec<bool> {
        program.alphabet.symbols().map(|symbol| program.alphabet.name(symbol) == name).collect()
    };
    let [whole, mark, letter] = ["?E", "?", "E"].map(is_named);
    let symbols = &from.state.word.symbols;
    // Where modules are single letters, it is spelt with two.
    let asks = |&module: &usize| {
        let is_spelt = model.setup.conventions.spells_commands && module > 0 && mark[usize::from(symbols[module - 1])];
        (if is_spelt { &letter } else { &whole })[usize::from(symbols[module])]
    };
    let asking: Vec<usize> = (0..if model.world.senses.is_empty() { 0 } else { symbols.len() }).filter(asks).collect();
    let (mut stations, mut checkpoint): (Vec<Station>, _) =
        (asking.iter().copied().map(Station::at).collect(), from.clone());

    let walk = Walk { before_step: true, stations: &mut stations, ..Walk::of(model) };
    let needs_scene = program.reads_view || model.world.needs_scene();
    let is_seen = model.world.shows_scene();
    let attempt = || needs_scene.then(|| Divisible::new(model, from, None))??.draw(is_seen, run.limits, &run.cancel);
    let mut drawn = in_parts.make(attempt, &run.cancel)?;
    if needs_scene && drawn.is_none() {
        drawn = Some(walk.over(&mut checkpoint, run, Builder::new(&model.setup))?);
    } else {
        // A posture counts every limb.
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
        let all =
            symbols.iter().map(|&symbol| rest.split_off_mut(..program.alphabet.arity(symbol)).unwrap_or_default());
        let mut next_asking = asking.iter().peekable();
        let asked = all.enumerate().filter(|(module, _)| next_asking.next_if_eq(&module).is_some()).zip(&stations);
        ask_environments(
            &model.world,
            step,
            &scene,
            asked.map(|((_, parameters), station)| (station.pose, parameters)),
            &mut run.output.warnings,
        );
    }
    Ok(state)
}

fn ask_environments<'a>(
    world: &World,
    step: u32,
    scene: &Scene,
    asked: impl Iterator<Item = (Pose, &'a mut [f32])>,
    warnings: &mut Vec<Diagnostic>,
) {
    let query = |(pose, parameters): (Pose, _)| Query {
        position: world.rounding.map_or(pose.position.as_vec3(), |rounding| {
            Vec3::from_array([0, 1, 2].map(|axis| rounding[axis].map_or(0.0, |own| own.apply(pose.position[axis]))))
        }),
        heading: pose.heading().as_vec3(),
        parameters,
    };
    let mut queries: Vec<Query<'_>> =
        asked.map(query).filter(|query| query.position.length_squared().is_finite()).collect();
    let places: Vec<[f32; 3]> = queries.iter().map(|query| query.position.into()).collect();
    for (number, sense) in world.senses.iter().enumerate() {
        // The parameters after the last sense's own are its too.
        let reach = if number + 1 == world.senses.len() { usize::MAX } else { 1 };
        queries.retain(|query| !query.parameters.is_empty());
        let mut each = |value: &dyn Fn(Vec3) -> f32| {
            queries.iter_mut().for_each(|query| query.parameters[0] = value(query.position))
        };
        match sense {
            Sense::Clearance => each(&|at| {
                world.solids.iter().map(|solid| solid.distance(at.as_dvec3())).fold(NO_OBSTACLE, f64::min) as f32
            }),
            Sense::Crowding(radius) => {
                let index = RTree::bulk_load(places.clone());
                each(&|at| {
                    index.locate_within_distance(at.into(), radius * radius).skip(1).take(MOST_NEIGHBOURS).count()
                        as f32
                });
            }
            &Sense::Light(span) => {
                warnings.extend(light::answer(scene, &places, &mut queries).map(|warning| warning.at(span)))
            }
            &Sense::Rivals { radius, is_flat } => competition::rivals(&mut queries, radius, is_flat, reach),
            &Sense::Dominance { is_flat, by_vigour } => competition::dominance(&mut queries, is_flat, by_vigour, reach),
            Sense::Foliage(foliage) => competition::foliage(&mut queries, foliage, reach),
            Sense::Own(environment) => environment.respond(step, scene, &mut queries),
        }
        for query in queries.iter_mut() {
            _ = query.parameters.split_off_first_mut();
        }
    }
}
