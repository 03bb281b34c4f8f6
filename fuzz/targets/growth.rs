//! The whole way from a model, or one of its companion files, to scenes. It is slow, but reaches the engine.

#![no_main]

use std::path::Path;

use florigen_growth::{Events, MemoryFiles, Options, Timeline, load};

const MODEL: &str = "#define N 2
Lsystem: 1
derivation length: 3
Axiom: @#(1)@Tx(1)A
A --> ;(N)F(func(1,0.3)+curveX(1,0.5))[&~l?E(1,1)]@Gsf@Gc(3)+f@Ge(2)A
endlsystem";

/// Each extension, with the line of a view file that leads to it.
const KINDS: [(&str, &str); 21] = [
    ("lsys", ""),
    ("l", ""),
    ("v", ""),
    ("e", ""),
    ("spec", ""),
    ("ray", "tsurface: l m.ray 1"),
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

fn grow(files: &MemoryFiles, name: &str) {
    let mut options = Options::default();
    let limits = &mut options.limits;
    (limits.modules, limits.memory_bytes, limits.statements) = (2000, 8 << 20, 20_000);
    let loaded = load(files, Path::new(name), &options);
    loaded.diagnostics.iter().for_each(|diagnostic| _ = diagnostic.render(&loaded.sources, false));
    let Some(model) = loaded.model else { return };
    let mut timeline = Timeline::new(model);
    timeline.keep_census();
    timeline.set_events(&Events::read(files, Path::new("m.events")).unwrap_or_default());
    _ = [0.0, 2.5, 3.0].map(|time| timeline.scene(time));
    _ = timeline.word(3);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((kind, content)) = florigen_fuzz::kind_and_content(input) else { return };
    let Some((_, line)) = KINDS.into_iter().find(|(known, _)| *known == kind) else { return };
    let name = match kind {
        "specifications" => kind.to_owned(),
        "panel" => "panel.l.panel".to_owned(),
        _ => format!("m.{kind}"),
    };
    let mut files = MemoryFiles::default().with("m.l", MODEL).with("m.v", line);
    if matches!(kind, "e" | "spec") {
        files = files.with("specifications", "cpfg -e m.e m.l m.v").with("m.e", "executable: chiba m.spec");
    }
    grow(&files.with(name, content), if kind == "lsys" { "m.lsys" } else { "m.l" });
});
