//! The net of fine veins between the main ones.

use glam::Vec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Network, Venation};

/// The blade expands by this factor from one round of sources to the next.
const EXPANSION: f32 = 1.5;
const USUAL_LOOPS: f32 = 0.85;
/// A source draws no vein from farther than so many times the room that it needs.
const RANGE: f32 = 2.4;

type Index = RTree<GeomWithData<[f32; 2], usize>>;

/// Sources need room, which is `coarsest` in the first round and `finest` in the last, measured in the grown blade.
pub(super) fn grow(blade: &Venation, coarsest: f32, finest: f32, network: &mut Network) {
    let rounds = (coarsest / finest).log(EXPANSION).round().min(8.0) as i32;
    let entry = |network: &Network, node: usize| GeomWithData::new(network.nodes[node].place.into(), node);
    let mut index = Index::bulk_load((0..network.nodes.len()).map(|node| entry(network, node)).collect());
    for room in (0..=rounds).rev().map(|round| 0.55 * finest * EXPANSION.powi(round)) {
        for source in scatter(blade, room, network) {
            let known = network.nodes.len();
            drain(source, room, blade.loops.unwrap_or(USUAL_LOOPS), &index, network);
            (known..network.nodes.len()).for_each(|node| index.insert(entry(network, node)));
        }
    }
}

/// Places in the blade, about `room` apart, in no order.
fn scatter(blade: &Venation, room: f32, network: &mut Network) -> Vec<Vec2> {
    let [low, high] = blade.frame();
    let cells = ((high - low) / room).ceil().as_uvec2().min(glam::UVec2::splat(400));
    let mut places = Vec::new();
    for cell in (0..cells.y).flat_map(|y| (0..cells.x).map(move |x| Vec2::new(x as f32, y as f32))) {
        let place = low + (cell + 0.5 + 0.5 * Vec2::new(network.jitter(), network.jitter())) * room;
        places.extend(blade.holds(place).then_some(place));
    }
    network.chance.shuffle(&mut places);
    places
}

/// Unless a vein has taken its room, a source draws the nearest, and perhaps the nearest on its far side too.
fn drain(source: Vec2, room: f32, loops: f32, index: &Index, network: &mut Network) {
    let nearby = index.nearest_neighbor_iter_with_distance_2(source.into());
    let mut nearby = nearby.map(|(entry, squared)| (entry.data, Vec2::from(*entry.geom()) - source, squared));
    let Some((nearest, offset, squared)) = nearby.next() else { return };
    if squared < room * room {
        return;
    }
    let drift = offset.perp() * 0.5 * network.jitter();
    let end = network.draw(nearest, source, drift);
    if network.chance.f32() < loops {
        let is_opposite = |other: Vec2| other.normalize_or_zero().dot(offset.normalize_or_zero()) < -0.5;
        let mut in_range = nearby.take_while(|&(_, _, other)| other < RANGE * RANGE * squared);
        if let Some((other, offset, _)) = in_range.find(|&(_, other, _)| is_opposite(other)) {
            let drift = offset.perp() * 0.5 * network.jitter();
            let other_end = network.draw(other, source, drift);
            network.loops.push([end, other_end]);
        }
    }
}
