//! A renderer for stills and films, which goes on with a new device when its driver fails.

use std::sync::Arc;

use florigen_growth::{Diagnostic, Halt, Scene};
use florigen_render::{Error, Masks, Picture, Renderer};
use image::RgbaImage;

use crate::Monitor;

/// A renderer's error in the form of every other fault, with its fix.
pub fn drawing_fault(error: Error) -> Diagnostic {
    Diagnostic::error(error.to_string()).hint(error.hint())
}

pub(crate) struct RecoveringRenderer<'a> {
    /// `None` until it is needed, and once every adapter has failed.
    renderer: Option<Renderer>,
    monitor: &'a Monitor<'a>,
    /// The last warning about the adapter in use, which is not repeated.
    last_warning: Option<String>,
}

impl<'a> RecoveringRenderer<'a> {
    /// It looks for a device only when it is first asked to draw.
    pub fn lazy(monitor: &'a Monitor<'a>) -> Self {
        Self { renderer: None, monitor, last_warning: None }
    }

    pub fn new(monitor: &'a Monitor<'a>) -> Result<Self, Halt> {
        Ok(Self { renderer: Some(Renderer::new().map_err(drawing_fault)?), ..Self::lazy(monitor) })
    }

    pub fn draw(&mut self, scene: &Arc<Scene>, picture: &Picture) -> Result<RgbaImage, Halt> {
        self.until_done(|renderer| renderer.draw(scene, picture))
    }

    pub fn masks(&mut self, scene: &Arc<Scene>, picture: &Picture) -> Result<Masks, Halt> {
        self.until_done(|renderer| renderer.masks(scene, picture))
    }

    fn until_done<T>(&mut self, work: impl Fn(&mut Renderer) -> Result<T, Error>) -> Result<T, Halt> {
        let mut renderer = self.renderer.take().map_or_else(Renderer::new, Ok).map_err(drawing_fault)?;
        let result = loop {
            match work(&mut renderer) {
                Ok(result) => break result,
                Err(error) => renderer = renderer.recover(error).map_err(drawing_fault)?,
            }
        };
        if let Some(warning) = renderer.fallback().filter(|warning| self.last_warning.as_ref() != Some(warning)) {
            self.monitor.warn(Diagnostic::warning(&warning));
            self.last_warning = Some(warning);
        }
        self.renderer = Some(renderer);
        Ok(result)
    }
}
