//! How time and memory rise at ten times the size, for models that tempt a program to be quadratic.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use florigen_growth::{MemoryFiles, Options, Timeline, load};

#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

const SIZES: [usize; 2] = [20_000, 200_000];
/// The variable that tells a child process which case to run, and at what size.
const JOB: &str = "FLORIGEN_SCALING_JOB";

/// A name, and the model for a size.
type Case = (&'static str, fn(usize) -> String);

fn cpfg(text: String) -> String {
    text.replace("->", "-->") + "\nendlsystem"
}

/// A model that grows `count` of each of two pieces, in one row each.
fn grown(count: usize, header: &str, [axiom, first, second]: [&str; 3]) -> String {
    let row = |name: char, piece: &str| {
        format!("{name}(n) : n > 1 -> {name}(floor(n/2)) {name}(ceil(n/2))\n{name}(n) -> {piece}")
    };
    let axiom = axiom.replace('N', &count.to_string());
    format!("Lsystem: 1\nderivation length: 21\n{header}\nAxiom: {axiom}\n{}\n{}", row('P', first), row('Q', second))
}

const CASES: [Case; 9] = [
    // In cpfg's dialect, where one successor may open a branch that another closes.
    ("a long stem, grown", |n| {
        cpfg(grown(n, "", ["P(N)", "A(1)", "*"]) + "\nA(x) -> A(x+1)\nhomomorphism\nA(x) -> F(x)+(1)")
    }),
    ("deep nesting, grown", |n| cpfg(grown(n, "", ["P(N)Q(N)", "[FA", "]"]) + "\nF < A > [F] -> A")),
    ("ignored symbols, grown", |n| cpfg(grown(n, "ignore: +F", ["AP(N)B", "+F", "*"]) + "\nA < F > B -> F")),
    ("a large polygon, grown", |n| cpfg(grown(n, "", ["{P(N)}", &format!("f+({})", 360.0 / n as f64), "*"]))),
    ("a long stem, written out", |n| {
        format!("derivation length: 3\naxiom: {}\nA(x) -> A(x + 1)\nhomomorphism\nA(x) -> F(x) +(1)", "A(1)".repeat(n))
    }),
    ("deep nesting, written out", |n| {
        format!("derivation length: 3\naxiom: {}{}\nF < A > [F] -> A", "[FA".repeat(n), "]".repeat(n))
    }),
    ("ignored symbols, written out", |n| {
        format!("derivation length: 3\nignore: + F\naxiom: A {} B\nA < F > B -> F", "+F".repeat(n))
    }),
    ("many productions", |n| {
        let names: Vec<String> = (0..n / 20).map(|i| format!("M{i}x")).collect();
        let productions: String =
            names.iter().zip(names.iter().cycle().skip(1)).map(|(a, b)| format!("{a} -> F {b}\n")).collect();
        format!("module {}\nderivation length: 3\naxiom: {}\n{productions}", names.join(", "), names.join(" "))
    }),
    ("a large polygon, written out", |n| {
        format!("derivation length: 1\naxiom: {{{}}}", format!("f+({})", 360.0 / n as f64).repeat(n))
    }),
];

/// The most memory that this process has had, where Linux says so.
fn peak_kilobytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    peak.unwrap_or(f64::NAN)
}

/// Seconds from text to the last step and to the frame before it, and the memory that this takes at its peak.
fn cost(text: &str) -> [f64; 2] {
    let path = Path::new(if text.ends_with("endlsystem") { "m.l" } else { "m.lsys" });
    let before = peak_kilobytes();
    let start = Instant::now();
    let model = load(&MemoryFiles::default().with(path, text), path, &Options::default()).into_model();
    let mut timeline = Timeline::new(model.expect("a sound model"));
    let last = f64::from(timeline.model().derivation_length());
    [last, last - 0.5].into_iter().for_each(|time| drop(timeline.scene(time).expect("a plant")));
    [start.elapsed().as_secs_f64(), peak_kilobytes() - before]
}

/// In a process of its own. Within one, only the small size would find its memory ready from the run before.
fn cost_apart(case: usize, size: usize) -> [f64; 2] {
    let mut child = Command::new(std::env::current_exe().expect("this program's path"));
    let output = child.args(std::env::args().skip(1)).env(JOB, format!("{case} {size}")).output().expect("a process");
    numbers(&String::from_utf8_lossy(&output.stdout))
}

fn numbers(text: &str) -> [f64; 2] {
    let mut words = text.split_whitespace();
    [(); 2].map(|()| words.next().and_then(|word| word.parse().ok()).expect("two numbers"))
}

fn main() {
    if let Ok(job) = std::env::var(JOB) {
        let [case, size] = numbers(&job).map(|number| number as usize);
        let [seconds, kilobytes] = cost(&CASES[case].1(size));
        return println!("{seconds} {kilobytes}");
    }
    for (case, (name, _)) in CASES.iter().enumerate() {
        let rounds: Vec<[[f64; 2]; 2]> = (0..11).map(|_| SIZES.map(|size| cost_apart(case, size))).collect();
        let [time, memory] = [0, 1].map(|measure| {
            let mut ratios: Vec<f64> = rounds.iter().map(|[small, large]| large[measure] / small[measure]).collect();
            ratios.sort_by(f64::total_cmp);
            ratios[ratios.len() / 2]
        });
        println!("{name:29} time x {time:4.1}   memory x {memory:4.1}");
    }
}
