//! The thread that draws the plant. It has a device of its own, so a slow picture never holds up the window.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use egui::ColorImage;
use florigen_growth::Scene;
use florigen_render::{Error, Picture, Quality, Renderer};

use super::mailbox::Mailbox;

/// What automatic quality falls back through while things move: a quality and a share of the resolution.
const LADDER: [(Quality, f32); 5] = [
    (Quality::High, 1.0),
    (Quality::Normal, 1.0),
    (Quality::Normal, 0.7),
    (Quality::Draft, 1.0),
    (Quality::Draft, 0.5),
];
const TOO_SLOW: Duration = Duration::from_millis(110);
const QUICK: Duration = Duration::from_millis(25);
const STILL_AFTER: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub(super) struct Order {
    pub scene: Arc<Scene>,
    pub picture: Picture,
    /// Whether the quality may drop while orders keep coming.
    pub is_automatic: bool,
}

pub(super) enum Painted {
    /// With the time that it took.
    Plant(ColorImage, Duration),
    Thumbnail(usize, ColorImage),
    Failed(Error),
}

#[derive(Default)]
struct Tray {
    plant: Option<Order>,
    thumbnails: BTreeMap<usize, Order>,
    is_drawing_plant: bool,
    is_closed: bool,
}

pub(super) struct Painter {
    tray: Arc<Mailbox<Tray>>,
    pub painted: Receiver<Painted>,
}

impl Painter {
    pub fn new(ctx: &egui::Context) -> Self {
        let (tray, (sender, painted)) = (Arc::<Mailbox<Tray>>::default(), mpsc::channel());
        let mut worker =
            Worker { tray: tray.clone(), sender, ctx: ctx.clone(), renderer: None, rung: 0, slow_frames: 0 };
        crate::threads::spawn("painter", move || worker.run());
        Self { tray, painted }
    }

    pub fn order(&self, order: Order) {
        self.tray.post(|tray| tray.plant = Some(order));
    }

    pub fn order_thumbnail(&self, index: usize, order: Order) {
        self.tray.post(|tray| _ = tray.thumbnails.insert(index, order));
    }

    pub fn forget_thumbnails(&self) {
        self.tray.lock().thumbnails.clear();
    }

    pub fn has_order_waiting(&self) -> bool {
        self.tray.lock().plant.is_some()
    }

    pub fn is_busy(&self) -> bool {
        let tray = self.tray.lock();
        tray.plant.is_some() || tray.is_drawing_plant
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        self.tray.post(|tray| tray.is_closed = true);
    }
}

struct Worker {
    tray: Arc<Mailbox<Tray>>,
    sender: Sender<Painted>,
    ctx: egui::Context,
    renderer: Option<Renderer>,
    rung: usize,
    slow_frames: u32,
}

impl Worker {
    fn run(&mut self) {
        self.renderer = Renderer::new().ok();
        self.rung = if self.renderer.as_ref().is_some_and(Renderer::is_software) { 2 } else { 0 };
        let (mut unrefined, mut last_was_thumbnail) = (None::<Order>, false);
        loop {
            let patience = unrefined.as_ref().map(|_| STILL_AFTER);
            let has_work = |tray: &Tray| tray.plant.is_some() || patience.is_none() && !tray.thumbnails.is_empty();
            let mut tray = self.tray.wait(patience, |tray| has_work(tray) || tray.is_closed);
            if tray.is_closed {
                return;
            }
            // Thumbnails take turns with a playing plant, or they would never appear.
            let takes_turn =
                if tray.plant.is_some() { !last_was_thumbnail && unrefined.is_some() } else { unrefined.is_none() };
            let thumbnail = takes_turn.then(|| tray.thumbnails.pop_first()).flatten();
            let plant = thumbnail.is_none().then(|| tray.plant.take()).flatten();
            (tray.is_drawing_plant, last_was_thumbnail) = (plant.is_some(), thumbnail.is_some());
            drop(tray);

            let start = Instant::now();
            let timed = |image| Painted::Plant(image, start.elapsed());
            let painted = if let Some((index, order)) = thumbnail {
                self.draw(&order).map(|image| Painted::Thumbnail(index, image))
            } else if let Some(order) = plant {
                unrefined = (order.is_automatic && self.rung > 0).then(|| order.clone());
                self.draw_moving(order).map(timed)
            } else if let Some(order) = unrefined.take() {
                self.draw(&order).map(timed)
            } else {
                continue;
            };
            _ = self.sender.send(painted.unwrap_or_else(Painted::Failed));
            self.tray.lock().is_drawing_plant = false;
            self.ctx.request_repaint();
        }
    }

    fn draw_moving(&mut self, mut order: Order) -> Result<ColorImage, Error> {
        if !order.is_automatic {
            return self.draw(&order);
        }
        let ((quality, share), picture) = (LADDER[self.rung], &mut order.picture);
        (picture.quality, picture.pixel_scale) = (quality, picture.pixel_scale * share);
        picture.size = picture.size.map(|side| (side as f32 * share).ceil() as u32);
        let start = Instant::now();
        let image = self.draw(&order)?;
        // One slow frame may only have been compiling its shaders.
        self.slow_frames = if start.elapsed() > TOO_SLOW { self.slow_frames + 1 } else { 0 };
        if self.slow_frames == 3 {
            (self.rung, self.slow_frames) = ((self.rung + 1).min(LADDER.len() - 1), 0);
        } else if start.elapsed() < QUICK {
            self.rung = self.rung.saturating_sub(1);
        }
        Ok(image)
    }

    /// A device that fails is dropped, and the next order gets a new one.
    fn draw(&mut self, order: &Order) -> Result<ColorImage, Error> {
        let mut renderer = self.renderer.take().map_or_else(Renderer::new, Ok)?;
        let image = renderer.draw(&order.scene, &order.picture)?;
        self.renderer = Some(renderer);
        Ok(ColorImage::from_rgba_premultiplied([image.width() as usize, image.height() as usize], &image))
    }
}
