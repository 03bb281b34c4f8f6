//! The `florigen` program: a command line, which opens the viewer unless it is given a command.

mod cli;

#[global_allocator]
static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;

fn main() -> std::process::ExitCode {
    // Without a desktop, Mesa's device chooser prints errors about Wayland that are none of ours.
    if cfg!(unix)
        && std::env::var_os("XDG_RUNTIME_DIR").is_none()
        && std::env::var_os("MESA_VK_DEVICE_SELECT").is_none()
    {
        #[expect(unsafe_code, reason = "no other thread exists yet")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    silence_driver_resets();
    cli::main()
}

/// wgpu panics when a driver resets. The renderer catches that and goes on, so the user need not see it.
fn silence_driver_resets() {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !florigen_render::is_catching_panics() {
            usual_hook(info);
        }
    }));
}
