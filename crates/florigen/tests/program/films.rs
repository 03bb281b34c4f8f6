//! The camera, the wind and the finish of a film, as its frames show them.

use std::io::Cursor;
use std::process::Command;
use std::time::Duration;

use glam::Vec2;
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, Frame, RgbaImage};

use crate::{Folder, assert_fails};

/// A red ball that a green stalk carries up and to the right, above a blue one that stays.
const BALLS: &str = "module Ball\nderivation length: 8\nground: off\nbackdrop: paper
material green = #00c000 glow 1\nmaterial red = #ff0000 glow 1\nmaterial blue = #0000ff glow 1
axiom: [f(2) +(90) f(2) Ball(blue)] !(0.1) -(20) F(1) Ball(red)\nF(x) -> F(x + 2)\nhomomorphism\nBall(m) -> ;(m) @O(1)";

fn with(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.lsys", text);
    folder
}

fn frames(folder: &Folder, options: &str) -> Vec<RgbaImage> {
    _ = std::fs::remove_dir_all(folder.path("f"));
    folder.run(&format!("record m.lsys -o f/%03d.png {options}"));
    folder.names("f").iter().map(|name| image::open(folder.path(&format!("f/{name}"))).unwrap().into_rgba8()).collect()
}

fn gif(folder: &Folder, options: &str) -> Vec<Frame> {
    folder.run(&format!("record m.lsys -o x.gif {options}"));
    GifDecoder::new(Cursor::new(folder.read("x.gif"))).unwrap().into_frames().collect_frames().unwrap()
}

/// The middle and the diameter of what is strong in one channel alone, as shares of the picture's side.
fn blot(image: &RgbaImage, channel: usize) -> (Vec2, f32) {
    let is_pure =
        |pixel: [u8; 4]| (0..3).all(|other| other == channel || pixel[channel].saturating_sub(pixel[other]) > 100);
    let places = image.enumerate_pixels().filter(|(.., pixel)| is_pure(pixel.0));
    let places: Vec<Vec2> =
        places.map(|(x, y, _)| (Vec2::new(x as f32, y as f32) + 0.5) / image.height() as f32).collect();
    let count = places.len() as f32;
    (places.iter().sum::<Vec2>() / count, (count / std::f32::consts::FRAC_PI_4).sqrt() / image.height() as f32)
}

fn difference(a: &RgbaImage, b: &RgbaImage) -> f32 {
    a.iter().zip(b.iter()).map(|(a, b)| f32::from(a.abs_diff(*b))).sum::<f32>() / a.len() as f32
}

#[test]
fn a_target_fills_the_middle_of_every_frame() {
    let folder = with(BALLS);
    for frame in frames(&folder, "--size 64x64 --seconds 1 --fps 12 --target Ball:2") {
        let (middle, diameter) = blot(&frame, 0);
        assert!(middle.distance(Vec2::splat(0.5)) < 0.1 && (0.65..0.95).contains(&diameter), "{middle} {diameter}");
    }
    folder.run("render m.lsys -o x.png --size 64x64 --time 2.5 --target Ball --zoom 0.5");
    let (middle, diameter) = blot(&image::open(folder.path("x.png")).unwrap().into_rgba8(), 2);
    assert!(middle.distance(Vec2::splat(0.5)) < 0.02 && (diameter - 0.44).abs() < 0.03, "{middle} {diameter}");
    assert_fails(folder.command("render m.lsys -o x.png --target Bal").output().unwrap(), 1, "did you mean `Ball`");
}

#[test]
fn a_hidden_target_is_seen_from_another_side_unless_one_is_given() {
    let folder = with(&BALLS.replace("axiom:", "axiom: [f(2) +(90) f(2) -(90) ^(90) f(1.5) ;(green) @O(1.6)] [f(2) +(90) f(2) -(90) &(90) f(1.5) ;(green) @O(1.6)]"));
    let seen = |options: &str| {
        folder.run(&format!("render m.lsys -o x.png --size 64x64 --target Ball {options}"));
        blot(&image::open(folder.path("x.png")).unwrap().into_rgba8(), 2).1
    };
    assert!(seen("") > 0.8 && seen("--azimuth 0") < 0.3);
}

