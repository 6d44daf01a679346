//! Takes the terminal, lends it to an editor, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::editor::Editor;

type Inner = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

pub struct Terminal {
    inner: Inner,
    has_mouse: bool,
    is_signalled: Arc<AtomicBool>,
}

fn take(has_mouse: bool) -> io::Result<Inner> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen)?;
    // Old Windows consoles have no bracketed paste, and work without it.
    _ = execute!(io::stdout(), EnableBracketedPaste);
    if has_mouse {
        execute!(io::stdout(), EnableMouseCapture)?;
    }
    ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

/// The terminal may be gone, so failures are ignored.
fn give_back() {
    _ = execute!(io::stdout(), DisableMouseCapture);
    _ = execute!(io::stdout(), DisableBracketedPaste);
    _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
    _ = disable_raw_mode();
}

impl Terminal {
    pub fn enter(has_mouse: bool) -> io::Result<Self> {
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
        Ok(Self { inner: take(has_mouse).inspect_err(|_| give_back())?, has_mouse, is_signalled })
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
        self.inner = take(self.has_mouse)?;
        outcome?;
        Ok(std::fs::read_to_string(&path)?)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            give_back();
        }
    }
}
