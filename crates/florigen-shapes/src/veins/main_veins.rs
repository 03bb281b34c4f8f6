//! The veins that sources on the margin draw, while the blade is small.

use glam::Vec2;

use super::{Network, Pattern, Venation};

/// Flow along a vein that is there costs this share of a new one's. It is the cosine of the angle of branching.
const PATH_COST: f32 = 0.68;
/// A source stops a little inside the margin.
const REACH: f32 = 0.94;
const MOST_RIBS: u32 = 60;
const FRONT_STEPS: usize = 96;

pub(super) fn grow(blade: &Venation, pattern: Pattern, network: &mut Network) {
    let ribs = |usual: u32| blade.ribs.unwrap_or(usual).clamp(1, MOST_RIBS) as usize;
    let tip = Vec2::new(0.0, blade.margin.last().map_or(1.0, |tip| tip.y));
    match pattern {
        Pattern::Pinnate => {
            network.draw(0, tip, Vec2::ZERO);
            let is_lobed = !blade.lobes.is_empty() && blade.ribs.is_none();
            let sources = |stagger| if is_lobed { blade.lobes.clone() } else { along_margin(blade, ribs(7), stagger) };
            side_veins(network, [sources(0.0), sources(0.3)], !is_lobed && blade.loops != Some(0.0));
        }
        Pattern::Palmate => {
            network.draw(0, tip, Vec2::ZERO);
            let ends =
                if blade.lobes.is_empty() { along_margin(blade, ribs(5) / 2, -0.1) } else { blade.lobes.clone() };
            for end in ends.iter().flat_map(|&end| [end, mirrored(end)]) {
                network.draw(
                    0,
                    end * 0.98,
                    if blade.lobes.is_empty() { Vec2::Y * 0.3 * end.x.abs() } else { Vec2::ZERO },
                );
            }
            let count = 5 * ends.len() + 4;
            side_veins(network, [0.0, 0.3].map(|stagger| along_margin(blade, count, stagger)), false);
        }
        Pattern::Parallel => side_by_side(blade, ribs(9), network),
        Pattern::Fan => fan(blade, ribs(26), network),
    }
}

fn mirrored(point: Vec2) -> Vec2 {
    Vec2::new(-point.x, point.y)
}

/// Evenly spaced points on the margin. `stagger` moves them all on by a share of the space between two.
fn along_margin(blade: &Venation, count: usize, stagger: f32) -> Vec<Vec2> {
    let edges = || blade.margin.array_windows().map(|&[a, b]| (a, b, a.distance(b)));
    let space = edges().map(|edge| edge.2).sum::<f32>() / (count as f32 + 1.4);
    let at = |mut distance: f32| {
        edges().find_map(|(a, b, length)| {
            distance -= length;
            (distance < 0.0).then(|| b.lerp(a, -distance / length))
        })
    };
    (0..count).filter_map(|index| at(space * (index as f32 + 1.3 + stagger))).collect()
}

/// Each source draws a vein from the place on a rib that gives it the cheapest way to the base. With `arches`, each vein
/// then bends on to meet the next.
fn side_veins(network: &mut Network, [right, left]: [Vec<Vec2>; 2], arches: bool) {
    let ribs = network.nodes.len();
    for sources in [right, left.into_iter().map(mirrored).collect()] {
        let mut last_end: Option<usize> = None;
        for source in sources {
            let cost =
                |&node: &usize| network.nodes[node].place.distance(source) + PATH_COST * network.nodes[node].path;
            let root = (0..ribs).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
            let start = network.nodes[root].place;
            let first = network.nodes.len();
            let length = start.distance(source);
            let end = start.lerp(source, if arches { REACH - 0.08 } else { REACH });
            let along_rib = start.try_normalize().unwrap_or(Vec2::Y);
            let drift = along_rib * length * (0.36 + 0.1 * network.jitter());
            let end = network.draw(root, end, drift);
            if let Some(before) = last_end.replace(end).filter(|_| arches) {
                let meeting = first + (end - first) * 3 / 4;
                let from = network.nodes[before].place;
                let to = network.nodes[meeting].place;
                let bulge = 0.5 * from.distance(to).min(from.x.abs());
                let arch = network.draw(before, to, Vec2::X * -bulge * from.x.signum());
                network.loops.push([arch, meeting]);
            }
        }
    }
}

/// A blade that grows only at its base draws out each vein at a fixed share of its width.
fn side_by_side(blade: &Venation, ribs: usize, network: &mut Network) {
    let length = blade.frame()[1].y;
    let pieces = (length / network.step).ceil().min(400.0) as usize;
    for rib in 0..ribs {
        let share = (2.0 * (rib as f32 + 0.5) / ribs as f32 - 1.0) * REACH;
        let mut node = 0;
        for along in (1..pieces).map(|piece| length * piece as f32 / pieces as f32) {
            node = network.add(node, Vec2::new(share * blade.half_width(along), along));
        }
    }
}

/// A blade that grows at its far edge carries a row of sources there. Each vein's tip moves towards the middle of those
/// that are nearest to it, and forks when they spread too wide. A vein ends where it meets the margin.
fn fan(blade: &Venation, ribs: usize, network: &mut Network) {
    let [_, high] = blade.frame();
    let space = 2.0 * high.x / ribs as f32;
    // Each tip's share of the half-width, and its node while it still grows.
    let mut tips: Vec<(f32, Option<usize>)> = vec![(0.0, Some(0))];
    let mut half_width: f32 = 0.0;
    for step in 1..=FRONT_STEPS {
        let along = high.y * step as f32 / FRONT_STEPS as f32;
        // Beyond its widest, the veins go on spreading and the margin cuts them off.
        half_width = blade.half_width(along).max(half_width + 0.5 * high.x / FRONT_STEPS as f32);
        let widest = space * (0.35 + 1.2 * along / high.y);
        let border = |tip: usize, next: Option<usize>, edge: f32| {
            next.and_then(|next| tips.get(next)).map_or(edge, |next| next.0.midpoint(tips[tip].0))
        };
        let mut grown = Vec::new();
        for (tip, &(share, node)) in tips.iter().enumerate() {
            let low = border(tip, tip.checked_sub(1), -1.0);
            let high = border(tip, Some(tip + 1), 1.0);
            let forks = (high - low) * half_width > widest * (1.3 + 0.45 * network.jitter()) && tips.len() < 4 * ribs;
            let aims: &[f32] = if forks { &[0.25, 0.75] } else { &[0.5] };
            for aim in aims {
                let share = share + 0.3 * (low + (high - low) * aim - share);
                let place = Vec2::new(share * half_width, along);
                let is_inside = blade.holds(place) || along < 0.5 * blade.frame()[1].y;
                grown.push((share, node.filter(|_| is_inside).map(|node| network.add(node, place))));
            }
        }
        grown.sort_by(|a, b| a.0.total_cmp(&b.0));
        tips = grown;
    }
}
