//! What the wind costs, on whatever device there is: with a table of transforms, and with a new scene for each frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use florigen_growth::{Model, Scene, Timeline};
use florigen_render::internal::RendererInternals;
use florigen_render::{Hull, Picture, Quality, Renderer, wgpu};
use florigen_wind::{Rig, Wind};

const TREE: &str = "axiom: A(1)
A(x) -> !(0.05*x) F(x) repeat(10, i)([f(-0.07*i*x) /(137.5*i) &(30 + 4*i) A(0.42*x)])
homomorphism
A(x) -> !(0.05*x) F(x)";
const SIZE: [u32; 2] = [800, 600];
const FRAMES: u32 = 15;

/// The program has the same allocator.
#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

#[derive(Clone, Copy, Debug)]
enum Way {
    Calm,
    /// The device applies `Pose::sway`.
    Table,
    /// `Pose::scene` is uploaded.
    Scene,
}

#[derive(Default)]
struct Times {
    /// Making a rig, if the plant has grown.
    rigging: Vec<Duration>,
    posing: Vec<Duration>,
    /// Uploading, and planning the passes.
    uploading: Vec<Duration>,
    /// Those three together, which is all that the processor does before the device draws.
    processor: Vec<Duration>,
    frame: Vec<Duration>,
}

fn median(times: &mut [Duration]) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}

struct Bench {
    renderer: Renderer,
    target: wgpu::Texture,
    picture: Picture,
    rig: Option<Rig>,
}

impl Bench {
    fn frame(&mut self, way: Way, calm: &Arc<Scene>, seconds: f64, times: &mut Times) {
        let start = Instant::now();
        self.rig.take_if(|rig| !Arc::ptr_eq(rig.calm(), calm));
        let rig = (!matches!(way, Way::Calm)).then(|| &*self.rig.get_or_insert_with(|| Rig::new(calm.clone())));
        let rigged = Instant::now();

        let mut scene = calm.clone();
        let mut picture = self.picture.clone();
        match (way, rig.map(|rig| rig.pose(&Wind::new(1.0), seconds))) {
            (Way::Scene, Some(pose)) => scene = Arc::new(pose.scene()),
            (_, pose) => picture.sway = pose.map(|pose| pose.sway()),
        }
        let posed = Instant::now();

        let mut drawing = self.renderer.begin(&scene, &picture, &self.target).expect("a plan");
        let planned = Instant::now();
        while !drawing.is_complete() {
            self.renderer.submit_slice(&mut drawing, f32::MAX).expect("a picture");
        }
        self.renderer.gpu().wait_until_idle().expect("a device that works");

        times.rigging.push(rigged - start);
        times.posing.push(posed - rigged);
        times.uploading.push(planned - posed);
        times.processor.push(planned - start);
        times.frame.push(start.elapsed());
    }
}

fn main() {
    let renderer = Renderer::new().expect("a graphics driver");
    println!("{}, {} x {}, medians of {FRAMES} frames, in milliseconds", renderer.device_name(), SIZE[0], SIZE[1]);
    println!("segments  quality  plant    way      rig    pose  upload  processor   frame");
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
    let target = renderer.gpu().texture("target", SIZE, wgpu::TextureFormat::Rgba8Unorm, 1, usage);
    let model = Model::from_text(TREE).expect("a sound model");
    let mut timeline = Timeline::new(model.clone());
    let picture = Picture::new(SIZE, model.staging(), &Hull::default());
    let mut bench = Bench { renderer, target, picture, rig: None };
    for levels in [4.0, 5.0] {
        let grown = timeline.scene(levels).expect("a tree");
        bench.picture = Picture::new(SIZE, model.staging(), &Hull::of(&grown));
        for quality in [Quality::Draft, Quality::High] {
            bench.picture.quality = quality;
            for plant in ["grown", "growing"] {
                for way in [Way::Calm, Way::Table, Way::Scene] {
                    let mut times = Times::default();
                    for frame in (0..FRAMES).map(f64::from) {
                        let calm = match plant {
                            "grown" => grown.clone(),
                            _ => timeline.scene(levels - 0.1 + 0.001 * frame).expect("a frame"),
                        };
                        bench.frame(way, &calm, frame / 30.0, &mut times);
                    }
                    println!(
                        "{:8}  {:7}  {plant:7}  {:5}  {:5.2}  {:6.2}  {:6.2}  {:9.2}  {:6.0}",
                        grown.segments.len(),
                        format!("{quality:?}"),
                        format!("{way:?}"),
                        median(&mut times.rigging),
                        median(&mut times.posing),
                        median(&mut times.uploading),
                        median(&mut times.processor),
                        median(&mut times.frame),
                    );
                }
            }
        }
    }
}
