//! Dividing a structure into parts that do not act on each other, and solving those on every core.
//!
//! A structure is a forest: each rod that is clamped in the world is the root of a tree. Trees act on each other only
//! where their organs touch, and those that do form an *island*, as in the physics engines of games. A cane that
//! hangs free rests after three iterations, where one that slides along the ground may need forty. Solved together,
//! every cane would take the forty.
//!
//! Which trees touch is known only once they rest, so it is first guessed and then checked:
//!
//! 1. Trees whose organs touch in the starting shape are joined.
//! 2. Each island that has changed is solved from the starting shape.
//! 3. Each organ is moved in a straight line from where it started to where it rests. If two of different islands
//!    meet on the way, those islands are joined, and step 2 is repeated.

use glam::DVec3;
use rayon::prelude::*;

use crate::balance::{Balance, Pose};
use crate::solve::{Conditions, Solution, solve_island};
use crate::structure::{Ball, Load, Rod, Structure};
use crate::sweep::{self, Sphere};

/// If islands still meet after so many rounds, all are joined, so that no more work is thrown away.
const MOST_ROUNDS: usize = 4;
/// Organs count as this much larger when islands are joined, since they do not really move in straight lines.
const CLEARANCE: f64 = 1.05;

/// The shape that [`solve`] has found.
pub struct Equilibrium {
    /// For each rod, the rotation vector from its base to its tip.
    pub bends: Vec<DVec3>,
    /// Where each rod starts, with the frame half way along it, whose y is its chord.
    pub chords: Vec<Pose>,
    /// Where each rod ends, and how it is turned there.
    pub tips: Vec<Pose>,
    /// If this is false, the shape is only the best that was found.
    pub is_at_rest: bool,
    /// How many iterations the slowest island took.
    pub iterations: u32,
    /// How hard the contacts had to be. A later, similar structure can start from it.
    pub hardness: f64,
}

