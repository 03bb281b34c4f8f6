//! Things that a plant cannot enter.

use glam::{DVec2, DVec3};

/// An obstacle, or the space outside an enclosure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Solid {
    /// Everything below this height.
    Ground(f64),
    /// A centre and a radius.
    Sphere(DVec3, f64),
    /// Two opposite corners.
    Box(DVec3, DVec3),
    /// The centre and the radius of each end.
    Cone([(DVec3, f64); 2]),
    /// Everything outside all of these.
    Outside(Vec<Solid>),
}

impl Solid {
    /// The distance from its surface: negative inside it.
    pub fn distance(&self, point: DVec3) -> f64 {
        match self {
            Solid::Ground(height) => point.y - height,
            Solid::Sphere(centre, radius) => point.distance(*centre) - radius,
            Solid::Box(a, b) => {
                let beyond = (point - a.midpoint(*b)).abs() - (*b - *a).abs() / 2.0;
                beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
            }
            Solid::Cone([(base, base_radius), (top, top_radius)]) => {
                // In the plane through the axis and the point, it is a trapezium.
                let axis = (*top - *base).normalize_or(DVec3::Y);
                let height = base.distance(*top);
                let at = DVec2::new((point - *base).reject_from_normalized(axis).length(), (point - *base).dot(axis));
                let outline = [
                    DVec2::ZERO,
                    DVec2::new(*base_radius, 0.0),
                    DVec2::new(*top_radius, height),
                    DVec2::new(0.0, height),
                ];
                let to_edge = |edge: &[DVec2]| {
                    let share = (at - edge[0]).dot(edge[1] - edge[0]) / edge[0].distance_squared(edge[1]).max(1e-30);
                    at.distance(edge[0].lerp(edge[1], share.clamp(0.0, 1.0)))
                };
                let is_inside =
                    (0.0..height).contains(&at.y) && (outline[2] - outline[1]).perp_dot(at - outline[1]) > 0.0;
                outline.windows(2).map(to_edge).fold(f64::INFINITY, f64::min) * if is_inside { -1.0 } else { 1.0 }
            }
            Solid::Outside(solids) => -solids.iter().map(|solid| solid.distance(point)).fold(f64::INFINITY, f64::min),
        }
    }

    /// The direction out of it, near a point; `scale` is the size of what touches it.
    pub(crate) fn normal(&self, point: DVec3, scale: f64) -> DVec3 {
        let slope =
            |axis: DVec3| self.distance(point + axis * 1e-4 * scale) - self.distance(point - axis * 1e-4 * scale);
        DVec3::from(DVec3::AXES.map(slope)).normalize_or(DVec3::Y)
    }
}
