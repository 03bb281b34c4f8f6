//! Which time each frame of a film shows.

use florigen_growth::{Diagnostic, Stage};

use crate::ranges;

/// A pause in the growth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linger {
    /// The time at which the plant stands still, in steps.
    pub time: f64,
    /// How long it stands still.
    pub seconds: f64,
}

/// Which time each frame of a film shows. Times are in steps of the plant's growth, and seconds are those of the film.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The time of the first frame.
    pub from: f64,
    /// The time at which the growth ends, which may be the earlier one.
    pub to: f64,
    /// How long the growth takes, one way and without its pauses.
    pub seconds: f64,
    /// How much longer the last time is shown.
    pub hold_seconds: f64,
    /// Frames a second.
    pub fps: u16,
    /// Whether it starts from rest and comes to rest.
    pub eases: bool,
    /// Whether it runs back after the hold, to just before its first frame.
    pub bounces: bool,
    /// Pauses, in any order. Those outside the film's times have no effect.
    pub lingers: Vec<Linger>,
}

impl Timing {
    /// Growth at an even pace, with no pause.
    pub fn even(from: f64, to: f64, seconds: f64, fps: u16) -> Self {
        Self { from, to, seconds, hold_seconds: 0.0, fps, eases: false, bounces: false, lingers: Vec::new() }
    }

    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        ranges::require("from", self.from, ranges::NOT_NEGATIVE)?;
        ranges::require("to", self.to, ranges::NOT_NEGATIVE)?;
        ranges::require("seconds", self.seconds, ranges::POSITIVE)?;
        ranges::require("hold_seconds", self.hold_seconds, ranges::NOT_NEGATIVE)?;
        ranges::require("fps", self.fps, 1.0..=u16::MAX.into())?;
        self.lingers.iter().try_for_each(|linger| ranges::require("seconds", linger.seconds, ranges::NOT_NEGATIVE))
    }

    /// Adds a pause at a stage, which is named by its label or by the number of a step within the film. `stages` are
    /// those from [`Timeline::stages`](florigen_growth::Timeline::stages).
    pub fn linger_on(&mut self, name: &str, seconds: f64, stages: &[Stage]) -> Result<(), Diagnostic> {
        let covered = || stages.iter().filter(|stage| self.covers(stage.step.into()));
        let is_meant = |stage: &&Stage| {
            let short_label = stage.label.trim_start_matches("first ");
            name.eq_ignore_ascii_case(&stage.label) || name.eq_ignore_ascii_case(short_label)
        };
        let named = covered().find(is_meant).map(|stage| stage.step.into());
        let Some(time) = named.or(name.parse().ok()).filter(|&time| self.covers(time)) else {
            let labels: String = covered().map(|stage| format!(", or '{}'", stage.label)).collect();
            let fault = Diagnostic::error(format!("the film has no stage or step `{name}` to linger on"));
            return Err(fault.hint(format!("give a step from {} to {}{labels}", self.from, self.to)));
        };
        self.lingers.push(Linger { time, seconds });
        Ok(())
    }

    /// Whether the film passes through a time.
    pub fn covers(&self, time: f64) -> bool {
        (self.from.min(self.to)..=self.from.max(self.to)).contains(&time)
    }

    /// The pauses within the film, in the order that it meets them.
    fn pauses(&self) -> Vec<Linger> {
        let mut pauses: Vec<Linger> = self.lingers.iter().copied().filter(|pause| self.covers(pause.time)).collect();
        pauses.sort_by(|a, b| (a.time - self.from).abs().total_cmp(&(b.time - self.from).abs()));
        pauses
    }

    fn one_way_seconds(&self) -> f64 {
        self.seconds + self.pauses().iter().map(|pause| pause.seconds).sum::<f64>()
    }

    fn frames_in(&self, seconds: f64) -> u32 {
        (seconds * f64::from(self.fps)).round() as u32
    }

    /// The number of frames before the hold.
    pub fn growing_frames(&self) -> u32 {
        self.frames_in(self.one_way_seconds()).max(1)
    }

    /// The number of frames in the whole film.
    pub fn total_frames(&self) -> u32 {
        let back = if self.bounces { self.growing_frames().saturating_sub(2) } else { 0 };
        self.growing_frames().saturating_add(self.frames_in(self.hold_seconds)).saturating_add(back)
    }

    /// The length of the whole film.
    pub fn total_seconds(&self) -> f64 {
        f64::from(self.total_frames()) / f64::from(self.fps)
    }

    /// Whether each growing frame is as far from the one before.
    pub(crate) fn is_even(&self) -> bool {
        !self.eases && self.pauses().is_empty()
    }

    /// The frame on the way out that shows the same time. In the hold it lies beyond the last growing one.
    fn outward(&self, frame: f64) -> f64 {
        let end = 2.0 * f64::from(self.growing_frames() - 1) + f64::from(self.frames_in(self.hold_seconds));
        if self.bounces { frame.min(end - frame) } else { frame }
    }

    /// Whether the time shown changes on both sides of a frame.
    pub(crate) fn is_under_way(&self, frame: u32) -> bool {
        (1.0..f64::from(self.growing_frames() - 1)).contains(&self.outward(frame.into()))
    }

    /// The time that a frame shows. The first frame shows `from`, and the last growing one `to`.
    pub fn time(&self, frame: f64) -> f64 {
        let frame = self.outward(frame);
        let last = f64::from(self.growing_frames() - 1);
        if frame >= last || self.from == self.to {
            return self.to;
        }
        let mut clock = frame.max(0.0) / last * self.one_way_seconds();
        let stops = self.pauses().into_iter().map(|pause| (pause, true));
        let mut start = self.from;
        let mut starts_at_rest = self.eases;
        for (stop, ends_at_rest) in stops.chain([(Linger { time: self.to, seconds: 0.0 }, self.eases)]) {
            let leg_seconds = self.seconds * (stop.time - start) / (self.to - self.from);
            if clock < leg_seconds {
                let time = start + (stop.time - start) * eased(clock / leg_seconds, [starts_at_rest, ends_at_rest]);
                return if (time - time.round()).abs() < 1e-9 { time.round() } else { time };
            }
            clock -= leg_seconds + stop.seconds;
            if clock < 0.0 {
                return stop.time;
            }
            start = stop.time;
            starts_at_rest = true;
        }
        self.to
    }

    /// The first frame that has reached a time.
    pub fn frame_at(&self, time: f64) -> u32 {
        let is_before = |frame: u32| (time - self.time(frame.into())) * (self.to - self.from) > 0.0;
        let mut low = 0;
        let mut high = self.growing_frames() - 1;
        while low < high {
            let middle = low.midpoint(high);
            if is_before(middle) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}

/// A cubic from 0 to 1, whose slope at each end is 0 if it is at rest there, and else 1.
fn eased(share: f64, at_rest: [bool; 2]) -> f64 {
    let [start, end] = at_rest.map(f64::from);
    share + share * (1.0 - share) * (end * share - start * (1.0 - share))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PLAIN: Timing = Timing {
        from: 2.0,
        to: 12.0,
        seconds: 2.1,
        hold_seconds: 0.0,
        fps: 10,
        eases: false,
        bounces: false,
        lingers: Vec::new(),
    };

    fn times(timing: &Timing) -> Vec<f64> {
        (0..timing.total_frames()).map(|frame| timing.time(frame.into())).collect()
    }

    #[test]
    fn easing_is_the_smoothstep() {
        let times = times(&Timing { eases: true, ..PLAIN });
        assert_eq!([times[0], times[5], times[10], times[20]], [2.0, 2.0 + 10.0 * 5.0 / 32.0, 7.0, 12.0]);
    }

    #[test]
    fn a_linger_adds_its_seconds_and_is_reached_gently() {
        let times = times(&Timing { lingers: vec![Linger { time: 7.0, seconds: 2.0 }], ..PLAIN });
        let first = times.iter().position(|&time| time == 7.0).unwrap();
        assert_eq!((times.len(), times.iter().filter(|&&time| time == 7.0).count()), (41, 19));
        assert!(times[first] - times[first - 1] < 0.1 && times[1] - times[0] > 0.5);
    }

    #[test]
    fn a_bounce_repeats_no_frame_when_it_loops() {
        let timing = Timing { seconds: 0.3, bounces: true, ..PLAIN };
        assert_eq!(times(&timing), [2.0, 7.0, 12.0, 7.0]);
        assert_eq!(times(&Timing { hold_seconds: 0.1, ..timing }), [2.0, 7.0, 12.0, 12.0, 7.0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn time_runs_one_way_from_end_to_end(from in 0..9u8, to in 0..9u8, eases: bool, pauses in prop::collection::vec(0..9u8, 0..4)) {
            let lingers = pauses.iter().map(|&time| Linger { time: time.into(), seconds: 0.4 }).collect();
            let timing = Timing { from: from.into(), to: to.into(), eases, lingers, ..PLAIN };
            let times = times(&timing);
            prop_assert_eq!([times[0], times[times.len() - 1]], [timing.from, timing.to]);
            prop_assert!(times.windows(2).all(|pair| (pair[1] - pair[0]) * (timing.to - timing.from) >= 0.0));
            prop_assert!(times.iter().all(|&time| times[timing.frame_at(time) as usize] == time));
        }
    }
}
