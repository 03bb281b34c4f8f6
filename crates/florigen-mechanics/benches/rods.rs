//! The solver beside the paper's relaxation, on the same shrubs and to the same residual.

use std::time::Instant;

use florigen_mechanics::{Rod, Structure, relax, solve};
use glam::{DQuat, DVec3};

/// Axes of twenty rods that fork in two, with pipe-model girths. `gravity` 1 bends the twigs by some tens of degrees.
fn shrub(rods: u32, gravity: f64) -> Structure {
    let levels = (rods / 20).ilog2() + 1;
    let rod = |i: u32| {
        let axis = i / 20;
        let level = (axis + 1).ilog2() as i32;
        let area = 0.5f64.powi(level);
        let length = 0.05 * 0.7f64.powi(level);
        let fork = DQuat::from_rotation_y(1.3 + f64::from(axis % 2) * 3.0) * DQuat::from_rotation_x(0.5);
        Rod {
            parent: if i.is_multiple_of(20) { axis.checked_sub(1).map(|axis| axis / 2 * 20 + 19) } else { Some(i - 1) },
            offset: DVec3::ZERO,
            attachment: if i.is_multiple_of(20) { fork } else { DQuat::IDENTITY },
            length,
            rigidity: DVec3::new(1.0, 0.77, 1.0) * area * area,
            rest: DVec3::ZERO,
            weight: DVec3::NEG_Y * area * length * gravity / f64::from(levels),
        }
    };
    Structure { rods: (0..rods).map(rod).collect(), ..Structure::default() }
}

/// The result, and the least of three times in milliseconds.
fn timed<T>(work: impl Fn() -> T) -> (T, f64) {
    let once = |_| {
        let start = Instant::now();
        (work(), 1e3 * start.elapsed().as_secs_f64())
    };
    (0..3).map(once).min_by(|a, b| a.1.total_cmp(&b.1)).expect("three runs")
}

fn main() {
    println!("   rods  gravity   solver (iterations)   relaxation at its best rate (sweeps)   ratio   warm start");
    for (rods, gravity) in [1_000, 10_000, 100_000].into_iter().flat_map(|rods| [(rods, 1.0), (rods, 30.0)]) {
        let structure = shrub(rods, gravity);
        let straight = vec![DVec3::ZERO; rods as usize];
        let (solved, ours) = timed(|| solve(&structure, straight.clone(), None, &|| false));
        assert!(solved.is_at_rest);
        let heavier = shrub(rods, 1.03 * gravity);
        let (_, warm) = timed(|| solve(&heavier, solved.bends.clone(), None, &|| false));

        let sweeps = |rate: f64, most: u32| relax(&structure, rate, most).map(|(sweeps, _)| sweeps);
        // From slow to quick, until a rate does no better.
        let mut best = None;
        for rate in [0.08, 0.16, 0.3, 0.5, 0.7, 1.0] {
            match sweeps(rate, best.map_or(800, |(_, sweeps)| sweeps)) {
                Some(count) => best = Some((rate, count)),
                None => break,
            }
        }
        let theirs = best.map_or("no rate converges".to_owned(), |(rate, count)| {
            let start = Instant::now();
            sweeps(rate, count + 1);
            let time = 1e3 * start.elapsed().as_secs_f64();
            format!("{time:9.1} ms ({count:4}) at {rate:4} {:20.1}", time / ours)
        });
        println!("{rods:7} {gravity:8} {ours:9.1} ms ({:3})     {theirs} {warm:9.1} ms", solved.iterations);
    }
}
