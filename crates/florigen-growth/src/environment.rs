//! What a model's `?E` modules learn of the world, from the built-in environments or a program's own.

use std::fmt;
use std::sync::Arc;

use florigen_rewrite::HostFunction;
use florigen_turtle::{Pose, Scene, SkyGrid};
use glam::Vec3;
use rstar::RTree;

use crate::model::World;

/// One `?E` module, just before a step.
#[derive(Debug)]
#[non_exhaustive]
pub struct Query<'a> {
    /// Where the turtle is.
    pub position: Vec3,
    /// Which way it faces.
    pub heading: Vec3,
    /// The module's parameters from this environment's own position on, to read and to change.
    pub parameters: &'a mut [f32],
}

/// Something outside the plant that answers its `?E` modules.
pub trait Environment: Send + Sync {
    /// Answers every query of one step. Steps are derived again when the user scrubs, so the answers
    /// must depend on nothing but the arguments.
    fn respond(&self, step: u32, plant: &Scene, queries: &mut [Query<'_>]);
}

/// What a Rust program lends to the models that it loads.
#[derive(Clone, Default)]
pub struct Extensions {
    pub(crate) functions: Vec<HostFunction>,
    pub(crate) environments: Vec<(String, Arc<dyn Environment>)>,
}

impl Extensions {
    /// Lets models call `name(…)` with any arguments. Its result must depend on nothing else.
    pub fn add_function(&mut self, name: &str, function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) {
        self.functions.push(HostFunction { name: name.to_owned(), function: Arc::new(function) });
    }

    /// Lets models say `environment: "name"`.
    pub fn add_environment(&mut self, name: &str, environment: impl Environment + 'static) {
        self.environments.push((name.to_owned(), Arc::new(environment)));
    }
}

impl fmt::Debug for Extensions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let environments = self.environments.iter().map(|(name, own)| (name, Arc::as_ptr(own).cast::<()>()));
        f.debug_list().entries(&self.functions).entries(environments).finish()
    }
}

/// Equal if they lend the very same functions and environments.
impl PartialEq for Extensions {
    fn eq(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}

pub(crate) enum Sense {
    /// The distance to the nearest obstacle or wall of an enclosure; negative beyond it.
    Clearance,
    /// How many other `?E` modules lie within this distance.
    Crowding(f32),
    /// The share of the sky that the plant leaves open.
    Light,
    Own(Arc<dyn Environment>),
}

impl PartialEq for Sense {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Sense::Crowding(ours), Sense::Crowding(theirs)) => ours == theirs,
            (Sense::Own(ours), Sense::Own(theirs)) => Arc::ptr_eq(ours, theirs),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl World {
    pub fn needs_scene(&self) -> bool {
        self.senses.iter().any(|sense| matches!(sense, Sense::Light | Sense::Own(_)))
    }

    /// Whether a program's own environment is shown the scene, looks and all.
    pub fn shows_scene(&self) -> bool {
        self.senses.iter().any(|sense| matches!(sense, Sense::Own(_)))
    }
}

/// Counting stops here, or a pile of organs in one place would take quadratic time.
const MOST_NEIGHBOURS: usize = 1000;
const NO_OBSTACLE: f64 = 1e9;

pub(crate) fn answer<'a>(world: &World, step: u32, scene: &Scene, asked: impl Iterator<Item = (Pose, &'a mut [f32])>) {
    let query = |(pose, parameters): (Pose, _)| Query {
        position: pose.position.as_vec3(),
        heading: pose.heading().as_vec3(),
        parameters,
    };
    let mut queries: Vec<Query<'_>> =
        asked.map(query).filter(|query| query.position.length_squared().is_finite()).collect();
    let places: Vec<[f32; 3]> = queries.iter().map(|query| query.position.into()).collect();
    for sense in &world.senses {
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
            Sense::Light => {
                let grid = SkyGrid::around(scene.bounds.union(places.iter().map(|&place| Vec3::from(place)).collect()));
                let visibility = grid.visibility(scene);
                // From a cell higher, or an organ would stand in its own shade.
                each(&|at| grid.sample(&visibility, at + Vec3::Y * grid.cell));
            }
            Sense::Own(environment) => environment.respond(step, scene, &mut queries),
        }
        queries.iter_mut().for_each(|query| _ = query.parameters.split_off_first_mut());
    }
}
