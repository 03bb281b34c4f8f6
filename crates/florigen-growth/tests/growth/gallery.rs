//! The built-in models, and the botany that they claim.

use florigen_growth::{MemoryFiles, Options, gallery, load};

use crate::from_gallery;

#[test]
fn every_model_is_listed_loads_cleanly_and_draws() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../models");
    let models = std::fs::read_dir(folder)
        .unwrap()
        .filter(|file| file.as_ref().unwrap().path().extension().is_some_and(|kind| kind == "lsys"));
    assert_eq!(models.count(), gallery::entries().len());
    assert_eq!(gallery::entries()[0].name, "rose-campion");
    for entry in gallery::entries() {
        let loaded = load(&MemoryFiles::default(), &entry.path(), &Options::default());
        assert_eq!(loaded.diagnostics, [], "{}", entry.name);
        let mut timeline = from_gallery(entry.name, &[]);
        assert!(!timeline.scene(timeline.model().derivation_length().into()).unwrap().is_empty(), "{}", entry.name);
        assert_eq!(timeline.take_output().warnings, [], "{}", entry.name);
    }
}

#[test]
fn the_campions_two_apices_wait_8_and_4_steps_and_it_ends_with_buds_flowers_and_fruits() {
    let mut timeline = from_gallery("rose-campion", &[]);
    // A fork at step 1, the quick apex's at 5, and at 9 both its quick one's and the slow apex's.
    let stalks: Vec<usize> = (0..=9).map(|step| timeline.word(step).unwrap().matches("Stalk").count()).collect();
    assert_eq!(stalks, [0, 1, 1, 1, 1, 2, 2, 2, 2, 4]);
    let last = timeline.word(timeline.model().derivation_length()).unwrap();
    assert!(["Bud", "Flower", "Fruit", "Leaves"].iter().all(|organ| last.contains(organ)));
}
