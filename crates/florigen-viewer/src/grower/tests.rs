//! The worker, polled by hand with a simulated clock.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use florigen_growth::{Action, Colouring, Events, Model, Options, Target, Timeline};
use proptest::prelude::*;

use super::worker::SURVEY_DELAY;
use super::{EDIT_GRACE, Grower, News, Plant, Request, SCRUB_GRACE, Source, THUMBNAILS};
use crate::focus::{Focus, Intent, Question};
use crate::overlay::Overlay;
use crate::polling::by_hand::{ByHand, TIME_SLICE};

/// A stem that prints each step's number, and gains so many segments in it.
fn stem(segments_per_step: usize, steps: u32) -> String {
    let segments = "F ".repeat(segments_per_step);
    format!("derivation length: {steps}\naxiom: F A(1)\nA(n) : {{ printf(\"%g \", n); }} -> {segments}A(n + 1)\n")
}

fn source(document: u64, text: &str) -> Arc<Source> {
    let path = Path::new("/nowhere/plant.lsys");
    let mut files = Overlay::default();
    files.insert(path, text.into());
    Arc::new(Source { document, path: path.to_owned(), files, options: Options::default() })
}

/// A grower, and what a window would keep of its news.
struct Fixture {
    host: ByHand,
    grower: Grower,
    request: Request,
    edition: u64,
    /// A word for each item, apart from the model's output.
    log: Vec<&'static str>,
    plant: Option<Plant>,
    console: String,
    last_step: Option<Option<u32>>,
    thumbnail_segments: [Option<usize>; THUMBNAILS],
    answers: Vec<Vec<(Target, u32)>>,
}

impl Fixture {
    fn new(text: &str) -> Self {
        let host = ByHand::default();
        let mut grower = Grower::new(&egui::Context::default(), &host);
        let request = Request {
            source: source(0, text),
            time: None,
            colouring: Colouring::default(),
            events: Arc::default(),
            event_animation: None,
            weather: None,
            preview_moment: None,
            rehearsal_plan: None,
            focus: Focus::default(),
        };
        Fixture {
            edition: grower.request(request.clone()),
            host,
            grower,
            request,
            log: Vec::new(),
            plant: None,
            console: String::new(),
            last_step: None,
            thumbnail_segments: [None; THUMBNAILS],
            answers: Vec::new(),
        }
    }

    fn request(&mut self, change: impl FnOnce(&mut Request)) {
        change(&mut self.request);
        self.edition = self.grower.request(self.request.clone());
    }

    fn take_news(&mut self) {
        for (_, news) in self.grower.news.try_iter().filter(|(document, _)| *document == self.request.source.document) {
            self.log.push(match news {
                News::Loaded(loaded) => {
                    if loaded.model.is_some() {
                        self.console.clear();
                    }
                    "loaded"
                }
                News::Replayed => {
                    self.console.clear();
                    "replayed"
                }
                News::Plant(plant) => {
                    self.plant = Some(plant);
                    "plant"
                }
                News::Answer(found, _) => {
                    self.answers.push(found);
                    "answer"
                }
                News::Thumbnail(index, scene) => {
                    self.thumbnail_segments[index] = scene.map(|scene| scene.segments.len());
                    "thumbnail"
                }
                News::Stopped(last_step, _) => {
                    self.last_step = Some(last_step);
                    "stopped"
                }
                News::Output(output) => {
                    self.console += &output.console;
                    continue;
                }
                News::LostEvents(_) => continue,
                News::Details(_) => "details",
                News::Hull(_) => "hull",
                News::Life(_) => "life",
                News::Rehearsal(_) => "rehearsal",
                News::Census(_) => "census",
                News::Stages(_) => "stages",
            });
        }
    }

    /// Polls while that is due, and gives the words for the news since the last call.
    fn run(&mut self) -> Vec<&'static str> {
        self.host.poll_while_due();
        self.take_news();
        std::mem::take(&mut self.log)
    }

    fn segments(&self) -> usize {
        self.plant.as_ref().unwrap().scene.segments.len()
    }
}

#[test]
fn the_plant_comes_first_and_the_survey_after_a_pause() {
    let mut fixture = Fixture::new(&stem(2, 24));
    assert!(fixture.grower.progress().is_some());
    assert_eq!(fixture.run(), ["loaded", "hull", "plant", "details"]);
    assert_eq!(fixture.segments(), 1 + 2 * 24);
    assert!(fixture.grower.progress().is_none());
    assert_eq!(fixture.host.due(), Some(SURVEY_DELAY));

    fixture.host.pass_time(SURVEY_DELAY);
    assert_eq!(fixture.run(), [&["census"][..], &["thumbnail"; THUMBNAILS], &["life", "stages"]].concat());
    // Each thumbnail is from the middle of its twelfth of the 24 steps.
    assert_eq!(fixture.thumbnail_segments, std::array::from_fn(|index| Some(1 + 2 * (2 * index + 1))));
    assert_eq!(fixture.host.due(), None);

    fixture.request(|_| {});
    assert_eq!(fixture.host.due(), None, "the same request is no reason to wake");
}

