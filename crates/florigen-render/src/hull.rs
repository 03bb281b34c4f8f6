//! A few points that outline a plant, for framing it.

use std::sync::LazyLock;

use florigen_scene::{Bounds, LineStyle, Scene};
use glam::{Quat, Vec3};

const DIRECTIONS: usize = 128;

/// The six axes, then a spiral spread evenly over the sphere.
static AXES: LazyLock<[Vec3; DIRECTIONS]> = LazyLock::new(|| {
    std::array::from_fn(|i| {
        let Some(turn) = i.checked_sub(6) else { return Vec3::AXES[i / 2] * if i % 2 == 0 { 1.0 } else { -1.0 } };
        let height = 1.0 - (2 * turn + 1) as f32 / (DIRECTIONS - 6) as f32;
        Quat::from_rotation_y(turn as f32 * 2.399_963) * Vec3::new((1.0 - height * height).sqrt(), height, 0.0)
    })
});

/// The farthest point in each of many directions, over any number of scenes.
#[derive(Clone, Debug)]
pub struct Hull {
    reach: [f32; DIRECTIONS],
    points: [Vec3; DIRECTIONS],
    turtle_bounds: Bounds,
}

impl Default for Hull {
    fn default() -> Self {
        Self {
            reach: [f32::NEG_INFINITY; DIRECTIONS],
            points: [Vec3::ZERO; DIRECTIONS],
            turtle_bounds: Bounds::default(),
        }
    }
}

impl Hull {
    /// The hull of one scene.
    pub fn of(scene: &Scene) -> Hull {
        let mut hull = Hull::default();
        hull.add(scene);
        hull
    }

    /// Grows to hold another scene.
    pub fn add(&mut self, scene: &Scene) {
        let axes = [0, 1, 2].map(|axis| AXES.map(|direction| direction[axis]));
        let mut add = |point: Vec3, radius: f32, keeps: bool| {
            let reach = |i: usize| axes[0][i] * point.x + axes[1][i] * point.y + axes[2][i] * point.z + radius;
            let juts = (0..DIRECTIONS).fold(false, |juts, i| juts | (reach(i) > self.reach[i]));
            for i in (0..DIRECTIONS).take_while(|_| juts && keeps) {
                if reach(i) > self.reach[i] {
                    self.reach[i] = reach(i);
                    self.points[i] = point + AXES[i] * radius;
                }
            }
            juts
        };
        let width = f32::from(scene.line_style != LineStyle::Pixel);
        for segment in &scene.segments {
            add(segment.start, segment.start_radius * width, true);
            add(segment.end, segment.end_radius * width, true);
        }
        let loose = scene.mesh.vertices.iter().map(|vertex| vertex.position);
        loose.chain(scene.labels.iter().map(|label| label.position)).for_each(|point| _ = add(point, 0.0, true));
        let meshes = scene.organ_meshes();
        for (shape, instance) in scene.numbered_organs() {
            if add(instance.position, scene.shapes[shape].reach * instance.size(), false) {
                for vertex in &meshes.of(shape, instance, 1).vertices {
                    _ = add(instance.position + instance.axes * vertex.position, 0.0, true);
                }
            }
        }
        self.turtle_bounds = self.turtle_bounds.union(scene.turtle_bounds);
    }

    /// The box around it.
    pub fn bounds(&self) -> Bounds {
        self.points().collect()
    }

    /// Its corners.
    pub fn points(&self) -> impl Iterator<Item = Vec3> + Clone {
        self.points.iter().zip(&self.reach).filter(|(_, reach)| reach.is_finite()).map(|(&point, _)| point)
    }

    pub(crate) fn turtle_bounds(&self) -> Bounds {
        self.turtle_bounds
    }
}
