//! An input is one line with an extension, and then the content of the companion file that has it.

#![no_main]

use florigen_growth::MemoryFiles;

const MODEL: &str = "#define N 2
Lsystem: 1
derivation length: 3
Axiom: @#(1)@Tx(1)A
A --> ;(N)F(func(1,0.3)+curveX(1,0.5))[&~l]@Gsf@Gc(3)+f@Ge(2)A
endlsystem";

/// Each extension, with the line of a view file that leads to it.
const KINDS: [(&str, &str); 16] = [
    ("v", ""),
    ("a", ""),
    ("map", ""),
    ("mat", ""),
    ("events", ""),
    ("panel", ""),
    ("specifications", ""),
    ("s", "surface: l m.s 1 3 3"),
    ("line", "line: L m.line 1"),
    ("con", "contour: 1 m.con"),
    ("curve", "curve: m.curve"),
    ("func", "function: m.func 10"),
    ("fset", "function set: m.fset"),
    ("dat", "background scene: m.dat"),
    ("png", "texture: F: m.png"),
    ("rgb", "texture: F: m.rgb"),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let named = |(kind, line): (&'static str, _)| Some((kind, line, input.strip_prefix(format!("{kind}\n").as_bytes())?));
    let Some((kind, line, content)) = KINDS.into_iter().find_map(named) else { return };
    let name = match kind {
        "specifications" => kind.to_owned(),
        "panel" => "panel.l.panel".to_owned(),
        _ => format!("m.{kind}"),
    };
    florigen_fuzz::grow(&MemoryFiles::default().with("m.l", MODEL).with("m.v", line).with(name, content), "m.l");
});
