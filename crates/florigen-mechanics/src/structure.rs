//! What is to be brought to rest.

use glam::{DQuat, DVec3};

use crate::Solid;

/// A piece of an axis. Its own frame has y along it.
#[derive(Clone, Copy, Debug)]
pub struct Rod {
    /// An earlier rod, at whose tip this one is fixed; `None` clamps it in the world.
    pub parent: Option<u32>,
    /// Where its base lies, and how it is turned, in the frame of its parent's tip.
    pub offset: DVec3,
    pub attachment: DQuat,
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
    pub rod: u32,
    pub offset: DVec3,
    pub force: DVec3,
}

/// A sphere that a rod's tip carries, and that rests on things.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub rod: u32,
    pub offset: DVec3,
    pub radius: f64,
    /// Whether it pushes other such balls, as well as resting on solids.
    pub is_organ: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Structure {
    pub rods: Vec<Rod>,
    pub loads: Vec<Load>,
    pub balls: Vec<Ball>,
    pub solids: Vec<Solid>,
}

/// The paper's equation 24: a new layer is moulded on the bent rod, which then remembers part of the bend.
pub fn remember(rest: DVec3, bend: DVec3, rigidity: f64, added_rigidity: f64) -> DVec3 {
    (rest * rigidity + bend * added_rigidity) / (rigidity + added_rigidity)
}
