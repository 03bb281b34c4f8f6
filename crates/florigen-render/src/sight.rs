//! What a pass can see, and how large. The finest levels of detail go only to what is both in sight and near.

use glam::{Mat4, Vec3, Vec4};

/// Each of those levels serves for parts up to this much larger than the one before.
const LEVEL_STEP: f32 = 3.0;
/// A pass takes coarser levels for everything rather than more triangles than this.
const MOST_TRIANGLES: usize = 3_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Sight {
    /// The four sides of the view, facing in.
    planes: [Vec4; 4],
    /// The row of the projection that gives a point's clip w.
    distance: Vec4,
    /// The size of a pixel where clip w is 1.
    pixel: f32,
}

impl Sight {
    pub fn new(clip_from_world: Mat4, pixel: f32) -> Self {
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_world.row(row));
        let planes = [w + x, w - x, w + y, w - y].map(|plane| plane / plane.truncate().length());
        Self { planes, distance: w, pixel }
    }

    /// The size of a pixel at a ball, if any of it is in sight.
    pub fn pixel_at(&self, centre: Vec3, radius: f32) -> Option<f32> {
        let centre = centre.extend(1.0);
        let is_in_sight = self.planes.iter().all(|plane| plane.dot(centre) > -radius);
        let depth = radius * self.distance.truncate().length();
        is_in_sight.then(|| self.pixel * (self.distance.dot(centre) - 0.5 * depth).max(0.1 * depth))
    }
}

/// Sorts parts into levels from 0 up. Each comes with how many times too large it is for level 0.
pub(crate) fn by_level<T, const LEVELS: usize>(
    parts: impl Iterator<Item = (T, f32)>,
    triangles: impl Fn(usize) -> usize,
) -> [Vec<T>; LEVELS] {
    let mut levels: [Vec<T>; LEVELS] = std::array::from_fn(|_| Vec::new());
    for (part, excess) in parts {
        levels[(excess.log(LEVEL_STEP).ceil() as usize).min(LEVELS - 1)].push(part);
    }
    for level in (1..LEVELS).rev() {
        if (0..=level).map(|level| levels[level].len() * triangles(level)).sum::<usize>() > MOST_TRIANGLES {
            let finest = std::mem::take(&mut levels[level]);
            levels[level - 1].extend(finest);
        }
    }
    levels
}
