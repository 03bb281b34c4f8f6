//! A renderer for pictures and films, which goes on with a new device when its driver fails.

use std::io::Write;
use std::sync::Arc;

use florigen_growth::{Diagnostic, Halt, Scene};
use florigen_render::{Error, Masks, Picture, Renderer};
use image::RgbaImage;

pub fn drawing_fault(error: Error) -> Diagnostic {
    Diagnostic::error(error.to_string()).hint(error.hint())
}

#[derive(Default)]
pub struct Artist {
    /// `None` until it is needed, and once every adapter has failed.
    renderer: Option<Renderer>,
    /// What was last said about the adapter in use.
    fallback: Option<String>,
}

impl Artist {
    pub fn new() -> Result<Artist, Halt> {
        Ok(Artist { renderer: Some(Renderer::new().map_err(drawing_fault)?), fallback: None })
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
        if let Some(fallback) = renderer.fallback().filter(|fallback| self.fallback.as_ref() != Some(fallback)) {
            _ = writeln!(std::io::stderr(), "warning: {fallback}");
            self.fallback = Some(fallback);
        }
        self.renderer = Some(renderer);
        Ok(result)
    }
}
