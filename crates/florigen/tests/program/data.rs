//! The plant as data: tables of parts, masks, and sets of specimens.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::{Folder, assert_fails};

type Row = BTreeMap<String, String>;

fn rows(folder: &Folder, name: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(folder.path(name)).unwrap();
    let names: Vec<String> = reader.headers().unwrap().iter().map(str::to_owned).collect();
    reader.records().map(|row| names.iter().cloned().zip(row.unwrap().iter().map(str::to_owned)).collect()).collect()
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| &*row[name]).collect()
}

#[test]
fn each_part_has_a_row_with_a_lasting_id_and_its_parent() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 2\naxiom: !(0.2) A\nA -> F(step) [@O(0.5)] A");
    folder.run("export m.lsys -o last.csv");
    let last = rows(&folder, "last.csv");
    let ids = column(&last, "id");
    assert_eq!(column(&last, "module"), ["F", "'@O", "F", "'@O"]);
    assert_eq!(column(&last, "parent"), ["", ids[0], ids[0], ids[2]]);
    assert_eq!([column(&last, "order"), column(&last, "born")], [["0", "1", "0", "1"], ["1", "1", "2", "2"]]);
    assert_eq!(column(&last, "p1"), ["1", "0.5", "2", "0.5"]);
    assert_eq!(["y0", "y1", "radius"].map(|name| &*last[2][name]), ["1", "3", "0.1"]);
    assert!((last[2]["area"].parse::<f32>().unwrap() - 0.4 * std::f32::consts::PI).abs() < 1e-5);

    folder.run("export m.lsys -o all.csv --animate");
    let all = rows(&folder, "all.csv");
    assert_eq!(column(&all, "step"), ["1", "1", "2", "2", "2", "2"]);
    assert_eq!((&all[2..], &column(&all, "id")[..2]), (&last[..], &ids[..2]));
}

/// A ball of diameter 2 at the origin, and a smaller one before it, seen squarely.
const BALLS: &str = "module Big, Small\ncamera: azimuth 0 elevation 0\naxiom: Big @M(0.5, 0, 2) Small\n\
    homomorphism\nBig -> @O(2)\nSmall -> @O(0.6)";

#[test]
fn masks_have_only_the_legends_colours_and_depth_gives_back_the_surface() {
    let folder = Folder::new();
    folder.write("m.lsys", BALLS);
    for projection in ["perspective", "parallel"] {
        folder.run(&format!("render m.lsys -o m.png --size 160x120 --masks --aperture 2 --projection {projection}"));
        let legend: Value = serde_json::from_str(&folder.text("m.json")).unwrap();
        let vector = |value: &Value| glam::Vec3::from_array([0, 1, 2].map(|axis| value[axis].as_f64().unwrap() as f32));
        let number = |value: &Value| value.as_f64().unwrap() as f32;
        let camera = &legend["camera"];
        let depths = image::open(folder.path("m.depth.png")).unwrap().into_luma16();
        for kind in ["parts", "modules"] {
            let mask = image::open(folder.path(&format!("m.{kind}.png"))).unwrap().into_rgb8();
            assert_eq!(mask.pixels().map(|pixel| pixel.0).collect::<BTreeSet<_>>().len(), 3);
            for entry in legend[kind].as_array().unwrap() {
                let (centre, radius) =
                    if entry["module"] == "Big" { (glam::Vec3::ZERO, 1.0) } else { (glam::vec3(0.5, 0.0, 2.0), 0.3) };
                let pixels: Vec<_> =
                    mask.enumerate_pixels().filter(|(.., pixel)| Value::from(pixel.0) == entry["colour"]).collect();
                assert!(pixels.len() > 100 && entry["pixels"] == pixels.len());
                for (x, y, _) in pixels {
                    let depth = number(&legend["depth"]["offset"])
                        + number(&legend["depth"]["unit"]) * f32::from(depths[(x, y)][0]);
                    let aside = vector(&camera["right"]) * (x as f32 + 0.5 - 80.0)
                        - vector(&camera["up"]) * (y as f32 + 0.5 - 60.0);
                    let scale = if projection == "parallel" {
                        1.0 / number(&camera["pixels_per_unit"])
                    } else {
                        depth / number(&camera["focal_pixels"])
                    };
                    let point = vector(&camera["eye"]) + vector(&camera["forward"]) * depth + aside * scale;
                    assert!((point.distance(centre) / radius - 1.0).abs() < 0.1, "{projection} {x} {y} {point}");
                }
            }
        }
    }
}

#[test]
fn a_part_keeps_its_colour_through_a_film_and_scenery_is_no_part() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 2\nobstacle: (1, 1, 0) radius 0.5\naxiom: !(0.3) F A\nA -> F A");
    folder.run("record m.lsys -o out/%d.png --size 80x80 --seconds 0.3 --fps 10 --masks");
    let parts = |frame: u32| {
        serde_json::from_str::<Value>(&folder.text(&format!("out/{frame}.json"))).unwrap()["parts"]
            .as_array()
            .unwrap()
            .clone()
    };
    let first = parts(0);
    let last = parts(2);
    assert_eq!((first.len(), last.len(), folder.names("out").len()), (1, 3, 15));
    assert!(last.iter().any(|part| part["id"] == first[0]["id"] && part["colour"] == first[0]["colour"]));
    let deep = image::open(folder.path("out/0.depth.png"))
        .unwrap()
        .into_luma16()
        .pixels()
        .filter(|depth| depth[0] > 0)
        .count();
    assert!(deep as u64 > 2 * first[0]["pixels"].as_u64().unwrap());
    assert_fails(folder.command("record m.lsys -o m.gif --masks").output().unwrap(), 2, "numbered images");
}

