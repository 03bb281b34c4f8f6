//! A program that lends a model an environment and a function: a shoot that seeks a lamp.
//!
//! Run it with `cargo run -p florigen-growth --example environment`.

use std::path::Path;

use florigen_growth::{Environment, MemoryFiles, Options, Query, Scene, Timeline, load};
use glam::Vec3;

const MODEL: &str = r#"
environment: "lamp"
derivation length: 12
axiom: A ?E(0)
A > ?E(side) -> +(limited(side, 25)) F A
"#;

struct Lamp(Vec3);

impl Environment for Lamp {
    /// Tells each apex how many degrees to its left the lamp is.
    fn respond(&self, _step: u32, _plant: &Scene, queries: &mut [Query<'_>]) {
        for query in queries {
            query.parameters[0] = query.heading.truncate().angle_to((self.0 - query.position).truncate()).to_degrees();
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lamp = Vec3::new(9.0, 7.0, 0.0);
    let mut options = Options::default();
    options.extensions.add_environment("lamp", Lamp(lamp));
    options.extensions.add_function("limited", |numbers| match *numbers {
        [value, most] => value.max(-most).min(most),
        _ => 0.0,
    });
    let path = Path::new("seeker.lsys");
    let mut timeline = Timeline::new(load(&MemoryFiles::default().with(path, MODEL), path, &options).into_model()?);
    for segment in &timeline.scene(12.0)?.segments {
        println!("{:5.2} from the lamp", segment.end.distance(lamp));
    }
    Ok(())
}
