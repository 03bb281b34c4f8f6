//! The time on show, and how it moves while playing.

use std::ops::RangeInclusive;

use florigen_film::preview::steps_of;
use florigen_growth::Model;

/// How long the finished plant shows before a loop starts again.
const REST_SECS: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct Clock {
    /// `None` stays at the derivation length as edits change it. A chosen time is kept even while
    /// an edit puts it out of range, as happens between typing 1 and 12.
    pub chosen: Option<f64>,
    pub range: RangeInclusive<f64>,
    pub derivation_length: f64,
    pub steps_per_second: f64,
    pub speed: f64,
    pub is_playing: bool,
    pub loops: bool,
    rested_secs: f64,
}

impl Default for Clock {
    fn default() -> Self {
        let steps_per_second = 1.0;
        let speed = 1.0;
        Self {
            chosen: None,
            range: 0.0..=0.0,
            derivation_length: 0.0,
            steps_per_second,
            speed,
            is_playing: false,
            loops: false,
            rested_secs: 0.0,
        }
    }
}

impl Clock {
    pub fn fit(&mut self, model: &Model) {
        let steps = steps_of(model);
        self.range = f64::from(*steps.start())..=f64::from(*steps.end());
        self.derivation_length = model.derivation_length().into();
        self.steps_per_second = model.playback().steps_per_second;
    }

    pub fn time(&self) -> f64 {
        self.chosen.unwrap_or(self.derivation_length).clamp(*self.range.start(), *self.range.end())
    }

    pub fn seek(&mut self, time: f64) {
        let time = time.clamp(*self.range.start(), *self.range.end());
        self.chosen = Some(time).filter(|&time| time != self.derivation_length);
        self.rested_secs = 0.0;
    }

    /// Moves to the next whole step in either direction.
    pub fn step(&mut self, forwards: bool) {
        self.is_playing = false;
        self.seek(if forwards { self.time().floor() + 1.0 } else { self.time().ceil() - 1.0 });
    }

    pub fn toggle(&mut self) {
        self.is_playing = !self.is_playing;
        if self.is_playing && self.time() >= *self.range.end() {
            self.seek(*self.range.start());
        }
    }

    pub fn advance(&mut self, secs: f64) {
        if self.time() < *self.range.end() {
            self.seek(self.time() + secs * self.steps_per_second * self.speed);
        } else if !self.loops {
            self.is_playing = false;
        } else if self.rested_secs < REST_SECS {
            self.rested_secs += secs;
        } else {
            self.seek(*self.range.start());
        }
    }
}
