//! Animation files (`.a`).

use super::words::leading_numbers;

#[derive(Clone, Debug, PartialEq)]
pub struct Animation {
    pub first_frame: u32,
    /// `None` stands for the derivation length.
    pub last_frame: Option<u32>,
    pub steps_per_frame: u32,
    pub frame_delay_secs: f32,
    pub clear_between_frames: bool,
    pub scale_between_frames: bool,
}

impl Animation {
    /// Unknown names and unreadable values are skipped, as in cpfg.
    pub fn parse(text: &str) -> Self {
        let mut animation = Animation {
            first_frame: 1,
            last_frame: Some(1),
            steps_per_frame: 1,
            frame_delay_secs: 0.01,
            clear_between_frames: true,
            scale_between_frames: false,
        };
        let mut intervals = Vec::new();
        for (name, value) in text.lines().filter_map(|line| line.split_once(':')) {
            let on = value.trim().eq_ignore_ascii_case("on");
            match (&*name.trim().to_lowercase(), leading_numbers(value).first()) {
                ("first frame", Some(&frame)) => animation.first_frame = frame as u32,
                ("last frame", Some(&frame)) => animation.last_frame = (frame >= 0.0).then_some(frame as u32),
                ("step", Some(&step)) => animation.steps_per_frame = (step as u32).max(1),
                ("swap interval", Some(&delay)) => animation.frame_delay_secs = delay.max(0.0) / 100.0,
                ("clear between frames", _) => animation.clear_between_frames = on,
                ("scale between frames", _) => animation.scale_between_frames = on,
                ("frame intervals", _) => intervals.extend(value.split(',').flat_map(interval_ends)),
                _ => {}
            }
        }
        if let Some(&first) = intervals.iter().min() {
            animation.first_frame = first;
            animation.last_frame = intervals.into_iter().max();
        }
        animation
    }
}

/// The frames named in `a` or `a-b step n`.
fn interval_ends(interval: &str) -> Vec<u32> {
    leading_numbers(&interval.replace('-', " ")).into_iter().take(2).map(|frame| frame as u32).collect()
}
