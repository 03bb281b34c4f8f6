//! Drawn parts keep their identity through time, and know what carries them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use florigen_growth::gallery;

use crate::{from_gallery, grown};

#[test]
fn leaves_and_the_next_internode_hang_on_the_internode_before_them() {
    let text = "module Stem, Leaf, Twig, Tip\naxiom: Stem Leaf [+ Twig Tip] Stem\nhomomorphism\n\
        Stem -> F F\nTwig -> F\nLeaf -> [& F ~leaf]\nTip -> @O";
    let parts = grown(text).parts(0.0).unwrap();
    let place = |id: u64| parts.iter().position(|part| part.id == id).unwrap();
    let found: Vec<_> = parts.iter().map(|part| (part.name, part.parent.map(place))).collect();
    assert_eq!(found, [("Stem", None), ("Leaf", Some(0)), ("Twig", Some(0)), ("Tip", Some(2)), ("Stem", Some(0))]);
}

#[test]
fn a_part_keeps_its_id_while_others_are_born_before_it_in_the_word() {
    let mut timeline = grown("axiom: A L(1)\nA -> F A\nL(s) -> L(s + 1)\nhomomorphism\nL(s) -> ~leaf(s)");
    let ids: HashSet<u64> = [0.0, 0.5, 1.0, 3.25, 7.0]
        .into_iter()
        .map(|time| {
            let leaf = timeline.scene(time).unwrap().instances.concat()[0].source;
            timeline.parts(time).unwrap().get(leaf).unwrap().id
        })
        .collect();
    assert_eq!(ids.len(), 1);
}

#[test]
fn all_that_a_gallery_model_draws_belongs_to_a_part_of_one_tree() {
    for entry in gallery::entries() {
        let mut timeline = from_gallery(entry.name, &[]);
        let step = f64::from(timeline.model().derivation_length() / 2);
        for time in [step, step + 0.5] {
            let scene = timeline.scene(time).unwrap();
            let parts = timeline.parts(time).unwrap();
            let mut sources = (scene.segments.iter().map(|segment| segment.source))
                .chain(scene.instances.iter().flatten().map(|instance| instance.source))
                .chain(scene.mesh.vertices.iter().map(|vertex| vertex.source));
            assert!(sources.all(|source| parts.get(source).is_some()), "{} at {time}", entry.name);
            assert!(
                scene.is_jointed || matches!(scene.with_fitting_tree(), Cow::Borrowed(_)),
                "{} at {time}",
                entry.name
            );
            let mut names = HashMap::new();
            for part in parts.iter() {
                assert!(part.parent.is_none_or(|parent| names.contains_key(&parent)), "{} at {time}", entry.name);
                assert_eq!(names.insert(part.id, part.name), None);
            }
        }
    }
}
