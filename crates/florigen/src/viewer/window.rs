//! The native window and its event loop. It draws only when something has changed.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use egui::ViewportId;
use egui_wgpu::winit::Painter;
use florigen_growth::{Diagnostic, Options};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::App;

const SIZE: LogicalSize<f64> = LogicalSize::new(1440.0, 900.0);
const LEAST_SIZE: LogicalSize<f64> = LogicalSize::new(720.0, 480.0);

enum Wake {
    RepaintAt(Instant),
    Interrupt,
}

pub(crate) fn run(
    path: Option<PathBuf>,
    options: Options,
    events: Option<PathBuf>,
    allows_writing: bool,
) -> Result<(), Diagnostic> {
    let event_loop = EventLoop::<Wake>::with_user_event().build().map_err(|_| {
        Diagnostic::error("there is no display to open a window on").hint(
            "run it on a desktop, where DISPLAY or WAYLAND_DISPLAY is set, or make a picture instead: \
             `florigen render rose-campion -o plant.png`, or `florigen record rose-campion -o plant.gif`",
        )
    })?;
    let (ctx, repaints, interrupts) = (egui::Context::default(), event_loop.create_proxy(), event_loop.create_proxy());
    ctx.set_request_repaint_callback(move |request| {
        Instant::now()
            .checked_add(request.delay)
            .into_iter()
            .for_each(|when| _ = repaints.send_event(Wake::RepaintAt(when)));
    });
    _ = ctrlc::set_handler(move || _ = interrupts.send_event(Wake::Interrupt));
    let mut app = App::new(&ctx, path, options, allows_writing)?;
    events.into_iter().try_for_each(|path| app.open_events(path))?;
    super::settings::usual_folder().into_iter().for_each(|folder| app.remember_in(folder));
    let mut shell = Shell { app, ctx, surface: None, repaint_at: None, title: String::new(), failure: None };
    let ended =
        event_loop.run_app(&mut shell).map_err(|error| Diagnostic::error(format!("the window was lost: {error}")));
    shell.failure.take().map_or(ended, Err)
}

struct Surface {
    painter: Painter,
    input: egui_winit::State,
    window: Arc<Window>,
}

struct Shell {
    app: App,
    ctx: egui::Context,
    surface: Option<Surface>,
    repaint_at: Option<Instant>,
    title: String,
    failure: Option<Diagnostic>,
}

impl Shell {
    fn open(&self, event_loop: &ActiveEventLoop) -> Result<Surface, Diagnostic> {
        let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
        let room = monitor
            .map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()))
            .filter(|room| room.width > 0.0)
            .unwrap_or(SIZE);
        let settings = self.app.memory.as_ref().map(|memory| &memory.settings);
        let [width, height] = settings.and_then(|settings| settings.window).unwrap_or(SIZE.into());
        let fit = |side: f64, least: f64, most: f64| side.min(most).max(least);
        let size = LogicalSize::new(
            fit(width, LEAST_SIZE.width, 0.95 * room.width),
            fit(height, LEAST_SIZE.height, 0.92 * room.height),
        );
        let attributes = Window::default_attributes()
            .with_title(self.app.title())
            .with_inner_size(size)
            .with_maximized(settings.is_some_and(|settings| settings.is_maximized))
            .with_min_inner_size(LEAST_SIZE);
        let window = event_loop
            .create_window(attributes)
            .map_err(|error| Diagnostic::error(format!("cannot open a window: {error}")))?;
        let window = Arc::new(window);

        let mut setup = egui_wgpu::WgpuSetupCreateNew::without_display_handle();
        let instance = &mut setup.instance_descriptor;
        (instance.backends, instance.flags) =
            (wgpu::Backends::from_env().unwrap_or(wgpu::Backends::PRIMARY), wgpu::InstanceFlags::empty());
        let configuration = egui_wgpu::WgpuConfiguration { wgpu_setup: setup.into(), ..Default::default() };
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut painter = pollster::block_on(Painter::new(self.ctx.clone(), configuration, false, options));
        pollster::block_on(painter.set_window(ViewportId::ROOT, Some(window.clone()))).map_err(|error| {
            let error = florigen_render::Error::NoDriver(error.to_string());
            Diagnostic::error(error.to_string()).hint(error.hint())
        })?;
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(
            self.ctx.clone(),
            ViewportId::ROOT,
            &window,
            scale,
            None,
            painter.max_texture_side(),
        );
        Ok(Surface { painter, input, window })
    }

    fn redraw(&mut self) {
        let Some(Surface { painter, input, window }) = &mut self.surface else { return };
        self.repaint_at = None;
        let mut output = self.ctx.run_ui(input.take_egui_input(window), |ui| self.app.ui(ui));
        input.handle_platform_output(window, output.platform_output);
        let primitives = self.ctx.tessellate(output.shapes, output.pixels_per_point);
        let clear = super::theme::PANEL.to_normalized_gamma_f32();
        painter.paint_and_update_textures(
            ViewportId::ROOT,
            output.pixels_per_point,
            clear,
            &primitives,
            &mut output.textures_delta,
            Vec::new(),
            window,
        );
        if self.title != self.app.title() {
            self.title = self.app.title();
            window.set_title(&self.title);
        }
    }
}

impl ApplicationHandler<Wake> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.surface.is_none() {
            match self.open(event_loop) {
                Ok(surface) => (self.surface, self.repaint_at) = (Some(surface), Some(Instant::now())),
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, wake: Wake) {
        match wake {
            Wake::RepaintAt(when) => self.repaint_at = Some(self.repaint_at.map_or(when, |known| known.min(when))),
            Wake::Interrupt => self.app.request_quit(),
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(surface) = &mut self.surface else { return };
        match &event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::CloseRequested => self.app.request_quit(),
            WindowEvent::Resized(size) => {
                if let Some((width, height)) = NonZeroU32::new(size.width).zip(NonZeroU32::new(size.height)) {
                    surface.painter.on_window_resized(ViewportId::ROOT, width, height);
                    if let Some(settings) = self.app.memory.as_mut().map(|memory| &mut memory.settings) {
                        settings.is_maximized = surface.window.is_maximized();
                        let points = size.to_logical::<f64>(surface.window.scale_factor());
                        settings.window = if settings.is_maximized { settings.window } else { Some(points.into()) };
                    }
                }
            }
            _ => {}
        }
        if surface.input.on_window_event(&surface.window, &event).repaint {
            surface.window.request_redraw();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.app.has_quit() || self.failure.is_some() {
            return event_loop.exit();
        }
        if let Some(surface) =
            self.surface.as_ref().filter(|_| self.repaint_at.take_if(|when| *when <= Instant::now()).is_some())
        {
            surface.window.request_redraw();
        }
        event_loop.set_control_flow(self.repaint_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The surface and the clipboard must go while the display is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.surface = None;
    }
}
