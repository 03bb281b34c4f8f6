//! The worker, polled by hand on a real device with a simulated clock.

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use florigen_growth::{Model, Scene, Timeline};
use florigen_render::internal::{Gpu, RendererInternals};
use florigen_render::{Error, Hull, Picture, Quality, Renderer};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::painter::worker::STILL_AFTER;
use crate::painter::{Order, Painter, Painting};
use crate::polling::by_hand::ByHand;

const SIZE: [u32; 2] = [64, 48];

/// A binary tree with 2^step - 1 segments.
fn tree(step: u32) -> (Arc<Scene>, Picture) {
    let model = Model::from_text("derivation length: 13\naxiom: A\nA -> F [+A] [-A]").unwrap();
    let scene = Timeline::new(model.clone()).scene(step.into()).unwrap();
    let mut picture = Picture::new(SIZE, model.staging(), &Hull::of(&scene));
    picture.quality = Quality::Normal;
    (scene, picture)
}

static SMALL: LazyLock<(Arc<Scene>, Picture)> = LazyLock::new(|| tree(2));
static LARGE: LazyLock<(Arc<Scene>, Picture)> = LazyLock::new(|| tree(13));

fn order(plant: &(Arc<Scene>, Picture), edition: u64) -> Order {
    Order { scene: plant.0.clone(), picture: plant.1.clone(), quality: None, edition, has_moved: true }
}

/// A painter, and what it has delivered.
struct Fixture {
    host: ByHand,
    painter: Painter,
    gpu: Gpu,
    shown: Option<Painting>,
    thumbnails: Vec<usize>,
}

impl Fixture {
    fn new() -> Self {
        let mut first = Some(Renderer::new().unwrap());
        let gpu = first.as_ref().unwrap().gpu().clone();
        let host = ByHand::default();
        let open_renderer = move || first.take().map_or_else(Renderer::new, Ok);
        let painter = Painter::new(&egui::Context::default(), &host, Box::new(open_renderer));
        Fixture { host, painter, gpu, shown: None, thumbnails: Vec::new() }
    }

    /// Does what the window does in a frame, and says whether there was a picture of the plant.
    fn take_painted(&mut self) -> bool {
        let painted = self.painter.take_painted();
        assert!(painted.failure.is_none(), "{:?}", painted.failure);
        self.thumbnails.extend(painted.thumbnails.iter().map(|(index, _)| index));
        painted.plant.map(|painting| self.shown = Some(painting)).is_some()
    }

    fn settle(&mut self) {
        self.host.poll_until_idle();
        while self.take_painted() {
            self.host.poll_until_idle();
        }
    }

    fn withdraw(&mut self) {
        self.painter.withdraw();
        self.shown = None;
        self.thumbnails.clear();
    }

    fn shown_edition_and_is_final(&self) -> Option<(u64, bool)> {
        self.shown.as_ref().map(|painting| (painting.edition, painting.is_final))
    }
}

#[test]
fn a_rough_picture_comes_at_once_and_the_full_one_when_orders_have_paused() {
    let mut fixture = Fixture::new();
    // With this choice, the moving picture is rougher than the ordered one on any device.
    let mut wanted = order(&SMALL, 1);
    wanted.quality = Some(Quality::Draft);
    fixture.painter.order(wanted);
    fixture.host.poll_while_due();
    fixture.take_painted();
    assert_eq!(fixture.shown_edition_and_is_final(), Some((1, false)));

    fixture.host.poll_while_due();
    assert_eq!(fixture.host.due(), Some(STILL_AFTER));
    assert!(!fixture.take_painted() && !fixture.painter.is_busy());

    fixture.host.pass_time(STILL_AFTER);
    fixture.host.poll_while_due();
    assert_eq!(fixture.host.due(), None);
    fixture.take_painted();
    assert_eq!(fixture.shown_edition_and_is_final(), Some((1, true)));
    assert_eq!(fixture.shown.as_ref().unwrap().image.size(), SIZE);
}

#[test]
fn nothing_is_drawn_while_it_is_paused_or_the_last_picture_has_not_been_taken() {
    let mut fixture = Fixture::new();
    fixture.painter.set_paused(true);
    fixture.painter.order(order(&SMALL, 1));
    fixture.host.poll_until_idle();
    assert!(fixture.painter.has_order_waiting());

    fixture.painter.set_paused(false);
    fixture.host.poll_while_due();
    fixture.painter.order(order(&SMALL, 2));
    fixture.host.poll_while_due();
    assert!(fixture.painter.has_order_waiting());
    assert!(fixture.take_painted());
    assert_eq!(fixture.shown.as_ref().unwrap().edition, 1);

    fixture.host.poll_while_due();
    assert!(fixture.take_painted());
    assert_eq!(fixture.shown.as_ref().unwrap().edition, 2);
}

