//! The terminal, where there is one. Only Windows needs any of this done.
//!
//! A Windows program is marked either for the console, and then a double click opens one, or for windows, and then
//! it has nowhere to print. The same code serves under both marks; `scripts/package` ships one copy of each.

#![cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window can start without a terminal"))]

use std::io::IsTerminal;

pub(super) use self::system::join;
#[cfg(feature = "viewer")]
pub(super) use self::system::{close_if_unshared, is_heard};

/// Whether standard error shows colours. A Windows console is asked to, since it otherwise prints their codes.
pub(super) fn shows_colours() -> bool {
    std::io::stderr().is_terminal()
        && !anstyle_query::no_color()
        && anstyle_query::windows::enable_ansi_colors().unwrap_or(true)
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "these system calls take no pointer but to a local array")]
mod system {
    use std::os::windows::io::AsRawHandle;

    use windows_sys::Win32::System::Console::{
        ATTACH_PARENT_PROCESS, AttachConsole, FreeConsole, GetConsoleProcessList,
    };

    /// How many programs share this one's console, counting itself.
    fn users() -> u32 {
        let mut ids = [0; 8];
        unsafe { GetConsoleProcessList(ids.as_mut_ptr(), ids.len() as u32) }
    }

    /// Prints in the terminal that started the program, unless the output has been sent elsewhere.
    pub fn join() {
        if users() == 0 {
            unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
        }
    }

    /// Closes a console that was opened only for this program, as after a double click.
    pub fn close_if_unshared() {
        if users() == 1 {
            unsafe { FreeConsole() };
        }
    }

    /// Whether standard error leads anywhere.
    pub fn is_heard() -> bool {
        users() > 0 || !std::io::stderr().as_raw_handle().is_null()
    }
}

#[cfg(not(windows))]
mod system {
    pub fn join() {}

    pub fn close_if_unshared() {}

    pub fn is_heard() -> bool {
        true
    }
}
