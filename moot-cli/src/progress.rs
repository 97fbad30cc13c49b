//! A status line on the terminal, for builds that take more than a moment.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::report::to_standard_error;

const FIRST_SHOWN_AFTER: Duration = Duration::from_millis(500);
const REDRAWN_AFTER: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

/// The line disappears when this is dropped.
pub struct Progress {
    line: Arc<Mutex<Line>>,
    /// Dropping the sender stops the thread.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

struct Line {
    activity: String,
    visible: bool,
}

impl Progress {
    pub fn start(enabled: bool, activity: &str) -> Self {
        let line = Arc::new(Mutex::new(Line { activity: activity.to_owned(), visible: false }));
        let painter = enabled.then(|| {
            let (stop, stopped) = mpsc::channel();
            let line = Arc::clone(&line);
            let paint = move || {
                let started = Instant::now();
                let mut pause = FIRST_SHOWN_AFTER;
                while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let mut line = lock(&line);
                    let seconds = started.elapsed().as_secs_f64();
                    to_standard_error(&format!("{ERASE_LINE}{} ({seconds:.1} s)", line.activity));
                    line.visible = true;
                    pause = REDRAWN_AFTER;
                }
            };
            (stop, thread::spawn(paint))
        });
        Self { line, painter }
    }

    pub fn show(&self, activity: String) {
        lock(&self.line).activity = activity;
    }

    /// Takes the line away while `print` writes to the terminal.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        let mut line = lock(&self.line);
        if std::mem::take(&mut line.visible) {
            to_standard_error(ERASE_LINE);
        }
        print()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.painter.take() {
            drop(stop);
            let _ = thread.join();
            self.suspend(|| ());
        }
    }
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}
