//! What a plant is at one time, with no trace of how it grew.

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
mod tree;
mod wood;

pub use florigen_shapes::{Bounds, Mesh, Shape, Vertex};

pub use self::forms::{OrganMeshes, OwnForm};
pub use self::material::{Finish, Material, Texture, TextureMode};
pub use self::mixture::Mixture;
pub use self::planting::{PlantOffsets, Planting};
pub use self::scene::{Instance, Label, LineStyle, Scene};
pub use self::segment::{Girth, Segment, nearest_share};
pub use self::sheets::{Sheet, Tube};
pub use self::sky::Grid as SkyGrid;
pub use self::staging::{Backdrop, Classic, Framing, Lamp, Projection, Staging, Viewpoint};
pub use self::tree::{Node, Tree};
pub use self::wood::Wood;
