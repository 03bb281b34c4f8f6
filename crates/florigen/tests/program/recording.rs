//! Stills and films, read back with other code than wrote them.

use std::io::Cursor;
use std::process::{Command, Stdio};

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::{AnimationDecoder, RgbaImage};

use crate::{Folder, assert_fails, eventually};

const FILM: &str = "tree.lsys --size 96x64 --seconds 1 --fps 8";

fn picture(folder: &Folder, name: &str) -> RgbaImage {
    image::open(folder.path(name)).unwrap().into_rgba8()
}

fn difference(a: &[u8], b: &[u8]) -> f32 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| f32::from(a.abs_diff(*b))).sum::<f32>() / a.len() as f32
}

#[test]
fn every_format_holds_the_same_frames() {
    let folder = Folder::new();
    for name in ["frames/%02d.png", "x.gif", "x.apng", "x.mp4", "x.webm"] {
        folder.run(&format!("record {FILM} -o {name}"));
    }
    let frames: Vec<RgbaImage> = (0..8).map(|frame| picture(&folder, &format!("frames/{frame:02}.png"))).collect();
    assert!(folder.names("frames").len() == 8 && frames.windows(2).all(|pair| pair[0] != pair[1]));

    let gif = GifDecoder::new(Cursor::new(folder.read("x.gif"))).unwrap().into_frames().collect_frames().unwrap();
    let apng = PngDecoder::new(Cursor::new(folder.read("x.apng")))
        .unwrap()
        .apng()
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    for (film, tolerance) in [(gif, 1.5), (apng, 0.0)] {
        assert_eq!(film.iter().map(|frame| std::time::Duration::from(frame.delay()).as_millis()).sum::<u128>(), 1000);
        assert!(
            film.len() == 8 && film.iter().zip(&frames).all(|(ours, png)| difference(ours.buffer(), png) <= tolerance)
        );
    }
    for video in ["x.mp4", "x.webm"] {
        let raw = Command::new("ffmpeg")
            .arg("-i")
            .arg(folder.path(video))
            .args(["-f", "rawvideo", "-pix_fmt", "rgba", "-"])
            .output()
            .unwrap();
        assert!(
            difference(&raw.stdout, &frames.iter().flat_map(|frame| frame.to_vec()).collect::<Vec<_>>()) < 3.0,
            "{video}"
        );
    }
}

#[test]
fn a_range_of_frames_is_exactly_those_of_the_whole() {
    let folder = Folder::new();
    let film = format!("record {FILM} --turntable 90 --follow --hold 0.5");
    folder.run(&format!("{film} -o whole/%d.png"));
    folder.run(&format!("{film} -o part/%d.png --frames 5..9"));
    assert_eq!(folder.names("whole").len(), 12);
    assert_eq!(folder.names("part"), ["5.png", "6.png", "7.png", "8.png", "9.png"]);
    assert!(
        folder
            .names("part")
            .iter()
            .all(|name| folder.read(&format!("part/{name}")) == folder.read(&format!("whole/{name}")))
    );
}

#[test]
fn no_frame_is_clipped_even_if_the_plant_is_largest_midway() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 4\nground: off\naxiom: F [-(70) G(1)]\nG(l) -> G(step == 2 ? 9 : 1)");
    for motion in ["", "--turntable 360", "--follow"] {
        folder.run(&format!("record m.lsys --size 96x64 --seconds 1 --fps 9 --transparent -o f/%d.png {motion}"));
        for frame in folder.names("f").iter().map(|name| picture(&folder, &format!("f/{name}"))) {
            let drawn: Vec<_> = frame.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0).collect();
            assert!(
                !drawn.is_empty() && drawn.iter().all(|(x, y, _)| (1..95).contains(x) && (1..63).contains(y)),
                "{motion}"
            );
        }
    }
}

#[test]
fn holding_repeats_the_last_frame_and_whole_steps_repeat_each_step() {
    let folder = Folder::new();
    folder
        .run("record tree.lsys --size 48x32 --from 1 --to 2 --seconds 1 --fps 4 --hold 0.5 --whole-steps -o f/%d.png");
    let same_as_next = [0, 1, 2, 3, 4]
        .map(|frame| folder.read(&format!("f/{frame}.png")) == folder.read(&format!("f/{}.png", frame + 1)));
    assert_eq!(same_as_next, [true, true, false, true, true]);
}

