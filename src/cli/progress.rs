//! A line on standard error that shows that long work is going on.
//!
//! Its thread exists only on a terminal, sleeps through the first second, and is never waited for:
//! the line is wiped by whoever ends the work, under the lock that the thread draws under.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::Journal;

const SILENCE: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(120);
const SPINNER: [char; 10] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧', '⠇', '⠏'];

/// Whether a journal has standard error, which leaves no room for a line that is drawn over and over.
static IS_VERBOSE: AtomicBool = AtomicBool::new(false);

/// The account of `--verbose`, in place of the line.
pub fn journal() -> Journal {
    IS_VERBOSE.store(true, Relaxed);
    Journal::new(|line| _ = writeln!(io::stderr().lock(), "{line}"))
}

/// A line that is shown until it is wiped. Nothing may be printed meanwhile.
#[derive(Clone)]
pub struct Line(Arc<Mutex<Option<Content>>>);

struct Content {
    activity: String,
    /// How much of the work is done, or 0 if that is not known.
    percent: u8,
    /// How much of the screen has been drawn on.
    width: usize,
}

impl Line {
    pub fn show(activity: String) -> Line {
        let line = Line(Arc::new(Mutex::new(Some(Content { activity, percent: 0, width: 0 }))));
        if io::stderr().is_terminal() && !IS_VERBOSE.load(Relaxed) {
            let shared = line.clone();
            let start = Instant::now();
            // Without the thread there is only less to look at.
            _ = thread::Builder::new().spawn(move || shared.animate(start));
        }
        line
    }

    pub fn set_share(&self, share: f64) {
        self.change(|content| content.percent = (100.0 * share) as u8);
    }

    pub fn set_activity(&self, activity: &str) {
        self.change(|content| activity.clone_into(&mut content.activity));
    }

    pub fn wipe(&self) {
        if let Some(Content { width: width @ 1.., .. }) = self.0.lock().ok().and_then(|mut it| it.take()) {
            _ = write!(io::stderr(), "\r{:width$}\r", "");
        }
    }

    /// Does nothing, and says so, once the line has been wiped.
    fn change(&self, change: impl FnOnce(&mut Content)) -> bool {
        self.0.lock().is_ok_and(|mut content| content.as_mut().map(change).is_some())
    }

    fn animate(&self, start: Instant) {
        thread::sleep(SILENCE);
        for spinner in SPINNER.iter().cycle() {
            let draw = |Content { activity, percent, width }: &mut Content| {
                let done = if *percent > 0 { format!(" {percent}%") } else { String::new() };
                let line = format!("{spinner} {activity}{done}, {} s", start.elapsed().as_secs());
                *width = line.chars().count().max(*width);
                _ = io::stderr().write_all(format!("\r{line:width$}", width = *width).as_bytes());
            };
            if !self.change(draw) {
                return;
            }
            thread::sleep(FRAME);
        }
    }
}

/// Shows `activity` while `work`, which must print nothing, runs.
pub fn during<R>(activity: String, work: impl FnOnce() -> R) -> R {
    let line = Line::show(activity);
    let result = work();
    line.wipe();
    result
}
