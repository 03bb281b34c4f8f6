//! The native window and its event loop.
//!
//! Input and news make the panels run. Only if they then look different does the window ask to be redrawn, so an idle
//! window, or one under a moving pointer, draws nothing. When the device fails, all that was on it is made again.

mod alarm;
mod compositor;
mod damage;
mod keyboard;
#[cfg(target_os = "macos")]
mod macos;
mod placement;
mod screen;
mod screen_reader;
#[cfg(test)]
mod tests;
mod textures;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::ViewportId;
use egui_winit::accesskit_winit;
use florigen_film::preview::drawing_fault;
use florigen_growth::{Diagnostic, Options};
use florigen_render::Error;
use florigen_render::internal::Adapters;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use self::alarm::Alarm;
use self::damage::DisplayList;
use self::keyboard::Keyboard;
use self::screen::{Screen, Shown};
use self::textures::Textures;
use super::dialogs::chooser_in_front_of;
use crate::App;
use crate::painter::USUAL_DISPLAY_PERIOD;

/// A mouse may report a thousand times a second.
const POINTER_INTERVAL: Duration = Duration::from_millis(4);
/// A hidden window may never be redrawn, but must still finish a recording or quit.
const REDRAW_PATIENCE: Duration = Duration::from_millis(100);
const PICTURE_PATIENCE: Duration = Duration::from_millis(33);
/// A device that has lasted this long did not fail because of what it was asked to draw.
const SOUND_AFTER: Duration = Duration::from_secs(30);
/// Within this time of opening, a change of scale is the system's first word on it.
const OPENING: Duration = Duration::from_secs(3);

enum Wake {
    RunAt(Instant),
    /// See [`Alarm`].
    Overdue,
    Interrupt,
    ScreenReader(accesskit_winit::WindowEvent),
}

impl From<accesskit_winit::Event> for Wake {
    fn from(event: accesskit_winit::Event) -> Wake {
        Wake::ScreenReader(event.window_event)
    }
}

/// Opens the window, and returns when the user has closed it. Call it once, on the program's main thread.
///
/// `path` is the model to show; without one, a plant from the gallery grows. `events` is a file of events to replay.
/// If `allows_writing` is false, the user is asked before the model writes any file.
///
/// It takes over the program's handler for Ctrl+C, so that it can ask about unsaved work. It fails if there is no
/// display or graphics driver, or if a file cannot be opened.
pub fn run(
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
    let ctx = egui::Context::default();
    let repaints = event_loop.create_proxy();
    let interrupts = event_loop.create_proxy();
    ctx.set_request_repaint_callback(move |request| {
        if let Some(when) = Instant::now().checked_add(request.delay) {
            _ = repaints.send_event(Wake::RunAt(when));
        }
    });
    _ = ctrlc::set_handler(move || _ = interrupts.send_event(Wake::Interrupt));
    let mut app = App::new(&ctx, path, options, allows_writing)?;
    if let Some(path) = events {
        app.open_events(path)?;
    }
    if let Some(folder) = super::files::state_folder() {
        app.remember_in(folder);
    }
    let alarms = event_loop.create_proxy();
    let alarm = cfg!(windows).then(|| Alarm::new(move || _ = alarms.send_event(Wake::Overdue)));
    let mut shell = Shell { app, open: None, failure: None, proxy: event_loop.create_proxy(), alarm };
    let ended =
        event_loop.run_app(&mut shell).map_err(|error| Diagnostic::error(format!("the window was lost: {error}")));
    shell.failure.take().map_or(ended, Err)
}

struct OpenWindow {
    /// `None` only while the device is being replaced.
    screen: Option<Screen>,
    adapters: Adapters,
    device_opened: Instant,
    textures: Textures,
    /// What the panels last gave.
    display_list: Option<DisplayList>,
    input: egui_winit::State,
    keyboard: Keyboard,
    window: Arc<Window>,
    is_occluded: bool,
    /// Whether it had no pixels when the panels last ran.
    is_empty: bool,
    opened: Instant,
    title: String,
    last_run: Instant,
    last_shown: Instant,
    last_key: Instant,
    next_run: Option<Instant>,
    redraw_asked: Option<Instant>,
}

