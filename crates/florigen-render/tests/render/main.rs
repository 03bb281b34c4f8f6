mod close;
mod coarse;
mod colours;
mod devices;
mod pictures;
mod wind;

use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

use florigen_growth::{Model, Scene, Timeline};
use florigen_render::{Hull, Picture, Renderer, RgbaImage};

const TREE: &str =
    "derivation length: 5\nangle: 30\naxiom: A\nA -> F [&A ~leaf] /(137) [&A {. f + f}] /(137) [&A @O(0.3)]";

fn renderer() -> MutexGuard<'static, Renderer> {
    static RENDERER: LazyLock<Mutex<Renderer>> = LazyLock::new(|| Mutex::new(Renderer::new().unwrap()));
    RENDERER.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

fn staged(model: Arc<Model>, size: [u32; 2]) -> (Arc<Scene>, Picture) {
    let scene = Timeline::new(model.clone()).scene(model.derivation_length().into()).unwrap();
    let picture = Picture::new(size, model.staging(), &Hull::of(&scene));
    (scene, picture)
}

/// Seen straight on with no backdrop, at 100 pixels to the unit.
fn flat(text: &str) -> (Arc<Scene>, Picture) {
    let (scene, mut picture) =
        staged(Model::from_text(&format!("camera: elevation 0 parallel\nground: off\n{text}")).unwrap(), [200, 200]);
    picture.transparent = true;
    picture.camera.half_height = 1.0;
    (scene, picture)
}

fn draw((scene, picture): &(Arc<Scene>, Picture)) -> RgbaImage {
    renderer().draw(scene, picture).unwrap()
}

fn coverage(image: &RgbaImage) -> f32 {
    image.pixels().map(|pixel| f32::from(pixel[3]) / 255.0).sum()
}

/// The share of pixels in which some channel differs by more than rounding.
fn differing(a: &RgbaImage, b: &RgbaImage) -> f32 {
    assert_eq!(a.dimensions(), b.dimensions());
    let differs =
        |(a, b): &(&image::Rgba<u8>, &image::Rgba<u8>)| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 2);
    a.pixels().zip(b.pixels()).filter(differs).count() as f32 / a.pixels().len() as f32
}
