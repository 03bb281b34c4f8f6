//! Man pages and shell completions for packages, made from the definitions that `--help` uses.

use std::io;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Arguments;
use super::report::Failure;
use florigen_film::files::cannot_write;

/// The folder in `florigen --write-manuals FOLDER`. Clap is not told, since completions offer even hidden commands.
pub(super) fn requested() -> Option<PathBuf> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    match &arguments[..] {
        [flag, folder] if flag == "--write-manuals" => Some(folder.into()),
        _ => None,
    }
}

pub(super) fn write(folder: &Path) -> Result<(), Failure> {
    generate(folder).map_err(|error| cannot_write(folder, &error).into())
}

fn generate(folder: &Path) -> io::Result<()> {
    clap_mangen::generate_to(Arguments::command(), folder)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        clap_complete::generate_to(shell, &mut Arguments::command(), "florigen", folder)?;
    }
    Ok(())
}
