//! Asking for pictures, which another thread draws on the window's device.

mod easel;
mod pace;
mod slicer;
mod stand_in;
#[cfg(test)]
mod tests;
mod worker;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use florigen_growth::Scene;
use florigen_render::internal::Gpu;
use florigen_render::{Error, Picture, Quality};

use self::worker::Worker;
use super::image::Image;
use super::mailbox::Mailbox;

/// For when the system does not say.
pub(super) const USUAL_DISPLAY_PERIOD: Duration = Duration::from_micros(16_667);

#[derive(Clone)]
pub(super) struct Order {
    pub scene: Arc<Scene>,
    pub picture: Picture,
    /// `None` lets the quality drop while orders keep coming.
    pub quality: Option<Quality>,
    /// That of the plant; see [`Grower::request`](super::grower::Grower::request).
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
    pub stand_in: Option<Arc<Scene>>,
}

/// What has been drawn since the window last looked.
#[derive(Default)]
pub(super) struct Painted {
    pub plant: Option<Painting>,
    pub thumbnails: Vec<(usize, Arc<Image>)>,
    pub failure: Option<Error>,
}

#[derive(Default)]
struct Tray {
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

pub(super) struct Painter {
    tray: Arc<Mailbox<Tray>>,
    thread: Option<JoinHandle<()>>,
}

impl Painter {
    /// Without a device, it opens its own for the first order.
    pub fn new(ctx: &egui::Context, gpu: Option<Gpu>) -> Self {
        let tray = Arc::<Mailbox<Tray>>::default();
        let (shared, ctx) = (tray.clone(), ctx.clone());
        Self { tray, thread: florigen_film::threads::spawn("painter", move || Worker::new(shared, ctx, gpu).run()) }
    }

    pub fn set_display_period(&self, period: Duration) {
        self.tray.lock().display_period = Some(period);
    }

    pub fn display_period(&self) -> Duration {
        self.tray.lock().display_period.unwrap_or(USUAL_DISPLAY_PERIOD)
    }

    /// Orders wait while it is paused. Since the clock waits for them, a playing plant then costs nothing.
    pub fn set_paused(&self, is_paused: bool) {
        if self.tray.lock().is_paused != is_paused {
            self.tray.post(|tray| tray.is_paused = is_paused);
        }
    }

    pub fn order(&self, mut order: Order) {
        self.tray.post(|tray| {
            order.has_moved |= tray.plant.as_ref().is_some_and(|replaced| replaced.has_moved);
            tray.plant = Some(order);
        });
    }

    pub fn order_thumbnail(&self, index: usize, scene: Arc<Scene>, picture: Picture) {
        self.tray.post(|tray| _ = tray.thumbnails.insert(index, (scene, picture)));
    }

    pub fn forget_thumbnails(&self) {
        self.tray.lock().thumbnails.clear();
    }

    /// Gives up all that has been ordered, and whatever of it is already drawn.
    pub fn withdraw(&self) {
        self.tray.post(|tray| {
            tray.withdrawals += 1;
            tray.plant = None;
            tray.thumbnails.clear();
            tray.painted = Painted { failure: tray.painted.failure.take(), ..Painted::default() };
        });
    }

    /// The next moving picture waits for this, so that none is drawn that the display could not show.
    pub fn take_painted(&self) -> Painted {
        let painted = std::mem::take(&mut self.tray.lock().painted);
        if painted.plant.is_some() {
            self.tray.post(|_| {});
        }
        painted
    }

    pub fn has_order_waiting(&self) -> bool {
        self.tray.lock().plant.is_some()
    }

    pub fn is_busy(&self) -> bool {
        let tray = self.tray.lock();
        tray.plant.is_some() || tray.is_drawing_plant || tray.painted.plant.is_some()
    }

    pub fn refining(&self) -> Option<f32> {
        self.tray.lock().refining
    }
}

/// Waits, since a new device cannot be had while the old one is in use, and none may be in use at the exit.
impl Drop for Painter {
    fn drop(&mut self) {
        self.tray.post(|tray| tray.is_closed = true);
        _ = self.thread.take().map(JoinHandle::join);
    }
}
