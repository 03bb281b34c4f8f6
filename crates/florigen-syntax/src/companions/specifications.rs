//! A vlab object's `specifications`. Its commands are read for their file names and never run.

/// vlab's name for the file, and L-studio's.
pub const NAMES: [&str; 2] = ["specifications", "LSspecifications"];

pub fn is_name(name: &std::ffi::OsStr) -> bool {
    NAMES.iter().any(|known| name.eq_ignore_ascii_case(known))
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Specifications {
    pub models: Vec<CpfgCommand>,
    /// Each panel, with the file that it edits.
    pub panels: Vec<(String, String)>,
    pub uses_lpfg: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct CpfgCommand {
    pub model: String,
    pub view: Option<String>,
    pub animation: Option<String>,
    /// The files are numbered from 1, and are all of one kind.
    pub colour_tables: Vec<(usize, String)>,
    pub uses_materials: bool,
    pub window: Option<[u32; 2]>,
    pub environment: Option<String>,
    pub starts_animating: bool,
}

impl Specifications {
    pub fn parse(text: &str) -> Self {
        let mut specifications = Self::default();
        for line in text.lines() {
            match words(line)[..] {
                ["cpfg" | "cpfg:" | "cpfg.exe", ref arguments @ ..] => {
                    specifications.models.extend(CpfgCommand::parse(arguments))
                }
                ["lpfg" | "lpfg:", ..] => specifications.uses_lpfg = true,
                ["panel", panel, .., "awkped" | "ped", edited] => {
                    specifications.panels.push((panel.to_owned(), edited.to_owned()));
                }
                _ => {}
            }
        }
        specifications
    }
}

/// vlab gives a command to a shell, so a name in double quotes may hold spaces.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (index, part) in line.split('"').enumerate() {
        match index % 2 {
            0 => words.extend(part.split_whitespace()),
            _ => words.push(part),
        }
    }
    words
}

impl CpfgCommand {
    fn parse(arguments: &[&str]) -> Option<Self> {
        let mut command = Self::default();
        let mut files = Vec::new();
        let mut words = arguments.iter().copied().take_while(|word| !["|", "&", ";", ">", "<"].contains(word));
        while let Some(word) = words.next() {
            let table = word.strip_prefix("-m").or(word.strip_prefix("-M"));
            match (word, table.and_then(|number| if number.is_empty() { Some(1) } else { number.parse().ok() })) {
                (_, Some(number)) => {
                    if std::mem::replace(&mut command.uses_materials, word.starts_with("-M")) != command.uses_materials
                    {
                        command.colour_tables.clear();
                    }
                    command.colour_tables.push((number, words.next()?.to_owned()));
                }
                ("-w", _) => {
                    command.window = words.next()?.parse().ok().zip(words.next()?.parse().ok()).map(Into::into)
                }
                ("-wp" | "-wr", _) => drop(words.nth(1)),
                ("-e", _) => command.environment = Some(words.next()?.to_owned()),
                ("-a", _) => command.starts_animating = true,
                ("-rmode" | "-P" | "-S" | "-C", _) => drop(words.next()),
                _ if word.starts_with('-') => {}
                _ => files.push(word.to_owned()),
            }
        }
        let mut files = files.into_iter();
        command.model = files.next()?;
        command.view = files.next();
        command.animation = files.next();
        Some(command)
    }
}
