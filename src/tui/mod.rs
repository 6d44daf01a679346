//! Drawing and keys.

mod bidi;
mod canvas;
mod chrome;
mod compare;
mod editor;
mod errors;
mod help;
mod jump;
mod keys;
mod lesson;
#[cfg(test)]
mod lesson_tests;
mod matrix;
mod model;
mod notice;
mod pane;
mod paragraph;
mod patterns;
mod popups;
mod sentence_strip;
mod sentences;
mod settings;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod why;
#[cfg(test)]
mod why_tests;
mod wording;

use std::io::IsTerminal;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow, bail, ensure};
use crossterm::event::{self, Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use self::canvas::Canvas;
use self::settings::Bidi;
pub use self::settings::{Settings, glosses_path};
use self::terminal::{Modes, Terminal};
use self::theme::{Colours, Theme};
use crate::model::list_models;
use crate::workbench::jobs::Slot;
use crate::workbench::{Request, Sources, Target, Workbench};

/// How often the jobs that the sentence on screen waits for are looked in on, and how often the
/// others.
const EAGER_TICK: Duration = Duration::from_millis(2);
const BUSY_TICK: Duration = Duration::from_millis(15);
/// How often a progress bar is drawn.
const PROGRESS_TICK: Duration = Duration::from_millis(200);

/// What the command line says of the workbench.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    pub sources: Sources,
    pub theme: Option<String>,
    /// Draws with ASCII characters only.
    pub ascii: bool,
    /// Starts with the predictions hidden.
    pub blind: bool,
}

/// The workbench, and how it looks.
struct App {
    workbench: Workbench,
    theme: Theme,
    is_ascii: bool,
    bidi: Bidi,
    /// What the mouse could hit in the last frame.
    targets: Vec<(Rect, Target)>,
}

/// The built-in themes and the user's own.
pub fn theme_names() -> Vec<String> {
    theme::names(settings::themes_folder().as_deref())
}

/// Runs the workbench until it is quit.
pub fn run(Launch { mut sources, theme, ascii, blind }: Launch) -> anyhow::Result<()> {
    let (settings, colours, folder) =
        (Settings::load()?, Colours::detect(), settings::themes_folder());
    let theme = match (theme, settings.theme.as_deref().filter(|_| colours != Colours::None)) {
        (Some(name), _) => Theme::load(&name, folder.as_deref(), colours)?,
        (None, Some(name)) => Theme::load(name, folder.as_deref(), colours)
            .with_context(|| settings::origin("theme"))?,
        (None, None) => Theme::load(colours.default_theme(), folder.as_deref(), colours)?,
    };
    if let Some(name) = settings.model.as_deref().filter(|_| sources.model.is_none()) {
        let exists =
            Path::new(name).exists() || list_models().iter().any(|listing| listing.name == name);
        ensure!(
            exists,
            "{}: there is no model {name}; `treebench model` lists them",
            settings::origin("model")
        );
        sources.model = Some(name.to_owned());
    }
    sources.open.annotator = sources.open.annotator.or(settings.annotator.clone());
    let mut workbench = Workbench::open(sources).map_err(|problem| anyhow!(problem.0))?;
    if !std::io::stdout().is_terminal() {
        bail!("the workbench needs a terminal; `treebench --help` lists the commands that print");
    }
    (workbench.keymap, workbench.host.themes) = (settings.keymap.clone(), theme_names());
    (workbench.shortcuts, workbench.learner.is_off) = (settings.shortcuts.clone(), !settings.learn);
    workbench.mention_running_text();
    lesson::mention_once(&mut workbench);
    if blind {
        workbench.start_blind();
    }
    let mut app =
        App { bidi: settings.bidi, ..App::new(workbench, theme, ascii || settings.is_ascii()) };
    let mut terminal = Terminal::enter(Modes { has_mouse: settings.mouse, bidi: settings.bidi })?;
    loop {
        terminal.draw(|frame| app.draw(frame))?;
        app.await_change(&terminal)?;
        match app.workbench.host.request.take() {
            Some(Request::Quit) => return Ok(()),
            Some(Request::Theme(name)) => {
                let outcome =
                    Theme::load(&name, folder.as_deref(), colours).map(|theme| app.theme = theme);
                app.workbench.notices.report(outcome.map_err(|error| format!("{error:#}").into()));
            }
            Some(Request::Editor(text)) => match terminal.edit(&text) {
                Ok(edited) => app.workbench.edited_outside(edited),
                Err(error) => app.workbench.notices.report(Err(format!("{error:#}").into())),
            },
            None => {}
        }
    }
}

