//! The slicer and the adaptive quality together, on a simulated graphics card.

use std::collections::VecDeque;
use std::time::Duration;

use florigen_render::Quality;
use proptest::prelude::*;

use crate::painter::adaptive_quality::{AdaptiveQuality, Effort, TimeBudget};
use crate::painter::slicer::{Slice, Slicer};

const PIXELS_AT_5K: f32 = 5120.0 * 2880.0;

#[derive(Clone, Copy)]
struct Pass {
    samples: u64,
    /// The cost is counted in triangles.
    cost: f32,
}

/// The shadow map, the plant, and the filter that finishes it, in a 5K view.
fn passes(effort: Effort, triangles: usize) -> Vec<Pass> {
    let pixels = PIXELS_AT_5K * effort.resolution.powi(2);
    let drawn = triangles.min(effort.triangles) as f32;
    let shadows = Pass { samples: 2048 * 2048, cost: drawn };
    let plant = |samples: f32| Pass { samples: (samples * pixels) as u64, cost: drawn + 0.01 * samples * pixels };
    let finish = Pass { samples: pixels as u64, cost: 0.02 * pixels };
    match effort.quality {
        Quality::Draft => vec![plant(1.0)],
        Quality::Normal => vec![shadows, plant(4.0)],
        _ => vec![shadows, plant(4.0), finish],
    }
}

#[derive(Clone, Copy)]
struct Card {
    /// What it takes to touch a 5K pass of four samples a pixel. Other passes take in proportion to their size.
    overhead_millis: f32,
    triangle_nanos: f32,
}

impl Card {
    fn time(self, pass: Pass) -> Duration {
        let overhead_secs = 1e-3 * self.overhead_millis * pass.samples as f32 / (4.0 * PIXELS_AT_5K);
        Duration::from_secs_f32(overhead_secs + 1e-9 * self.triangle_nanos * pass.cost)
    }

    fn time_uncut(self, passes: &[Pass]) -> Duration {
        passes.iter().map(|&pass| self.time(pass)).sum()
    }

    /// Cuts a picture as a `Drawing` does, and gives the time of each slice.
    fn draw(self, slicer: &mut Slicer, passes: &[Pass]) -> Vec<Duration> {
        let mut left = VecDeque::from(passes.to_vec());
        let mut times = Vec::new();
        slicer.begin_picture();
        while !left.is_empty() {
            let mut room = slicer.allowance();
            let mut parts = Vec::new();
            let mut cuts_pass = false;
            while room > 0.0
                && let Some(pass) = left.pop_front()
            {
                cuts_pass = pass.cost > room;
                if cuts_pass {
                    left.push_front(Pass { cost: pass.cost - room, ..pass });
                }
                parts.push(Pass { cost: pass.cost.min(room), ..pass });
                room -= pass.cost;
            }
            let pass_sizes: Vec<u64> = parts.iter().map(|part| part.samples).collect();
            let cost = parts.iter().map(|part| part.cost).sum();
            let took = self.time_uncut(&parts);
            slicer.note(&Slice { pass_sizes: &pass_sizes, cuts_pass, cost, took });
            times.push(took);
        }
        times
    }

    /// The effort and the time of each of 200 moving pictures.
    fn turn_plant(self, triangles: usize, hertz: u32) -> Vec<(Effort, Duration)> {
        let mut slicer = Slicer::new(false);
        let mut adaptive = AdaptiveQuality::new(TimeBudget::card(Duration::from_secs(1) / hertz), None);
        let draw_one = |_| {
            let effort = adaptive.effort();
            let took = self.draw(&mut slicer, &passes(effort, triangles)).iter().sum();
            adaptive.note(took, triangles);
            (effort, took)
        };
        (0..200).map(draw_one).collect()
    }
}

const FULL_EFFORT: Effort = Effort { quality: Quality::High, resolution: 1.0, detail: 1.0, triangles: usize::MAX };

#[test]
fn a_card_that_can_show_high_quality_at_60_hertz_shows_it_on_any_faster_display() {
    // Uncut, the two pictures take 11.3 and 11.9 ms, which is more than a frame at 120 Hz and less than one at 60.
    let busy = (Card { overhead_millis: 3.0, triangle_nanos: 1.5 }, 2_000_000);
    let idle = (Card { overhead_millis: 8.0, triangle_nanos: 1.5 }, 1000);
    for (card, triangles) in [busy, idle] {
        for hertz in [60, 120, 144, 240] {
            let pictures = card.turn_plant(triangles, hertz);
            assert!(pictures.iter().all(|(effort, _)| effort.quality == Quality::High), "{triangles} at {hertz} Hz");
            let mean = pictures.iter().map(|(_, took)| *took).sum::<Duration>() / pictures.len() as u32;
            assert!(mean < Duration::from_secs(1) / 60, "{mean:?} for {triangles} at {hertz} Hz");
        }
    }
}

#[test]
fn a_card_that_cannot_reach_60_hertz_draws_less_until_it_does() {
    let card = Card { overhead_millis: 12.0, triangle_nanos: 2.0 };
    let pictures = card.turn_plant(3_000_000, 144);
    let (settled, _) = pictures[100];
    assert_eq!((settled.quality, settled.resolution), (Quality::Draft, 1.0));
    assert!(settled.triangles >= 3_000_000);
    assert!(pictures[100..].iter().all(|&(effort, took)| effort == settled && took < Duration::from_secs(1) / 60));
}

#[test]
fn a_probe_that_another_program_has_slowed_is_corrected() {
    let card = Card { overhead_millis: 0.1, triangle_nanos: 2.0 };
    let picture = passes(FULL_EFFORT, 50_000_000);
    let mut slicer = Slicer::new(false);
    Card { overhead_millis: 30.0, ..card }.draw(&mut slicer, &picture);
    for _ in 0..60 {
        card.draw(&mut slicer, &picture);
    }
    let last = card.draw(&mut slicer, &picture);
    assert!(last.iter().all(|took| *took < Duration::from_millis(8)), "{last:?}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn cutting_costs_little_and_slices_are_as_short_as_their_overhead_allows(
        overhead_millis in prop_oneof![Just(0f32), 0f32..25.0],
        triangle_nanos in 0.1f32..30.0,
        magnitude in 3f32..7.5,
    ) {
        let card = Card { overhead_millis, triangle_nanos };
        let picture = passes(FULL_EFFORT, 10f32.powf(magnitude) as usize);
        let mut slicer = Slicer::new(false);
        let pictures: Vec<Vec<Duration>> = (0..60).map(|_| card.draw(&mut slicer, &picture)).collect();
        let slices = pictures[10..].concat();

        let mean = slices.iter().sum::<Duration>() / 50;
        prop_assert!(mean.div_duration_f32(card.time_uncut(&picture)) < 1.4, "{mean:?}");
        // Three overheads of work, and a slice that touches all three passes pays less than one and a half.
        let longest_millis = 1e3 * slices.iter().max().unwrap().as_secs_f32();
        prop_assert!(longest_millis < 7.5 + 4.5 * overhead_millis, "{longest_millis}");
    }
}
