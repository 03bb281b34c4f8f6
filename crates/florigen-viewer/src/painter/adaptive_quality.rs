//! How much to draw while things move, judged by how long the last pictures took.
//!
//! Quality and resolution go down a ladder. On its lowest rung, the plant itself is made coarser. The way up is taken
//! only when even the worst case would still be comfortable, so the picture does not flicker between two rungs.

use std::time::Duration;

use florigen_render::{Picture, Quality};

use super::USUAL_DISPLAY_PERIOD;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Rung {
    quality: Quality,
    /// A share of the view's width and height.
    resolution: f32,
    /// See [`Picture::detail`](florigen_render::Picture::detail).
    detail: f32,
    /// A picture on this rung takes at most so many times as long as one on the next.
    step_down: f32,
}

const LADDER: [Rung; 8] = [
    Rung { quality: Quality::High, resolution: 1.0, detail: 1.0, step_down: 1.6 },
    Rung { quality: Quality::Normal, resolution: 1.0, detail: 1.0, step_down: 2.0 },
    Rung { quality: Quality::Normal, resolution: 0.7, detail: 1.0, step_down: 3.0 },
    Rung { quality: Quality::Draft, resolution: 1.0, detail: 1.0, step_down: 2.0 },
    Rung { quality: Quality::Draft, resolution: 0.7, detail: 1.0, step_down: 2.0 },
    Rung { quality: Quality::Draft, resolution: 0.5, detail: 1.0, step_down: 2.0 },
    Rung { quality: Quality::Draft, resolution: 0.5, detail: 0.4, step_down: 2.0 },
    Rung { quality: Quality::Draft, resolution: 0.5, detail: 0.15, step_down: 1.0 },
];
/// With fewer, a plant could not be recognised.
const FEWEST_TRIANGLES: usize = 24_000;
const TRIANGLE_STEP: f32 = 1.5;
/// One slow picture may be another program's doing, and a few quick ones an empty view.
const SLOW_PICTURES: u32 = 3;
const QUICK_PICTURES: u32 = 8;

/// The times to hold a picture to.
#[derive(Clone, Copy, Debug)]
pub(super) struct TimeBudget {
    /// Above this time, less is drawn.
    pub slowest: Duration,
    /// More is drawn if it would still be within this.
    comfortable: Duration,
    /// What is thought to fit before anything has been measured.
    triangles: usize,
    is_software: bool,
}

impl TimeBudget {
    /// 30 pictures a second, with time left for the same processor to put them on the screen.
    pub const SOFTWARE: TimeBudget = TimeBudget {
        slowest: Duration::from_millis(22),
        comfortable: Duration::from_millis(4),
        triangles: 100_000,
        is_software: true,
    };

    /// A faster display gets more pictures if the card can draw them, but no quality is given up for more than 60.
    pub fn card(display_period: Duration) -> TimeBudget {
        let period = display_period.max(USUAL_DISPLAY_PERIOD);
        let slowest = period.mul_f32(0.85);
        let comfortable = period.mul_f32(0.7);
        TimeBudget { slowest, comfortable, triangles: 20_000_000, is_software: false }
    }
}

/// What one picture is drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Effort {
    pub quality: Quality,
    pub resolution: f32,
    pub detail: f32,
    /// A plant with more is drawn coarsely.
    pub triangles: usize,
}

impl Effort {
    pub fn applied_to(self, ordered: &Picture) -> Picture {
        let mut picture = ordered.clone();
        picture.quality = self.quality;
        picture.detail = self.detail;
        picture.pixel_scale *= self.resolution;
        picture.size = picture.size.map(|side| (side as f32 * self.resolution).ceil() as u32);
        picture
    }
}

pub(super) struct AdaptiveQuality {
    /// `None` is automatic.
    pub chosen: Option<Quality>,
    pub budget: TimeBudget,
    ladder: Vec<Rung>,
    rung: usize,
    triangles: usize,
    /// The whole plant's triangles when the effort was last lowered.
    eased_for: usize,
    slow_pictures: u32,
    quick_pictures: u32,
}

impl AdaptiveQuality {
    pub fn new(mut budget: TimeBudget, chosen: Option<Quality>) -> Self {
        let mut ladder = LADDER.to_vec();
        if let Some(quality) = chosen {
            // The user prefers quality to rate, so only a plant that would stall the view is made coarse.
            ladder = vec![Rung { quality, resolution: 1.0, detail: 1.0, step_down: 1.0 }];
            budget.slowest = Duration::from_millis(1000);
            budget.comfortable = Duration::from_millis(500);
            budget.triangles *= 4;
        }
        let rung = if budget.is_software { ladder.len().saturating_sub(2) } else { 0 };
        Self {
            chosen,
            budget,
            ladder,
            rung,
            triangles: budget.triangles,
            eased_for: 0,
            slow_pictures: 0,
            quick_pictures: 0,
        }
    }

