//! What it costs for each of 100,000 leaves to have a form of its own, beside leaves that are all alike.

use std::time::{Duration, Instant};

use florigen_growth::{Model, Timeline};
use florigen_render::{Hull, Picture, Quality, Renderer};

/// The least time for growing and drawing a frame, and the bytes of its scene in memory and on the device.
fn cost(renderer: &mut Renderer, fields: &str, quality: Quality) -> (Duration, usize) {
    let text = format!(
        "derivation length: 7\naxiom: A(100)\nmodule Leaf
A(x) : x > 0.5 -> repeat(10, i)( [/(137.5*i) &(90) f(x*sqrt(i)/3) ^(90) A(x/3)] )
A(x) -> Leaf(ran(1))
homomorphism
Leaf(k) -> &(60) ~leaf(1.5 + 0.1*age{fields})"
    );
    let model = Model::from_text(&text).expect("a sound model");
    let mut timeline = Timeline::new(model.clone());
    let scene = timeline.scene(7.0).expect("a field");
    assert_eq!(scene.organs().count(), 100_000);
    let mut picture = Picture::new([800, 600], model.staging(), &Hull::of(&scene));
    picture.quality = quality;
    let frame = |number: u32| {
        let start = Instant::now();
        let scene = timeline.scene(6.1 + 0.1 * f64::from(number)).expect("a field");
        renderer.draw(&scene, &picture).expect("a picture");
        (start.elapsed(), scene.bytes() + renderer.work().uploaded_bytes)
    };
    (0..6).map(frame).min().unwrap_or_default()
}

fn main() {
    let mut renderer = Renderer::new().expect("a graphics driver");
    println!("{}, 800 x 600, least of 6 frames of growth", renderer.device_name());
    for quality in [Quality::Draft, Quality::High] {
        let alike = cost(&mut renderer, "", quality);
        let varied = cost(&mut renderer, ", fold = 80*k, arch = 90*k - 10*age, twist = 40*k", quality);
        println!(
            "{quality:?}: alike {:.0?} and {} MB; in their own forms {:.2} times the time and {:.2} times the memory",
            alike.0,
            alike.1 >> 20,
            varied.0.div_duration_f32(alike.0),
            varied.1 as f32 / alike.1 as f32
        );
    }
}
