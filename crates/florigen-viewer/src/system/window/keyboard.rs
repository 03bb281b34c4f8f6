//! Mending what winit and egui make of keyboards other than the American one, before any panel sees it.

use egui::Event;
use winit::event::{KeyEvent, WindowEvent};
use winit::keyboard::{Key, ModifiersState, NamedKey, NativeKey};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

const ALT_GRAPH: ModifiersState = ModifiersState::CONTROL.union(ModifiersState::ALT);
/// X11's numbers for these keys. That of an ordinary Latin-1 character is the character's own.
const DEAD_CIRCUMFLEX: u32 = 0xfe52;
const DEAD_TILDE: u32 = 0xfe53;

pub(super) struct Keyboard {
    modifiers: ModifiersState,
    /// The accents of the dead keys that wait for their letter.
    accents: String,
    has_input_method: bool,
}

impl Keyboard {
    pub fn new(window: &Window) -> Self {
        let handle = window.window_handle().map(|handle| handle.as_raw());
        let is_x11 = matches!(handle, Ok(RawWindowHandle::Xlib(_) | RawWindowHandle::Xcb(_)));
        let has_input_method = !is_x11 || names_input_method(&std::env::var("XMODIFIERS").unwrap_or_default());
        Self { modifiers: ModifiersState::empty(), accents: String::new(), has_input_method }
    }

    /// Where X11 has no input method, Xlib stands in for one. It only combines dead keys, as winit does too, and it
    /// hides the keys that it cannot combine. So it is best not asked.
    pub fn has_input_method(&self) -> bool {
        self.has_input_method
    }

    /// Gives any event to egui, and says whether the panels should run.
    pub fn pass_on(&mut self, event: &WindowEvent, input: &mut egui_winit::State, window: &Window) -> bool {
        match event {
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                // egui types nothing while Ctrl is down.
                let hidden = if self.is_alt_graph() { ALT_GRAPH } else { ModifiersState::empty() };
                let changed = WindowEvent::ModifiersChanged(self.modifiers.difference(hidden).into());
                input.on_window_event(window, &changed).repaint
            }
            WindowEvent::KeyboardInput { event: key, is_synthetic: false, .. } if key.state.is_pressed() => {
                let uncombined = self.uncombined_text(key);
                let events = &mut input.egui_input_mut().events;
                events.extend(uncombined.map(Event::Text));
                let earlier_events = events.len();
                let must_run = input.on_window_event(window, event).repaint;
                if self.is_alt_graph() {
                    let events = &mut input.egui_input_mut().events;
                    let added = events.split_off(earlier_events);
                    events.extend(added.into_iter().filter(is_alt_graph_text));
                }
                must_run
            }
            _ => input.on_window_event(window, event).repaint,
        }
    }

    /// Windows takes Ctrl+Alt for AltGr, with which many layouts type `@ [ ] { } \ ~`. It is therefore never a shortcut.
    fn is_alt_graph(&self) -> bool {
        self.modifiers.contains(ALT_GRAPH) && !cfg!(target_os = "macos")
    }

    /// When a key cannot take the accent before it, as in `^F`, Windows and macOS type both, but Linux types neither.
    /// This gives what has been lost in that way.
    fn uncombined_text(&mut self, key: &KeyEvent) -> Option<String> {
        use NamedKey::{Alt, AltGraph, CapsLock, Control, Enter, Shift, Super, Tab};
        match key.logical_key {
            _ if key.repeat => return None,
            Key::Named(Shift | Control | Alt | AltGraph | Super | CapsLock) => return None,
            Key::Dead(accent) if key.text.is_none() => {
                self.accents.extend(accent);
                return None;
            }
            _ => {}
        }
        let accents = std::mem::take(&mut self.accents);
        let is_shortcut = self.modifiers.control_key() && !self.is_alt_graph();
        if accents.is_empty() || is_shortcut {
            return None;
        }
        match key.logical_key {
            Key::Unidentified(NativeKey::Xkb(keysym)) if key.text.is_none() => {
                Some(accents + &String::from_iter(character_of(keysym)))
            }
            Key::Named(Enter | Tab) => Some(accents),
            _ => None,
        }
    }
}

/// Letters, digits and spaces have keys of their own. Linux reports them with Ctrl+Alt too, where no typing is meant.
fn is_alt_graph_text(event: &Event) -> bool {
    matches!(event, Event::Text(text) if !text.chars().all(|ch| ch.is_ascii_alphanumeric() || ch == ' '))
}

fn character_of(keysym: u32) -> Option<char> {
    match keysym {
        0x20..=0x7e | 0xa0..=0xff => char::from_u32(keysym),
        DEAD_CIRCUMFLEX => Some('^'),
        DEAD_TILDE => Some('~'),
        _ => None,
    }
}

/// Reads `XMODIFIERS`, such as `@im=ibus`.
fn names_input_method(modifiers: &str) -> bool {
    let mut names = modifiers.split('@').filter_map(|modifier| modifier.strip_prefix("im="));
    names.any(|name| !matches!(name, "" | "none" | "local"))
}

#[test]
fn an_input_method_is_kept_wherever_one_is_named() {
    assert!(["@im=ibus", "@im=fcitx", "@other=1@im=uim"].into_iter().all(names_input_method));
    assert!(!["", "@im=", "@im=none", "@im=local"].into_iter().any(names_input_method));
}