/// Finds the stable shape that lies downhill from `bends`. `hardness` is that of an earlier [`Equilibrium`], if there
/// is one. `is_cancelled` is asked at each iteration.
pub fn solve(
    structure: &Structure,
    bends: Vec<DVec3>,
    hardness: Option<f64>,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Equilibrium {
    let conditions = Conditions::new(structure, hardness, is_cancelled);
    let start = Balance::placed(structure, bends);
    let mut islands = Islands::of_trees(structure);
    islands.join_where_organs_meet(structure, &start.tips, &start.tips);

    let mut bends = start.bends.clone();
    // Each solution is kept with the first rod of its island.
    let mut solutions: Vec<(usize, Solution)> = Vec::new();
    let mut round = 0;
    loop {
        let solve = |island: Island| {
            let starting_bends = island.rods.iter().map(|&rod| start.bends[rod]).collect();
            let (bends, solution) = solve_island(&island.structure, starting_bends, &conditions);
            (island.rods, bends, solution)
        };
        solutions.retain(|&(rod, _)| !islands.is_unsolved(rod));
        let solved: Vec<_> = islands.take_unsolved(structure).into_par_iter().map(solve).collect();
        for (rods, island_bends, solution) in solved {
            solutions.push((rods[0], solution));
            for (rod, bend) in rods.into_iter().zip(island_bends) {
                bends[rod] = bend;
            }
        }
        let end = Balance::placed(structure, bends);
        if is_cancelled() || !islands.join_where_organs_meet(structure, &start.tips, &end.tips) {
            let solutions = || solutions.iter().map(|(_, solution)| solution);
            return Equilibrium {
                bends: end.bends,
                chords: end.chords,
                tips: end.tips,
                is_at_rest: solutions().all(|solution| solution.is_at_rest),
                iterations: solutions().map(|solution| solution.iterations).max().unwrap_or(0),
                hardness: solutions().map(|solution| solution.hardness).fold(conditions.first_hardness, f64::max),
            };
        }
        bends = end.bends;
        round += 1;
        if round == MOST_ROUNDS {
            islands.join_all();
        }
    }
}

/// Some trees, as a structure of their own.
struct Island {
    structure: Structure,
    /// The number that each of its rods has in the whole.
    rods: Vec<usize>,
}

/// The island of each rod, as disjoint sets. An island is known by its first rod.
struct Islands {
    /// For each rod, an earlier one of its island, or itself if it is the first.
    links: Vec<usize>,
    /// For the first rod of each island, whether the island has yet to be solved.
    is_unsolved: Vec<bool>,
    count: usize,
}

impl Islands {
    fn of_trees(structure: &Structure) -> Self {
        let link = |(number, rod): (usize, &Rod)| rod.parent.map_or(number, |parent| parent as usize);
        Self {
            links: structure.rods.iter().enumerate().map(link).collect(),
            is_unsolved: vec![true; structure.rods.len()],
            count: structure.rods.iter().filter(|rod| rod.parent.is_none()).count(),
        }
    }

    fn first_rod(&mut self, mut rod: usize) -> usize {
        while self.links[rod] != rod {
            self.links[rod] = self.links[self.links[rod]];
            rod = self.links[rod];
        }
        rod
    }

    fn is_unsolved(&mut self, rod: usize) -> bool {
        let first = self.first_rod(rod);
        self.is_unsolved[first]
    }

    fn join(&mut self, rods: [usize; 2]) {
        let [a, b] = rods.map(|rod| self.first_rod(rod));
        if a != b {
            self.links[a.max(b)] = a.min(b);
            self.is_unsolved[a.min(b)] = true;
            self.count -= 1;
        }
    }

    fn join_all(&mut self) {
        for rod in 1..self.links.len() {
            self.join([0, rod]);
        }
    }

    /// Joins the islands whose organs meet on the way from one shape's tips to another's, and says whether any did.
    fn join_where_organs_meet(&mut self, structure: &Structure, from: &[Pose], to: &[Pose]) -> bool {
        let count_before = self.count;
        if count_before < 2 {
            return false;
        }
        let path = |ball: &Ball| Path { ball: *ball, from: ball.centre(from), to: ball.centre(to) };
        let paths: Vec<Path> = structure.balls.iter().filter(|ball| ball.is_organ).map(path).collect();
        let overlaps = sweep::overlaps(paths.iter().map(Path::bounding_sphere));
        if overlaps.is_truncated {
            self.join_all();
        }
        for [first, second] in overlaps.pairs {
            if paths[first].meets(&paths[second]) {
                self.join([first, second].map(|organ| paths[organ].ball.rod as usize));
            }
        }
        self.count < count_before
    }

    /// Cuts the islands that have yet to be solved out of the whole. From then on, they count as solved.
    fn take_unsolved(&mut self, whole: &Structure) -> Vec<Island> {
        let mut islands: Vec<Island> = Vec::new();
        // For each rod that is taken: its island's position in `islands`, and its own number there.
        let mut places: Vec<Option<(usize, u32)>> = Vec::with_capacity(whole.rods.len());
        for (number, rod) in whole.rods.iter().enumerate() {
            let first = self.first_rod(number);
            let position = if first < number {
                places[first].map(|(position, _)| position)
            } else {
                std::mem::take(&mut self.is_unsolved[first]).then(|| {
                    let structure = Structure { solids: whole.solids.clone(), ..Structure::default() };
                    islands.push(Island { structure, rods: Vec::new() });
                    islands.len() - 1
                })
            };
            let place = position.map(|position| {
                let island = &mut islands[position];
                let parent = rod.parent.and_then(|parent| places[parent as usize]).map(|(_, parent)| parent);
                island.structure.rods.push(Rod { parent, ..*rod });
                island.rods.push(number);
                (position, island.rods.len() as u32 - 1)
            });
            places.push(place);
        }
        for load in &whole.loads {
            if let Some((position, rod)) = places[load.rod as usize] {
                islands[position].structure.loads.push(Load { rod, ..*load });
            }
        }
        for balls in whole.balls.chunk_by(|a, b| a.rod == b.rod) {
            if let Some((position, rod)) = places[balls[0].rod as usize] {
                islands[position].structure.balls.extend(balls.iter().map(|ball| Ball { rod, ..*ball }));
            }
        }
        islands
    }
}

/// An organ that moves evenly along a straight line.
struct Path {
    ball: Ball,
    from: DVec3,
    to: DVec3,
}

impl Path {
    fn bounding_sphere(&self) -> Sphere {
        let radius = CLEARANCE * self.ball.radius + self.from.distance(self.to) / 2.0;
        Sphere { centre: self.from.midpoint(self.to), radius, rod: self.ball.rod }
    }

    /// Whether the two touch at the moment when they are nearest.
    fn meets(&self, other: &Path) -> bool {
        let apart = self.from - other.from;
        let change = self.to - other.to - apart;
        let nearest = (-apart.dot(change) / change.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (apart + change * nearest).length() < CLEARANCE * (self.ball.radius + other.ball.radius)
    }
}
