//! The manual is true: its commands print what it shows, and its links lead somewhere.
//!
//! In a `console` block, a line that begins with `$ ` is a command. It goes on past a line that
//! ends in a backslash, and to the end of its here-document. The lines after it are what it prints,
//! with standard error mixed in. A line `…` stands for any lines, and `…` in a line for any text.
//! A command must succeed unless the next one is `echo $?`.
//!
//! This file needs only the standard library, so `rustc --test` can build it alone.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

struct Page {
    /// The path from the root of the repository.
    name: PathBuf,
    text: String,
}

impl Page {
    fn read(name: PathBuf) -> Self {
        let text = fs::read_to_string(root().join(&name)).unwrap().replace("\r\n", "\n");
        Self { name, text }
    }

    fn all() -> Vec<Self> {
        let mut waiting =
            ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "models/README.md", "docs"]
                .map(PathBuf::from)
                .to_vec();
        let mut pages = Vec::new();
        while let Some(name) = waiting.pop() {
            if let Ok(entries) = fs::read_dir(root().join(&name)) {
                waiting.extend(entries.map(|entry| name.join(entry.unwrap().file_name())));
            } else if name.extension().is_some_and(|extension| extension == "md") {
                pages.push(Self::read(name));
            }
        }
        pages
    }

    /// Each line but the fences, with its number and the language of the block that it is in.
    fn lines(&self) -> impl Iterator<Item = (usize, Option<&str>, &str)> {
        let mut block = None;
        (1..).zip(self.text.lines()).filter_map(move |(number, line)| {
            let Some(language) = line.trim_start().strip_prefix("```") else {
                return Some((number, block, line));
            };
            block = block.xor(Some(language));
            None
        })
    }

    fn prose(&self) -> impl Iterator<Item = (usize, &str)> {
        self.lines().filter(|(_, block, _)| block.is_none()).map(|(number, _, line)| (number, line))
    }

    /// The anchors that GitHub gives to the headings.
    fn anchors(&self) -> Vec<String> {
        let mut anchors = Vec::new();
        for (_, heading) in self.prose().filter(|(_, line)| line.starts_with('#')) {
            let mut stem = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            stem.retain(|sign| sign.is_alphanumeric() || "-_".contains(sign));
            let mut names =
                (0..).map(|n| if n == 0 { stem.clone() } else { format!("{stem}-{n}") });
            anchors.push(names.find(|name| !anchors.contains(name)).unwrap());
        }
        anchors
    }

    fn broken_links(&self) -> Vec<String> {
        let mut broken = Vec::new();
        for (number, line) in self.prose() {
            let outside_code: String = line.split('`').step_by(2).collect();
            for rest in outside_code.split("](").skip(1) {
                let link = rest.split(')').next().unwrap();
                if !link.contains("://") && !self.reaches(link) {
                    broken.push(format!("{}:{number}: {link} leads nowhere", self.name.display()));
                }
            }
        }
        broken
    }

    fn reaches(&self, link: &str) -> bool {
        let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
        let name = if path.is_empty() { self.name.clone() } else { self.name.with_file_name(path) };
        root().join(&name).exists()
            && (anchor.is_empty() || Self::read(name).anchors().iter().any(|it| it == anchor))
    }
}

#[test]
fn every_link_leads_somewhere() {
    let broken: Vec<_> = Page::all().iter().flat_map(Page::broken_links).collect();
    assert!(broken.is_empty(), "\n{}", broken.join("\n"));
}

#[test]
fn a_missing_page_or_anchor_is_noticed() {
    let text = "[a](README.md#treebench) [b](absent.md) [c](README.md#absent) `[d](code)`";
    let broken = Page { name: "made-up.md".into(), text: text.into() }.broken_links();
    assert_eq!(broken.len(), 2, "{broken:?}");
}

#[cfg(unix)]
mod examples {
    use std::process::{Command, Stdio};
    use std::sync::Mutex;
    use std::{env, fs, io, thread};

    use super::{Page, Path};

    /// The shell prints this sign on both sides of each command's exit status.
    const SEPARATOR: char = '\u{1e}';

