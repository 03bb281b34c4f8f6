//! How time and memory rise at ten times the size, for models that tempt a program to be quadratic.

use std::time::Instant;

use florigen_growth::{Model, Timeline};

#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

/// A name, and the model for a size.
type Case = (&'static str, fn(usize) -> String);

const CASES: [Case; 5] = [
    ("a long stem", |n| {
        format!("derivation length: 3\naxiom: {}\nA(x) -> A(x + 1)\nhomomorphism\nA(x) -> F(x) +(1)", "A(1)".repeat(n))
    }),
    ("deep nesting", |n| {
        format!("derivation length: 3\naxiom: {}{}\nF < A > [F] -> A", "[FA".repeat(n), "]".repeat(n))
    }),
    ("ignored symbols", |n| {
        format!("derivation length: 3\nignore: + F\naxiom: A {} B\nA < F > B -> F", "+F".repeat(n))
    }),
    ("many productions", |n| {
        let names: Vec<String> = (0..n / 20).map(|i| format!("M{i}x")).collect();
        let productions: String =
            names.iter().zip(names.iter().cycle().skip(1)).map(|(a, b)| format!("{a} -> F {b}\n")).collect();
        format!("module {}\nderivation length: 3\naxiom: {}\n{productions}", names.join(", "), names.join(" "))
    }),
    ("a large polygon", |n| {
        format!("derivation length: 1\naxiom: {{{}}}", format!("f+({})", 360.0 / n as f64).repeat(n))
    }),
];

/// Seconds from text to the last step and to the frame before it, and the bytes kept.
fn cost(text: &str) -> (f64, usize) {
    let once = |_| {
        let start = Instant::now();
        let mut timeline = Timeline::new(Model::from_text(text).expect("a sound model"));
        let last = f64::from(timeline.model().derivation_length());
        let scenes = [last, last - 0.5].map(|time| timeline.scene(time).expect("a plant").bytes());
        (start.elapsed().as_secs_f64(), timeline.checkpoint_bytes() + scenes[0] + scenes[1])
    };
    (0..5).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).expect("five runs")
}

fn main() {
    for (name, model) in CASES {
        let [small, large] = [20_000, 200_000].map(|size| cost(&model(size)));
        let (time, memory) = (large.0 / small.0, large.1 as f64 / small.1 as f64);
        println!("{name:18} time x {time:5.1} ({:6.1} ms)   memory x {memory:4.1}", 1e3 * large.0);
    }
}
