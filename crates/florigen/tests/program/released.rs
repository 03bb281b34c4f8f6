//! Files that the first release wrote, in `tests/released`. They must open whole in every later one.

use egui_kittest::kittest::Queryable;

use crate::Folder;
use crate::viewer::Viewer;

const MODEL: &str = include_str!("../released/topiary.lsys");

#[test]
fn a_released_model_opens_and_its_events_find_their_parts() {
    let folder = Folder::new();
    folder.write("topiary.lsys", MODEL);
    folder.write("topiary.events", include_str!("../released/topiary.events"));
    let [whole, pruned] = ["", "--events topiary.events"]
        .map(|events| folder.run(&format!("derive topiary.lsys --keys --steps 15 {events}")));
    for key in ["0bf98982049adb3d", "1b6c298f6a97fe36", "c7ebc50b1eb72d24", "d81a64fde94873f5"] {
        assert!(whole.contains(key) && !pruned.contains(key), "{key}");
    }
}

#[test]
fn released_settings_and_a_released_draft_are_taken_up() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("state/unsaved/0")).unwrap();
    folder.write("state/settings.json", include_str!("../released/settings.json"));
    folder.write("state/unsaved/0/draft.json", include_str!("../released/draft.json"));
    let mut viewer = Viewer::open(None);
    viewer.app().remember_in(folder.path("state"));
    viewer.0.run_steps(3);
    viewer.click("Recover");
    viewer.settle();
    assert_eq!(viewer.app().text(), format!("{MODEL}/* unsaved */"));
    assert_eq!(viewer.app().events().as_slice().len(), 4);
    assert!(viewer.says("triangles at full detail"));
    viewer.click("File");
    viewer.0.get_by_label("topiary.lsys");

    drop(viewer);
    let settings: serde_json::Value = serde_json::from_slice(&folder.read("state/settings.json")).unwrap();
    assert_eq!(settings["window"], serde_json::json!([1200.0, 760.0]));
}
