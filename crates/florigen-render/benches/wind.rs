//! What the wind adds to a frame of a growing tree, on whatever device there is.

use std::sync::Arc;
use std::time::{Duration, Instant};

use florigen_growth::{Model, Timeline};
use florigen_render::{Hull, Picture, Quality, Renderer};
use florigen_wind::{Rig, Wind};

const TREE: &str = "axiom: A(1)
A(x) -> !(0.05*x) F(x) repeat(10, i)([f(-0.07*i*x) /(137.5*i) &(30 + 4*i) A(0.42*x)])
homomorphism
A(x) -> !(0.05*x) F(x)";
const FRAMES: u32 = 15;

/// As in the program.
#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}

fn main() {
    let mut renderer = Renderer::new().expect("a graphics driver");
    println!("{}, 800 x 600, medians of {FRAMES} frames, in milliseconds", renderer.device_name());
    let model = Model::from_text(TREE).expect("a sound model");
    let mut timeline = Timeline::new(model.clone());
    for levels in [3, 4, 5] {
        let grown = timeline.scene(levels.into()).expect("a tree");
        let mut picture = Picture::new([800, 600], model.staging(), &Hull::of(&grown));
        for quality in [Quality::Draft, Quality::High] {
            picture.quality = quality;
            let [mut growing, mut swaying, mut calm, mut windy] = [const { Vec::new() }; 4];
            // Calm and windy frames take turns, so that both meet the same machine.
            for frame in 0..2 * FRAMES {
                let start = Instant::now();
                let mut scene = timeline.scene(f64::from(levels) - 0.1 + 0.001 * f64::from(frame)).expect("a frame");
                let grew = start.elapsed();
                growing.push(grew);
                if frame % 2 == 1 {
                    scene = Arc::new(Rig::new(scene).pose(&Wind::new(1.0), f64::from(frame) / 30.0).scene());
                    swaying.push(start.elapsed() - grew);
                }
                renderer.draw(&scene, &picture).expect("a picture");
                if frame % 2 == 1 { &mut windy } else { &mut calm }.push(start.elapsed());
            }
            let [growing, swaying, calm, windy] = [growing, swaying, calm, windy].map(median);
            println!(
                "{:7} segments, {quality:?}: growing {growing:.2}, swaying {swaying:.2}, a calm frame {calm:.0}; in the wind {:.2} times that",
                grown.segments.len(),
                windy / calm
            );
        }
    }
}
