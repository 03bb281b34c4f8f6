//! The thread that draws: quickly while things move, in full when they rest, and thumbnails in between.

use std::sync::Arc;
use std::time::{Duration, Instant};

use florigen_growth::Scene;
use florigen_render::internal::{Gpu, least_triangles};
use florigen_render::{Error, Picture};

use super::easel::{Easel, Progress};
use super::pace::{Aim, Pace};
use super::stand_in::{Simplified, StandIn};
use super::{Order, Painted, Painting, Tray, USUAL_DISPLAY_PERIOD};
use crate::mailbox::Mailbox;

const STILL_AFTER: Duration = Duration::from_millis(250);
/// A picture that is out of date may still finish within this time, or a dragged slider would show nothing.
const GRACE: Duration = Duration::from_millis(150);
/// A moving picture that takes this many times its aim is begun again with less effort.
const OVERDUE: u32 = 6;
/// If the picture at rest takes no longer, a change of tint goes straight to it, with no rough one between.
const QUICK_REFINING: Duration = Duration::from_millis(400);
/// While a plant plays, a thumbnail gets a turn this often.
const THUMBNAIL_INTERVAL: Duration = Duration::from_millis(120);
/// A larger plant is coarse even at rest. In software, the device's copy is in main memory too.
const MOST_SOFTWARE_BYTES: usize = 64 << 20;
const MOST_CARD_BYTES: usize = 512 << 20;

enum Task {
    Moving(Order),
    Refine(Order),
    Thumbnail(usize, Arc<Scene>, Picture),
}

pub(super) struct Worker {
    tray: Arc<Mailbox<Tray>>,
    ctx: egui::Context,
    gpu: Option<Gpu>,
    easel: Option<Easel>,
    pace: Option<(Pace, Duration)>,
    /// The tray's count when the task in hand was taken.
    withdrawals: u64,
    /// The order on show, while a better picture of it is owed, and when it was drawn.
    unrefined: Option<(Order, Instant)>,
    refines_quickly: bool,
    last_thumbnail: Instant,
    moving_stand_in: StandIn,
    resting_stand_in: StandIn,
    simplified: Simplified,
}

impl Worker {
    pub fn new(tray: Arc<Mailbox<Tray>>, ctx: egui::Context, gpu: Option<Gpu>) -> Self {
        Self {
            tray,
            ctx,
            gpu,
            easel: None,
            pace: None,
            withdrawals: 0,
            unrefined: None,
            refines_quickly: false,
            last_thumbnail: Instant::now(),
            moving_stand_in: StandIn::default(),
            resting_stand_in: StandIn::default(),
            simplified: Simplified::default(),
        }
    }

    pub fn run(mut self) {
        while let Some(task) = self.next_task() {
            // An easel that fails is dropped, and the next order gets a new one.
            let easel = self.easel.take().map_or_else(|| Easel::new(self.gpu.clone()), Ok);
            let outcome = easel.and_then(|mut easel| {
                match task {
                    Task::Moving(order) => self.draw_moving(&mut easel, order)?,
                    Task::Refine(order) => self.refine(&mut easel, order)?,
                    Task::Thumbnail(index, scene, picture) => {
                        self.draw_thumbnail(&mut easel, index, &scene, &picture)?
                    }
                }
                Ok(easel)
            });
            match outcome {
                Ok(easel) => self.easel = Some(easel),
                Err(error) => {
                    self.unrefined = None;
                    self.tray.lock().thumbnails.clear();
                    self.deliver(|painted| painted.failure = Some(error));
                }
            }
            let mut tray = self.tray.lock();
            (tray.is_drawing_plant, tray.refining) = (false, None);
        }
    }

