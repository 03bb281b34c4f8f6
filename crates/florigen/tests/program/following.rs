//! The picture follows the text, however large the plant, and whatever happens to its folder.

use egui::{Key, Role};

use crate::viewer::Viewer;
use crate::{Folder, TREE};

#[test]
fn a_huge_plant_is_drawn_coarsely_and_given_up_as_soon_as_the_text_changes() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    // These are two million thick segments on top of each other, which would take minutes to draw in full.
    viewer.type_into(Role::MultilineTextInput, "Model text", &TREE.replace("length: 4", "length: 21"));
    viewer.until("the warning", |viewer| viewer.says("out of date"));
    viewer.until("a coarse picture", |viewer| viewer.app().picture_is_current_and_coarse() == (true, true));
    viewer.until("the word on it", |viewer| viewer.says("Drawn coarsely") && !viewer.says("out of date"));
    assert_eq!(viewer.segments(), 1 << 21);

    viewer.retype(&TREE.replace("length: 4", "length: 2"));
    assert_eq!((viewer.segments(), viewer.app().picture_is_current_and_coarse()), (4, (true, false)));
    assert!(!viewer.says("Drawn coarsely") && !viewer.says("out of date"));
}

#[test]
fn live_reload_goes_on_after_the_folder_is_deleted_or_moved_and_made_again() {
    let folder = Folder::new();
    let make = |segments: usize| {
        std::fs::create_dir_all(folder.path("garden/bed")).unwrap();
        folder.write("garden/bed/plant.lsys", format!("axiom: {}", "F".repeat(segments)));
    };
    make(1);
    let mut viewer = Viewer::open(Some(folder.path("garden/bed/plant.lsys")));
    viewer.settle();
    let bed = folder.path("garden/bed");
    let garden = folder.path("garden");
    let removals: [&dyn Fn(usize); 3] =
        [&|_| std::fs::remove_dir_all(&bed).unwrap(), &|_| std::fs::remove_dir_all(&garden).unwrap(), &|round| {
            std::fs::rename(&bed, folder.path(&format!("old {round}"))).unwrap()
        }];
    let cases = removals.into_iter().flat_map(|remove| [(remove, false), (remove, true)]);
    for (round, (remove, is_noticed)) in (1..).zip(cases) {
        remove(round);
        if is_noticed {
            viewer.until("the loss", |viewer| viewer.says("gone from the disk"));
            viewer.settle();
        }
        // The second change is seen only by a watch on the new folder.
        for segments in [2 * round, 2 * round + 1] {
            make(segments);
            viewer.until("the new plant", |viewer| viewer.segments() == segments);
        }
    }
}

#[test]
fn help_gives_the_version_for_a_bug_report() {
    let folder = Folder::new();
    let mut viewer = Viewer::of(&folder);
    viewer.press(Key::F1);
    assert!(viewer.says(&format!("{} for {}", folder.run("--version").trim(), std::env::consts::OS)));
}
