//! The small models that File ▸ New starts from.

#[derive(Debug)]
pub(super) struct Template {
    pub title: &'static str,
    pub text: &'static str,
}

/// The first is also the text of a file that is named but does not exist.
pub(super) const TEMPLATES: &[Template] = &[
    Template { title: "Leafy shoot", text: include_str!("../../../assets/templates/shoot.lsys") },
    Template { title: "Flowering plant", text: include_str!("../../../assets/templates/flower.lsys") },
    Template { title: "Bare apex", text: include_str!("../../../assets/templates/apex.lsys") },
    Template { title: "Tree", text: include_str!("../../../assets/templates/tree.lsys") },
    Template { title: "Fractal curve", text: include_str!("../../../assets/templates/curve.lsys") },
];