    /// `None` when the painter is closed.
    fn next_task(&mut self) -> Option<Task> {
        loop {
            drop(self.tray.wait(None, |tray| !tray.is_paused || tray.is_closed));
            let patience = self.unrefined.as_ref().map(|(_, since)| STILL_AFTER.saturating_sub(since.elapsed()));
            let has_work = |tray: &Tray| match tray.plant {
                Some(_) => tray.painted.plant.is_none(),
                None => (patience.is_none() || self.moving_stand_in.copy().is_some()) && !tray.thumbnails.is_empty(),
            };
            let mut tray = self.tray.wait(patience, |tray| has_work(tray) || tray.is_closed);
            if tray.is_closed {
                return None;
            }
            if tray.is_paused {
                continue;
            }
            if std::mem::replace(&mut self.withdrawals, tray.withdrawals) != tray.withdrawals {
                (self.unrefined, self.pace) = (None, None);
                self.moving_stand_in = Default::default();
                self.resting_stand_in = Default::default();
            }
            let is_thumbnails_turn = match tray.plant {
                Some(_) => self.last_thumbnail.elapsed() > THUMBNAIL_INTERVAL && self.unrefined.is_some(),
                None => self.unrefined.is_none() || self.moving_stand_in.copy().is_some(),
            };
            if is_thumbnails_turn && let Some((index, (scene, picture))) = tray.thumbnails.pop_first() {
                return Some(Task::Thumbnail(index, scene, picture));
            }
            let was_refined = self.unrefined.is_none();
            let owed = self.unrefined.take();
            if let Some(order) = tray.plant.take() {
                tray.is_drawing_plant = true;
                let stays_refined = was_refined && self.refines_quickly && !order.has_moved;
                return Some(if stays_refined { Task::Refine(order) } else { Task::Moving(order) });
            }
            if let Some((order, _)) = owed {
                return Some(Task::Refine(order));
            }
        }
    }

    /// Whether the task in hand should end: `outdates` judges a newer order, if there is one.
    fn should_stop(&self, outdates: impl Fn(&Order) -> bool) -> bool {
        let tray = self.tray.lock();
        tray.is_closed || tray.withdrawals != self.withdrawals || tray.plant.as_ref().is_some_and(outdates)
    }

    fn deliver(&self, add: impl FnOnce(&mut Painted)) {
        let mut tray = self.tray.lock();
        if tray.withdrawals == self.withdrawals {
            add(&mut tray.painted);
        }
        drop(tray);
        self.ctx.request_repaint();
    }

    /// The pace so far, unless the user's choice of quality, the display or the plant has changed too much for it.
    fn take_pace(&mut self, easel: &Easel, order: &Order) -> (Pace, Duration) {
        let period = self.tray.lock().display_period.unwrap_or(USUAL_DISPLAY_PERIOD);
        let aim = if easel.is_software() { Aim::SOFTWARE } else { Aim::card(period) };
        let suits = |pace: &Pace| pace.chosen == order.quality && pace.suits(least_triangles(&order.scene));
        let known = self.pace.take().filter(|(pace, known)| suits(pace) && *known == period);
        known.unwrap_or_else(|| (Pace::new(aim, order.quality), period))
    }