    pub fn effort(&self) -> Effort {
        let Rung { quality, resolution, detail, .. } = self.ladder[self.rung];
        Effort { quality, resolution, detail, triangles: self.triangles }
    }

    /// What was learnt from a far larger plant would leave this one needlessly coarse.
    pub fn suits(&self, triangles: usize) -> bool {
        triangles >= self.eased_for / 16
    }

    /// Whether a plant of so many triangles can be drawn with less effort still.
    pub fn can_ease(&self, triangles: usize) -> bool {
        self.rung + 1 < self.ladder.len() || triangles.min(self.triangles) > FEWEST_TRIANGLES
    }

    /// Takes note of a picture at the present effort, of a plant that has so many triangles when it is whole.
    pub fn note(&mut self, took: Duration, triangles: usize) {
        let is_coarse = triangles > self.triangles;
        let step_up = match self.rung.checked_sub(1) {
            _ if is_coarse => TRIANGLE_STEP,
            Some(above) => self.ladder[above].step_down,
            None => f32::INFINITY,
        };
        let excess = took.div_duration_f32(self.budget.slowest);
        let is_quick = took.div_duration_f32(self.budget.comfortable) * step_up < 1.0;
        self.slow_pictures = if excess > 1.0 { self.slow_pictures + 1 } else { 0 };
        self.quick_pictures = if is_quick { self.quick_pictures + 1 } else { 0 };
        if self.slow_pictures >= SLOW_PICTURES {
            self.ease(took, triangles);
        } else if self.quick_pictures >= QUICK_PICTURES {
            self.quick_pictures = 0;
            if is_coarse {
                self.triangles = (self.triangles as f32 * TRIANGLE_STEP) as usize;
            } else {
                self.rung -= 1;
            }
        }
    }

    /// Lowers the effort by enough for a picture that took, or would have taken, so long.
    pub fn ease(&mut self, took: Duration, triangles: usize) {
        self.slow_pictures = 0;
        self.eased_for = triangles;
        let mut excess = took.div_duration_f32(self.budget.slowest).max(1.01);
        while excess > 1.0 && self.rung + 1 < self.ladder.len() {
            excess /= self.ladder[self.rung].step_down;
            self.rung += 1;
        }
        if excess > 1.0 {
            let fewer = triangles.min(self.triangles) as f32 / (1.2 * excess).min(8.0);
            self.triangles = (fewer as usize).max(FEWEST_TRIANGLES);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// A device that takes so long for a view full of draft pixels, and for each triangle.
    fn time(effort: Effort, triangles: usize, view_millis: f32, triangle_nanos: f32) -> Duration {
        let (per_pixel, passes) = match effort.quality {
            Quality::Draft => (1.0, 1.0),
            Quality::Normal => (4.0, 2.0),
            _ => (6.0, 2.0),
        };
        let pixels = view_millis * per_pixel * effort.resolution.powi(2);
        Duration::from_secs_f32(1e-3 * pixels + 1e-9 * triangle_nanos * passes * triangles.min(effort.triangles) as f32)
    }

    #[test]
    fn a_slower_display_allows_more_quality_and_a_faster_one_than_60_hertz_no_less() {
        let settled = |hertz: u32| {
            let mut adaptive = AdaptiveQuality::new(TimeBudget::card(Duration::from_secs(1) / hertz), None);
            (0..50).for_each(|_| adaptive.note(time(adaptive.effort(), 1000, 3.0, 1.0), 1000));
            adaptive.effort().quality
        };
        // High takes 18 ms, and Normal 12.
        assert_eq!([30, 60, 144, 240].map(settled), [Quality::High, Quality::Normal, Quality::Normal, Quality::Normal]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_device_settles_on_one_effort_that_meets_the_budget(
            view_millis in 0.01f32..30.0,
            triangle_nanos in 0.1f32..250.0,
            magnitude in 1.0f32..7.5,
            is_software: bool,
        ) {
            let budget = if is_software { TimeBudget::SOFTWARE } else { TimeBudget::card(Duration::from_secs(1) / 60) };
            let mut adaptive = AdaptiveQuality::new(budget, None);
            let triangles = 10f32.powf(magnitude) as usize;
            let time = |effort| time(effort, triangles, view_millis, triangle_nanos);
            let mut draw = |_| {
                adaptive.note(time(adaptive.effort()), triangles);
                adaptive.effort()
            };
            let efforts: Vec<Effort> = (0..300).map(&mut draw).collect();
            prop_assert!(efforts[200..].iter().all(|effort| *effort == efforts[200]));
            prop_assert!(time(efforts[200]) <= budget.slowest && efforts[200].resolution >= 0.5);
        }
    }
}
