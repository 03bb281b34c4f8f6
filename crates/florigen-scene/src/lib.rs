//! What a plant is at one time, with no trace of how it grew.
//!
//! A [`Scene`] has a [`Tree`] of nodes, which says what carries what. Its geometry hangs from those nodes: a [`Segment`]
//! for each stretch of stem, an [`Instance`] of a shared [`Shape`] for each organ, and a [`Mesh`] for the [`Tube`]s and
//! [`Sheet`]s that have forms of their own. [`Staging`] says how a model wants to be seen.
//!
//! `florigen-growth` makes scenes from a model. A program may also edit a scene, or make one:
//!
//! ```
//! use florigen_scene::{Scene, Segment};
//! use glam::Vec3;
//!
//! let mut scene = Scene::default();
//! scene.segments.push(Segment::new(Vec3::ZERO, Vec3::Y, [0.1, 0.08], 0, 0));
//! scene.segments.push(Segment::new(Vec3::Y, Vec3::new(0.3, 2.0, 0.0), [0.08, 0.05], 0, 1));
//!
//! let scene = scene.with_fitting_tree();
//! let [trunk, twig] = [0, 1].map(|position| scene.segments[position].node);
//! assert_eq!(scene.tree.node(twig).parent, trunk);
//! ```

#![warn(missing_docs)]

mod edited;
mod forms;
mod joining;
mod material;
mod mixture;
mod planting;
mod scene;
mod segment;
mod sheets;
mod sky;
mod staging;
mod sway;
mod tree;
mod wood;

pub use florigen_shapes::{Bounds, Mesh, Shape, Vertex};

pub use self::forms::{OrganForm, OrganMeshes};
pub use self::material::{Finish, Material, Texture, TextureMode};
pub use self::mixture::Mixture;
pub use self::planting::{PlantOffsets, Planting};
pub use self::scene::{Instance, Label, LineStyle, Scene};
pub use self::segment::{Girth, Segment, nearest_share};
pub use self::sheets::{Sheet, Tube};
pub use self::sky::Grid as SkyGrid;
pub use self::staging::{Backdrop, Classic, Framing, Lamp, Projection, Staging, Viewpoint};
pub use self::sway::{Anchor, BonePose, Flutter, Sway, Transform, Waves};
pub use self::tree::{Node, Tree};
pub use self::wood::Wood;
