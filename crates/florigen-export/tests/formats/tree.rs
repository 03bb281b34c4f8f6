//! The scene, the parts, the wind, mechanics and the exports all have one tree.
//!
//! A plant is written from a tree that the test has chosen, so the right parent of each part is known beforehand.

use std::collections::HashMap;
use std::sync::Arc;

use florigen_export::{Animation, Identity, measure};
use florigen_growth::{Model, Scene, Timeline};
use florigen_scene::{Node, Segment, Tree, nearest_share};
use florigen_wind::{Rig, Wind};
use glam::Vec3;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

#[derive(Clone, Debug)]
enum Item {
    /// With the commands that draw it.
    Stem(&'static str),
    /// A leaf or a polygon, which carries nothing.
    Organ(&'static str),
    Turn(u8),
    Gap,
    Jump(u8),
    Branch(Vec<Item>),
}

fn items() -> impl Strategy<Value = Vec<Item>> {
    let item = prop_oneof![
        5 => select(vec!["F(x)", "@!(4) F(x) @!(12)", "@Gs f(x) @Ge(2)"]).prop_map(Item::Stem),
        2 => select(vec!["~leaf(x)", "[{. f(x) +(50) f(x) .}]"]).prop_map(Item::Organ),
        3 => (20..70u8).prop_map(Item::Turn),
        1 => Just(Item::Gap),
        1 => (0..4u8).prop_map(Item::Jump),
    ];
    let nested = item.prop_recursive(3, 24, 5, |inner| prop::collection::vec(inner, 1..6).prop_map(Item::Branch));
    prop::collection::vec(nested, 2..9)
}

/// A word whose parts are named `P0`, `P1` and so on.
#[derive(Default)]
struct Plant {
    word: String,
    /// For each part.
    parents: Vec<Option<usize>>,
    drawings: Vec<&'static str>,
    stems: Vec<usize>,
}

impl Plant {
    fn of(items: &[Item]) -> Plant {
        let mut plant = Plant::default();
        plant.write(&[Item::Turn(35), Item::Stem("F(x)")], None);
        plant.write(items, Some(0));
        plant
    }

    fn write(&mut self, items: &[Item], mut carrier: Option<usize>) {
        for item in items {
            match item {
                Item::Stem(drawing) | Item::Organ(drawing) => {
                    let part = self.parents.len();
                    self.word += &format!(" P{part}(1)");
                    self.parents.push(carrier);
                    self.drawings.push(drawing);
                    if matches!(item, Item::Stem(_)) {
                        self.stems.push(part);
                        carrier = Some(part);
                    }
                }
                Item::Turn(degrees) => self.word += &format!(" /(101) &({degrees})"),
                Item::Gap => self.word += " f(0.4)",
                // A jump may land on the tip of a stem, and still starts a new root.
                Item::Jump(x) => {
                    self.word += &format!(" @M({x}, 1, 0)");
                    carrier = None;
                }
                Item::Branch(inner) => {
                    self.word += " [";
                    self.write(inner, carrier);
                    self.word += " ]";
                }
            }
        }
    }

    /// Each part lengthens in each step. Only the `soft` one bends under mechanics.
    fn timeline(&self, header: &str, soft: Option<usize>) -> Timeline {
        let names: Vec<String> = (0..self.parents.len()).map(|part| format!("P{part}")).collect();
        let mut text = format!("{header}\nmaterial rigid = #406020 stiffness 1e9\nmaterial soft = #80a040\n");
        text += &format!("module {}\nwidth: 0.1\naxiom: {}\n", names.join(", "), self.word);
        for name in &names {
            text += &format!("{name}(x) -> {name}(x + 0.2)\n");
        }
        text += "homomorphism\n";
        for (part, drawing) in self.drawings.iter().enumerate() {
            let material = if soft == Some(part) { "soft" } else { "rigid" };
            text += &format!("P{part}(x) -> ;({material}) {drawing}\n");
        }
        Timeline::new(Model::from_text(&text).unwrap_or_else(|fault| panic!("{fault}\n{text}")))
    }

    fn is_carried_by(&self, part: usize, stem: usize) -> bool {
        std::iter::successors(self.parents[part], |&below| self.parents[below]).any(|below| below == stem)
    }
}

fn number_of(name: &str) -> Option<usize> {
    name.strip_prefix('P')?.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

/// Where each part starts and the node that carries it, in the order of the word.
fn bases(scene: &Scene) -> Vec<(u32, Vec3, u32)> {
    let stems = scene.tree.nodes()[1..].iter().map(|node| (node.source, node.start, node.parent));
    let organs = scene.organs().map(|(_, organ)| (organ.source, organ.position, organ.node));
    let sheets = scene.sheets.iter().map(|sheet| {
        let corner = scene.vertices_in(&sheet.vertices)[0];
        (corner.source, corner.position, sheet.node)
    });
    let mut all: Vec<_> = stems.chain(organs).chain(sheets).collect();
    all.sort_by_key(|&(source, ..)| source);
    all
}

fn parents_in_scene(scene: &Scene) -> Vec<Option<usize>> {
    let bases = bases(scene);
    let part_of = |node: u32| bases.iter().position(|&(source, ..)| source == scene.tree.node(node).source);
    bases.iter().map(|&(_, _, node)| part_of(node).filter(|_| node != Tree::GROUND)).collect()
}

fn parents_in_animation(timeline: &mut Timeline) -> HashMap<usize, Option<usize>> {
    let mut animation = Animation::new(timeline.scene(1.0).unwrap(), Vec3::Z, 1000).unwrap();
    for time in [0.0, 0.5, 1.0] {
        let scene = timeline.scene(time).unwrap();
        let parts = timeline.parts(time).unwrap();
        let identify = |source| parts.get(source).map(|part| Identity { id: part.id, parent: None, name: part.name });
        animation.add(time as f32, &scene, identify).unwrap();
    }
    let mut bytes = Vec::new();
    animation.write(&mut bytes).unwrap();
    let file = gltf::Gltf::from_slice(&bytes).unwrap();
    let mut parents = HashMap::new();
    let mut waiting: Vec<_> = file.scenes().flat_map(|scene| scene.nodes()).map(|root| (root, None)).collect();
    while let Some((node, outer)) = waiting.pop() {
        // A part's mesh may have a node of its own within the part's.
        let part = node.name().and_then(number_of).filter(|&part| Some(part) != outer);
        parents.extend(part.map(|part| (part, outer)));
        waiting.extend(node.children().map(|child| (child, part.or(outer))));
    }
    parents
}

fn blown(calm: &Arc<Scene>) -> Scene {
    Rig::new(calm.clone()).pose(&Wind::new(6.0), 1.3).scene()
}

fn point_on(node: &Node, share: f32) -> Vec3 {
    node.start.lerp(node.end, share)
}

proptest! {
    #![proptest_config(Config { cases: 96, rng_seed: RngSeed::Fixed(1988), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_scene_the_parts_and_the_animation_have_the_tree_that_was_written(items in items()) {
        let plant = Plant::of(&items);
        let mut timeline = plant.timeline("", None);
        for time in [1.0, 0.4] {
            prop_assert_eq!(&parents_in_scene(&timeline.scene(time).unwrap()), &plant.parents, "{}", plant.word);
            let parts = timeline.parts(time).unwrap();
            let part_of = |id: u64| parts.iter().position(|part| part.id == id);
            let parents: Vec<_> = parts.iter().map(|part| part.parent.and_then(part_of)).collect();
            prop_assert_eq!(&parents, &plant.parents, "{}", plant.word);
        }
        let wanted: HashMap<_, _> = plant.parents.iter().copied().enumerate().collect();
        prop_assert_eq!(parents_in_animation(&mut timeline), wanted, "{}", plant.word);
    }

    #[test]
    fn in_the_wind_each_part_stays_on_its_parent_and_each_root_in_its_place(items in items(), time in select(vec![1.0, 0.4])) {
        let plant = Plant::of(&items);
        let calm = plant.timeline("", None).scene(time).unwrap();
        let swayed = blown(&calm);
        prop_assert!(swayed.segments[0].end.distance(calm.segments[0].end) > 1e-3);
        let calm_bases = bases(&calm);
        for (part, (_, after, _)) in bases(&swayed).into_iter().enumerate() {
            let (_, before, _) = calm_bases[part];
            let Some(parent) = plant.parents[part] else {
                prop_assert!(after.distance(before) < 1e-5, "P{} of {}", part, plant.word);
                continue;
            };
            let node_of = |scene: &Scene| *scene.tree.nodes()[1..].iter().find(|node| node.source == calm_bases[parent].0).unwrap();
            let share = nearest_share(node_of(&calm).start, node_of(&calm).end, before);
            let gap = before.distance(point_on(&node_of(&calm), share));
            let gap_in_wind = after.distance(point_on(&node_of(&swayed), share));
            // A polygon flutters about its stem, and so keeps its distance only from the point that it turns about.
            let slack = if plant.drawings[part].contains('{') { 0.2 * gap } else { 0.0 };
            prop_assert!((gap_in_wind - gap).abs() < 1e-4 + slack, "P{} of {}", part, plant.word);
        }
    }

    #[test]
    fn one_soft_stem_lets_all_that_it_carries_sink_and_nothing_else(items in items(), choice in any::<Index>()) {
        let plant = Plant::of(&items);
        let soft = *choice.get(&plant.stems);
        let straight = bases(&plant.timeline("", None).scene(0.0).unwrap());
        let bent = bases(&plant.timeline("mechanics: stiffness 1e5", Some(soft)).scene(0.0).unwrap());
        for (part, (before, after)) in straight.iter().zip(&bent).enumerate() {
            let has_moved = before.1.distance(after.1) > 5e-6;
            prop_assert_eq!(has_moved, plant.is_carried_by(part, soft), "P{} with P{} soft in {}", part, soft, plant.word);
        }
    }
}

#[test]
fn a_hairy_stem_is_measured_from_its_foot_to_its_tip() {
    let text = "module Stem\naxiom: Stem\nhomomorphism\nStem -> [+(90) F(0.1)] F(1) [+(90) F(3)] F(1) [-(90) F(0.1)]";
    let scene = Timeline::new(Model::from_text(text).unwrap()).scene(0.0).unwrap();
    let stem = measure(&scene, Some)[&0];
    assert_eq!([stem.start, stem.end], [Vec3::ZERO, 2.0 * Vec3::Y]);
}

/// Each edit leaves a plant whose segments all join, with a leaf at the end of the last.
fn edited_scenes() -> Vec<(&'static str, Scene)> {
    let grown =
        Timeline::new(Model::from_text("width: 0.05\naxiom: F [+(40) F] F F ~leaf").unwrap()).scene(0.0).unwrap();
    let edited = |edit: &dyn Fn(&mut Scene)| {
        let mut scene = Scene::clone(&grown);
        edit(&mut scene);
        scene
    };
    let move_leaf = |scene: &mut Scene, position: Vec3| {
        scene.instances.iter_mut().flatten().for_each(|leaf| leaf.position = position);
    };
    let enlarge = |scene: &mut Scene| {
        for segment in &mut scene.segments {
            segment.start *= 2.0;
            segment.end *= 2.0;
        }
        move_leaf(scene, 6.0 * Vec3::Y);
    };
    let lengthen = |scene: &mut Scene| {
        let mut copy = scene.segments[3];
        copy.start = copy.end;
        copy.end += Vec3::Y;
        scene.segments.push(copy);
        move_leaf(scene, copy.end);
    };
    let prune = |scene: &mut Scene| _ = scene.segments.remove(1);
    let remake = |scene: &mut Scene| {
        let remade = |old: &Segment| Segment::new(old.start, old.end, [0.025; 2], 0, 0);
        scene.segments = scene.segments.iter().rev().map(remade).collect();
        scene.tree = Tree::default();
    };
    let misname = |scene: &mut Scene| {
        scene.segments.iter_mut().for_each(|segment| segment.node = u32::MAX);
        scene.instances.iter_mut().flatten().for_each(|leaf| leaf.node = 77);
    };
    vec![
        ("enlarged", edited(&enlarge)),
        ("lengthened", edited(&lengthen)),
        ("pruned", edited(&prune)),
        ("made anew, tip first", edited(&remake)),
        ("with nodes of another scene", edited(&misname)),
    ]
}

#[test]
fn a_scene_that_was_edited_by_hand_sways_as_one_plant() {
    for (name, scene) in edited_scenes() {
        let calm = Arc::new(scene);
        let swayed = blown(&calm);
        let end_at = |point: Vec3| calm.segments.iter().position(|segment| segment.end == point);
        for (before, after) in calm.segments.iter().zip(&swayed.segments) {
            let wanted = end_at(before.start).map_or(Vec3::ZERO, |parent| swayed.segments[parent].end);
            assert!(after.start.distance(wanted) < 1e-5 && after.end.distance(before.end) > 1e-3, "{name}");
        }
        let [before, after] = [&*calm, &swayed].map(|scene| scene.organs().next().unwrap().1.position);
        assert!(after.distance(swayed.segments[end_at(before).unwrap()].end) < 1e-5, "{name}");
    }
}

#[test]
fn a_scene_that_was_edited_by_hand_has_wood_that_joins() {
    for (name, scene) in edited_scenes() {
        for wood in scene.wood() {
            // Only the main stem carries anything, and it is upright.
            assert!((wood.distance - wood.segment.start.y).abs() < 1e-5, "{name}");
        }
    }
}

#[test]
fn a_closed_ring_of_segments_made_by_hand_is_opened_at_one_place() {
    let corners = [Vec3::ZERO, Vec3::X, Vec3::Y];
    let mut scene = Scene::default();
    scene.segments = (0..3).map(|side| Segment::new(corners[side], corners[(side + 1) % 3], [0.1; 2], 0, 0)).collect();
    let tree = scene.with_fitting_tree().into_owned().tree;
    assert_eq!(tree.nodes().iter().map(|node| node.parent).collect::<Vec<_>>(), [0, 0, 1, 2]);
}

#[test]
fn a_plant_of_tubes_that_is_moved_pruned_and_grafted_by_hand_sways_as_one_plant() {
    let text = "width: 0.05\naxiom: @Gs f @Gc(2) [+(40) F] f @Ge(2) [{. f +(50) f .}]";
    let mut scene = Scene::clone(&Timeline::new(Model::from_text(text).unwrap()).scene(0.0).unwrap());
    scene.mesh.vertices.iter_mut().for_each(|vertex| vertex.position.x += 4.0);
    let tip = scene.with_fitting_tree().tubes[1].end;
    assert!(tip.distance(Vec3::new(4.0, 2.0, 0.0)) < 1e-5);
    scene.segments = vec![Segment::new(tip, tip + Vec3::Y, [0.025; 2], 0, 0)];
    let parents: Vec<u32> = scene.with_fitting_tree().tree.nodes().iter().map(|node| node.parent).collect();
    assert_eq!(parents, [0, 0, 1, 2]);

    let swayed = blown(&Arc::new(scene));
    let top = swayed.tubes[1].end;
    assert!(top.distance(tip) > 1e-3 && swayed.tubes[0].start.distance(4.0 * Vec3::X) < 1e-5);
    assert!(swayed.segments[0].start.distance(top) < 1e-5);
    assert!(swayed.vertices_in(&swayed.sheets[0].vertices)[0].position.distance(top) < 1e-5);
    assert!(
        (swayed.vertices_in(&swayed.tubes[1].vertices).last().unwrap().position.distance(top) - 0.025).abs() < 1e-4
    );
}
