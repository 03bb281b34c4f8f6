//! What it costs to orbit and to pick trees of many segments, on whatever device there is.

use std::time::Instant;

use florigen_growth::{Model, Timeline};
use florigen_render::{Hull, Picture, Quality, Renderer};
use florigen_touch::{Picker, Ray};
use glam::Vec2;

fn main() {
    let mut renderer = Renderer::new().expect("a graphics driver");
    println!("{}, 800 x 600, least of 4 frames", renderer.device_name());
    for levels in [4, 5, 6] {
        let text = "axiom: A(1)\nA(x) -> !(0.05*x) F(x) repeat(10, i)([f(-0.07*i*x) /(137.5*i) &(30 + 4*i) A(0.42*x)])
homomorphism
A(x) -> !(0.05*x) F(x)";
        let model = Model::from_text(text).expect("a sound model");
        let scene = Timeline::new(model.clone()).scene(levels.into()).expect("a tree");
        let mut picture = Picture::new([800, 600], model.staging(), &Hull::of(&scene));
        print!("{:8} segments:", scene.segments.len());
        for quality in [Quality::Draft, Quality::High] {
            picture.quality = quality;
            let frame = |_| {
                picture.camera.orbit(Vec2::new(0.1, 0.0));
                let start = Instant::now();
                renderer.draw(&scene, &picture).expect("a picture");
                start.elapsed()
            };
            let least = (0..4).map(frame).min().unwrap_or_default();
            let work = renderer.work();
            print!(
                "  {quality:?} {least:6.0?} ({} draw calls, {} bytes uploaded)",
                work.draw_calls, work.uploaded_bytes
            );
        }
        let (origin, direction) = picture.camera.ray(Vec2::ZERO);
        let picker = Picker::new(&*scene);
        let [first, later] = [(); 2].map(|_| {
            let start = Instant::now();
            std::hint::black_box(picker.pick(&Ray::new(origin, direction)));
            start.elapsed()
        });
        println!("  first pick {first:.1?}, later {later:.1?}");
    }
}
