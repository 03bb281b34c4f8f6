//! MP4 and WebM, through the ffmpeg program.
//!
//! ffmpeg may exit with success although its last writes failed. So a film counts as finished only if ffmpeg also
//! reported no error, and the file is as long as its own headers say.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::thread::JoinHandle;

use florigen_growth::Diagnostic;
use image::RgbaImage;

use super::{Encoder, Film, container};
use crate::files::PendingFile;

/// From version 7.1 on, ffmpeg takes a film's colour tags from its frames, whatever the output's options say.
const TO_VIDEO_COLOURS: &str = "scale=out_color_matrix=bt709:out_range=tv,\
    setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
/// Players expect H.264 to have even sides, so an odd one repeats its last pixels.
const TO_EVEN_SIDES: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2";

/// Without this flag, Windows opens a console for ffmpeg when the calling program has none.
#[cfg(windows)]
const CREATE_NO_WINDOW: u32 = 0x0800_0000;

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
    // This field comes first, so that ffmpeg stops before its file is removed.
    running: Running,
    file: PendingFile,
    is_webm: bool,
    /// A thread keeps the pipe empty, or both programs could stall. A log file would fail when the disk is full.
    listener: Option<JoinHandle<ErrorOutput>>,
}

/// What ffmpeg wrote to standard error.
#[derive(Default)]
struct ErrorOutput {
    first_error: Option<String>,
    /// The system and ffmpeg's libraries write there too, and not all of that is a fault.
    first_line: Option<String>,
}

fn listen(pipe: ChildStderr) -> ErrorOutput {
    let mut output = ErrorOutput::default();
    for line in BufReader::new(pipe).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line).trim().to_owned();
        let error = ["[error] ", "[fatal] ", "[panic] "].into_iter().find_map(|level| line.split_once(level));
        if let Some((_, message)) = error {
            output.first_error.get_or_insert_with(|| message.to_owned());
        }
        output.first_line.get_or_insert(line);
    }
    output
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
            "-hide_banner -loglevel level+error -y -f rawvideo -pix_fmt rgba -s {width}x{height} -r {} -i pipe:0 \
             -vf {filter} -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -fflags +bitexact {codec}",
            film.timing.fps
        );
        // The prefix keeps any folder's name from being read as a protocol or an option.
        let mut output = OsString::from("file:");
        output.push(file.temporary.path());
        let mut command = Command::new("ffmpeg");
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
        command.args(arguments.split(' ')).arg(output).env("AV_LOG_FORCE_NOCOLOR", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| {
            let cause = if error.kind() == io::ErrorKind::NotFound {
                "it is not installed".to_owned()
            } else {
                error.to_string()
            };
            Diagnostic::error(format!("MP4 and WebM need the ffmpeg program, and {cause}"))
                .hint(format!("install ffmpeg ({HOW_TO_INSTALL}), or record a .gif, an .apng or numbered .png images"))
        })?;
        let pipe = child.stderr.take();
        let listener = pipe.and_then(|pipe| std::thread::Builder::new().spawn(|| listen(pipe)).ok());
        Ok(Self { running: Running(child), file, is_webm, listener })
    }

    /// Lets ffmpeg end, and checks what it has left.
    fn end(&mut self) -> Result<(), Diagnostic> {
        drop(self.running.0.stdin.take());
        let status = self.running.0.wait().map_err(|error| self.failure(&error.to_string()))?;
        let output = self.listener.take().and_then(|listener| listener.join().ok()).unwrap_or_default();
        if let Some(error) = output.first_error {
            return Err(self.failure(&error));
        }
        if !status.success() {
            return Err(self.failure(&output.first_line.unwrap_or_else(|| status.to_string())));
        }
        let is_whole = if self.is_webm { container::is_whole_webm } else { container::is_whole_mp4 };
        match is_whole(&mut self.file.temporary.as_file()) {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.failure("the file is cut short")),
            Err(error) => Err(self.failure(&error.to_string())),
        }
    }

    fn failure(&self, cause: &str) -> Diagnostic {
        // The temporary file's name means nothing to the user.
        let temporary = format!("file:{}", self.file.temporary.path().display());
        let cause = cause.replace(&temporary, "the film");
        Diagnostic::error(format!("ffmpeg stopped before the film was finished: {cause}"))
            .hint("check that the disk has room and that ffmpeg has libx264 and libvpx, or record a .gif or an .apng")
    }
}

impl Encoder for Ffmpeg {
    fn add(&mut self, _: u32, frame: RgbaImage) -> Result<(), Diagnostic> {
        let is_sent = self.running.0.stdin.as_mut().is_some_and(|input| input.write_all(&frame).is_ok());
        if is_sent {
            return Ok(());
        }
        self.end()?;
        Err(self.failure("it took no more frames"))
    }

    fn finish(mut self: Box<Self>) -> Result<(), Diagnostic> {
        self.end()?;
        self.file.commit()
    }
}