impl App {
    fn new(workbench: Workbench, theme: Theme, is_ascii: bool) -> Self {
        Self { workbench, theme, is_ascii, bidi: Bidi::default(), targets: Vec::new() }
    }

    fn draw(&mut self, frame: &mut Frame) {
        let mut canvas = Canvas {
            buffer: frame.buffer_mut(),
            theme: &self.theme,
            targets: Vec::new(),
            caret: None,
            isolates: Vec::new(),
        };
        chrome::draw(&mut canvas, &mut self.workbench);
        let Canvas { buffer, targets, mut caret, isolates, .. } = canvas;
        bidi::arrange(buffer, &isolates, &mut caret, self.bidi == Bidi::Terminal);
        if self.is_ascii {
            canvas::to_ascii(buffer);
        }
        self.targets = targets;
        caret.into_iter().for_each(|caret| frame.set_cursor_position(caret));
    }

    /// Returns when there is something new to draw, or the program is told to end.
    fn await_change(&mut self, terminal: &Terminal) -> std::io::Result<()> {
        let began = Instant::now();
        while !terminal.is_told_to_end() {
            let jobs = &mut self.workbench.jobs;
            jobs.launch();
            let is_idle = jobs.is_idle();
            let tick = match () {
                () if is_idle => PROGRESS_TICK,
                () if [
                    Slot::Saving,
                    Slot::NBest,
                    Slot::Unadvised,
                    Slot::Explain,
                    Slot::Reparse,
                    Slot::Fixes,
                ]
                .into_iter()
                .any(|slot| jobs.is_running(slot)) =>
                {
                    EAGER_TICK
                }
                () => BUSY_TICK,
            };
            if event::poll(tick)? {
                let began = Instant::now();
                // Keys that are already waiting share one frame.
                while self.workbench.host.request.is_none()
                    && began.elapsed() < BUSY_TICK
                    && event::poll(Duration::ZERO)?
                {
                    self.handle(event::read()?);
                }
                return Ok(());
            }
            let mut has_news = !is_idle && began.elapsed() > PROGRESS_TICK;
            has_news |= self.workbench.catch_up();
            while self.workbench.poll(Duration::ZERO) {
                has_news = true;
            }
            if has_news {
                return Ok(());
            }
        }
        self.workbench.save_all();
        self.workbench.host.request = Some(Request::Quit);
        Ok(())
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                keys::name(key).into_iter().for_each(|name| self.workbench.press(&name));
            }
            Event::Paste(text) => self.workbench.paste(&text),
            Event::Mouse(mouse) => self.point(mouse),
            _ => {}
        }
    }

    fn point(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let under =
            self.targets.iter().rfind(|(area, _)| area.contains(Position::new(column, row)));
        match (kind, under.map(|&(_, target)| target)) {
            (MouseEventKind::ScrollUp, _) => self.workbench.press("up"),
            (MouseEventKind::ScrollDown, _) => self.workbench.press("down"),
            (MouseEventKind::Down(MouseButton::Left), Some(target)) => self.workbench.click(target),
            (MouseEventKind::Drag(MouseButton::Left), Some(target)) => {
                self.workbench.drag(target, false)
            }
            (MouseEventKind::Down(MouseButton::Right), Some(target)) => {
                self.workbench.drag(target, true)
            }
            _ => {}
        }
    }
}