    struct Example<'a> {
        line: usize,
        command: String,
        shown: Vec<&'a str>,
    }

    fn examples(page: &Page) -> Vec<Example<'_>> {
        let mut examples: Vec<Example> = Vec::new();
        let mut lines = page.lines().filter(|(_, block, _)| *block == Some("console"));
        while let Some((line, _, text)) = lines.next() {
            let Some(command) = text.strip_prefix("$ ") else {
                examples.last_mut().expect("output comes after a command").shown.push(text);
                continue;
            };
            let mut command = command.to_owned();
            let has_document = command.contains("<<'EOF'");
            while command.ends_with('\\') || has_document && !command.ends_with("\nEOF") {
                command = format!("{command}\n{}", lines.next().expect("the command ends").2);
            }
            examples.push(Example { line, command, shown: Vec::new() });
        }
        examples
    }

    fn line_fits(shown: &str, printed: &str) -> bool {
        let Some((start, rest)) = shown.split_once('…') else { return shown == printed };
        printed.strip_prefix(start).is_some_and(|printed| {
            (0..=printed.len()).filter_map(|at| printed.get(at..)).any(|end| line_fits(rest, end))
        })
    }

    fn fits(shown: &[&str], printed: &[&str]) -> bool {
        match (shown, printed) {
            (["…", rest @ ..], _) => (0..=printed.len()).any(|at| fits(rest, &printed[at..])),
            ([line, shown @ ..], [first, printed @ ..]) => {
                line_fits(line.trim_end(), first.trim_end()) && fits(shown, printed)
            }
            _ => shown.is_empty() && printed.is_empty(),
        }
    }

    /// Runs a script in an empty folder, as a user who has no settings and cannot download.
    fn run(script: &str, page: &Path) -> String {
        let name = page.to_string_lossy().replace('/', "-");
        let home = env::temp_dir().join(format!("treebench-{}-{name}", std::process::id()));
        fs::create_dir(&home).unwrap();
        fs::create_dir(home.join("work")).unwrap();
        let program = Path::new(env!("CARGO_BIN_EXE_treebench"));
        let path = format!("{}:{}", program.parent().unwrap().display(), env::var("PATH").unwrap());
        let (reader, writer) = io::pipe().unwrap();
        let mut shell = Command::new("sh")
            .args(["-c", script])
            .current_dir(home.join("work"))
            .env_clear()
            .env("HOME", &home)
            .env("PATH", path)
            .envs([("USER", "first"), ("HF_HUB_OFFLINE", "1")])
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        let printed = io::read_to_string(reader).unwrap();
        shell.wait().unwrap();
        fs::remove_dir_all(home).unwrap();
        printed
    }

    /// All of a page's commands run in one shell, so that each finds what the earlier ones left.
    fn wrong_examples(page: &Page) -> Vec<String> {
        let examples = examples(page);
        let report = format!("\nended=$?; printf {SEPARATOR}$ended{SEPARATOR}; (exit $ended)\n");
        let script: String = examples.iter().flat_map(|it| [&*it.command, &report]).collect();
        let printed = run(&script, &page.name);
        let mut parts = printed.split(SEPARATOR);
        let mut wrong = Vec::new();
        for (index, Example { line, command, shown }) in examples.iter().enumerate() {
            let (printed, status) = (parts.next().unwrap_or(""), parts.next().unwrap_or("unknown"));
            let may_fail = examples.get(index + 1).is_some_and(|next| next.command == "echo $?");
            let lines: Vec<_> = printed.trim_end().lines().collect();
            let end = shown.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
            if !(fits(&shown[..end], &lines) && (status == "0" || may_fail)) {
                let name = page.name.display();
                wrong.push(format!("{name}:{line}: with status {status}\n$ {command}\n{printed}"));
            }
        }
        wrong
    }

    /// `TREEBENCH_PAGE` narrows this to the pages that have its value in their paths.
    #[test]
    fn every_command_prints_what_the_manual_shows() {
        let wanted = env::var("TREEBENCH_PAGE").unwrap_or_default();
        let mut pages = Page::all();
        pages.retain(|it| it.name.to_string_lossy().contains(&wanted) && !examples(it).is_empty());
        assert!(!pages.is_empty(), "no page with examples has {wanted:?} in its path");
        let (pages, wrong) = (Mutex::new(pages), Mutex::new(Vec::new()));
        let next_page = || pages.lock().unwrap().pop();
        thread::scope(|scope| {
            for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
                scope.spawn(|| {
                    while let Some(page) = next_page() {
                        let found = wrong_examples(&page);
                        wrong.lock().unwrap().extend(found);
                    }
                });
            }
        });
        let wrong = wrong.into_inner().unwrap();
        assert!(wrong.is_empty(), "the manual shows something else for\n\n{}", wrong.join("\n"));
    }

    #[test]
    fn a_wrong_output_or_a_failure_is_noticed() {
        let count = |block: &str| {
            let text = format!("```console\n{block}\n```");
            wrong_examples(&Page { name: "made-up.md".into(), text }).len()
        };
        assert_eq!(count("$ cat <<'EOF'\none\ntwo\nthree\nEOF\n…\nth…e"), 0);
        assert_eq!(count("$ false\n$ echo $?\n1"), 0);
        assert_eq!(count("$ echo one\ntwo"), 1);
        assert_eq!(count("$ echo one\n…\ntwo"), 1);
        assert_eq!(count("$ echo one\no…x"), 1);
        assert_eq!(count("$ echo unexpected >&2"), 1);
        assert_eq!(count("$ false\n…"), 1);
        assert_eq!(count("$ exit\n$ true"), 2);
    }
}