#[test]
fn a_request_is_served_between_two_pieces_of_the_survey_which_then_goes_on() {
    let mut fixture = Fixture::new(&stem(1, 24));
    fixture.run();
    fixture.host.pass_time(SURVEY_DELAY);
    (0..3).for_each(|_| assert!(fixture.host.poll()));
    assert!(fixture.grower.progress().is_none());
    fixture.request(|request| request.time = Some(5.0));
    let log = fixture.run();
    assert_eq!(log[..5], ["census", "thumbnail", "thumbnail", "plant", "details"]);
    assert_eq!(log.iter().filter(|word| **word == "thumbnail").count(), THUMBNAILS);
    assert_eq!(fixture.segments(), 1 + 5);
}

#[test]
fn slow_steps_are_derived_over_many_polls_and_each_prints_once() {
    let mut fixture = Fixture::new(&stem(1, 40));
    fixture.host.pass_time_at_each_look(TIME_SLICE);
    let mut step = 0;
    while fixture.plant.is_none() {
        assert!(fixture.host.poll());
        fixture.take_news();
        let (_, reached) = fixture.grower.progress().unwrap();
        assert!((step..=step + 2).contains(&reached), "one poll went from step {step} to {reached}");
        step = reached;
    }
    fixture.run();
    assert_eq!(fixture.segments(), 1 + 40);
    assert_eq!(fixture.console, (1..=40).map(|step| format!("{step} ")).collect::<String>());
}

#[test]
fn outdated_work_may_finish_within_its_grace_and_is_dropped_after_that() {
    let instant = Duration::from_millis(1);
    for (is_edit, grace) in [(true, EDIT_GRACE), (false, SCRUB_GRACE)] {
        for (waited, plants) in [(grace, 2), (grace + instant, 1)] {
            let mut fixture = Fixture::new(&stem(1, 6));
            // It has taken the request and loaded the text.
            assert!(fixture.host.poll() && fixture.host.poll());
            fixture.host.pass_time(waited);
            fixture.request(|request| match is_edit {
                true => request.source = source(0, &stem(1, 3)),
                false => request.time = Some(3.0),
            });
            assert_eq!(fixture.run().iter().filter(|word| **word == "plant").count(), plants);
            assert_eq!(fixture.segments(), 1 + 3);
        }
    }
}

#[test]
fn a_text_with_errors_leaves_the_last_good_plant() {
    let mut fixture = Fixture::new(&stem(1, 6));
    fixture.run();
    fixture.request(|request| {
        request.source = source(0, "axiom: F(");
        request.time = Some(2.0);
    });
    assert_eq!(fixture.run(), ["loaded", "plant", "details"]);
    assert_eq!(fixture.segments(), 1 + 2);

    fixture.request(|request| request.source = source(1, "axiom: F("));
    assert_eq!(fixture.run(), ["loaded"]);
    assert_eq!(fixture.host.due(), None);
}

#[test]
fn a_plant_that_passes_a_limit_is_shown_at_its_last_good_step() {
    let mut fixture = Fixture::new(&stem(1, 9));
    let mut limited = Arc::into_inner(source(0, &stem(1, 9))).unwrap();
    // Step 4 has five segments and the apex.
    limited.options.limits.modules = 6;
    fixture.request(|request| request.source = Arc::new(limited));
    fixture.host.poll_until_idle();
    fixture.take_news();
    assert_eq!(fixture.last_step, Some(Some(4)));
    assert_eq!(fixture.segments(), 1 + 4);
    assert_eq!(fixture.log.last(), Some(&"stages"));
}

