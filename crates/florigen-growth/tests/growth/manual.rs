//! The manual names all that the language has.

use florigen_syntax::reference::{DECLARATIONS, KEYWORDS, TurtleCommand};

use crate::loaded;

/// All that the pages set as code.
fn code_in(pages: &[&str]) -> Vec<String> {
    let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let text: String = pages.iter().map(|page| std::fs::read_to_string(docs.join(page)).unwrap()).collect();
    text.replace("```", "`").replace("\\|", "|").split('`').skip(1).step_by(2).map(str::to_owned).collect()
}

#[test]
fn the_turtle_page_has_every_command() {
    let code = code_in(&["turtle.md"]);
    for command in TurtleCommand::ALL {
        assert!(code.iter().any(|code| code.split('(').next() == Some(command.name())), "{}", command.name());
    }
}

#[test]
fn the_manual_has_every_keyword_setting_and_field() {
    let code =
        code_in(&["language.md", "shapes.md", "interaction.md", "mechanics.md", "cells-and-mountains.md", "films.md"]);
    let words = |text: &str| format!(" {} ", text.replace(|ch: char| !ch.is_alphanumeric(), " "));
    let fields = DECLARATIONS.iter().flat_map(|syntax| syntax.fields).map(|field| field.name);
    let declarations = DECLARATIONS.iter().map(|syntax| syntax.keyword);
    for word in KEYWORDS.iter().map(|syntax| syntax.word).chain(declarations).chain(fields) {
        assert!(code.iter().any(|code| words(code).contains(&words(word))), "{word}");
    }
}

#[test]
fn the_example_in_the_help_of_each_field_loads() {
    // The others need a file or sixteen points.
    let stands_alone = |usage: &str| !usage.contains(['"', '…']) && !usage.starts_with("environment");
    for syntax in DECLARATIONS.iter().filter(|syntax| stands_alone(syntax.help.usage)) {
        let fields = syntax.fields.iter().map(|field| field.help.usage);
        for field in fields.filter(|usage| stands_alone(usage) && !usage.starts_with("top")).chain([""]) {
            let text = format!("{} {field}\naxiom: F", syntax.help.usage);
            let diagnostics = loaded("m.lsys", &text, &Default::default()).diagnostics;
            assert!(diagnostics.iter().all(|diagnostic| !diagnostic.is_error()), "{text}: {diagnostics:?}");
        }
    }
}
