//! Slips of the hand, which are legal text or give a misleading error.

use florigen_growth::Options;

use crate::loaded;

/// The place of the first diagnostic, and all that it says.
fn first(text: &str) -> (String, String) {
    let loaded = loaded("m.lsys", text, &Options::default());
    let first = loaded.diagnostics.first().unwrap_or_else(|| panic!("nothing is said of:\n{text}"));
    let place = first.span.map_or("", |span| &text[span.range()]);
    (place.to_owned(), format!("{}; {}", first.message, first.hint.clone().unwrap_or_default()))
}

#[test]
fn each_is_named_first_with_its_fix() {
    for (text, place, fix) in [
        ("axiom: B(0) [B]\nB(t) -> F B(t + 1)", "B", "give it 1 parameter"),
        ("axiom: A\nA -> F(0,25) A", "0,25", "0.25"),
        ("axiom: A\nA -> F [petal(2)] A", "petal", "`~petal`"),
        ("axiom: A\nA -> F A // grows on", "// grows", "/* like this */"),
        ("axiom: A\nA -> F A # grows on", "# grows", "/* like this */"),
        ("axiom: A\nA -> F [twig] A", "twig", "`module twig`"),
        ("axiom: ;(rust) F", "rust", "`material rust"),
        ("axiom: !(20) A\nA -> F F F F F [+A] A", "!(20)", "line style: pixel"),
    ] {
        let (found, said) = first(&format!("derivation length: 2\n{text}"));
        assert!(found == place && said.contains(fix), "{text}: `{found}`, {said}");
    }
    assert!(first("axiom: A\nA -> F A").1.contains("derivation length"));
}

#[test]
fn a_faulty_declaration_comes_before_its_uses() {
    assert_eq!(first("axiom: ~frond\nblade frond = widht 0.3").0, "widht");
}

#[test]
fn classic_runs_of_letters_are_no_words() {
    let text = "derivation length: 2\naxiom: a\na -> Fabf+b\nb -> fFaab";
    assert_eq!(loaded("m.lsys", text, &Options::default()).diagnostics, []);
}