#[test]
fn shots_draw_back_smoothly_and_keep_their_subject_in_view() {
    let shots = ["step 2 target Ball:2", "step 7 azimuth 40"];
    let folder = with(&format!("{BALLS}\nshot: {}\nshot: {}", shots[0], shots[1]));
    let options = "--size 96x96 --seconds 2 --fps 16 --shutter 0";
    let film = frames(&folder, options);
    let blots: Vec<(Vec2, f32)> = film.iter().map(|frame| blot(frame, 0)).collect();
    assert!(blots[0].1 > 0.7 && blots[31].1 < 0.1 && blot(&film[31], 2).1 > 0.02);
    assert!(
        blots.windows(2).all(|pair| pair[0].0.distance(pair[1].0) < 0.12 && pair[1].1 > 0.7 * pair[0].1),
        "{blots:?}"
    );
    assert!(blot(&frames(&folder, &format!("{options} --no-shots --frames 0..0"))[0], 0).1 < 0.1);

    folder.write("m.lsys", BALLS);
    let mut command = folder.command(&format!("record m.lsys -o x%d.png --frames 16..16 {options}"));
    assert!(command.args(["--shot", shots[0], "--shot", shots[1]]).output().unwrap().status.success());
    assert_eq!(image::open(folder.path("x16.png")).unwrap().into_rgba8(), film[16]);
}

#[test]
fn a_windy_film_splits_into_parts_and_loops() {
    let folder = with(&format!("{BALLS}\nwind: 3"));
    let options = "--size 96x96 --from 8 --to 8 --seconds 2 --fps 12";
    let film = frames(&folder, options);
    let changes: Vec<f32> = film.windows(2).map(|pair| difference(&pair[0], &pair[1])).collect();
    let seam = difference(&film[23], &film[0]);
    // Two frames may lie on either side of the moment at which the stalk swings back.
    assert!(changes.iter().filter(|&&change| change == 0.0).count() <= 1, "{changes:?}");
    assert!(changes.iter().any(|&change| seam <= 1.1 * change), "{seam} after {changes:?}");
    assert_eq!(frames(&folder, &format!("{options} --frames 7..9")), film[7..10]);
    let calm = frames(&folder, &format!("{options} --wind 0 --frames 3..4"));
    assert_eq!(calm[0], calm[1]);
}

#[test]
fn time_lingers_on_a_named_stage_and_runs_back() {
    let folder = with(&BALLS.replace("homomorphism", "stage tall = F(x) : x > 8\nhomomorphism"));
    let film = frames(&folder, "--size 48x48 --seconds 1 --fps 8 --linger tall=0.5 --bounce --shutter 0");
    assert_eq!(film.len(), 2 * 12 - 2);
    assert!((1..11).all(|frame| film[frame] == film[22 - frame]));
    assert_eq!(film[..12].windows(2).filter(|pair| pair[0] == pair[1]).count(), 3);
    assert_fails(folder.command("record m.lsys -o x.gif --linger short").output().unwrap(), 2, "'tall'");
}

#[test]
fn a_backdrop_has_any_colour_and_a_caption_is_legible_on_it() {
    let folder = with(BALLS);
    let options = "--size 160x90 --seconds 1 --fps 2 --backdrop #102040";
    let plain = frames(&folder, options);
    let captioned = frames(&folder, &format!("{options} --captions"));
    assert_eq!(plain[0].get_pixel(0, 0).0, [0x10, 0x20, 0x40, 255]);
    let written = |frame: usize| -> Vec<(u32, u32)> {
        let changed =
            captioned[frame].enumerate_pixels().filter(|(x, y, pixel)| plain[frame].get_pixel(*x, *y) != *pixel);
        changed.filter(|(.., pixel)| pixel[0] > 150).map(|(x, y, _)| (x, y)).collect()
    };
    assert!(written(0).len() > 10 && written(0) != written(1) && written(1).iter().all(|&(_, y)| y > 60));
}

#[test]
fn a_fast_part_is_smeared_over_half_its_way_to_the_next_frame() {
    // At 16 pixels to the unit, the ball is 16 wide, and moves 16 from frame to frame.
    let folder = with(
        "derivation length: 4\nground: off\ncamera: parallel elevation 0 target (3, 0, 0) distance 18.8
axiom: -(90) f(1) @O(1)\nf(x) -> f(x + 1)",
    );
    let width = |options: &str| {
        let frame =
            &frames(&folder, &format!("--size 128x128 --seconds 1 --fps 5 --frames 2..2 --transparent {options}"))[0];
        (0..128).filter(|&x| frame.get_pixel(x, 64)[3] > 20).count()
    };
    assert!((16..=17).contains(&width("--shutter 0")) && (21..=24).contains(&width("")));
    assert_eq!(width("--quality normal"), width("--shutter 0"));
}

