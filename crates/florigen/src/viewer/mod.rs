pub fn run(
    _: Option<std::path::PathBuf>,
    _: florigen_growth::Options,
    _: bool,
) -> Result<(), florigen_growth::Diagnostic> {
    Ok(())
}
