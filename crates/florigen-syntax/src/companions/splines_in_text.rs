//! Finding the splines of a function, function set or contour file, for an editor.

use std::path::Path;

use super::contour::Contour;
use super::function::Function;
use super::words::Words;
use crate::Sources;
use crate::written::{PointList, ShapeKind};

/// Files are told apart by their content, since cpfg lets them have any name.
pub(crate) fn splines(text: &str) -> Vec<PointList> {
    let mut sources = Sources::default();
    let file = sources.add(Path::new(""), text.to_owned());
    let fresh = || Words::noting(&sources, file);
    let mut words = fresh();
    if let Ok(contour) = Contour::read(&mut words) {
        let as_contour = |list| PointList {
            kind: ShapeKind::SplineContour,
            is_closed: contour.closed,
            name: "Contour".to_owned(),
            ..list
        };
        return words.noted().into_iter().map(as_contour).collect();
    }
    let mut words = fresh();
    let functions = match words.peek().eq_ignore_ascii_case("funcgalleryver") {
        true => Function::read_set(&mut words),
        false => Function::read(&mut words, 0).map(|function| vec![function]),
    };
    let name = |function: Function| if function.name.is_empty() { "Function".to_owned() } else { function.name };
    let named = |(list, function)| PointList { name: name(function), ..list };
    words.noted().into_iter().zip(functions.unwrap_or_default()).map(named).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::written::Edit;

    fn applied(text: &str, edits: Vec<Edit>) -> String {
        edits
            .into_iter()
            .fold(text.to_owned(), |text, (bytes, new)| [&text[..bytes.start], &new, &text[bytes.end..]].concat())
    }

    #[test]
    fn a_contour_keeps_its_counts_right() {
        let text = "cver 1 3\nname: rim\npoints: 4 5\ntype: closed\n1 0 0.5 2\n0 1 0 1\n-1 0 0 1\n0 -1 0 1\n";
        let list = &splines(text)[0];
        let longer = applied(text, list.insert_after(0, ["0.7".into(), "0.8".into()], text));
        assert_eq!(longer, text.replace("4 5", "5 6").replace("0.5 2\n", "0.5 2\n0.7 0.8 0.5 1\n"));
        assert_eq!(applied(&longer, splines(&longer)[0].remove(1, &longer)), text);
        assert!(list.is_closed && list.remove(0, text).is_empty());
    }

    #[test]
    fn each_function_of_a_set_is_found_and_keeps_its_ends() {
        let function =
            |name| format!("fver 1 1\nname: {name}\nsamples: 10\npoints: 5\n0 0\n0.2 1\n0.5 1\n0.7 1\n1 0\n");
        let text = format!("funcgalleryver 1 1\nitems: 2\n{}{}", function("A"), function("B"));
        let lists = splines(&text);
        assert_eq!(lists.iter().map(|list| &*list.name).collect::<Vec<_>>(), ["A", "B"]);
        assert!(lists[1].remove(4, &text).is_empty());
        assert!(
            applied(&text, lists[1].remove(2, &text)).ends_with("B\nsamples: 10\npoints: 4\n0 0\n0.2 1\n0.7 1\n1 0\n")
        );
    }
}
