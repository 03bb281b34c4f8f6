//! Rewriting beside the symbios crate, on the same productions.

use std::time::Instant;

use florigen_growth::{Model, Timeline};

/// A name, the steps, the axiom and the productions.
const JOBS: [(&str, u32, &str, &str); 3] = [
    ("bush", 12, "X", "X -> F [ + X ] [ - X ] F X\nF -> F F"),
    (
        "tree",
        11,
        "A(100,10)",
        "A(l,w) : l > 0.001 -> W(w) F(l) [ &(30) A(l*0.7,w*0.6) ] /(137.5) [ &(40) A(l*0.6,w*0.6) ] /(137.5) A(l*0.9,w*0.8)
F(l) -> F(l*1.1)\nW(w) -> W(w*1.05+0.01)",
    ),
    (
        "timed",
        420,
        "A(0)",
        "A(t) : t < 0.96 -> A(t+0.03125)\nA(t) : t >= 0.96 -> I(0) [ &(60) L(0) ] /(137.5) [ &(35) A(0) ] A(0)
I(t) -> I(t+0.03125)\nL(t) -> L(t+0.03125)",
    ),
];

#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

fn timed(work: impl Fn() -> usize) -> (usize, f64) {
    let once = |_| {
        let start = Instant::now();
        (work(), start.elapsed().as_secs_f64())
    };
    (0..3).map(once).min_by(|a, b| a.1.total_cmp(&b.1)).expect("three runs")
}

fn main() {
    for (name, steps, axiom, productions) in JOBS {
        let ours = timed(|| {
            let mut timeline =
                Timeline::new(Model::from_text(&format!("axiom: {axiom}\n{productions}")).expect("a sound model"));
            timeline.set_budget(0);
            timeline.modules(steps).expect("a word")
        });
        let theirs = timed(|| {
            let mut system = symbios::System::new();
            system.max_capacity = 100_000_000;
            productions.lines().for_each(|rule| system.add_rule(rule).expect("a sound rule"));
            system.set_axiom(axiom).and_then(|()| system.derive(steps as usize)).expect("a word");
            system.state.len()
        });
        assert_eq!(ours.0, theirs.0);
        println!("{name:5} {:8} modules: symbios takes {:.1} times as long", ours.0, theirs.1 / ours.1);
    }
}
