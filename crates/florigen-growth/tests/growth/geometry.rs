//! Measures of a scene's shape.

use florigen_growth::Scene;
use florigen_scene::{LineStyle, Segment};
use glam::Vec3;

pub struct Shape {
    segments: Vec<Segment>,
    triangles: Vec<[Vec3; 3]>,
}

pub fn triangle_area([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).cross(c - a).length() / 2.0
}

fn nearest_share(point: Vec3, a: Vec3, b: Vec3) -> f32 {
    ((point - a).dot(b - a) / a.distance_squared(b).max(1e-20)).clamp(0.0, 1.0)
}

impl Shape {
    pub fn of(scene: &Scene) -> Shape {
        let placed = scene
            .organs()
            .flat_map(|(shape, one)| shape.mesh.faces().map(|face| face.map(|p| one.position + one.axes * p)));
        let mut segments = scene.segments.clone();
        if scene.line_style == LineStyle::Pixel {
            segments.iter_mut().for_each(|segment| (segment.start_radius, segment.end_radius) = (1e-3, 1e-3));
        }
        Shape { segments, triangles: scene.mesh.faces().chain(placed).collect() }
    }

    /// A point on each piece, with the piece's area.
    fn pieces(&self) -> impl Iterator<Item = (Vec3, f32)> {
        let of_segment = |(i, s): (usize, &Segment)| {
            let t = (i as f32 * 0.618).fract();
            let side = (s.end - s.start).normalize_or(Vec3::Y).any_orthonormal_vector();
            let area = std::f32::consts::PI * (s.start_radius + s.end_radius) * s.start.distance(s.end);
            (s.start.lerp(s.end, t) + side * (s.start_radius + (s.end_radius - s.start_radius) * t), area)
        };
        let of_triangle = |&[a, b, c]: &[Vec3; 3]| ((a + b + c) / 3.0, triangle_area([a, b, c]));
        self.segments.iter().enumerate().map(of_segment).chain(self.triangles.iter().map(of_triangle))
    }

    pub fn area(&self) -> f32 {
        self.pieces().map(|(_, area)| f64::from(area)).sum::<f64>() as f32
    }

    /// Points spread evenly by area.
    fn samples(&self, count: usize) -> Vec<Vec3> {
        let interval = f64::from(self.area()) / count as f64;
        let mut passed = 0.0;
        let crosses_a_mark = |(_, area): &(Vec3, f32)| {
            let before = (passed / interval + 0.5).floor();
            passed += f64::from(*area);
            (passed / interval + 0.5).floor() > before
        };
        self.pieces().filter(crosses_a_mark).map(|(point, _)| point).collect()
    }

    fn distance_to(&self, point: Vec3) -> f32 {
        let mut best = f32::INFINITY;
        for s in &self.segments {
            let t = nearest_share(point, s.start, s.end);
            best =
                best.min(point.distance(s.start.lerp(s.end, t)) - s.start_radius - (s.end_radius - s.start_radius) * t);
        }
        for &[a, b, c] in &self.triangles {
            if point.distance_squared(point.clamp(a.min(b).min(c), a.max(b).max(c))) < best * best && best > 0.0 {
                let edges = [(a, b), (b, c), (c, a)];
                let normal = (b - a).cross(c - a).normalize_or_zero();
                let is_over = edges.iter().all(|&(p, q)| (q - p).cross(point - p).dot(normal) > 0.0);
                let to_edges = edges.map(|(p, q)| point.distance(p.lerp(q, nearest_share(point, p, q))));
                best = to_edges.into_iter().chain(is_over.then(|| (point - a).dot(normal).abs())).fold(best, f32::min);
            }
        }
        best.max(0.0)
    }

    /// The Hausdorff distance, over samples. A shape with next to no area has none.
    pub fn distance(&self, other: &Shape, least_area: f32) -> f32 {
        let one_way = |from: &Shape, to: &Shape| {
            let samples = if from.area() > least_area { from.samples(40) } else { Vec::new() };
            samples.into_iter().map(|point| to.distance_to(point)).fold(0.0, f32::max)
        };
        one_way(self, other).max(one_way(other, self))
    }
}

#[test]
fn the_normals_of_a_tiny_polygon_have_unit_length() {
    let scene = crate::drawn("axiom: &(20) /(30) @D(7e-12) {. f + . f + . f}");
    assert!(!scene.mesh.vertices.is_empty());
    scene.mesh.vertices.iter().for_each(|vertex| assert!((vertex.normal.length() - 1.0).abs() < 1e-6));
}