#[test]
fn a_slow_picture_at_rest_is_drawn_over_many_polls_and_gives_way_to_a_move() {
    let mut fixture = Fixture::new();
    fixture.painter.order(order(&LARGE, 1));
    fixture.settle();
    // After so slow a slice, the slices of any device are small.
    fixture.host.set_device_time(Duration::from_secs(1));
    for edition in 2..8 {
        fixture.painter.order(Order { quality: Some(Quality::Draft), ..order(&LARGE, edition) });
        fixture.host.poll_while_due();
        fixture.take_painted();
    }
    fixture.host.pass_time(STILL_AFTER);
    while fixture.painter.refining().is_none_or(|share| share == 0.0) {
        assert!(fixture.host.poll(), "the picture was drawn in one slice");
    }
    assert!(fixture.painter.refining().unwrap() < 1.0);

    fixture.painter.order(order(&SMALL, 8));
    while !fixture.take_painted() {
        assert!(fixture.host.poll());
    }
    assert_eq!(fixture.shown.as_ref().unwrap().edition, 8);
}

#[test]
fn a_lost_device_is_reported_and_the_next_order_opens_another() {
    let mut fixture = Fixture::new();
    fixture.painter.order(order(&SMALL, 1));
    // It has taken the order and planned the picture.
    assert!(fixture.host.poll() && fixture.host.poll());
    fixture.gpu.device.destroy();
    fixture.host.poll_until_idle();
    let painted = fixture.painter.take_painted();
    assert!(matches!(painted.failure, Some(Error::Device(_))) && painted.plant.is_none());
    assert!(!fixture.painter.is_busy());

    fixture.painter.order(order(&SMALL, 2));
    fixture.settle();
    assert_eq!(fixture.shown_edition_and_is_final(), Some((2, true)));
}

#[derive(Clone, Debug)]
enum Act {
    Order { is_large: bool, has_moved: bool },
    OrderThumbnail(usize),
    Withdraw,
    Pause(bool),
    TakePainted,
    Poll(usize),
    PassMillis(u64),
    SetSliceMillis(u64),
}

fn acts() -> impl Strategy<Value = Vec<Act>> {
    let act = prop_oneof![
        4 => any::<(bool, bool)>().prop_map(|(is_large, has_moved)| Act::Order { is_large, has_moved }),
        2 => (0..4usize).prop_map(Act::OrderThumbnail),
        1 => Just(Act::Withdraw),
        1 => prop::bool::weighted(0.3).prop_map(Act::Pause),
        3 => Just(Act::TakePainted),
        6 => (1..14usize).prop_map(Act::Poll),
        2 => (0..500u64).prop_map(Act::PassMillis),
        1 => prop_oneof![0..5u64, 100..300u64].prop_map(Act::SetSliceMillis),
    ];
    prop::collection::vec(act, 1..30)
}

#[test]
fn whatever_happens_meanwhile_the_last_order_and_every_thumbnail_are_drawn_in_full() {
    // One painter serves all the cases, since compiling its shaders takes longer than they do.
    let fixture = RefCell::new(Fixture::new());
    let config =
        ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let outcome = TestRunner::new(config).run(&acts(), |acts| {
        let fixture = &mut *fixture.borrow_mut();
        fixture.withdraw();
        let mut last_edition = None;
        let mut thumbnails = Vec::new();
        for (edition, act) in (0..).zip(acts) {
            let shown_before = fixture.shown.as_ref().map(|painting| painting.edition);
            match act {
                Act::Order { is_large, has_moved } => {
                    let plant = if is_large { &LARGE } else { &SMALL };
                    fixture.painter.order(Order { has_moved, ..order(plant, edition) });
                    last_edition = Some(edition);
                }
                Act::OrderThumbnail(index) => {
                    fixture.painter.order_thumbnail(index, SMALL.0.clone(), SMALL.1.clone());
                    thumbnails.push(index);
                }
                Act::Withdraw => {
                    fixture.withdraw();
                    last_edition = None;
                    thumbnails.clear();
                }
                Act::Pause(is_paused) => fixture.painter.set_paused(is_paused),
                Act::TakePainted => {
                    fixture.take_painted();
                    prop_assert!(fixture.shown.as_ref().map(|painting| painting.edition) >= shown_before);
                }
                Act::Poll(times) => (0..times).for_each(|_| _ = fixture.host.poll()),
                Act::PassMillis(millis) => fixture.host.pass_time(Duration::from_millis(millis)),
                Act::SetSliceMillis(millis) => fixture.host.set_device_time(Duration::from_millis(millis)),
            }
        }
        fixture.host.set_device_time(Duration::ZERO);
        fixture.painter.set_paused(false);
        fixture.settle();

        prop_assert_eq!(fixture.shown_edition_and_is_final(), last_edition.map(|edition| (edition, true)));
        prop_assert!(fixture.shown.iter().all(|painting| painting.image.size() == SIZE && !painting.is_coarse));
        prop_assert!((0..4).all(|index| fixture.thumbnails.contains(&index) == thumbnails.contains(&index)));
        prop_assert!(!fixture.painter.is_busy() && fixture.painter.refining().is_none());
        Ok(())
    });
    outcome.unwrap();
}
