//! Turning wgpu's panics into errors.
//!
//! When a driver resets, `Device::poll` and egui-wgpu panic instead of returning. Those panics are caught here. Rust
//! calls the panic hook before it unwinds, and the hook belongs to the program, so only that can keep them quiet.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread, at this moment, will be caught and returned as an [`Error`](crate::Error).
///
/// wgpu panics when a graphics driver resets. A [`Renderer`](crate::Renderer) survives that, but it leaves the
/// program's panic hook alone, so the panic is still printed. A program that wants silence asks this in its hook:
///
/// ```
/// let usual_hook = std::panic::take_hook();
/// std::panic::set_hook(Box::new(move |info| {
///     if !florigen_render::is_catching_panics() {
///         usual_hook(info);
///     }
/// }));
/// ```
///
/// It is always false in a program that is built to abort on a panic.
pub fn is_catching_panics() -> bool {
    cfg!(panic = "unwind") && IS_CATCHING.get()
}

/// Runs `work`, and gives the message of its panic if it has one.
pub(crate) fn catching_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let was_catching = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    outcome.map_err(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        on_one_line(message.unwrap_or("no cause was given"))
    })
}

/// wgpu's messages run over many indented lines.
pub(crate) fn on_one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}
