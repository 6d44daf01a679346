//! Takes the terminal, lends it to an editor, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::style::Print;
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::editor::Editor;
use super::settings::Bidi;
use crate::formats::SideFile;

type Inner = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// ECMA-48's requests that a terminal show text as it is sent, and that it reorder text again.
/// Terminals that never reorder ignore both.
const EXPLICIT_ORDER: &str = "\x1b[8l";
const IMPLICIT_ORDER: &str = "\x1b[8h";

#[derive(Clone, Copy)]
pub struct Modes {
    pub has_mouse: bool,
    pub bidi: Bidi,
}

pub struct Terminal {
    inner: Inner,
    modes: Modes,
    is_signalled: Arc<AtomicBool>,
}

fn take(Modes { has_mouse, bidi }: Modes) -> io::Result<Inner> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen)?;
    // Old Windows consoles have no bracketed paste, and work without it.
    _ = execute!(io::stdout(), EnableBracketedPaste);
    if bidi == Bidi::Treebench && cfg!(unix) {
        execute!(io::stdout(), Print(EXPLICIT_ORDER))?;
    }
    if has_mouse {
        execute!(io::stdout(), EnableMouseCapture)?;
    }
    ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

/// The terminal may be gone, so failures are ignored.
fn give_back() {
    _ = execute!(io::stdout(), DisableMouseCapture);
    _ = execute!(io::stdout(), DisableBracketedPaste);
    if cfg!(unix) {
        _ = execute!(io::stdout(), Print(IMPLICIT_ORDER));
    }
    _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
    _ = disable_raw_mode();
}

impl Terminal {
    pub fn enter(modes: Modes) -> io::Result<Self> {
        let (report, own) = (std::panic::take_hook(), std::thread::current().id());
        // A job's panic is caught, and reported on the screen.
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().id() == own {
                give_back();
                report(panic);
            }
        }));
        // The theme has already answered NO_COLOR, and one that is named overrides it.
        crossterm::style::force_color_output(true);
        // A hang-up ends the program at once, even under nohup: reading a closed terminal would
        // spin.
        #[cfg(unix)]
        signal_hook::flag::register_conditional_default(
            signal_hook::consts::SIGHUP,
            Arc::new(true.into()),
        )?;
        let is_signalled = Arc::default();
        for signal in [SIGTERM, SIGINT] {
            // A second one does not wait.
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&is_signalled))?;
            signal_hook::flag::register(signal, Arc::clone(&is_signalled))?;
        }
        Ok(Self { inner: take(modes).inspect_err(|_| give_back())?, modes, is_signalled })
    }

    pub fn is_told_to_end(&self) -> bool {
        self.is_signalled.load(Relaxed)
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.inner.draw(draw).map(drop)
    }

    /// Runs the user's editor on a text.
    pub fn edit(&mut self, text: &str) -> anyhow::Result<String> {
        let editor = Editor::from_environment()?;
        let mut file = tempfile::Builder::new().prefix("treebench-").suffix(".txt").tempfile()?;
        writeln!(file, "{}", text.trim_ascii_end())?;
        let path = file.into_temp_path();
        give_back();
        let outcome = editor.run(&path);
        // A ctrl-c meanwhile was meant for the editor.
        self.is_signalled.store(false, Relaxed);
        self.inner = take(self.modes)?;
        outcome?;
        Ok(SideFile::read(&path, None)?.text)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            give_back();
        }
    }
}
