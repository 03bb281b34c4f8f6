//! What a Rust program can lend to a model: functions, and an environment that answers its `?E` modules.

use std::fmt;
use std::sync::Arc;

use florigen_rewrite::HostFunction;
use florigen_scene::Scene;
use glam::Vec3;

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
        let environments =
            self.environments.iter().map(|(name, environment)| (name, Arc::as_ptr(environment).cast::<()>()));
        f.debug_list().entries(&self.functions).entries(environments).finish()
    }
}

/// Equal if they lend the very same functions and environments.
impl PartialEq for Extensions {
    fn eq(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}
