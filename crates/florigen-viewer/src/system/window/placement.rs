//! How the window asks to be opened: its size, name and icon.

use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Icon, Window, WindowAttributes};

use crate::settings::Settings;

const SIZE: LogicalSize<f64> = LogicalSize::new(1440.0, 900.0);
const LEAST_SIZE: LogicalSize<f64> = LogicalSize::new(720.0, 480.0);

pub(super) fn attributes(event_loop: &ActiveEventLoop, settings: Option<&Settings>) -> WindowAttributes {
    let mut size = settings.and_then(|settings| settings.window).map_or(SIZE, LogicalSize::from);
    if let Some(monitor) = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next()) {
        let scale =
            if is_wayland(event_loop) { least_true_scale(monitor.scale_factor()) } else { monitor.scale_factor() };
        size = fitted(size, monitor.size(), scale);
    }
    let attributes = Window::default_attributes()
        .with_inner_size(size)
        .with_maximized(settings.is_some_and(|settings| settings.is_maximized))
        .with_min_inner_size(LEAST_SIZE)
        .with_window_icon(icon())
        // It is shown when screen readers can be told of it.
        .with_visible(false);
    // The name of the desktop entry, which is Wayland's app id and X11's class.
    #[cfg(all(unix, not(target_os = "macos")))]
    let attributes =
        winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "florigen", "florigen");
    attributes
}

/// Wayland tells the true scale only to a window that is open. This shrinks one that was opened too large for it.
pub(super) fn refit(event_loop: &ActiveEventLoop, window: &Window) {
    let monitor = window.current_monitor().or_else(|| window.available_monitors().next());
    let Some(monitor) = monitor.filter(|_| is_wayland(event_loop) && !window.is_maximized()) else { return };
    if may_be_rounded(window.scale_factor(), monitor.size()) {
        return;
    }
    let size = window.inner_size().to_logical(window.scale_factor());
    let fitting = fitted(size, monitor.size(), window.scale_factor());
    if fitting != size {
        _ = window.request_inner_size(fitting);
    }
}

#[cfg(all(unix, not(target_os = "macos")))]
fn is_wayland(event_loop: &ActiveEventLoop) -> bool {
    winit::platform::wayland::ActiveEventLoopExtWayland::is_wayland(event_loop)
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
fn is_wayland(_: &ActiveEventLoop) -> bool {
    false
}

/// A Wayland monitor's scale is rounded up to a whole number, from steps of a quarter.
fn least_true_scale(rounded: f64) -> f64 {
    (rounded - 0.75).max(1.0)
}

/// An older compositor never tells the true scale. Nobody chooses one that leaves so narrow a desktop.
fn may_be_rounded(scale: f64, monitor: PhysicalSize<u32>) -> bool {
    scale.fract() == 0.0 && monitor.to_logical::<f64>(scale).width < 1200.0
}

fn fitted(wanted: LogicalSize<f64>, monitor: PhysicalSize<u32>, scale: f64) -> LogicalSize<f64> {
    let room = if monitor.width == 0 { SIZE } else { monitor.to_logical(scale) };
    LogicalSize::new(
        wanted.width.min(0.95 * room.width).max(LEAST_SIZE.width),
        wanted.height.min(0.92 * room.height).max(LEAST_SIZE.height),
    )
}

fn icon() -> Option<Icon> {
    let image = image::load_from_memory(include_bytes!("../../../../../assets/icon.png")).ok()?.into_rgba8();
    Icon::from_rgba(image.to_vec(), image.width(), image.height()).ok()
}

#[test]
fn a_wayland_screen_at_125_percent_is_not_taken_for_one_at_200() {
    // 1920 × 1080 pixels are 1536 × 864 points, of which the window may take 95% and 92%.
    let size = fitted(SIZE, PhysicalSize::new(1920, 1080), least_true_scale(2.0));
    assert_eq!((size.width, size.height.round()), (1440.0, 795.0));
    assert!(may_be_rounded(2.0, PhysicalSize::new(1920, 1080)) && !may_be_rounded(2.0, PhysicalSize::new(2560, 1600)));
    assert_eq!(least_true_scale(1.0), 1.0);
}
