//! What can go wrong, and what to do about it.

/// Why a picture could not be drawn.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is nothing to draw with.
    #[error("no graphics driver was found ({0})")]
    NoDriver(String),
    /// The device was lost, or ran out of memory.
    #[error("the graphics device failed: {0}")]
    Device(String),
    /// The picture has no pixels, or more than [`Picture::MAX_SIDE`](crate::Picture::MAX_SIDE) along a side.
    #[error("a picture cannot be {0} by {1} pixels")]
    Size(u32, u32),
    /// The driver cannot compile the shaders, or lacks something else that drawing needs.
    #[error("the graphics driver cannot be used: {0}")]
    Unusable(String),
    /// The texture given to [`Renderer::draw_to`](crate::Renderer::draw_to) does not suit the picture.
    #[error("the texture cannot be drawn into: {0}")]
    Target(String),
}

impl Error {
    /// What the user can do about it.
    pub fn hint(&self) -> &'static str {
        match self {
            Error::NoDriver(_) => {
                "install a Vulkan, Metal or DirectX 12 driver; on Debian and Ubuntu, `sudo apt install \
                 mesa-vulkan-drivers` works even without a graphics card. check, derive, stats and export need none"
            }
            Error::Device(_) => "try a smaller size, a lower quality or an earlier step",
            Error::Size(..) => "each side is from 1 to 65535 pixels",
            Error::Unusable(_) => "update the graphics driver; if that does not help, report this message as a bug",
            Error::Target(_) => "use a single-sampled 2D render attachment of the picture's size, in a colour format",
        }
    }

    /// Whether another device might succeed.
    pub(crate) fn is_the_devices_fault(&self) -> bool {
        matches!(self, Error::Device(_) | Error::Unusable(_))
    }

    /// The message without its opening words.
    pub(crate) fn cause(&self) -> String {
        match self {
            Error::NoDriver(cause) | Error::Device(cause) | Error::Unusable(cause) => cause.clone(),
            other => other.to_string(),
        }
    }
}
