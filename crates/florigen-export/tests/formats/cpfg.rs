//! The probes in `tests/cpfg` give the words and the shapes that cpfg gave.

use std::path::{Path, PathBuf};

use florigen_export::Obj;
use florigen_growth::{Disk, Options, Timeline, load};
use glam::Vec3;

/// What differs from cpfg's answer, or why there is nothing to compare.
type Verdict = Result<(), Box<dyn std::error::Error>>;

#[test]
fn derived_words_are_those_of_cpfg() {
    check_answers(".derived", 92, |timeline, answer| compare_words(&last_word(timeline, false)?, answer));
}

#[test]
fn interpreted_words_are_those_of_cpfg() {
    check_answers(".interpreted", 4, |timeline, answer| compare_words(&last_word(timeline, true)?, answer));
}

#[test]
fn exported_shapes_are_those_of_cpfg() {
    check_answers(".shape.json", 37, |timeline, answer| compare_shapes(&exported_triangles(timeline)?, answer));
}

/// Compares each probe that has an answer with this ending, and reports all the mismatches together.
fn check_answers(ending: &str, expected_count: usize, compare: impl Fn(&mut Timeline, &str) -> Verdict) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cpfg");
    let mut paths: Vec<PathBuf> = std::fs::read_dir(&folder).unwrap().map(|file| file.unwrap().path()).collect();
    paths.sort();

    let mut count = 0;
    let mut mismatches = Vec::new();
    for path in paths {
        let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(ending) else { continue };
        let answer = std::fs::read_to_string(&path).unwrap();
        let verdict = match load(&Disk, &folder.join(format!("{name}.l")), &Options::default()).into_model() {
            Ok(model) => compare(&mut Timeline::new(model), &answer),
            Err(fault) => Err(fault.into()),
        };
        if let Err(mismatch) = verdict {
            mismatches.push(format!("{name}: {mismatch}"));
        }
        count += 1;
    }
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n"));
    assert_eq!(count, expected_count, "the number of {ending} files has changed");
}

fn last_word(timeline: &mut Timeline, interpreted: bool) -> Result<String, Box<dyn std::error::Error>> {
    let mut word = Vec::new();
    timeline.write_word(timeline.model().derivation_length(), interpreted, &mut word)??;
    Ok(String::from_utf8(word)?)
}

/// Two words agree if they differ only in white space and in the last digits of their parameters.
fn compare_words(word: &str, answer: &str) -> Verdict {
    let ours = tokens(word);
    let theirs = tokens(answer);
    if ours.len() == theirs.len() && ours.iter().zip(&theirs).all(|(a, b)| a == b || are_close_parameters(a, b)) {
        return Ok(());
    }
    Err(format!("the word is {}, but cpfg's is {}", word.trim(), answer.trim()).into())
}

/// Cuts a word after each parenthesis and comma, so that `F(1,2)A` gives `F(`, `1,`, `2)` and `A`.
fn tokens(word: &str) -> Vec<String> {
    let compact: String = word.split_whitespace().collect();
    compact.split_inclusive(['(', ',', ')']).map(str::to_owned).collect()
}

/// cpfg prints six digits, and its single-precision arithmetic can spoil the last two.
fn are_close_parameters(a: &str, b: &str) -> bool {
    [',', ')'].into_iter().any(|delimiter| {
        let number = |token: &str| token.strip_suffix(delimiter)?.parse::<f64>().ok().filter(|x| x.is_finite());
        number(a).zip(number(b)).is_some_and(|(a, b)| (a - b).abs() <= 2e-4 * b.abs().max(1.0))
    })
}

/// The last step, written as OBJ and read back. A line comes back as a triangle with two equal corners.
fn exported_triangles(timeline: &mut Timeline) -> Result<Vec<[Vec3; 3]>, Box<dyn std::error::Error>> {
    let scene = timeline.scene(timeline.model().derivation_length().into())?;
    let mut file = Vec::new();
    Obj::new(&scene, Vec3::Z).write(&mut file, "probe.mtl")?;

    let options = tobj::LoadOptions { triangulate: true, ..Default::default() };
    let (groups, _) = tobj::load_obj_buf(&mut &file[..], &options, |_| Ok(Default::default()))?;
    let mut triangles = Vec::new();
    for tobj::Model { mesh, .. } in groups {
        let point = |corner: u32| Vec3::from_slice(&mesh.positions[3 * corner as usize..]);
        triangles.extend(mesh.indices.as_chunks::<3>().0.iter().map(|face| face.map(point)));
    }
    Ok(triangles)
}

/// The bounds must agree to 2% of the shape's size, and each of cpfg's points must lie within 1% of it from a triangle.
/// cpfg's answers give stems by their axes and spheres by their centres, so both tests also allow for the radius.
fn compare_shapes(triangles: &[[Vec3; 3]], answer: &str) -> Verdict {
    let answer: serde_json::Value = serde_json::from_str(answer)?;
    let min = Vec3::from_array(serde_json::from_value(answer["min"].clone())?);
    let max = Vec3::from_array(serde_json::from_value(answer["max"].clone())?);
    let max_radius: f32 = serde_json::from_value(answer["max_radius"].clone())?;
    let points: Vec<[f32; 4]> = serde_json::from_value(answer["points"].clone())?;
    let size = min.distance(max) + 2.0 * max_radius;

    let our_min = triangles.iter().flatten().copied().fold(Vec3::INFINITY, Vec3::min);
    let our_max = triangles.iter().flatten().copied().fold(Vec3::NEG_INFINITY, Vec3::max);
    let tolerance = 0.02 * size + 1.05 * max_radius;
    if !(our_min.abs_diff_eq(min, tolerance) && our_max.abs_diff_eq(max, tolerance)) {
        return Err(format!("the bounds are {our_min} to {our_max}, but cpfg's are {min} to {max}").into());
    }

    for [x, y, z, radius] in points {
        let point = Vec3::new(x, y, z);
        let distances = triangles.iter().map(|&triangle| distance_to_triangle(point, triangle));
        let distance = distances.fold(f32::INFINITY, f32::min);
        if distance > 0.01 * size + 1.05 * radius {
            return Err(format!("cpfg's point {point} of radius {radius} is {distance} from the shape").into());
        }
    }
    Ok(())
}

/// The nearest point is straight below `point` if that lies inside the triangle, and otherwise on an edge.
fn distance_to_triangle(point: Vec3, [a, b, c]: [Vec3; 3]) -> f32 {
    let edges = [[a, b], [b, c], [c, a]];
    if let Some(normal) = (b - a).cross(c - a).try_normalize()
        && edges.iter().all(|&[start, end]| (end - start).cross(point - start).dot(normal) > 0.0)
    {
        return (point - a).dot(normal).abs();
    }
    edges.into_iter().map(|edge| distance_to_edge(point, edge)).fold(f32::INFINITY, f32::min)
}

fn distance_to_edge(point: Vec3, [start, end]: [Vec3; 2]) -> f32 {
    let edge = end - start;
    let along = (point - start).dot(edge) / edge.length_squared().max(f32::MIN_POSITIVE);
    point.distance(start + along.clamp(0.0, 1.0) * edge)
}