impl OpenWindow {
    fn new(event_loop: &ActiveEventLoop, proxy: EventLoopProxy<Wake>, app: &mut App) -> Result<OpenWindow, Diagnostic> {
        let attributes =
            placement::attributes(event_loop, app.stored_state.as_ref().map(|stored_state| &stored_state.settings));
        let window = event_loop
            .create_window(attributes.with_title(app.title()))
            .map_err(|error| Diagnostic::error(format!("cannot open a window: {error}")))?;
        #[cfg(target_os = "macos")]
        macos::make_quit_close(&window);
        app.set_chooser(chooser_in_front_of(&window));
        let scale = Some(window.scale_factor() as f32);
        let now = Instant::now();
        let mut input = egui_winit::State::new(app.ctx.clone(), ViewportId::ROOT, &window, scale, None, None);
        input.init_accesskit(event_loop, &window, proxy);
        window.set_visible(true);
        let mut open = OpenWindow {
            screen: None,
            adapters: Adapters::default(),
            device_opened: now,
            textures: Textures::default(),
            display_list: None,
            input,
            keyboard: Keyboard::new(&window),
            window: Arc::new(window),
            is_occluded: false,
            is_empty: false,
            opened: now,
            title: app.title(),
            last_run: now,
            last_shown: now,
            last_key: now,
            next_run: None,
            redraw_asked: None,
        };
        open.open_device(app).map_err(drawing_fault)?;
        Ok(open)
    }

    /// Nothing of the old device may be left when the new one is asked for.
    fn open_device(&mut self, app: &mut App) -> Result<(), Error> {
        app.release_device();
        self.display_list = None;
        self.screen = None;
        let screen = self.screen.insert(Screen::open(&mut self.adapters, &self.window)?);
        self.input.set_max_texture_side(screen.gpu.device.limits().max_texture_dimension_2d as usize);
        if screen.gpu.is_software() {
            super::heap::keep_freed_memory();
        }
        app.use_device(screen.gpu.clone(), &self.adapters);
        self.device_opened = Instant::now();
        self.textures.start_again();
        self.note_display(app);
        self.run_at(Instant::now());
        Ok(())
    }

    /// Goes on with a new device, and says whether the work that failed is worth another try.
    fn replace_device(&mut self, app: &mut App, error: &Error) -> Result<bool, Error> {
        if self.device_opened.elapsed() > SOUND_AFTER {
            self.adapters.note_success();
        }
        // Opening a device may itself crash in a broken driver.
        app.keep_draft(true);
        let is_worth_retrying = self.adapters.note_failure(error);
        self.open_device(app).map(|()| is_worth_retrying)
    }

    fn note_display(&self, app: &App) {
        let millihertz = self.window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        let period = millihertz.filter(|&rate| rate >= 20_000).map(|rate| Duration::from_secs(1000) / rate);
        app.painter.set_display_period(period.unwrap_or(USUAL_DISPLAY_PERIOD));
    }

    /// Windows gives a minimised window no size, and macOS says that it is occluded.
    fn is_hidden(&self) -> bool {
        self.is_occluded || self.is_empty
    }

    fn run_at(&mut self, when: Instant) {
        self.next_run = Some(self.next_run.map_or(when, |known| known.min(when)));
    }