#[test]
fn a_question_about_a_plant_that_has_since_been_edited_finds_nothing() {
    let mut fixture = Fixture::new(&stem(1, 6));
    fixture.run();
    let plant = fixture.plant.clone().unwrap();
    fixture.grower.ask(&plant, Question::At(0, Intent::Prune));
    fixture.request(|request| request.source = source(0, &stem(2, 6)));
    assert_eq!(fixture.run(), ["answer", "loaded", "plant", "details"]);
    fixture.grower.ask(&plant, Question::At(0, Intent::Prune));
    assert_eq!(fixture.run(), ["answer"]);
    assert_eq!(fixture.answers.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn the_worker_stops_at_its_next_poll_when_the_handle_is_dropped() {
    let Fixture { host, grower, .. } = Fixture::new(&stem(1, 6));
    assert!(host.poll() && host.poll());
    drop(grower);
    assert!(host.poll() && !host.has_worker());
}

const STEPS: u32 = 24;
/// The last segment is pruned at this step, and the apex with it.
const PRUNING_STEP: u32 = 10;

#[derive(Clone, Debug)]
enum Act {
    /// Writes a stem with so many segments to a step, or else a text with an error.
    Edit(Option<usize>),
    OpenAnother(usize),
    Scrub(Option<u32>),
    Colour(Colouring),
    SetPruned(bool),
    WantWord(bool),
    Blow(Option<u32>),
    Ask,
    Poll(usize),
    /// The window has a frame after this time, which cancels work that is out of date.
    PassMillis(u64),
    SetSlow(bool),
}

fn acts() -> impl Strategy<Value = Vec<Act>> {
    let act = prop_oneof![
        3 => prop::option::weighted(0.8, 1..4usize).prop_map(Act::Edit),
        1 => (1..4usize).prop_map(Act::OpenAnother),
        3 => prop::option::weighted(0.8, 0..=STEPS).prop_map(Act::Scrub),
        1 => prop::sample::select(vec![Colouring::Materials, Colouring::Age]).prop_map(Act::Colour),
        2 => any::<bool>().prop_map(Act::SetPruned),
        1 => any::<bool>().prop_map(Act::WantWord),
        1 => prop::option::of(0..9u32).prop_map(Act::Blow),
        1 => Just(Act::Ask),
        8 => (1..12usize).prop_map(Act::Poll),
        4 => (0..900u64).prop_map(Act::PassMillis),
        2 => any::<bool>().prop_map(Act::SetSlow),
    ];
    prop::collection::vec(act, 1..40)
}

/// The events that prune the apex of a stem, so that it grows no further.
fn pruning(segments_per_step: usize) -> Arc<Events> {
    let mut timeline = Timeline::new(Model::from_text(&stem(segments_per_step, STEPS)).unwrap());
    let apex = timeline.targets(PRUNING_STEP).unwrap().pop().unwrap();
    let mut events = Events::default();
    events.add(PRUNING_STEP, Action::Prune(apex));
    Arc::new(events)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_order_of_requests_edits_and_cancellations_ends_with_the_answer_to_the_last(
        acts in acts(),
        last_segments_per_step in 1..4usize,
    ) {
        let mut fixture = Fixture::new(&stem(1, STEPS));
        // This is `None` while the text has an error.
        let mut segments_per_step = Some(1);
        let mut is_pruned = false;
        let mut editions = Vec::new();
        for act in acts {
            let document = fixture.request.source.document;
            match act {
                Act::Edit(segments) => {
                    segments_per_step = segments;
                    let text = segments.map_or("axiom: F(".to_owned(), |segments| stem(segments, STEPS));
                    fixture.request.source = source(document, &text);
                }
                Act::OpenAnother(segments) => {
                    segments_per_step = Some(segments);
                    fixture.request.source = source(document + 1, &stem(segments, STEPS));
                }
                Act::Scrub(step) => fixture.request.time = step.map(f64::from),
                Act::Colour(colouring) => fixture.request.colouring = colouring,
                Act::SetPruned(prunes) => is_pruned = prunes,
                Act::WantWord(wants) => fixture.request.focus.wants_word = wants,
                Act::Blow(second) => {
                    fixture.request.weather = second.map(|second| (florigen_wind::Wind::new(1.0), second.into()));
                }
                Act::Ask => {
                    if let Some(plant) = &fixture.plant {
                        fixture.grower.ask(plant, Question::At(0, Intent::Grab));
                    }
                }
                Act::Poll(times) => (0..times).for_each(|_| _ = fixture.host.poll()),
                Act::PassMillis(millis) => fixture.host.pass_time(Duration::from_millis(millis)),
                Act::SetSlow(is_slow) => fixture.host.pass_time_at_each_look(TIME_SLICE * u32::from(is_slow)),
            }
            let events = segments_per_step.filter(|_| is_pruned).map(pruning).unwrap_or_default();
            fixture.request(|request| request.events = events);
            fixture.take_news();
            editions.extend(fixture.plant.as_ref().map(|plant| plant.edition));
        }
        // Which plant a text with an error shows depends on which earlier texts were loaded, so the error is mended.
        let segments_per_step = segments_per_step.unwrap_or_else(|| {
            fixture.request(|request| {
                request.source = source(request.source.document, &stem(last_segments_per_step, STEPS));
                request.events = if is_pruned { pruning(last_segments_per_step) } else { Arc::default() };
            });
            last_segments_per_step
        });
        fixture.host.poll_until_idle();
        fixture.take_news();

        let last_growing_step = if is_pruned { PRUNING_STEP } else { STEPS };
        let segments_at = |step: u32| 1 + segments_per_step * step.min(last_growing_step) as usize;
        let time = fixture.request.time.unwrap_or(STEPS.into());
        let plant = fixture.plant.as_ref().unwrap();
        prop_assert!(editions.is_sorted());
        prop_assert_eq!(plant.edition, fixture.edition);
        prop_assert_eq!(plant.time, time);
        prop_assert_eq!(fixture.segments(), segments_at(time as u32));
        let thumbnail_segments = std::array::from_fn(|index| Some(segments_at(2 * index as u32 + 1)));
        prop_assert_eq!(fixture.thumbnail_segments, thumbnail_segments);
        prop_assert_eq!(&fixture.console, &(1..=last_growing_step).map(|step| format!("{step} ")).collect::<String>());
        prop_assert!(fixture.grower.progress().is_none());
    }
}
