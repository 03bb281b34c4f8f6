//! What other programs' symbols do, by their manuals.

use super::{assert_draws, lines, moves, read, said, timeline};

#[test]
fn inkscape_draws_a_to_f_and_moves_g_to_l_in_either_case() {
    assert_draws(
        "Axiom: x\nRules: x=abcdef+ghijkl-mnX\nLeft angle: 60\nRight angle: 30",
        "axiom: X\nX -> FFFFFF+(60)ffffff-(30)X",
    );
}

#[test]
fn inkscape_randomizes_steps_by_a_percentage() {
    let text = "Axiom: F\nRules: F=FF\nOrder: 10\nStep length: 2\nRandomize step (%): 10\nLeft angle: 9";
    let lengths: Vec<f32> = lines(&mut timeline(read(text)), 10).iter().map(|[a, b]| a.distance(*b)).collect();
    let variance = lengths.iter().map(|length| (length - 2.0).powi(2)).sum::<f32>() / lengths.len() as f32;
    assert!((variance.sqrt() - 0.2).abs() < 0.02, "{variance}");
}

#[test]
fn bourkes_length_factor_multiplies_and_divides() {
    assert_draws("axiom = X\nX -> F>F<<F\nlength factor = 0.5", "axiom: F(1)F(0.5)F(2)");
}

#[test]
fn houdini_is_known_by_its_fields_or_its_symbols() {
    let plain = "angle: 20\naxiom: A\nA -> F(1)[-F(0.5)A]+A";
    for heading in ["Premise: A\nRule 1: ", "Premise A\nRules: ", "Axiom: A\n"] {
        assert_draws(&format!("{heading}A=F[+HA]-A\nStep Size: 1\nDefault Angle: 20 degrees"), plain);
    }
    assert_draws(
        "Premise: F\"F_F*+F?;+F@+F\nStep Size: 1\nStep Size Scale: 0.5\nAngle: 40\nAngle Scale: 0.5",
        "axiom: F F(0.5) F +(40) F +(20) F +(40) F",
    );
}

#[test]
fn houdinis_second_parameter_is_the_width() {
    let scene = timeline(read("Premise: F(1,0.4)F(1,0.1)A\nRule 1: A=F(1,0.02)\nGenerations: 1")).scene(1.0).unwrap();
    let radii: Vec<[f32; 2]> =
        scene.segments.iter().map(|segment| [segment.start_radius, segment.end_radius]).collect();
    assert_eq!(radii, [[0.2; 2], [0.05; 2], [0.01; 2]]);
}

#[test]
fn fractints_half_turn_falls_short_to_the_right_whatever_is_swapped() {
    for axiom in ["|F", "!|F"] {
        assert_eq!(moves(3, axiom), [[-0.5, -0.87]]);
    }
    assert_eq!(moves(3, "|FD"), [[-0.5, -0.87], [1.0, 0.0]]);
}

#[test]
fn fractints_colours_are_the_vga_palette_from_white() {
    let text = "A {\nAngle 4\nAxiom F C1 F [ <1 F <2 F ] F C4 >2 F\n}";
    assert!(said(text).iter().all(|(_, message)| !message.contains("material")));
    let scene = timeline(read(text)).scene(0.0).unwrap();
    let lit_channels = |segment: &florigen_scene::Segment| {
        scene.materials[segment.materials[0] as usize].front.diffuse.to_array().map(|channel| channel > 0.1)
    };
    let white = [true; 3];
    let blue = [false, false, true];
    let green = [false, true, false];
    let red = [true, false, false];
    assert_eq!(Vec::from_iter(scene.segments.iter().map(lit_channels)), [white, blue, green, red, blue, green]);
}

#[test]
fn an_entry_without_its_braces_is_fractints() {
    assert_draws("Angle 6\nAxiom +f\nF=F+F--F+F", "angle: 60\naxiom: -(30)F\nF -> F+F--F+F");
}