    fn run_panels_if_due(&mut self, app: &mut App) -> Result<(), Error> {
        if self.next_run.take_if(|when| *when <= Instant::now()).is_none() {
            return Ok(());
        }
        self.last_run = Instant::now();
        let ctx = app.ctx.clone();
        let size = self.window.inner_size();
        self.is_empty = size.width == 0 || size.height == 0;
        app.painter.set_paused(self.is_hidden());
        let mut output = ctx.run_ui(self.input.take_egui_input(&self.window), |ui| app.ui(ui));
        if !self.keyboard.has_input_method() {
            output.platform_output.ime = None;
        }
        if let Some(update) = &mut output.platform_output.accesskit_update {
            screen_reader::name_window(update, &app.title());
        }
        self.input.handle_platform_output(&self.window, output.platform_output);
        for command in output.viewport_output.values().flat_map(|viewport| &viewport.commands) {
            let event = match command {
                egui::ViewportCommand::RequestCut => Some(egui::Event::Cut),
                egui::ViewportCommand::RequestCopy => Some(egui::Event::Copy),
                egui::ViewportCommand::RequestPaste => self.input.clipboard_text().map(egui::Event::Paste),
                _ => None,
            };
            self.input.egui_input_mut().events.extend(event);
        }
        self.textures.update(output.textures_delta);
        let primitives = ctx.tessellate(output.shapes, output.pixels_per_point);
        let display_list =
            || DisplayList::new(primitives, size.into(), output.pixels_per_point, |id| self.textures.revision(id));
        self.display_list = (!self.is_empty).then(display_list);
        if self.title != app.title() {
            self.title = app.title();
            self.window.set_title(&self.title);
        }

        let loss = self.screen.as_ref().and_then(|screen| screen.gpu.check().err());
        match (app.device_report.take(), loss) {
            (Some(Err(error)), _) | (_, Some(error)) => {
                if !self.replace_device(app, &error)? {
                    app.give_up_picture(error);
                }
            }
            (Some(Ok(())), None) => self.adapters.note_success(),
            (None, None) => {}
        }
        Ok(())
    }

    fn redraw(&mut self, app: &mut App) -> Result<(), Error> {
        let size: [u32; 2] = self.window.inner_size().into();
        if self.display_list.as_ref().is_none_or(|display_list| display_list.size != size) {
            self.run_at(Instant::now());
            self.run_panels_if_due(app)?;
        }
        self.redraw_asked = None;
        let Some(screen) = &mut self.screen else { return Ok(()) };
        let Some(display_list) = &self.display_list else { return Ok(()) };
        match screen.show(display_list, &mut self.textures, &self.window) {
            Ok(Shown::Yes) => self.last_shown = Instant::now(),
            Ok(Shown::NotYet) => self.run_at(Instant::now() + POINTER_INTERVAL),
            Ok(Shown::Hidden) => self.redraw_asked = Some(Instant::now()),
            Err(error) => {
                let has_shown_anything = self.last_shown > self.device_opened;
                match self.replace_device(app, &error)? {
                    true => {}
                    // It may be the plant that resets the driver, and the text can be mended without it.
                    false if has_shown_anything => app.give_up_picture(error),
                    false => return Err(error),
                }
            }
        }
        Ok(())
    }

    /// When the panels must next run. That is no faster than the display takes their frames, and seldom if it takes none.
    fn due(&self) -> Option<Instant> {
        let held_since = self.redraw_asked.max(self.is_hidden().then_some(self.last_run));
        let wanted = self.next_run?;
        Some(held_since.map_or(wanted, |since| wanted.max(since + REDRAW_PATIENCE)))
    }

    fn advance(&mut self, app: &mut App) -> Result<(), Error> {
        if self.due().is_some_and(|when| when <= Instant::now()) {
            self.run_panels_if_due(app)?;
            self.ask_for_redraw(app);
        }
        Ok(())
    }

    fn ask_for_redraw(&mut self, app: &App) {
        let Some(screen) = &self.screen else { return };
        let Some(display_list) = &self.display_list else { return };
        if screen.shows(display_list) {
            return;
        }
        // In software a frame costs as much as a picture, so a moved playhead waits for the picture that goes with it.
        let now = Instant::now();
        let patience = self.last_shown + PICTURE_PATIENCE;
        let is_picture_due = screen.gpu.is_software() && screen.shows_images_of(display_list) && app.expects_picture();
        if is_picture_due && now < patience && self.last_key < self.last_shown {
            return self.run_at(patience);
        }
        self.redraw_asked = Some(now);
        self.window.request_redraw();
    }

