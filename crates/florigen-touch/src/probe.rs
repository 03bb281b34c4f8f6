//! A spherical cursor against a plant, with the forces of Hamon and others (2010), section 4.2.2.

use florigen_scene::{Bounds, LineStyle, Scene, nearest_share};
use glam::{Mat3, Vec3};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

/// Nearer than this to a body's centre, a force has no direction.
const EPSILON: f32 = 1e-6;
/// A flat organ counts as at least this thick, as a share of its length.
const LEAST_THICKNESS: f32 = 0.02;

#[derive(Clone, Copy, Debug)]
enum Geometry {
    Cylinder {
        ends: [Vec3; 2],
        radius: f32,
    },
    /// The columns of `axes` are unit vectors, and the last is the thinnest.
    Ellipsoid {
        centre: Vec3,
        axes: Mat3,
        radii: Vec3,
    },
    Sphere {
        centre: Vec3,
        radius: f32,
    },
}

#[derive(Clone, Copy, Debug)]
struct Body {
    geometry: Geometry,
    source: u32,
}

impl Body {
    /// A sphere if it is about as thick as it is long.
    fn filling(bounds: Bounds, axes: Mat3, position: Vec3, source: u32) -> Body {
        let mut sides =
            [0, 1, 2].map(|i| (bounds.size()[i] * axes.col(i).length() / 2.0, axes.col(i).normalize_or(Vec3::AXES[i])));
        sides.sort_by(|a, b| b.0.total_cmp(&a.0));
        let centre = position + axes * bounds.centre();
        let [(long, x), (wide, y), (thin, z)] = sides;
        let radii = Vec3::new(long, wide, thin).max(Vec3::splat(LEAST_THICKNESS * long + EPSILON));
        let geometry = match thin > 0.8 * long {
            true => Geometry::Sphere { centre, radius: radii.element_sum() / 3.0 },
            false => Geometry::Ellipsoid { centre, axes: Mat3::from_cols(x, y, z), radii },
        };
        Body { geometry, source }
    }

    /// The paper's point O, on the body's centre, axis or middle plane, and the body's thickness there.
    fn core(&self, point: Vec3) -> (Vec3, f32) {
        match self.geometry {
            Geometry::Sphere { centre, radius } => (centre, radius),
            Geometry::Cylinder { ends: [a, b], radius } => (a.lerp(b, nearest_share(a, b, point)), radius),
            Geometry::Ellipsoid { centre, axes, radii } => {
                let within = ((axes.transpose() * (point - centre)) / radii).truncate().clamp_length_max(1.0);
                (
                    centre + axes * (within.extend(0.0) * radii),
                    radii.z * (1.0 - within.length_squared()).max(0.0).sqrt(),
                )
            }
        }
    }
}

impl RTreeObject for Body {
    type Envelope = AABB<[f32; 3]>;

    fn envelope(&self) -> Self::Envelope {
        let (low, high, reach) = match self.geometry {
            Geometry::Cylinder { ends: [a, b], radius } => (a.min(b), a.max(b), radius),
            Geometry::Ellipsoid { centre, radii, .. } => (centre, centre, radii.x),
            Geometry::Sphere { centre, radius } => (centre, centre, radius),
        };
        AABB::from_corners((low - reach).into(), (high + reach).into())
    }
}

impl PointDistance for Body {
    fn distance_2(&self, point: &[f32; 3]) -> f32 {
        let (core, thickness) = self.core(Vec3::from(*point));
        (core.distance(Vec3::from(*point)) - thickness).max(0.0).powi(2)
    }
}

/// The cursor, and how strongly it is pulled and pushed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// The cursor's radius.
    pub radius: f32,
    /// The coefficient of the pull towards a body that it is clear of.
    pub attraction: f32,
    /// The coefficient of the push out of a body that it touches.
    pub repulsion: f32,
}

impl Probe {
    /// A cursor with both coefficients 1.
    pub fn new(radius: f32) -> Self {
        Self { radius, attraction: 1.0, repulsion: 1.0 }
    }
}

/// The cursor's relation to the nearest body.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Touch {
    /// The `source` of that body.
    pub source: u32,
    /// The nearest point of its centre, axis or middle plane.
    pub core: Vec3,
    /// Where the line from there to the cursor meets its surface.
    pub surface: Vec3,
    /// Whether the cursor overlaps it.
    pub is_touching: bool,
    /// Repulsive while touching and attractive otherwise, falling with the square of the distance from `core`.
    pub force: Vec3,
}

/// A plant as cylinders, spheres and ellipsoids. Build it when the scene changes, and share it with a haptic thread.
#[derive(Debug)]
pub struct Bodies(RTree<Body>);

impl Bodies {
    /// Segments become cylinders; organs, polygons and spans of tubes become spheres or ellipsoids.
    pub fn of(scene: &Scene) -> Bodies {
        let width = f32::from(scene.line_style != LineStyle::Pixel);
        let cylinder = |s: &florigen_scene::Segment| Body {
            geometry: Geometry::Cylinder {
                ends: [s.start, s.end],
                radius: width * s.start_radius.midpoint(s.end_radius),
            },
            source: s.source,
        };
        let mut bodies: Vec<Body> = scene.segments.iter().map(cylinder).collect();
        let meshes = scene.organ_meshes();
        for (number, (shape, placed)) in scene.shapes.iter().zip(&scene.instances).enumerate() {
            let shared = shape.mesh.bounds();
            bodies.extend(placed.iter().map(|one| {
                let bounds = if shape.is_pliant { meshes.of(number, one, 2).bounds() } else { shared };
                Body::filling(bounds, one.axes, one.position, one.source)
            }));
        }
        for part in scene.mesh.vertices.chunk_by(|a, b| a.source == b.source) {
            let origin = part[0].position;
            let normal = part[0].normal.normalize_or(Vec3::Z);
            let farthest = part
                .iter()
                .map(|vertex| vertex.position - origin)
                .max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
            let along = farthest
                .unwrap_or_default()
                .reject_from_normalized(normal)
                .normalize_or(normal.any_orthonormal_vector());
            let axes = Mat3::from_cols(along, normal.cross(along), normal);
            let bounds = part.iter().map(|vertex| axes.transpose() * (vertex.position - origin)).collect();
            bodies.push(Body::filling(bounds, axes, origin, part[0].source));
        }
        Bodies(RTree::bulk_load(bodies))
    }

    /// What a probe at `cursor` feels. It takes time logarithmic in the plant, so a 1 kHz loop can call it.
    pub fn touch(&self, probe: &Probe, cursor: Vec3) -> Option<Touch> {
        let (body, _) =
            self.0.nearest_neighbor_iter_with_distance_2(cursor.is_finite().then_some(cursor)?.into()).next()?;
        let (core, thickness) = body.core(cursor);
        let distance = cursor.distance(core);
        let outward = if distance > EPSILON { (cursor - core) / distance } else { Vec3::ZERO };
        let is_touching = distance < thickness + probe.radius;
        let force =
            outward * if is_touching { probe.repulsion } else { -probe.attraction } / distance.max(EPSILON).powi(2);
        Some(Touch { source: body.source, core, surface: core + outward * thickness, is_touching, force })
    }
}