#[test]
fn stages_stand_side_by_side_at_one_scale() {
    let folder = Folder::new();
    folder.write("m.lsys", "derivation length: 3\nground: off\ncamera: parallel elevation 0\nmaterial m = #ff0000\naxiom: !(0.1) A\nA -> F A");
    folder.run("render m.lsys --stages 3 --size 300x200 --backdrop paper -o x.png");
    let image = picture(&folder, "x.png");
    let heights: Vec<usize> = (0..300)
        .map(|x| (0..200).filter(|&y| image.get_pixel(x, y)[0].saturating_sub(image.get_pixel(x, y)[1]) > 60).count())
        .collect();
    let stems: Vec<f32> =
        heights.split(|&height| height == 0).filter_map(|stem| Some(*stem.iter().max()? as f32)).collect();
    assert!(
        stems.len() == 3 && (stems[1] / stems[0] - 2.0).abs() < 0.1 && (stems[2] / stems[0] - 3.0).abs() < 0.15,
        "{stems:?}"
    );
}

#[test]
fn a_failed_run_keeps_the_older_file_and_leaves_nothing_else() {
    let folder = Folder::new();
    for name in ["x.gif", "x.apng", "x.mp4", "x0.png"] {
        folder.write(name, "older");
        let output =
            folder.command(&format!("record {FILM} --max-modules 20 -o {}", name.replace('0', "%d"))).output().unwrap();
        assert_fails(output, 1, "limit of 20 modules");
        assert_eq!(folder.text(name), "older");
    }
    assert_fails(
        folder.command(&format!("record {FILM} -o x.mp4")).env("PATH", "").output().unwrap(),
        1,
        "install ffmpeg",
    );
    assert_eq!(folder.names(""), ["tree.lsys", "x.apng", "x.gif", "x.mp4", "x0.png"]);
}

#[test]
#[cfg(unix)]
fn an_ffmpeg_that_dies_midway_is_reported() {
    let folder = Folder::new();
    // A shell writes it, since a file that this process has had open for writing may not be run at once.
    let script = "printf '#!/bin/sh\\nread -r line\\necho out of luck >&2\\nexit 3\\n' > ffmpeg; chmod +x ffmpeg";
    assert!(Command::new("sh").args(["-c", script]).current_dir(folder.path("")).status().unwrap().success());
    assert_fails(
        folder.command(&format!("record {FILM} -o x.mp4")).env("PATH", folder.path("")).output().unwrap(),
        1,
        "out of luck",
    );
    assert_eq!(folder.names(""), ["ffmpeg", "tree.lsys"]);
}

#[test]
fn an_image_that_cannot_take_its_name_is_kept_with_all_the_others() {
    let folder = Folder::new();
    // No system lets a file replace a folder.
    std::fs::create_dir_all(folder.path("f/1.png")).unwrap();
    let output = folder.command("record tree.lsys --size 16x16 --seconds 1 --fps 3 -o f/%d.png").output().unwrap();
    assert_fails(output, 1, "1-2.png");
    assert_eq!(folder.names("f"), ["0.png", "1-2.png", "1.png", "2.png"]);
}

/// A limit on the size of files fails a write just as a full disk does, and needs no privileges.
#[test]
#[cfg(unix)]
fn a_film_that_outgrows_the_disk_leaves_the_older_one() {
    let folder = Folder::new();
    for name in ["x.mp4", "x.webm", "x.gif", "x.apng"] {
        let arguments = format!("record tree.lsys --size 64x64 --seconds 0.4 --quality draft -o {name}");
        folder.run(&arguments);
        let blocks = (folder.read(name).len() - 1) / 512;
        folder.write(name, "older");
        // The last write fails, or the first.
        for blocks in [blocks, 1] {
            let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {arguments}");
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_florigen")]).current_dir(folder.path(""));
            assert_fails(shell.output().unwrap(), 1, "too large");
            assert_eq!(folder.text(name), "older");
        }
    }
    assert_eq!(folder.names(""), ["tree.lsys", "x.apng", "x.gif", "x.mp4", "x.webm"]);
}

#[test]
#[cfg(unix)]
fn an_interrupted_run_keeps_the_older_file_and_leaves_nothing_else() {
    let folder = Folder::new();
    folder.write("x.apng", "older");
    let child = folder.command("record tree.lsys --seconds 100 -o x.apng").stderr(Stdio::piped()).spawn().unwrap();
    let has_frames = |name: &String| name.starts_with(".florigen") && folder.read(name).len() > 1000;
    eventually("the first frame", || folder.names("").iter().any(has_frames));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_fails(child.wait_with_output().unwrap(), 130, "cancelled");
    assert_eq!(
        (folder.names(""), folder.text("x.apng")),
        (vec!["tree.lsys".to_owned(), "x.apng".to_owned()], "older".to_owned())
    );
}

#[test]
fn a_name_is_only_a_name() {
    let folder = Folder::new();
    for name in ["-y;$(touch+x).mp4", "pipe:1.webm"] {
        folder.run(&format!("record tree.lsys --size 33x17 --seconds 0.2 --output={name}"));
        assert!(folder.read(name).len() > 100);
    }
    assert_eq!(folder.names("").len(), 3);
}
