//! Describing the window to a screen reader. egui makes that description only while one is listening.

use egui::accesskit::TreeUpdate;
use egui_winit::accesskit_winit::WindowEvent;

/// The panels must run after it.
pub(super) fn take_event(event: WindowEvent, input: &mut egui_winit::State) {
    match event {
        WindowEvent::InitialTreeRequested => input.egui_ctx().enable_accesskit(),
        WindowEvent::ActionRequested(request) => input.on_accesskit_action_request(request),
        WindowEvent::AccessibilityDeactivated => input.egui_ctx().disable_accesskit(),
    }
}

/// egui leaves the window itself without a name, which is the first thing that a reader says.
pub(super) fn name_window(update: &mut TreeUpdate, title: &str) {
    let root = update.tree.as_ref().map(|tree| tree.root);
    if let Some((_, node)) = update.nodes.iter_mut().find(|(id, _)| Some(*id) == root) {
        node.set_label(title);
    }
}
