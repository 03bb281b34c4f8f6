//! The sequences that the papers print.

use crate::{word, words};

/// The system 0.1[1].1.1.0.11.1.0, where a free end counts as a 1.
const SENSTREE: &str = "
axiom: 1
0 < 0 > 0 -> 0
0 < 0 -> 1[1]
0 < 1 -> 1
0 > 0 -> 0
0 -> 11
1 > 0 -> 1
1 -> 0
";

#[test]
fn smiths_table_1() {
    let table = [
        "1",
        "0",
        "11",
        "00",
        "01[1]",
        "111[0]",
        "000[11]",
        "001[1][10]",
        "01[1]1[0][111]",
        "111[0]0[11][000]",
        "001[11]11[10][001[1]]",
    ];
    assert_eq!(words(SENSTREE, 10), table);
    assert_eq!(word(SENSTREE, 35).len(), 10_077);
}

#[test]
fn anabaena() {
    let model = "module ar, al, br, bl\naxiom: ar\nar -> al br\nal -> bl ar\nbr -> ar\nbl -> al";
    assert_eq!(words(model, 4), ["ar", "albr", "blarar", "alalbralbr", "blarblararblarar"]);
}

#[test]
fn the_raceme() {
    let model = "axiom: A\nA -> I(0)[I(0)F(0)]A\nI(i) -> I(i+1)\nF(i) -> F(i+1)";
    let printed =
        ["A", "I0[I0F0]A", "I1[I1F1]I0[I0F0]A", "I2[I2F2]I1[I1F1]I0[I0F0]A", "I3[I3F3]I2[I2F2]I1[I1F1]I0[I0F0]A"];
    assert_eq!(words(model, 4).iter().map(|word| word.replace(['(', ')'], "")).collect::<Vec<_>>(), printed);
}

#[test]
fn an_acropetal_signal_enters_every_branch() {
    let printed = ["J[+I]I[-I]I[+I]I", "J[+J]J[-I]I[+I]I", "J[+J]J[-J]J[+I]I", "J[+J]J[-J]J[+J]J"];
    assert_eq!(words("ignore: + -\naxiom: J[+I]I[-I]I[+I]I\nJ < I -> J", 3), printed);
}

#[test]
fn a_basipetal_signal_keeps_to_the_axis() {
    let printed = ["I[I]I[I]I[I]J", "I[I]I[I]J[I]J", "I[I]J[I]J[I]J", "J[I]J[I]J[I]J"];
    assert_eq!(words("axiom: I[I]I[I]I[I]J\nI > J -> J", 3), printed);
}

#[test]
fn the_context_of_figure_3_is_a_subtree() {
    let model = "axiom: ABC[DE][SG[HI[JK]L]MNO]\nBC < S > G[H]M -> X";
    assert_eq!(word(model, 1), "ABC[DE][XG[HI[JK]L]MNO]");
}

#[test]
fn the_parametric_figure_1_as_it_is_typeset() {
    let model = "
ω : B(2)A(4,4)
p1 : A(x,y) : y ≤ 3 → A(x∗2,x+y)
p2 : A(x,y) : y > 3 → B(x)A(x/y,0)
p3 : B(x) : x < 1 → C
p4 : B(x) : x ≥ 1 → B(x−1)";
    assert_eq!(words(model, 4), ["B(2)A(4,4)", "B(1)B(4)A(1,0)", "B(0)B(3)A(2,1)", "CB(2)A(4,3)", "CB(1)A(8,7)"]);
}
