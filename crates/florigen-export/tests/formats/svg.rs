//! What a drawing holds, and in what order.

use florigen_export::{Svg, View, flat_side};
use glam::{Quat, Vec2, Vec3};

use crate::grow;

fn draw(text: &str, view: View) -> String {
    let mut bytes = Vec::new();
    Svg::new(&grow(text, 0.0).0, view).shaded(false).write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn front() -> View {
    View::new(Vec3::ZERO, 5.0)
}

#[test]
fn nearer_things_are_painted_later() {
    let text = "material red = #ff0000\nmaterial blue = #0000ff\naxiom: @M(0,0,1) ;(red) F @M(0,0,-1) ;(blue) @O(1)";
    let red_is_last = |drawing: String| drawing.find("#ff0000").unwrap() > drawing.rfind("#0000ff").unwrap();
    let mut behind = front();
    behind.world_from_camera = Quat::from_rotation_y(std::f32::consts::PI);
    assert!(red_is_last(draw(text, front())) && !red_is_last(draw(text, behind)));
}

#[test]
fn a_curve_is_one_stroke_of_the_pen() {
    let drawing = draw("line style: pixel\nangle: 90\naxiom: F + F + F", front());
    assert!(drawing.contains(r#" d="M5000 5000l0-1000-1000 0 0 1000"/>"#), "{drawing}");
}

#[test]
fn a_polygon_is_its_outline_and_not_its_triangles() {
    let drawing = draw("angle: 90\naxiom: {. f . + f . + f .}", front());
    let path = drawing.split_once(" d=\"").unwrap().1.split('"').next().unwrap();
    assert_eq!((path.matches('M').count(), path.matches("1000").count()), (1, 3), "{path}");
}

#[test]
fn what_is_off_the_page_or_behind_the_eye_is_left_out() {
    let mut view = front();
    view.field_degrees = Some(90.0);
    let paths = |place: &str| draw(&format!("axiom: @M({place}) F ~leaf"), view).matches("<path").count();
    assert!(paths("0,0,0") > 1);
    assert_eq!((paths("20,0,0"), paths("0,0,9")), (0, 0));
}

#[test]
fn label_text_is_escaped() {
    let drawing = draw("axiom: @L(\"a<b & </text> é\")", front());
    assert!(drawing.contains(">a&lt;b &amp; &lt;/text&gt; é</text>"), "{drawing}");
}

#[test]
fn a_flat_figure_in_any_plane_has_a_side_to_be_seen_from() {
    let side = |word: &str| flat_side(&grow(&format!("axiom: !(0.6) {word}"), 0.0).0);
    let oblique = Vec3::new(0.0, 0.5, 0.75f32.sqrt());
    for (word, wanted) in [
        ("F [+F] [-F @O(1)] F", Vec3::Z),
        ("F F", Vec3::Z),
        ("@!(4) F + F {. f . + f .}", Vec3::Z),
        ("F [&F] [^F]", Vec3::X),
        ("&(90) F + F", Vec3::Y),
        ("@R(0, 3^0.5, -1, 0, 1, 3^0.5) F + F", oblique),
    ] {
        assert!(side(word).is_some_and(|side| side.abs_diff_eq(wanted, 1e-4)), "{word}: {:?}", side(word));
    }
    for word in ["F [+F] [&F]", "F F [&(60) ~leaf]", "A"] {
        assert_eq!(side(word), None, "{word}");
    }
}

#[test]
fn lines_of_one_ink_stay_joined_whatever_their_depth() {
    let drawing = draw("line style: pixel\nangle: 60\naxiom: F & F & F ^ F ^ F ^ F", front());
    assert_eq!(drawing.matches('M').count(), 1, "{drawing}");
}

/// The corners of a drawing's first path, in the model's units as [`front`] sees them.
fn first_path(drawing: &str) -> Vec<Vec2> {
    let path = drawing.split_once(" d=\"M").unwrap().1.split(['"', 'z']).next().unwrap();
    let path = path.replace('l', " ").replace('-', " -");
    let numbers: Vec<f32> = path.split_whitespace().map(|number| number.parse().unwrap()).collect();
    let mut pen = Vec2::splat(-5000.0);
    let move_by = |&step: &[f32; 2]| {
        pen += Vec2::from(step);
        pen * Vec2::new(1e-3, -1e-3)
    };
    numbers.as_chunks().0.iter().map(move_by).collect()
}

#[test]
fn the_outline_of_wide_wood_has_its_flare_and_its_tip() {
    // The second stem is out of view. Its other width tells this plant from a figure of lines.
    let corners = first_path(&draw("material m = #808080\naxiom: !(0.2) F(4) @M(500, 0) !(0.1) F", front()));
    assert!(corners.len() > 8);
    for corner in corners {
        let flare = 1.0 + 0.15 * (-corner.y / 0.15).exp();
        let tip = 1.0 - 0.7 * ((corner.y - 3.3) / 0.7).max(0.0).powi(2);
        assert!((corner.x.abs() - 0.1 * flare * tip).abs() < 2e-3, "{corner}");
    }
}