    fn take_event(&mut self, event_loop: &ActiveEventLoop, app: &mut App, event: &WindowEvent) {
        match event {
            WindowEvent::CloseRequested => {
                // The question about unsaved work must be seen.
                self.window.set_minimized(false);
                app.request_quit();
            }
            WindowEvent::Resized(size) if size.width > 0 && size.height > 0 => {
                if let Some(settings) = app.stored_state.as_mut().map(|stored_state| &mut stored_state.settings) {
                    settings.is_maximized = self.window.is_maximized();
                    if !settings.is_maximized {
                        settings.window = Some(size.to_logical::<f64>(self.window.scale_factor()).into());
                    }
                }
            }
            WindowEvent::ScaleFactorChanged { .. } if self.opened.elapsed() < OPENING => {
                placement::refit(event_loop, &self.window)
            }
            WindowEvent::KeyboardInput { .. } | WindowEvent::Ime(_) => self.last_key = Instant::now(),
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = *is_occluded;
                if !is_occluded {
                    self.window.request_redraw();
                }
            }
            _ => {}
        }
        if matches!(event, WindowEvent::Moved(_) | WindowEvent::Focused(true) | WindowEvent::ScaleFactorChanged { .. })
        {
            self.note_display(app);
        }
        if self.keyboard.pass_on(event, &mut self.input, &self.window) {
            let is_motion = matches!(event, WindowEvent::CursorMoved { .. });
            self.run_at(if is_motion { self.last_run + POINTER_INTERVAL } else { Instant::now() });
        }
    }
}

struct Shell {
    app: App,
    open: Option<OpenWindow>,
    failure: Option<Diagnostic>,
    proxy: EventLoopProxy<Wake>,
    /// Only Windows needs one.
    alarm: Option<Alarm>,
}

impl Shell {
    /// Does what is due, and says when to come back.
    fn advance(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(open) = self.open.as_mut().filter(|_| self.failure.is_none()) {
            self.failure = open.advance(&mut self.app).err().map(drawing_fault);
            event_loop.set_control_flow(open.due().map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
        }
        if self.app.has_quit() || self.failure.is_some() {
            event_loop.exit();
        }
    }

    /// Follows every event, since any may be the last before the system takes over the loop.
    fn set_alarm(&self) {
        if let (Some(alarm), Some(open)) = (&self.alarm, &self.open) {
            alarm.set(open.due().filter(|_| self.failure.is_none()));
        }
    }
}

impl ApplicationHandler<Wake> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            match OpenWindow::new(event_loop, self.proxy.clone(), &mut self.app) {
                Ok(open) => self.open = Some(open),
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, wake: Wake) {
        match (wake, &mut self.open) {
            (Wake::RunAt(when), Some(open)) => open.run_at(when),
            (Wake::ScreenReader(event), Some(open)) => {
                screen_reader::take_event(event, &mut open.input);
                open.run_at(Instant::now());
            }
            (Wake::RunAt(_) | Wake::ScreenReader(_), None) => {}
            (Wake::Overdue, _) => self.advance(event_loop),
            (Wake::Interrupt, _) => self.app.request_quit(),
        }
        self.set_alarm();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|_| self.failure.is_none()) else { return };
        match event {
            WindowEvent::RedrawRequested => self.failure = open.redraw(&mut self.app).err().map(drawing_fault),
            event => open.take_event(event_loop, &mut self.app, &event),
        }
        self.set_alarm();
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.advance(event_loop);
        self.set_alarm();
    }

    /// On macOS, quitting from the Dock or logging out ends the process after this, and nothing is dropped.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.app.shut_down();
        // The surface and the clipboard must go while the display is still there.
        self.open = None;
    }
}
