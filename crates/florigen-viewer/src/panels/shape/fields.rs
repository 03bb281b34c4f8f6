//! Sliders for how a blade or a solid leaves the plane of its outline.

use std::ops::RangeInclusive;

use egui::{Grid, Slider, SliderClamping, Ui};
use florigen_syntax::written::{Edit, PointList, ShapeKind};

pub(super) const WIDTH: f32 = 220.0;

/// A field's name, its range, its value when it is not written, and its decimals.
type Field = (&'static str, RangeInclusive<f64>, f64, usize);

const OF_BLADE: &[Field] = &[
    ("fold", -90.0..=90.0, 0.0, 0),
    ("cup", -120.0..=120.0, 0.0, 0),
    ("arch", -150.0..=150.0, 0.0, 0),
    ("curl", -180.0..=180.0, 0.0, 0),
    ("twist", -180.0..=180.0, 0.0, 0),
    ("wave", 0.0..=0.6, 0.0, 2),
    ("ruffle", 0.0..=0.6, 0.0, 2),
    ("teeth", 0.0..=40.0, 0.0, 0),
    ("notch", 0.0..=0.4, 0.1, 2),
    ("lobes", 0.0..=8.0, 0.0, 0),
    ("depth", 0.0..=0.95, 0.5, 2),
];
const OF_SOLID: &[Field] = &[
    ("ribs", 0.0..=16.0, 0.0, 0),
    ("depth", 0.0..=0.5, 0.12, 2),
    ("flatten", 0.0..=0.95, 0.0, 2),
    ("arch", -150.0..=150.0, 0.0, 0),
    ("twist", -180.0..=180.0, 0.0, 0),
    ("petals", 0.0..=12.0, 0.0, 0),
    ("parted", 0.0..=0.95, 0.15, 2),
    ("lips", 0.0..=0.95, 0.0, 2),
    ("ruffle", 0.0..=0.6, 0.0, 2),
];

pub(super) fn of(list: &PointList) -> &'static [Field] {
    match list.kind {
        ShapeKind::Blade => OF_BLADE,
        ShapeKind::Solid => OF_SOLID,
        _ => &[],
    }
}

pub(super) fn show(ui: &mut Ui, list: &PointList) -> Option<Edit> {
    let mut edit = None;
    ui.spacing_mut().slider_width = 100.0;
    Grid::new("fields").num_columns(2).spacing([6.0, 4.0]).show(ui, |ui| {
        for (name, range, usual, decimals) in of(list).iter().cloned() {
            let label = ui.label(name);
            match list.field(name, usual) {
                Some(mut value) => {
                    let slider = Slider::new(&mut value, range).max_decimals(decimals).clamping(SliderClamping::Edits);
                    if ui.add(slider.update_while_editing(false)).labelled_by(label.id).changed() {
                        edit = Some(list.set_field(name, value));
                    }
                }
                None => _ = ui.weak("set by a formula"),
            }
            ui.end_row();
        }
    });
    edit
}
