//! MP4 and WebM, through the ffmpeg program.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, Stdio};

use florigen_growth::Diagnostic;
use image::RgbaImage;

use super::{Encoder, Film};
use crate::atomic::PendingFile;

/// From version 7.1 on, ffmpeg takes a film's colour tags from its frames, whatever the output's options say.
const TO_VIDEO_COLOURS: &str = "scale=out_color_matrix=bt709:out_range=tv,\
    setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
/// Players expect H.264 to have even sides, so an odd one repeats its last pixels.
const TO_EVEN_SIDES: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2";

const HOW_TO_INSTALL: &str = if cfg!(windows) {
    "`winget install ffmpeg`"
} else if cfg!(target_os = "macos") {
    "`brew install ffmpeg`"
} else {
    "on Debian, `sudo apt install ffmpeg`"
};

/// Stops the program when dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub(super) struct Ffmpeg {
    // Declared first so that it stops before its file is removed.
    running: Running,
    file: PendingFile,
    /// A file rather than a pipe, which could fill and stall both programs.
    log: File,
}

impl Ffmpeg {
    pub fn new(film: &Film, is_webm: bool) -> Result<Self, Diagnostic> {
        let file = PendingFile::new(&film.path)?;
        let [width, height] = film.size;
        let (filter, codec) = if is_webm {
            let pixels = if film.look.transparent { "yuva420p" } else { "yuv420p" };
            (
                TO_VIDEO_COLOURS.to_owned(),
                format!("-c:v libvpx-vp9 -crf 26 -b:v 0 -cpu-used 4 -row-mt 1 -pix_fmt {pixels} -f webm"),
            )
        } else {
            let smear = format!("fillborders=right={}:bottom={}:mode=smear", width % 2, height % 2);
            let codec = "-c:v libx264 -crf 17 -pix_fmt yuv420p -movflags +faststart -f mp4".to_owned();
            (format!("{TO_EVEN_SIDES},{smear},{TO_VIDEO_COLOURS}"), codec)
        };
        let arguments = format!(
            "-hide_banner -loglevel error -y -f rawvideo -pix_fmt rgba -s {width}x{height} -r {} -i pipe:0 -vf {filter} \
             -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -fflags +bitexact {codec}",
            film.timing.fps
        );
        // The prefix keeps any folder's name from being read as a protocol or an option.
        let mut output = OsString::from("file:");
        output.push(file.temporary.path());
        let start = || {
            let log = tempfile::tempfile()?;
            let mut command = Command::new("ffmpeg");
            crate::console::hide_for(&mut command);
            command
                .args(arguments.split(' '))
                .arg(output)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(log.try_clone()?);
            Ok((command.spawn()?, log))
        };
        let (child, log) = start().map_err(|error: io::Error| {
            let cause = if error.kind() == io::ErrorKind::NotFound {
                "it is not installed".to_owned()
            } else {
                error.to_string()
            };
            Diagnostic::error(format!("MP4 and WebM need the ffmpeg program, and {cause}"))
                .hint(format!("install ffmpeg ({HOW_TO_INSTALL}), or record a .gif, an .apng or numbered .png images"))
        })?;
        Ok(Self { running: Running(child), file, log })
    }

    fn failure(&mut self) -> Diagnostic {
        drop(self.running.0.stdin.take());
        let status = self.running.0.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let mut said = String::new();
        _ = self.log.rewind().and_then(|()| self.log.read_to_string(&mut said));
        let cause = said.lines().next().map_or(status, str::to_owned);
        Diagnostic::error(format!("ffmpeg stopped before the film was finished: {cause}"))
            .hint("check that the disk has room and that ffmpeg has libx264 and libvpx, or record a .gif or an .apng")
    }
}

impl Encoder for Ffmpeg {
    fn add(&mut self, _: u32, frame: RgbaImage) -> Result<(), Diagnostic> {
        let sent = self.running.0.stdin.as_mut().is_some_and(|input| input.write_all(&frame).is_ok());
        if sent { Ok(()) } else { Err(self.failure()) }
    }

    fn finish(mut self: Box<Self>) -> Result<(), Diagnostic> {
        drop(self.running.0.stdin.take());
        let succeeded = self.running.0.wait().is_ok_and(|status| status.success());
        if !succeeded || !self.file.temporary.as_file().metadata().is_ok_and(|written| written.len() > 0) {
            return Err(self.failure());
        }
        self.file.commit()
    }
}
