//! A slider for each parameter, and the seed.

use egui::{ComboBox, DragValue, Grid, Label, RichText, Slider, SliderClamping, Ui};
use florigen_growth::{Forces, Parameter};
use florigen_syntax::written::MOST_WRITTEN_SEED;

use crate::command::{Command, TouchCommand};
use crate::state::State;
use crate::theme;

pub(super) fn buttons(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    if state.overrides().is_empty() {
        return;
    }
    let reset = ui.button("Reset").on_hover_text("Go back to the values in the text");
    commands.extend(reset.clicked().then_some(Command::ResetOverrides));
    let keep = ui.button("Keep").on_hover_text("Write these values into the text");
    commands.extend(keep.clicked().then_some(Command::KeepOverrides));
}

pub(super) fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let declarations = &state.growth.declarations;
    let seed = state.growth.model.as_ref().and_then(|model| model.seed());
    if declarations.is_empty() && seed.is_none() {
        let example = if state.document.dialect() == florigen_growth::Dialect::Cpfg {
            "#define ANGLE 30"
        } else {
            "param spread = 30 in 0..90"
        };
        ui.label(RichText::new(format!("A line such as `{example}` makes a slider here.")).color(theme::FAINT));
    }
    let name_width = (0.3 * ui.available_width()).min(170.0);
    ui.spacing_mut().slider_width = (ui.available_width() - name_width - 100.0).max(40.0);
    Grid::new("parameters").num_columns(2).min_col_width(name_width).show(ui, |ui| {
        for parameter in declarations.iter().map(|declaration| &declaration.parameter) {
            let set = state
                .options
                .settings
                .iter()
                .rfind(|(name, _)| *name == parameter.name)
                .and_then(|(_, text)| parameter.parse(text));
            let set = state.history.input(state.clock.time().ceil() as u32, &parameter.name).or(set);
            let colour = if parameter.is_live {
                theme::EVENT
            } else if set.is_some() {
                theme::ACCENT
            } else {
                theme::TEXT
            };
            let text = RichText::new(parameter.label.as_ref().unwrap_or(&parameter.name)).color(colour);
            let label = ui.scope(|ui| {
                ui.set_max_width(name_width);
                ui.add(Label::new(text).truncate())
            });
            if let Some(value) = control(ui, parameter, set.unwrap_or(parameter.default), label.inner.id) {
                let text = (value != parameter.default).then(|| parameter.format(value));
                commands.push(match parameter.is_live {
                    true => TouchCommand::SetInput(parameter.name.clone(), (value * 1e4).round() / 1e4).into(),
                    false => Command::SetParameter(parameter.name.clone(), text),
                });
            }
            if parameter.is_live {
                label.inner.on_hover_text("An input: a change acts from this step on");
            }
            ui.end_row();
        }
        if let Some(mut seed) = state.options.seed.filter(|_| seed.is_some()).or(seed) {
            let label = ui.label("Seed");
            ui.horizontal(|ui| {
                let field =
                    DragValue::new(&mut seed).speed(0.1).range(0..=MOST_WRITTEN_SEED).clamp_existing_to_range(false);
                let changed = ui.add(field).labelled_by(label.id).changed();
                commands.extend(changed.then_some(Command::SetSeed(seed)));
                commands.extend(
                    ui.button("Re-roll")
                        .on_hover_text("Grow another specimen (R)")
                        .clicked()
                        .then_some(Command::Reroll),
                );
            });
            ui.end_row();
        }
        forces(ui, state, commands);
    });
}

fn forces(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let Some(model) = &state.growth.model else { return };
    let mut bends = state.options.forces.is_some() || model.has_own_mechanics();
    if !model.has_own_mechanics() {
        let is_changed = ui.checkbox(&mut bends, "Bend under weight").changed();
        commands.extend(is_changed.then_some(Command::SetForces(bends.then(Forces::default))));
        ui.end_row();
    }
    let mut forces = state.options.forces.unwrap_or_default();
    let sliders =
        [("Gravity", &mut forces.gravity, 0.0..=10.0, false), ("Stiffness", &mut forces.stiffness, 0.01..=100.0, true)];
    let mut is_changed = false;
    for (name, factor, range, is_logarithmic) in sliders.into_iter().filter(|_| bends) {
        let label = ui.label(name);
        let slider = Slider::new(factor, range).logarithmic(is_logarithmic).clamping(SliderClamping::Edits).prefix("×");
        is_changed |= ui.add(slider).labelled_by(label.id).changed();
        ui.end_row();
    }
    commands.extend(is_changed.then_some(Command::SetForces(Some(forces))));
}

/// The new value, if the user has just changed it.
fn control(ui: &mut Ui, parameter: &Parameter, mut value: f64, label: egui::Id) -> Option<f64> {
    let before = value;
    if parameter.choices.is_empty() {
        let slider = Slider::new(&mut value, parameter.range.clone())
            .clamping(SliderClamping::Never)
            .custom_formatter(|value, _| parameter.format(value));
        // A step is applied only while dragging, or merely showing a value between steps would change it.
        let response = ui.add(slider).labelled_by(label);
        if let Some(step) = parameter
            .step
            .filter(|_| value != before && (response.interact_pointer_pos().is_some() || response.has_focus()))
        {
            let steps = (value - parameter.range.start()) / step;
            let nudged = if value > before { steps.ceil() } else { steps.floor() };
            value = parameter.range.start()
                + step * if response.interact_pointer_pos().is_some() { steps.round() } else { nudged };
        }
    } else {
        let list = |ui: &mut Ui| {
            (0..)
                .zip(&parameter.choices)
                .for_each(|(index, name)| _ = ui.selectable_value(&mut value, f64::from(index), name))
        };
        ComboBox::from_id_salt(&parameter.name)
            .selected_text(parameter.format(before))
            .show_ui(ui, list)
            .response
            .labelled_by(label);
    }
    (value != before && value.is_finite()).then_some(value)
}
