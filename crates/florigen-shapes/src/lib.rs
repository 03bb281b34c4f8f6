//! Blades, solids, patches and wood as surfaces, with their veins and bark.

mod bark;
mod blade;
mod bounds;
mod filling;
mod flat_mapping;
mod form;
mod framework;
mod lift;
mod making;
mod mesh;
mod patch;
mod relief;
mod ruffles;
mod shape;
mod solid;
mod source;
mod spline;
mod veins;

pub use self::bark::Bark;
pub use self::blade::{Blade, FlatBlade};
pub use self::bounds::Bounds;
pub use self::filling::Filler;
pub use self::flat_mapping::FlatMapping;
pub use self::form::{FlatPoint, Form};
pub use self::lift::{Ceiling, Lift};
pub use self::making::{DISC, SPHERE, Usage, blade, of_triangles, solid, sphere, standard};
use self::making::{disc, shape};
pub use self::mesh::{Mesh, Vertex};
pub use self::patch::{Mapping, Patch, Patches, surface};
pub use self::relief::Relief;
pub use self::shape::Shape;
pub use self::solid::Solid;
pub use self::source::{Pliant, Source};
pub use self::spline::smooth_curve;
pub use self::veins::{Network, Node, Pattern, Venation};
