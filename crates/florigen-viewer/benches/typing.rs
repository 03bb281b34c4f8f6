//! How long the window's thread takes over a key in a long text, beside the same key in a short one.
//!
//! It counts the slowest frame from the key until the pause after it is over, and draws no pixels.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "it writes a model and times the viewer")]

use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, RawInput, Rect, pos2, vec2};
use florigen_growth::Options;
use florigen_viewer::internal::App;

const LINES: [usize; 2] = [100, 20_000];
const KEYS: usize = 5;
const FRAME: Duration = Duration::from_millis(30);
/// Longer than the editor waits before it parses a long text again.
const PAUSE: Duration = Duration::from_millis(1500);
/// A point after the end of the first line, in the default layout.
const FIRST_LINE: Pos2 = pos2(450.0, 44.0);

/// Where the keys go, which is the first line, and what the other lines are. `#` stands for a line's number.
const CASES: [(&str, &str, &str); 4] = [
    ("in a production", "B -> F", "A(n) : n == # -> F(1) [+(30) A(n + 1)] A(n + 2)"),
    ("in a name", "module Apex", "A(n) : n == # -> F(1) [+(30) A(n + 1)] A(n + 2)"),
    ("among warnings", "B -> F", "const c# = #"),
    ("among comments", "B -> F", "/* A line of prose, of which this is number #. */"),
];

struct Window {
    ctx: egui::Context,
    app: App,
    opened: Instant,
}

impl Window {
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1200.0, 760.0))),
            time: Some(self.opened.elapsed().as_secs_f64()),
            events,
            ..RawInput::default()
        };
        let start = Instant::now();
        let mut output = self.ctx.run_ui(input, |ui| self.app.ui(ui));
        output.textures_delta.clear();
        self.ctx.tessellate(output.shapes, output.pixels_per_point);
        start.elapsed()
    }

    fn slowest_frame_of_pause(&mut self) -> Duration {
        let start = Instant::now();
        let mut slowest = Duration::ZERO;
        while start.elapsed() < PAUSE {
            std::thread::sleep(FRAME);
            slowest = slowest.max(self.frame(Vec::new()));
        }
        slowest
    }
}

/// The median over a few keys.
fn milliseconds(first_line: &str, other_line: &str, lines: usize) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.lsys");
    let others: String = (0..lines).map(|number| other_line.replace('#', &number.to_string()) + "\n").collect();
    std::fs::write(&path, format!("{first_line}\nderivation length: 1\naxiom: A(0) B\n{others}")).unwrap();
    let ctx = egui::Context::default();
    let app = App::new(&ctx, Some(path), Options::default(), false).unwrap();
    let mut window = Window { ctx, app, opened: Instant::now() };
    while !window.app.is_settled() {
        window.frame(Vec::new());
        std::thread::sleep(FRAME);
    }
    for pressed in [true, false] {
        let button = PointerButton::Primary;
        window.frame(vec![Event::PointerButton { pos: FIRST_LINE, button, pressed, modifiers: Modifiers::NONE }]);
    }
    let press = |_| window.frame(vec![Event::Text("F".to_owned())]).max(window.slowest_frame_of_pause());
    let mut times: Vec<Duration> = (0..KEYS).map(press).collect();
    assert!(window.app.text().starts_with(&format!("{first_line}FF")), "the keys missed the first line");
    times.sort();
    times[KEYS / 2].as_secs_f64() * 1e3
}

fn main() {
    println!("A key           {:>6} lines {:>6} lines  ratio", LINES[0], LINES[1]);
    for (name, first_line, other_line) in CASES {
        let [short, long] = LINES.map(|lines| milliseconds(first_line, other_line, lines));
        println!("{name:15} {short:9.1} ms {long:9.1} ms {:6.1}", long / short);
    }
}
