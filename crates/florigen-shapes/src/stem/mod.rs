//! The surface of one segment of a stem, as a plain [`Cone`] or as part of a smooth axis, a [`WoodSurface`].
//!
//! Both are made of rings round an axis, so a place on either is a [`Ring`] and a share of a turn round it.
//!
//! ```text
//!        .-+-.       TipCentre, and Tip(1) at the rim of the flat top
//!       /     \      Tip(0), which is Side(1)
//!       |     |      Side(0.5)
//!       \     /      Base(0), which is Side(0)
//!        '-+-'       BaseCentre, and Base(1) at the rim of the flat bottom
//! ```

pub(crate) mod cone;
mod tessellation;
pub(crate) mod wood;

use glam::Vec3;

pub use self::cone::Cone;
pub use self::tessellation::Section;
pub use self::wood::{Swelling, WoodSurface};

/// One of the circles that make up the surface of a [`Cone`] or a [`WoodSurface`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ring {
    /// The centre of the flat face that closes the base.
    BaseCentre,
    /// On the rounded base, from 0 where it meets the side to 1 at the rim of the flat face.
    Base(f32),
    /// On the side, at a share of the way from the start to the end.
    Side(f32),
    /// On the dome at the end, from 0 where it meets the side to 1 at the rim of the flat face.
    Tip(f32),
    /// The centre of the flat face that closes the dome.
    TipCentre,
}

impl Ring {
    /// The share of the way along the axis at which it stands.
    pub fn along(self) -> f32 {
        match self {
            Ring::BaseCentre | Ring::Base(_) => 0.0,
            Ring::Side(along) => along,
            Ring::Tip(_) | Ring::TipCentre => 1.0,
        }
    }
}

/// A point of a stem's surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// Where it is.
    pub position: Vec3,
    /// The unit normal by which it is shaded, which points out of the stem.
    pub normal: Vec3,
}

/// Lengths are divided by no less than this, so that a stem without length or width has a finite surface.
const TINY: f32 = 1e-20;

/// The dome at one end of a stem: part of a spheroid, closed by a flat face.
struct Dome {
    centre: Vec3,
    /// The unit vector along the axis that points out of the stem.
    away: Vec3,
    /// From the centre to where the dome meets the side, at the angle that is asked for.
    spoke: Vec3,
    /// The side's normal at that place.
    side_normal: Vec3,
    /// The spheroid's radius along the axis.
    height: f32,
    /// The latitude of the flat face, in radians.
    latitude: f32,
    /// The share of the latitude by which normals lean over. If they leaned fully, a dark ring would show at each node.
    tilt: f32,
}

impl Dome {
    /// At a share of the way from the side to the rim of the flat face.
    fn point(&self, share: f32) -> SurfacePoint {
        let latitude = share * self.latitude;
        let tilt = self.tilt * latitude;
        SurfacePoint {
            position: self.centre + self.spoke * latitude.cos() + self.away * self.height * latitude.sin(),
            normal: (self.side_normal * tilt.cos() + self.away * tilt.sin()).normalize_or(self.away),
        }
    }

    fn face_centre(&self) -> SurfacePoint {
        SurfacePoint { position: self.centre + self.away * self.height * self.latitude.sin(), normal: self.away }
    }
}
