//! The panic hook belongs to the program. It is shared by all threads, so this test has a process to itself.

use std::panic;
use std::sync::Mutex;

use florigen_render::internal::RendererInternals;
use florigen_render::{Renderer, is_catching_panics};

#[test]
fn a_programs_hook_sees_every_panic_and_can_tell_which_the_renderer_will_catch() {
    static SEEN: Mutex<Vec<(String, bool)>> = Mutex::new(Vec::new());
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let message = info.payload_as_str().unwrap_or_default().to_owned();
        SEEN.lock().unwrap().push((message, is_catching_panics()));
        usual_hook(info);
    }));

    let renderer = Renderer::new().unwrap();
    let gpu = renderer.gpu();
    let outcome = gpu.guarded::<()>(|| {
        std::thread::spawn(|| panic!("on another thread")).join().unwrap_err();
        gpu.guarded::<()>(|| panic!("in the inner guard")).unwrap_err();
        panic!("in the outer guard")
    });
    panic::catch_unwind(|| panic!("after the guard")).unwrap_err();

    assert_eq!(outcome.unwrap_err().to_string(), "the graphics device failed: in the outer guard");
    let seen = SEEN.lock().unwrap().clone();
    let expected = [
        ("on another thread", false),
        ("in the inner guard", true),
        ("in the outer guard", true),
        ("after the guard", false),
    ];
    assert_eq!(seen, expected.map(|(message, is_caught)| (message.to_owned(), is_caught)));
}
