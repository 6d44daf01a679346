//! A terminal with the program in it.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_treebench");
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    pub output: mpsc::Receiver<Vec<u8>>,
    pub parser: vt100::Parser,
    _device: Box<dyn MasterPty + Send>,
}

impl Terminal {
    pub fn start(folder: &Path, arguments: &[&str]) -> Self {
        Self::with_editor(folder, arguments, "cp edited")
    }

    pub fn with_editor(folder: &Path, arguments: &[&str], editor: &str) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() })
            .unwrap();
        let mut command = CommandBuilder::new(PROGRAM);
        command.args(arguments);
        command.cwd(folder);
        ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"]
            .into_iter()
            .for_each(|name| command.env(name, folder));
        command.env("TERM", "xterm-256color");
        command.env("VISUAL", editor);
        command.env_remove("TREEBENCH_MODEL");
        command.env_remove("TREEBENCH_ANNOTATOR");
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) =
            (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 8192];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self { child, keyboard, output, parser: vt100::Parser::default(), _device: pair.master }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.keyboard.flush().unwrap();
        self
    }

    pub fn wait_until(&mut self, is_ready: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !is_ready(self.parser.screen()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(error) => {
                    panic!("{error}, with this on screen:\n{}", self.parser.screen().contents())
                }
            }
        }
        self
    }

    pub fn see(&mut self, text: &str) -> &mut Self {
        self.wait_until(|screen| screen.contents().contains(text))
    }

    pub fn quit(&mut self) {
        self.press("q").wait_until(|screen| !screen.alternate_screen());
        assert!(self.child.wait().unwrap().success());
    }

    /// Sends SIGKILL, where the library's own `kill` would first send a hang-up.
    pub fn kill(&mut self) {
        let child: &mut dyn Child = &mut *self.child;
        match child.downcast_mut::<std::process::Child>() {
            Some(process) => process.kill().unwrap(),
            None => child.kill().unwrap(),
        }
        assert!(!self.child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            _ = self.child.kill();
        }
    }
}