#[test]
fn a_hair_that_drifts_across_the_pixels_keeps_its_ink() {
    for hair in
        ["!(0.016) F(10)", "!(0.016) @Gs f(10) @Ge", "~hair(10)", "{ . f(10) . +(90) f(0.016) . +(90) f(10) . }"]
    {
        let folder = with(&format!(
            "derivation length: 1\nground: off\naxiom: {hair}\nblade hair = (0, 0.0008) (0.5, 0.0008) (1, 0.0008)
shot: step 0 elevation 0 target (0, 5, 0) distance 30\nshot: step 1 target (0.08, 5, 0) distance 30"
        ));
        let film = frames(&folder, "--size 160x160 --seconds 1 --fps 12 --transparent --projection parallel");
        let inks: Vec<u32> =
            film.iter().map(|frame| (0..160).map(|x| u32::from(frame.get_pixel(x, 80)[3])).sum()).collect();
        // It is a fifth of a pixel wide. One sample in four would make that 0 or 64.
        assert!(inks.iter().max().unwrap() - inks.iter().min().unwrap() <= 14 && inks[0] > 35, "{hair}: {inks:?}");
    }
}

#[test]
fn a_gif_keeps_a_brief_colour_and_a_still_part_keeps_its_own() {
    let folder = with(
        "derivation length: 40\nmaterial unripe = #40a030\nmaterial ripe = #e02010\nmaterial sky = #3050ff
axiom: [+(90) f(3) ;(unripe) @O(1)] B(0)\nB(t) -> B(t + 1)
homomorphism\nB(t) : t < 23 -> ;(unripe, ripe, clamp((t - 21)/2, 0, 1)) @O(4)\nB(t) : t < 24 -> ;(sky) @O(4)\nB(t) -> ;(ripe) @O(4)",
    );
    let options = "--size 128x96 --seconds 8 --fps 15 --frames 58..76";
    let truth = frames(&folder, options);
    let film = gif(&folder, options);
    for (true_frame, frame) in truth.iter().zip(&film) {
        let block = |[left, top]: [u32; 2]| {
            let pixels = || (0..16).map(|index| (left + index % 4, top + index / 4));
            let sum = |image: &RgbaImage, channel: usize| {
                pixels().map(|(x, y)| u32::from(image.get_pixel(x, y)[channel])).sum::<u32>()
            };
            (0..3).map(|channel| sum(true_frame, channel).abs_diff(sum(frame.buffer(), channel)) / 16).max().unwrap()
        };
        let mut errors: Vec<u32> = (0..32 * 24).map(|index| block([index % 32 * 4, index / 32 * 4])).collect();
        errors.sort();
        assert!(errors[errors.len() * 99 / 100] <= 12, "{errors:?}");
    }
    for (true_pair, pair) in truth.windows(2).zip(film.windows(2)) {
        let is_still = |&(x, y): &(u32, u32)| true_pair[0].get_pixel(x, y) == true_pair[1].get_pixel(x, y);
        let mut still = (0..128 * 96).map(|index| (index % 128, index / 128)).filter(is_still);
        assert!(still.all(|(x, y)| pair[0].buffer().get_pixel(x, y) == pair[1].buffer().get_pixel(x, y)));
    }
}

#[test]
fn a_gif_of_any_rate_has_its_length_and_no_delay_that_a_browser_would_stretch() {
    let folder = with(BALLS);
    for fps in [40, 60, 240] {
        let film = gif(&folder, &format!("--size 16x16 --seconds 1 --fps {fps} --quality draft"));
        let delays: Vec<Duration> = film.iter().map(|frame| frame.delay().into()).collect();
        assert!(
            delays.iter().all(|delay| delay.as_millis() >= 20) && delays.iter().sum::<Duration>().as_millis() == 1000
        );
    }
}

#[test]
fn a_video_says_which_colours_it_has() {
    let folder = with(BALLS);
    for name in ["x.mp4", "x.webm"] {
        folder.run(&format!("record m.lsys -o {name} --size 32x32 --seconds 0.2"));
        let probed = Command::new("ffprobe").args(["-show_streams"]).arg(folder.path(name)).output().unwrap().stdout;
        let tags = ["color_space=bt709", "color_primaries=bt709", "color_transfer=iec61966-2-1", "color_range=tv"];
        assert!(tags.iter().all(|tag| String::from_utf8_lossy(&probed).contains(tag)), "{name}");
    }
}
