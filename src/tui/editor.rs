//! The user's editor, as `$VISUAL` or `$EDITOR` names it.

use std::path::{Path, is_separator};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub struct Editor {
    /// The variable that names it, or that could name another.
    variable: &'static str,
    value: String,
    /// The program and its arguments.
    words: Vec<String>,
}

impl Editor {
    pub fn from_environment() -> Result<Self> {
        let named = |variable| {
            let value = std::env::var(variable).ok()?;
            (!value.trim_ascii().is_empty()).then_some((variable, value))
        };
        let usual = if cfg!(windows) { "notepad" } else { "vi" };
        let (variable, value) = ["VISUAL", "EDITOR"]
            .into_iter()
            .find_map(named)
            .unwrap_or(("EDITOR", usual.to_owned()));
        Self::new(variable, value)
    }

    fn new(variable: &'static str, value: String) -> Result<Self> {
        let words = split(value.trim_ascii(), cfg!(windows))
            .ok()
            .with_context(|| format!("{variable} has a quote that is never closed: {value}"))?;
        let has_program = words.first().is_some_and(|program| !program.is_empty());
        ensure!(has_program, "{variable} names no program: {value}");
        Ok(Self { variable, value, words })
    }

    /// Waits until the editor has ended.
    pub fn run(&self, file: &Path) -> Result<()> {
        let Self { variable, value, words } = self;
        let program = match (words[0].strip_prefix("~/"), std::env::home_dir()) {
            (Some(below), Some(home)) => home.join(below),
            _ => words[0].clone().into(),
        };
        let status = Command::new(program).args(&words[1..]).arg(file).status();
        let status = status.with_context(|| {
            format!("the editor {value} could not be run ({variable} names another)")
        })?;
        ensure!(status.success(), "the editor {value} ended with an error, so nothing was changed");
        Ok(())
    }
}

/// The words of a command line, as a shell splits them. The path of a file that exists needs no
/// quotes.
fn split(line: &str, is_windows: bool) -> Result<Vec<String>, shell_words::ParseError> {
    let exists = |path: &str| {
        Path::new(path).is_file() || is_windows && Path::new(&format!("{path}.exe")).is_file()
    };
    let ends = line.match_indices(' ').map(|(at, _)| at).chain([line.len()]);
    let mut starts = ends.rev().map(|end| &line[..end]);
    let program = starts.find(|start| start.contains(is_separator) && exists(start));
    let rest = &line[program.map_or(0, str::len)..];
    let arguments = if is_windows {
        // There a backslash parts folders, and escapes nothing. NUL stands in, as no variable can
        // hold it.
        let words = shell_words::split(&rest.replace('\\', "\0"))?;
        words.into_iter().map(|word| word.replace('\0', "\\")).collect()
    } else {
        shell_words::split(rest)?
    };
    Ok(program.map(str::to_owned).into_iter().chain(arguments).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_arguments_are_read_as_a_shell_reads_them() {
        for (line, is_windows, words) in [
            ("code --wait", false, &["code", "--wait"][..]),
            (r#"'/my ed/e' -c "set tw=0" ''"#, false, &["/my ed/e", "-c", "set tw=0", ""]),
            (r"/my\ ed/e -w", false, &["/my ed/e", "-w"]),
            (r"C:\Tools\ed.exe \\host\rc", true, &[r"C:\Tools\ed.exe", r"\\host\rc"]),
            (r#""C:\My Tools\ed.exe" 'C:\a b\'"#, true, &[r"C:\My Tools\ed.exe", r"C:\a b\"]),
        ] {
            assert_eq!(split(line, is_windows).unwrap(), words);
        }
    }

    #[test]
    fn a_path_that_exists_needs_no_quotes() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("Ann's own editor").display().to_string();
        std::fs::write(&program, "").unwrap();
        assert_eq!(split(&program, cfg!(windows)).unwrap(), [program.as_str()]);
        assert_eq!(
            split(&format!("{program} -c 'a b'"), cfg!(windows)).unwrap(),
            [&program, "-c", "a b"]
        );
    }

    #[test]
    fn a_faulty_value_is_refused_by_its_variable() {
        let refusal =
            |value: &str| Editor::new("VISUAL", value.to_owned()).err().unwrap().to_string();
        assert_eq!(refusal("'my ed -w"), "VISUAL has a quote that is never closed: 'my ed -w");
        assert_eq!(refusal("''"), "VISUAL names no program: ''");
    }
}