    fn draw_moving(&mut self, easel: &mut Easel, order: Order) -> Result<(), Error> {
        let (mut pace, period) = self.take_pace(easel, &order);
        let (start, triangles) = (Instant::now(), least_triangles(&order.scene));
        // A much smaller plant will be quicker than the rest of this one. Any other would be as slow again.
        let outdates = |newer: &Order| start.elapsed() > GRACE && least_triangles(&newer.scene) < triangles / 2;
        let mut stand_in = std::mem::take(&mut self.moving_stand_in);
        self.resting_stand_in.forget_unless_for(&order.scene);
        let painting = loop {
            let effort = pace.effort();
            let budget = effort.triangles.min(resting_budget(easel, &order.scene));
            let Some(scene) = stand_in.within(budget, &order.scene, &|| self.should_stop(outdates)) else {
                break None;
            };
            let mut picture = order.picture.clone();
            picture.quality = effort.quality;
            picture.detail = effort.detail;
            picture.pixel_scale *= effort.resolution;
            picture.size = picture.size.map(|side| (side as f32 * effort.resolution).ceil() as u32);
            let scene = if stand_in.copy().is_none() { self.simplified.of(scene, &picture) } else { scene };

            let is_overdue = |progress: Progress| {
                progress.took.is_some_and(|took| took > OVERDUE * pace.aim.slowest) && pace.can_ease(triangles)
            };
            let image = easel.reused_image(picture.size)?;
            match easel
                .draw(&scene, &picture, image, |progress| !is_overdue(progress) && !self.should_stop(outdates))?
            {
                (Some(image), progress) => {
                    if let Some(took) = progress.took {
                        pace.note(took, triangles);
                    }
                    let stand_in = stand_in.copy().cloned();
                    let is_coarse = stand_in.is_some();
                    let is_final =
                        !is_coarse && (picture.quality, picture.size) == (order.picture.quality, order.picture.size);
                    break Some(Painting {
                        image,
                        edition: order.edition,
                        took: start.elapsed(),
                        is_coarse,
                        is_final,
                        stand_in,
                    });
                }
                (None, progress) if is_overdue(progress) => {
                    pace.ease(progress.took.unwrap_or_default().div_f32(progress.share.max(0.01)), triangles);
                    if self.should_stop(|_| true) {
                        break None;
                    }
                }
                (None, _) => break None,
            }
        };
        self.pace = Some((pace, period));
        self.moving_stand_in = stand_in;
        self.refines_quickly = false;
        if let Some(painting) = painting {
            self.unrefined = (!painting.is_final).then(|| (order, Instant::now()));
            self.deliver(|painted| painted.plant = Some(painting));
        }
        Ok(())
    }

    fn refine(&mut self, easel: &mut Easel, order: Order) -> Result<(), Error> {
        let start = Instant::now();
        let mut stand_in = std::mem::take(&mut self.resting_stand_in);
        self.tray.lock().refining = Some(0.0);
        // A very large plant may take a minute, for which the filmstrip should not show an earlier text.
        let yields = || self.moving_stand_in.copy().is_some() && !self.tray.lock().thumbnails.is_empty();
        let is_outdated = || yields() || self.should_stop(|newer| newer.has_moved || start.elapsed() > QUICK_REFINING);
        let goes_on = |progress: Progress| {
            self.tray.lock().refining = Some(progress.share);
            !is_outdated()
        };
        let drawn = match stand_in.within(resting_budget(easel, &order.scene), &order.scene, &is_outdated) {
            Some(scene) => {
                let image = easel.reused_image(order.picture.size)?;
                Some(easel.draw(&scene, &order.picture, image, goes_on)?)
            }
            None => None,
        };
        self.refines_quickly = false;
        if let Some((Some(image), progress)) = drawn {
            self.refines_quickly = progress.took.is_none_or(|took| took < QUICK_REFINING);
            let painting = Painting {
                image,
                edition: order.edition,
                took: start.elapsed(),
                is_coarse: stand_in.copy().is_some(),
                is_final: true,
                stand_in: self.moving_stand_in.copy().cloned(),
            };
            self.deliver(|painted| painted.plant = Some(painting));
        } else {
            self.unrefined = Some((order, Instant::now()));
        }
        self.resting_stand_in = stand_in;
        Ok(())
    }

    fn draw_thumbnail(
        &mut self,
        easel: &mut Easel,
        index: usize,
        scene: &Arc<Scene>,
        picture: &Picture,
    ) -> Result<(), Error> {
        let image = easel.new_image(picture.size)?;
        if let (Some(image), _) = easel.draw(scene, picture, image, |_| !self.should_stop(|_| false))? {
            self.deliver(|painted| painted.thumbnails.push((index, image)));
        }
        self.last_thumbnail = Instant::now();
        Ok(())
    }
}

/// The triangles that keep a scene within the memory that the device may use for it.
fn resting_budget(easel: &Easel, scene: &Scene) -> usize {
    let most_bytes = if easel.is_software() { MOST_SOFTWARE_BYTES } else { MOST_CARD_BYTES };
    match scene.bytes() {
        bytes if bytes <= most_bytes => usize::MAX,
        bytes => (least_triangles(scene) as f64 * most_bytes as f64 / bytes as f64) as usize,
    }
}
