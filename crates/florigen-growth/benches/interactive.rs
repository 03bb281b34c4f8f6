//! The processor's side of the viewer's loop, over the gallery and any folders of cpfg objects named as arguments.

use std::path::{Path, PathBuf};
use std::time::Instant;

use florigen_growth::{Disk, Model, Options, Timeline, gallery, load, locate};

#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

fn millis<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), 1e3 * start.elapsed().as_secs_f64())
}

/// As the viewer does after each key.
fn edited(path: &Path, earlier: Option<Timeline>) -> Option<Timeline> {
    let mut timeline = Timeline::new(load(&Disk, path, &Options::default()).model?);
    timeline.keep_census();
    if let Some(earlier) = earlier {
        timeline.take_over(earlier);
    }
    timeline.scene(timeline.model().derivation_length().into()).ok()?;
    Some(timeline)
}

/// Milliseconds for an edit, an edit of the look, and the worst jump: to a step, to between two steps, to there once
/// the viewer has had a pause, and on to the next frame.
fn loop_times(mut timeline: Timeline, path: Option<&Path>) -> [f64; 6] {
    let least = |work: &mut dyn FnMut() -> f64| (0..3).map(|_| work()).fold(f64::INFINITY, f64::min);
    let last = timeline.model().derivation_length();
    let worst = |timeline: &mut Timeline, jump: fn(f64) -> [f64; 2]| {
        let steps = [1.0, 0.3, 0.8, 0.55].map(|share| (share * f64::from(last)).round().max(1.0) - 1.0);
        let time = |[from, to]: [f64; 2]| {
            least(&mut || {
                _ = timeline.scene(from);
                millis(|| timeline.scene(to)).1
            })
        };
        steps.map(jump).map(time).into_iter().fold(0.0, f64::max)
    };
    let to_step = worst(&mut timeline, |step| [0.0, step + 1.0]);
    let between = worst(&mut timeline, |step| [0.5, step + 0.5]);
    let frame = worst(&mut timeline, |step| [step + 0.4, step + 0.6]);
    (0..last).rev().find(|&step| timeline.prepare_frames(step) != Ok(true));
    let prepared = worst(&mut timeline, |step| [0.5, step + 0.5]);
    let edit = |reuses: bool| {
        least(&mut || {
            let earlier = path.filter(|_| reuses).and_then(|path| edited(path, None));
            millis(|| path.map(|path| edited(path, earlier))).1
        })
    };
    [edit(false), edit(true), to_step, between, prepared, frame]
}

fn main() {
    let folders = std::env::args().skip(1).flat_map(std::fs::read_dir).flatten().flatten();
    let objects = folders.filter(|entry| entry.path().is_dir()).filter_map(|entry| locate(&Disk, &entry.path()).ok());
    let paths: Vec<PathBuf> = gallery::entries().iter().map(gallery::Entry::path).chain(objects).collect();
    println!(
        "{:30} {:>9} {:>7} {:>7} {:>7} {:>7} {:>7} {:>7}  (ms)",
        "", "segments", "edit", "look", "step", "between", "ready", "frame"
    );
    let mut edits = Vec::new();
    let show = |name: &str, segments: usize, times: &[f64]| {
        println!(
            "{name:30} {segments:9} {}",
            times.iter().map(|time| format!("{time:7.1}")).collect::<Vec<_>>().join(" ")
        );
    };
    for path in &paths {
        let Some(mut timeline) = edited(path, None) else { continue };
        let segments =
            timeline.scene(timeline.model().derivation_length().into()).map_or(0, |scene| scene.drawn_segments);
        let name = if gallery::holds(path) { path.file_stem() } else { path.parent().and_then(Path::file_name) };
        let name = format!(
            "{}{}",
            name.unwrap_or_default().display(),
            if timeline.model().has_own_mechanics() { " (mechanics)" } else { "" }
        );
        let times = loop_times(timeline, Some(path));
        show(&name, segments, &times);
        edits.push(times[0]);
    }
    let tree = "derivation length: 11\naxiom: A(1)\nA(x) -> F(x) [&(30) A(0.7*x)] /(137) [&(40) A(0.6*x)] A(0.9*x)\nF(x) -> F(1.1*x)";
    let tree = Timeline::new(Model::from_text(tree).expect("a sound model"));
    show("a ternary tree", 88_573, &loop_times(tree, None));
    edits.sort_by(f64::total_cmp);
    println!("median edit of {} models: {:.1} ms", edits.len(), edits[edits.len() / 2]);
}
