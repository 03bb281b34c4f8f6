//! Asking for pictures, which a worker draws on the window's device.

mod adaptive_quality;
mod copies;
mod device;
mod slicer;
#[cfg(test)]
mod tests;
mod worker;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use egui::mutex::Mutex;
use florigen_growth::Scene;
use florigen_render::{Error, Picture, Quality, Renderer};

use self::worker::PaintingWorker;
use crate::image::Image;
use crate::polling::{Driver, Host};

/// The time between frames of a display whose rate the system does not give.
pub(super) const USUAL_DISPLAY_PERIOD: Duration = Duration::from_micros(16_667);

#[derive(Clone)]
pub(super) struct Order {
    pub scene: Arc<Scene>,
    pub picture: Picture,
    /// `None` lets the quality drop while orders keep coming.
    pub quality: Option<Quality>,
    /// The plant's edition; see [`Grower::request`](super::grower::Grower::request).
    pub edition: u64,
    /// Whether anything but the tints differs from the order before.
    pub has_moved: bool,
}

pub(super) struct Painting {
    pub image: Arc<Image>,
    pub edition: u64,
    pub took: Duration,
    /// Whether it leaves out parts of the plant.
    pub is_coarse: bool,
    /// Whether it is the best that will be drawn for its order.
    pub is_final: bool,
    /// The coarse copy that is drawn while things move, if the plant needs one.
    pub coarse_copy: Option<Arc<Scene>>,
}

/// What has been drawn since the window last looked.
#[derive(Default)]
pub(super) struct Painted {
    pub plant: Option<Painting>,
    pub thumbnails: Vec<(usize, Arc<Image>)>,
    pub failure: Option<Error>,
}

/// What the handle and the worker share.
#[derive(Default)]
struct Shared {
    plant: Option<Order>,
    thumbnails: BTreeMap<usize, (Arc<Scene>, Picture)>,
    /// Counts the times that everything in hand was withdrawn.
    withdrawals: u64,
    display_period: Option<Duration>,
    painted: Painted,
    is_drawing_plant: bool,
    /// How far the picture at rest has got, from 0 to 1.
    refining: Option<f32>,
    is_paused: bool,
    is_closed: bool,
}

/// Gives the worker its renderer. It is called for the first order, and again after each failure.
pub(super) type OpenRenderer = Box<dyn FnMut() -> Result<Renderer, Error> + Send>;

/// The window's handle on the worker.
pub(super) struct Painter {
    shared: Arc<Mutex<Shared>>,
    driver: Box<dyn Driver>,
}

impl Painter {
    pub fn new(ctx: &egui::Context, host: &dyn Host, open_renderer: OpenRenderer) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let worker = PaintingWorker::new(shared.clone(), ctx.clone(), host.time_source(), open_renderer);
        Self { shared, driver: host.drive("painter", Box::new(worker)) }
    }

    /// Makes a change that the worker should know of.
    fn post(&self, change: impl FnOnce(&mut Shared)) {
        change(&mut self.shared.lock());
        self.driver.wake();
    }

    pub fn set_display_period(&self, period: Duration) {
        self.shared.lock().display_period = Some(period);
    }

    pub fn display_period(&self) -> Duration {
        self.shared.lock().display_period.unwrap_or(USUAL_DISPLAY_PERIOD)
    }

    /// Orders wait while it is paused. Since the clock waits for them, a playing plant then costs nothing.
    pub fn set_paused(&self, is_paused: bool) {
        if self.shared.lock().is_paused != is_paused {
            self.post(|shared| shared.is_paused = is_paused);
        }
    }

    /// Replaces any order that is still waiting.
    pub fn order(&self, mut order: Order) {
        self.post(|shared| {
            order.has_moved |= shared.plant.as_ref().is_some_and(|replaced| replaced.has_moved);
            shared.plant = Some(order);
        });
    }

    pub fn order_thumbnail(&self, index: usize, scene: Arc<Scene>, picture: Picture) {
        self.post(|shared| _ = shared.thumbnails.insert(index, (scene, picture)));
    }

    pub fn forget_thumbnails(&self) {
        self.shared.lock().thumbnails.clear();
    }

    /// Gives up all that has been ordered, and whatever of it is already drawn.
    pub fn withdraw(&self) {
        self.post(|shared| {
            shared.withdrawals += 1;
            shared.plant = None;
            shared.thumbnails.clear();
            shared.painted = Painted { failure: shared.painted.failure.take(), ..Painted::default() };
        });
    }

    /// The next moving picture waits for this, so that none is drawn that the display could not show.
    pub fn take_painted(&self) -> Painted {
        let painted = std::mem::take(&mut self.shared.lock().painted);
        if painted.plant.is_some() {
            self.driver.wake();
        }
        painted
    }

    pub fn has_order_waiting(&self) -> bool {
        self.shared.lock().plant.is_some()
    }

    pub fn is_busy(&self) -> bool {
        let shared = self.shared.lock();
        shared.plant.is_some() || shared.is_drawing_plant || shared.painted.plant.is_some()
    }

    /// How far the picture at rest has got, from 0 to 1, while it is being drawn.
    pub fn refining(&self) -> Option<f32> {
        self.shared.lock().refining
    }
}

/// It waits, since a new device cannot be had while the old one is in use, and none may be in use at the exit.
impl Drop for Painter {
    fn drop(&mut self) {
        self.post(|shared| shared.is_closed = true);
        self.driver.join();
    }
}
