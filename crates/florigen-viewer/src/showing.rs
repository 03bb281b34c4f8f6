//! Getting the plant onto the screen: ordering pictures, taking them in, and knowing when one is out of date.

use std::sync::Arc;
use std::time::Duration;

use florigen_film::Look;
use florigen_film::preview::drawing_fault;
use florigen_growth::Scene;
use florigen_render::internal::{Adapters, Gpu, RendererInternals};
use florigen_render::{Camera, Error, Quality, Renderer};
use florigen_scene::Sway;
use glam::Vec3;

use super::App;
use super::focus::Highlights;
use super::grower::THUMBNAILS;
use super::painter::{Order, Painter};
use super::state::Notice;
use super::system::{self, Threads};

/// Shorter waits are over before a message could be read.
pub(super) const MENTION_AFTER: Duration = Duration::from_millis(200);
const THUMBNAIL_POINTS: [f32; 2] = [96.0, 60.0];

/// All that the last order to the painter depended on.
pub(super) struct Ordered {
    scene: Arc<Scene>,
    sway: Option<Arc<Sway>>,
    framing: (Camera, [u32; 2], Look, Option<Quality>),
    /// The aperture, the focus, and whether the backdrop is left out.
    lens: (f32, Option<Vec3>, bool),
    highlights: Highlights,
    edition: u64,
}

impl App {
    /// Lets go of all that is on the graphics device.
    pub(super) fn release_device(&mut self) {
        self.painter = Painter::new(&self.ctx, &Threads, Box::new(Renderer::new));
        self.state.view.painting = None;
        self.state.growth.thumbnails = Default::default();
        self.device_report = None;
    }

    /// Draws on the window's device from now on.
    pub(super) fn use_device(&mut self, gpu: Gpu, adapters: &Adapters) {
        self.painter = Painter::new(&self.ctx, &Threads, Box::new(move || Renderer::on(gpu.clone())));
        self.state.view.adapter = adapters.in_use().map(str::to_owned);
        self.state.view.failure = None;
        if let Some(fallback) = adapters.fallback() {
            self.state.notice = Some(Notice::Warning(format!("Florigen is {fallback}")));
        }
        self.ordered_before_reset = self.ordered.take();
        (0..THUMBNAILS).for_each(|index| self.order_thumbnail(index));
    }

    /// No device could draw this picture, so it is not ordered again until something changes.
    pub(super) fn give_up_picture(&mut self, error: Error) {
        self.painter.withdraw();
        self.state.clock.is_playing = false;
        self.ordered = self.ordered_before_reset.take();
        self.state.view.failure = Some(drawing_fault(error));
    }

    pub(super) fn order_picture(&mut self) {
        let Some(picture) = self.state.picture() else { return };
        let Some(plant) = &self.state.growth.plant else { return };
        let view = &self.state.view;
        let wanted = Ordered {
            scene: plant.scene.clone(),
            sway: plant.sway.clone(),
            framing: (picture.camera, picture.size, view.look.clone(), view.quality),
            lens: (picture.aperture, picture.focus, picture.transparent),
            highlights: picture.highlights.clone(),
            edition: plant.edition,
        };
        let unmoved = (self.ordered.as_ref()).filter(|known| {
            Arc::ptr_eq(&known.scene, &wanted.scene)
                && known.sway.as_ref().map(Arc::as_ptr) == wanted.sway.as_ref().map(Arc::as_ptr)
                && (&known.framing, known.lens) == (&wanted.framing, wanted.lens)
        });
        if unmoved.is_none_or(|known| (&known.highlights, known.edition) != (&wanted.highlights, wanted.edition)) {
            let scene = plant.scene.clone();
            let has_moved = unmoved.is_none();
            self.painter.order(Order { scene, picture, quality: view.quality, edition: plant.edition, has_moved });
            self.ordered = Some(wanted);
        }
    }

    pub(super) fn expects_picture(&self) -> bool {
        self.behind_since.is_some() || self.painter.is_busy()
    }

    pub(super) fn order_thumbnail(&mut self, index: usize) {
        let growth = &mut self.state.growth;
        let view = &self.state.view;
        let (Some(scene), Some(model), Some(hull)) =
            (growth.thumbnail_scenes[index].clone(), &growth.model, &growth.hull)
        else {
            growth.thumbnails[index] = None;
            return;
        };
        let scale = view.pixels_per_point.max(1.0);
        let mut picture = view.look.picture(model.staging(), THUMBNAIL_POINTS.map(|side| (side * scale) as u32), hull);
        picture.stereo = None;
        picture.quality = Quality::Draft;
        picture.supersampling = 3;
        picture.detail = 0.4;
        picture.pixel_scale = 0.3 * scale;
        self.painter.order_thumbnail(index, scene, picture);
    }

    pub(super) fn take_painted(&mut self) {
        let painted = self.painter.take_painted();
        let view = &mut self.state.view;
        for (index, image) in painted.thumbnails {
            self.state.growth.thumbnails[index] = Some(image);
        }
        if let Some(painting) = painted.plant {
            // A plant that plays is always a little behind, and only a stall is worth mentioning.
            if view.painting.as_ref().is_none_or(|shown| shown.edition != painting.edition) {
                self.behind_since = None;
            }
            if painting.is_final {
                self.device_report = Some(Ok(()));
            }
            view.painting = Some(painting);
            view.failure = None;
        }
        if let Some(error) = painted.failure {
            view.failure = Some(drawing_fault(error.clone()));
            self.device_report = Some(Err(error));
        }
    }

    /// Tells the view whether its picture is of the edition that is wanted, and how its refining goes.
    pub(super) fn note_delays(&mut self, edition: u64) {
        let view = &mut self.state.view;
        let is_behind = view.painting.as_ref().is_none_or(|painting| painting.edition != edition);
        self.behind_since = is_behind.then(|| self.behind_since.unwrap_or_else(system::now));
        let wait = self.behind_since.map(|since| MENTION_AFTER.saturating_sub(system::now() - since));
        let was_out_of_date = view.is_out_of_date;
        view.is_out_of_date = wait.is_some_and(|wait| wait.is_zero());
        if let Some(wait) = wait.filter(|wait| !wait.is_zero()) {
            self.ctx.request_repaint_after(wait);
        }

        let awaits_detail = view.painting.as_ref().is_some_and(|painting| painting.is_coarse && !painting.is_final);
        view.refining = self.painter.refining().filter(|_| awaits_detail);
        if awaits_detail && view.failure.is_none() {
            self.ctx.request_repaint_after(2 * MENTION_AFTER);
        }
        if was_out_of_date != view.is_out_of_date {
            self.ctx.request_repaint();
        }
    }
}
