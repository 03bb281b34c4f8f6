//! Finding the spheres that overlap, by sweep and prune.
//!
//! The spheres are sorted along the axis on which they spread most, and each is compared only with those that start
//! before it ends. For some thousands of them, that is several times quicker than building a spatial index.

use glam::DVec3;

/// A pile of balls in one place would overlap in every pair, so each lists at most this many of the later ones.
const MOST_NEIGHBOURS: usize = 128;

/// The room that an organ may take.
pub(crate) struct Sphere {
    pub centre: DVec3,
    pub radius: f64,
    /// Organs on one rod cannot move apart, so they are never paired.
    pub rod: u32,
}

#[derive(Default)]
pub(crate) struct Overlaps {
    /// Positions in the list of spheres.
    pub pairs: Vec<[usize; 2]>,
    /// Whether some pairs may be missing, because of [`MOST_NEIGHBOURS`].
    pub is_truncated: bool,
}

struct Entry {
    /// The sphere's least coordinate on the axis of the sweep.
    start: f64,
    number: usize,
    sphere: Sphere,
}

/// A sphere whose centre is not finite overlaps nothing.
pub(crate) fn overlaps(spheres: impl Iterator<Item = Sphere>) -> Overlaps {
    let finite = spheres.enumerate().filter(|(_, sphere)| sphere.centre.is_finite());
    let mut entries: Vec<Entry> = finite.map(|(number, sphere)| Entry { start: 0.0, number, sphere }).collect();
    let mean = entries.iter().map(|entry| entry.sphere.centre).sum::<DVec3>() / entries.len() as f64;
    let axis = entries.iter().map(|entry| (entry.sphere.centre - mean).abs()).sum::<DVec3>().max_position();
    for entry in &mut entries {
        entry.start = entry.sphere.centre[axis] - entry.sphere.radius;
    }
    entries.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));

    let mut found = Overlaps::default();
    for (place, Entry { start, number, sphere }) in entries.iter().enumerate() {
        let end = start + 2.0 * sphere.radius;
        let abreast = entries[place + 1..].iter().take_while(|other| other.start < end);
        let mut near = abreast.filter(|other| sphere.meets(&other.sphere));
        found.pairs.extend(near.by_ref().take(MOST_NEIGHBOURS).map(|other| [*number, other.number]));
        found.is_truncated |= near.next().is_some();
    }
    found
}

impl Sphere {
    fn meets(&self, other: &Sphere) -> bool {
        self.centre.distance_squared(other.centre) < (self.radius + other.radius).powi(2) && self.rod != other.rod
    }
}
