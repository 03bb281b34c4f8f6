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
    florigen::cli::main()
}