#[test]
fn specimens_differ_as_the_table_says_and_a_range_of_them_is_the_same() {
    let folder = Folder::new();
    folder.write("m.lsys", "param size = 1 in 1..4\nparam side = left in left, right\naxiom: F(size) +(ran(90)) F(0)");
    let command = "specimens m.lsys --vary size --vary side=left,right --seed 7 --size 32x32";
    folder.run(&format!("{command} -o all/%d.csv -o all/%d.png --count 16"));
    let all = rows(&folder, "all/specimens.csv");
    let combinations: BTreeSet<_> = all.iter().map(|row| (&row["size"], &row["side"])).collect();
    assert_eq!((all.len(), combinations.len(), folder.names("all").len()), (16, 8, 33));
    for (number, row) in all.iter().enumerate() {
        assert_eq!(
            (&row["seed"], &row["size"]),
            (&(7 + number).to_string(), &rows(&folder, &format!("all/{number}.csv"))[0]["y1"])
        );
    }
    folder.run(&format!("{command} -o part/%d.png --range 5..6"));
    assert_eq!(
        (&rows(&folder, "part/specimens-5-6.csv")[..], folder.read("part/6.png")),
        (&all[5..7], folder.read("all/6.png"))
    );
    assert_fails(
        folder.command("specimens m.lsys -o x/%d.csv --count 2 --vary siz").output().unwrap(),
        2,
        "did you mean `size`",
    );
}

#[test]
fn a_specimen_that_fails_is_noted_and_the_others_are_made() {
    let folder = Folder::new();
    folder.write("m.lsys", "param n = 1 in 1..9\nderivation length: n\naxiom: F\nF -> FF");
    let output = folder.command("specimens m.lsys -o out/%d.csv --count 3 --vary n=2,9,3 --max-modules 100").output();
    assert_fails(output.unwrap(), 1, "number 1");
    assert_eq!(folder.names("out"), ["0.csv", "2.csv", "specimens.csv"]);
    assert_eq!(column(&rows(&folder, "out/specimens.csv"), "modules"), ["4", "", "8"]);
}

const CHOICE: &str = "param height = 1 in 1..4\nparam side = left in left, right\naxiom: F(2*height)";

#[test]
fn specimens_that_would_lose_or_invent_something_are_wrong_usage() {
    let folder = Folder::new();
    folder.write("m.lsys", CHOICE);
    for (options, wanted) in [
        ("-o s/%d.csv --count 3 --table s/1.csv", "a file of specimen 1"),
        ("-o s/%02d.csv --count 3 --table ./t/../s/02.csv", "a file of specimen 2"),
        ("-o s/%d.csv --range 0..3 --table s/70.csv", "a file of specimen 70"),
        ("-o s/%d.png --masks --count 3 --table s/0.json", "a file of specimen 0"),
        ("-o s/specimens-5-%d.csv --range 5..6", "a file of specimen 6"),
        ("-o s/%d.csv --count 3 --table m.lsys", "the model is read from"),
        ("-o s/%d.csv -o ./s/%d.csv --count 1", "both write 0.csv"),
        ("-o s/%d.csv -o s/%02d.csv --count 11", "both write 10.csv"),
        ("-o s/%d.csv -o s/1%d.csv --count 11", "both write 10.csv"),
        ("-o s/%d.png -o s/%d.depth.png --masks --count 1", "both write 0.depth.png"),
        ("-o s/%d.csv --count 2 --vary height --vary height=1,2", "`height` is varied more than once"),
        ("-o s/%d.csv --count 2 --vary side=0..2", "`2` is no value for `side`"),
        ("-o s/%d.csv --count 2 --vary side=-1..1", "`-1` is no value for `side`"),
        ("-o s/%d.csv --count 2 --vary side=left,0.5", "`0.5` is no value for `side`"),
    ] {
        assert_fails(folder.command(&format!("specimens m.lsys {options}")).output().unwrap(), 2, wanted);
    }
    assert_eq!((folder.names(""), folder.text("m.lsys")), (vec!["m.lsys".into(), "tree.lsys".into()], CHOICE.into()));

    folder.run("specimens m.lsys -o s/%d.csv -o s/%02d.csv --count 10 --table s/10.csv --vary side=0..1");
    assert_eq!(folder.names("s").len(), 21);
}

#[test]
fn a_parameter_with_the_name_of_a_measure_has_a_column_of_its_own() {
    let folder = Folder::new();
    folder.write("m.lsys", CHOICE);
    folder.run("specimens m.lsys -o s/%d.csv --count 2 --vary height=1,3");
    let table = rows(&folder, "s/specimens.csv");
    assert_eq!([column(&table, "param_height"), column(&table, "height")], [["1", "3"], ["2", "6"]]);
}
