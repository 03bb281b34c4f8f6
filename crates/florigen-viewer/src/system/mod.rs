//! All that the viewer asks of the operating system.

pub(crate) mod mailbox;
mod threads;

pub(crate) use self::threads::Threads;
