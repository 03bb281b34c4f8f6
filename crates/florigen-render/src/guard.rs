//! Turning wgpu's panics into errors.
//!
//! When a driver resets, `Device::poll` and egui-wgpu panic instead of returning. Catching that is not enough, since
//! Rust prints a panic before it unwinds. So the first guard wraps the panic hook in one that is silent on a guarded
//! thread, and passes every other panic on.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and gives the message of its panic if it has one.
pub(crate) fn catching_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    // A hook cannot be changed during a panic, and one that aborts must not be silenced.
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !IS_GUARDED.get() {
                    usual(info);
                }
            }));
        });
    }
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    outcome.map_err(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        on_one_line(message.unwrap_or("no cause was given"))
    })
}

/// wgpu's messages run over many indented lines.
pub(crate) fn on_one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}
