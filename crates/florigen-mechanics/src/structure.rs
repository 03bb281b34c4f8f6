//! What is to be brought to rest.

use glam::{DQuat, DVec3};

use crate::balance::Pose;
use crate::solid::Solid;

/// A stretch of an axis. Its frame has y along it.
#[derive(Clone, Copy, Debug)]
pub struct Rod {
    /// An earlier rod, at whose tip this one is fixed; `None` clamps it in the world.
    pub parent: Option<u32>,
    /// Where its base lies, in the frame of its parent's tip.
    pub offset: DVec3,
    /// How its base is turned, in that frame.
    pub attachment: DQuat,
    /// The distance from its base to its tip, which never changes.
    pub length: f64,
    /// The flexural rigidity EI about x and z, and the torsional rigidity GJ about y.
    pub rigidity: DVec3,
    /// The rotation vector from its base to its tip when it bears no load.
    pub rest: DVec3,
    /// Its weight, in the world's axes.
    pub weight: DVec3,
}

impl Rod {
    /// The moment for each radian of bend or twist.
    pub(crate) fn spring(&self) -> DVec3 {
        self.rigidity / self.length
    }
}

/// A force of fixed direction on a point that a rod's tip carries.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    /// The rod that carries it.
    pub rod: u32,
    /// Where it acts, in the frame of that rod's tip.
    pub offset: DVec3,
    /// The force, in the world's axes.
    pub force: DVec3,
}

/// A sphere that a rod's tip carries, and that rests on things.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    /// The rod that carries it.
    pub rod: u32,
    /// Its centre, in the frame of that rod's tip.
    pub offset: DVec3,
    /// Its radius.
    pub radius: f64,
    /// Whether it pushes other such balls, as well as resting on solids.
    pub is_organ: bool,
}

impl Ball {
    /// Where it is in the shape that has these tips.
    pub(crate) fn centre(&self, tips: &[Pose]) -> DVec3 {
        let tip = &tips[self.rod as usize];
        tip.position + tip.rotation * self.offset
    }
}

/// Rods, with what they carry and what they may rest on.
#[derive(Clone, Debug, Default)]
pub struct Structure {
    /// Each rod comes after its parent.
    pub rods: Vec<Rod>,
    /// The forces besides the rods' weights.
    pub loads: Vec<Load>,
    /// The only parts that touch anything. The search is quickest if those of one rod are listed together.
    pub balls: Vec<Ball>,
    /// What the balls cannot enter.
    pub solids: Vec<Solid>,
}

impl Structure {
    /// Adds a load. If the last one pulls the same rod in the same direction, the two become one at their centre of
    /// gravity, which does the same work: the petals of a flower then cost the solver no more than one.
    pub fn add_load(&mut self, load: Load) {
        let is_alike = |last: &&mut Load| {
            last.rod == load.rod && last.force.cross(load.force) == DVec3::ZERO && last.force.dot(load.force) > 0.0
        };
        match self.loads.last_mut().filter(is_alike) {
            Some(last) => {
                last.force += load.force;
                let share = load.force.dot(last.force) / last.force.length_squared();
                last.offset = last.offset.lerp(load.offset, share);
            }
            None => self.loads.push(load),
        }
    }

    pub(crate) fn mean_length(&self) -> f64 {
        self.rods.iter().map(|rod| rod.length).sum::<f64>() / self.rods.len() as f64
    }
}

/// The paper's equation 24: a new layer is moulded on the bent rod, which then remembers part of the bend.
pub fn remember(rest: DVec3, bend: DVec3, rigidity: f64, added_rigidity: f64) -> DVec3 {
    (rest * rigidity + bend * added_rigidity) / (rigidity + added_rigidity)
}
