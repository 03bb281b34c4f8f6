//! Making the application menu's Quit ask about unsaved work.

use objc2::sel;
use objc2_app_kit::{NSApplication, NSView};
use objc2_foundation::MainThreadMarker;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

/// winit's Quit, and so Cmd+Q, sends `terminate:`, which cannot be refused. Closing the window can.
#[expect(unsafe_code, reason = "AppKit has no safe bindings; these calls are on the main thread, on live objects")]
pub(super) fn make_quit_close(window: &Window) {
    let Some(main_thread) = MainThreadMarker::new() else { return };
    let application = NSApplication::sharedApplication(main_thread);
    let Ok(RawWindowHandle::AppKit(handle)) = window.window_handle().map(|handle| handle.as_raw()) else { return };
    unsafe {
        let Some(window) = handle.ns_view.cast::<NSView>().as_ref().window() else { return };
        let Some(menu) = application.mainMenu().and_then(|bar| bar.itemAtIndex(0)?.submenu()) else { return };
        for item in menu.itemArray().iter().filter(|item| item.action() == Some(sel!(terminate:))) {
            // With a target of its own, it also works while the window is minimised.
            item.setTarget(Some(&window));
            item.setAction(Some(sel!(performClose:)));
        }
    }
}
