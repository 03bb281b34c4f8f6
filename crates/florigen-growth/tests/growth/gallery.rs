//! The built-in models, and the botany that they claim.

use florigen_growth::{MemoryFiles, Options, Timeline, gallery, load};

use crate::{from_gallery, parameters};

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

/// A word's main axis, and the inside of each branch on it.
fn axis_and_branches(word: &str) -> (String, Vec<String>) {
    let mut axis = String::new();
    let mut branches = Vec::<String>::new();
    let mut depth = 0;
    for letter in word.chars() {
        depth -= usize::from(letter == ']');
        match (depth, letter) {
            (0, '[') => branches.push(String::new()),
            (0, ']') => {}
            (0, _) => axis.push(letter),
            _ => branches.last_mut().unwrap().push(letter),
        }
        depth += usize::from(letter == '[');
    }
    (axis, branches)
}

#[test]
fn a_single_signal_flowers_as_cpfg_has_it_and_in_the_order_that_the_sign_of_un_minus_vm_gives() {
    let rows: [([i32; 4], &[i32], &[usize]); 4] = [
        ([4, 6, 3, 2], &[39, 42, 45, 46, 49, 52, 55, 56, 59], &[5, 5, 5, 4, 4, 4, 4, 3, 3]),
        ([4, 8, 1, 6], &[75, 64, 59, 48, 43, 32], &[8, 6, 5, 3, 2, 0]),
        ([4, 6, 2, 3], &[46, 48, 47, 46, 48, 47, 46, 48, 47], &[6, 6, 5, 4, 4, 3, 2, 2, 1]),
        ([2, 6, 3, 2], &[41, 44, 47, 50, 55, 58, 61, 64, 69], &[6, 6, 6, 6, 7, 7, 7, 7, 8]),
    ];
    for (speeds @ [m, n, u, v], steps, internodes) in rows {
        let values = speeds.map(|value| value.to_string());
        let settings: Vec<_> = ["m", "n", "u", "v"].into_iter().zip(values.iter().map(String::as_str)).collect();
        let (_, mut branches) = axis_and_branches(&from_gallery("single-signal", &settings).word(100).unwrap());
        branches.truncate(steps.len());
        let flowered: Vec<i32> =
            branches.iter().map(|branch| 100 - parameters(branch, "Flower")[0][0] as i32).collect();
        assert_eq!(flowered, steps);
        assert_eq!(branches.iter().map(|branch| branch.matches("Twig").count()).collect::<Vec<_>>(), internodes);
        // Whole steps make the times repeat with a period of three.
        assert_eq!((flowered[3] - flowered[0]).signum(), (u * n - v * m).signum());
    }
}

/// For each branch of the main axis that ever flowers, from the base up, the step at which its own tip does.
fn flowering_steps(name: &str) -> Vec<u32> {
    let mut timeline = from_gallery(name, &[]);
    let mut first = std::collections::BTreeMap::new();
    for step in 0..=timeline.model().derivation_length() {
        for (index, branch) in axis_and_branches(&timeline.word(step).unwrap()).1.iter().enumerate() {
            if axis_and_branches(branch).0.contains("Flower") {
                first.entry(index).or_insert(step);
            }
        }
    }
    first.into_values().collect()
}

#[test]
fn the_wall_lettuce_flowers_from_the_top_down_and_the_lily_from_the_bottom_up() {
    let [lettuce, lily] = ["wall-lettuce", "lily-of-the-valley"].map(flowering_steps);
    assert!(lettuce.len() >= 4 && lettuce.is_sorted_by(|lower, upper| lower > upper), "{lettuce:?}");
    assert!(lily.len() >= 4 && lily.is_sorted_by(|lower, upper| lower < upper), "{lily:?}");
}

#[test]
fn the_lilacs_internodes_form_an_arithmetic_series() {
    let (axis, _) = axis_and_branches(&from_gallery("lilac", &[]).word(26).unwrap());
    let lengths: Vec<f64> = parameters(&axis, "Internode").iter().map(|internode| internode[0]).collect();
    let difference = lengths[0] - lengths[1];
    assert!(lengths.len() >= 10 && difference > 0.01);
    assert!(lengths.windows(2).all(|pair| (pair[0] - pair[1] - difference).abs() < 1e-4), "{lengths:?}");
}

#[test]
fn the_filament_counts_in_fibonacci_numbers_and_the_senstree_has_the_papers_size() {
    let mut anabaena = from_gallery("anabaena", &[]);
    assert_eq!((0..8).map(|step| anabaena.modules(step).unwrap()).collect::<Vec<_>>(), [1, 2, 3, 5, 8, 13, 21, 34]);
    let symbols = from_gallery("senstree", &[]).targets(35).unwrap();
    assert_eq!(symbols.iter().filter(|module| module.name.len() == 1).count(), 10_077);
}

#[test]
fn the_gallery_page_shows_every_model_and_every_example_in_the_manual_grows() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let page = std::fs::read_to_string(root.join("docs/gallery.md")).unwrap();
    for entry in gallery::entries() {
        let thumbnail = format!("assets/thumbnails/{}.jpg", entry.name);
        assert!(
            page.contains(&thumbnail) && page.contains(entry.summary) && root.join(thumbnail).exists(),
            "{}",
            entry.name
        );
    }
    let pages =
        std::fs::read_dir(root.join("docs")).unwrap().map(|file| file.unwrap().path()).chain([root.join("README.md")]);
    let mut examples = 0;
    for text in pages.filter_map(|page| std::fs::read_to_string(page).ok()) {
        for example in text.split("```lsys\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            let loaded = crate::loaded("example.lsys", example, &Options::default());
            assert_eq!(loaded.diagnostics, [], "{example}");
            let mut timeline = Timeline::new(loaded.into_model().unwrap());
            assert!(!timeline.scene(timeline.model().derivation_length().into()).unwrap().is_empty(), "{example}");
            assert_eq!(timeline.take_output().warnings, [], "{example}");
            examples += 1;
        }
    }
    assert!(examples >= 10);
}
