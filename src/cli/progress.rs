//! A line on standard error that shows that long work is going on.
//!
//! Its thread exists only on a terminal, sleeps through the first second, and is never waited for:
//! the line is wiped by whoever ends the work, under the lock that the thread draws under.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};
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

/// The width of the line on the screen, or nothing once the work is over.
type Drawn = Arc<Mutex<Option<usize>>>;

/// How much of the work is done, or 0 if that is not known.
type Percent = Arc<AtomicU8>;

/// A line that is shown until it is wiped. Nothing may be printed meanwhile.
pub struct Line(Drawn, Percent);

impl Line {
    pub fn show(activity: String) -> Line {
        let (drawn, percent): (Drawn, Percent) = (Arc::new(Mutex::new(Some(0))), Arc::default());
        if io::stderr().is_terminal() && !IS_VERBOSE.load(Relaxed) {
            let shared = Line(drawn.clone(), percent.clone());
            let start = Instant::now();
            // Without the thread there is only less to look at.
            _ = thread::Builder::new().spawn(move || animate(&activity, start, &shared));
        }
        Line(drawn, percent)
    }

    pub fn set_share(&self, share: f64) {
        self.1.store((100.0 * share) as u8, Relaxed);
    }

    pub fn wipe(&self) {
        if let Some(width @ 1..) = self.0.lock().ok().and_then(|mut drawn| drawn.take()) {
            _ = write!(io::stderr(), "\r{:width$}\r", "");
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

fn animate(activity: &str, start: Instant, Line(drawn, percent): &Line) {
    thread::sleep(SILENCE);
    for spinner in SPINNER.iter().cycle() {
        match drawn.lock().as_deref_mut() {
            Ok(Some(width)) => {
                let done = Some(percent.load(Relaxed))
                    .filter(|&done| done > 0)
                    .map_or(String::new(), |done| format!(" {done}%"));
                let line = format!("\r{spinner} {activity}{done}, {} s", start.elapsed().as_secs());
                *width = line.chars().count();
                _ = io::stderr().write_all(line.as_bytes());
            }
            _ => return,
        }
        thread::sleep(FRAME);
    }
}
