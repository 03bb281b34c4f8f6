//! The surfaces that a plant is made of: leaves and petals, buds and fruits, bicubic patches, and stems.
//!
//! Each surface is defined here once. Exports and picking use these definitions, and the renderer's shaders are tested
//! against them. The crate knows nothing of L-systems, and needs no graphics.
//!
//! | Surface | Described by | Becomes |
//! |---|---|---|
//! | A leaf or a petal | A [`Blade`], which a [`Form`] bends and a [`Lift`] presses | A [`Shape`], by [`blade()`] |
//! | A bud, a fruit or a corolla | A [`Solid`] | A [`Shape`], by [`solid()`] |
//! | A surface of cpfg's | Bicubic [`Patch`]es | A [`Shape`], by [`surface`] |
//! | A segment of a smooth stem | A [`WoodSurface`] | A [`Mesh`], by [`WoodSurface::tessellate`] |
//! | A plain segment | A [`Cone`] | Points, by [`Cone::point`] |
//!
//! A [`Shape`] is stored once and drawn many times. It holds a [`Mesh`], and can make others at any *level of detail*:
//! level 0 is its usual mesh, and each level has about twice as many rows as the one before. A shape's x axis points to
//! the turtle's left, y along its heading, and z along its up vector.
//!
//! Markings are images, called [`Relief`]s. A [`Venation`] grows a blade's veins, and [`Bark`] gives tiles for stems.
//!
//! ```
//! use florigen_shapes::{Blade, Cone, Mesh, Ring, Swelling, WoodSurface};
//! use glam::{Vec2, Vec3};
//!
//! // A leaf whose midrib arches through a quarter of a turn.
//! let mut leaf = Blade::default();
//! leaf.outline = vec![Vec2::ZERO, Vec2::new(0.4, 0.3), Vec2::new(1.0, 0.0)];
//! leaf.form.arch = 90.0;
//! let shape = florigen_shapes::blade("leaf", leaf, false);
//! assert!(shape.mesh.bounds().max.z > 0.6);
//!
//! // A trunk of radius 1, which is half as wide again at its foot.
//! let mut trunk = WoodSurface::straight(Cone::new(Vec3::ZERO, Vec3::Y * 10.0, [1.0, 1.0], 0.0));
//! trunk.swelling = Swelling::new(0.5, 0.0, 1.5, 0.0);
//! assert_eq!(trunk.point(Ring::Side(0.0), 0.0).position, Vec3::Z * 1.5);
//!
//! let mut mesh = Mesh::default();
//! trunk.tessellate(0.01, &mut mesh);
//! assert_eq!(mesh.triangles.len(), trunk.triangles(0.01));
//! ```

#![warn(missing_docs)]

mod bark;
mod blade;
mod bounds;
mod filling;
mod flat_mapping;
mod form;
mod framework;
mod lanes;
mod lift;
mod making;
mod mesh;
mod patch;
mod relief;
mod ruffles;
mod shader_constants;
mod shape;
mod solid;
mod source;
mod spline;
mod stem;
mod veins;

pub use self::bark::Bark;
pub use self::blade::{Blade, FlatBlade};
pub use self::bounds::Bounds;
pub use self::filling::Filler;
pub use self::flat_mapping::FlatMapping;
pub use self::form::{FlatPoint, Form, Unbending};
pub use self::lanes::FourPoints;
pub use self::lift::{Ceiling, Lift};
pub use self::making::{DISC, SPHERE, blade, of_triangles, solid, sphere, standard};
use self::making::{disc, shape};
pub use self::mesh::{Mesh, Vertex};
use self::patch::Patches;
pub use self::patch::{Mapping, Patch, surface};
pub use self::relief::Relief;
pub use self::shader_constants::SHADER_CONSTANTS;
pub use self::shape::Shape;
pub use self::solid::Solid;
pub use self::source::Pliant;
use self::source::Source;
pub use self::spline::smooth_curve;
pub use self::stem::{Cone, Ring, Section, SurfacePoint, Swelling, WoodSurface};
pub use self::veins::{Network, Node, Pattern, Venation};
