//! Threads with room for a model's deepest expressions.

use std::thread::{Builder, JoinHandle};

/// For the longest chain of functions, each nested as deeply as `--max-nesting` allows. Only what is used is memory.
const STACK_BYTES: usize = 128 << 20;

/// Sets up the threads that rewriting and drawing share.
pub fn start_pool() {
    _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
}

/// Starts a thread, unless the system has none to spare.
pub fn spawn<T: Send + 'static>(name: &str, work: impl FnOnce() -> T + Send + 'static) -> Option<JoinHandle<T>> {
    Builder::new().name(name.to_owned()).stack_size(STACK_BYTES).spawn(work).ok()
}

/// Does work and waits for it, on this thread if the system gives no other.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut waiting = Some(work);
    let mut work = || waiting.take().map(|work| work());
    let outcome = std::thread::scope(|scope| {
        let thread = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &mut work).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    outcome.or_else(work).unwrap_or_else(|| unreachable!("one of the two threads has done it"))
}
