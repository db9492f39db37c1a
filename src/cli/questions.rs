//! Answers queries in turn: each is asked, its certificate saved, and its outcome printed.

use std::sync::Mutex;
use std::time::Instant;

use super::console::{self, Result, Status, cannot_write};
use super::outputs::Outputs;
use super::printer::Printer;
use super::{deadline, progress};
use crate::{Outcome, Query};

pub fn answer_all(queries: &[Query], outputs: &Outputs<'_>, json: bool) -> Result<Status> {
    let mut printer = Printer::new(outputs, json);
    // These are said at once, since a search may take long.
    printer.warn_once(queries.iter().flat_map(Query::warnings));
    for (index, query) in queries.iter().enumerate() {
        answer(query, (index, queries.len()), outputs, &mut printer)?;
    }
    Ok(printer.finish())
}

/// The query is the one at `index` of `count`.
fn answer(
    query: &Query,
    (index, count): (usize, usize),
    outputs: &Outputs<'_>,
    printer: &mut Printer<'_>,
) -> Result<()> {
    let destination = outputs.certificate_path(query.name(), index, count)?;
    let line = progress::Line::show(match count {
        1 => "solving".into(),
        _ => format!("solving {} of {count}", index + 1),
    });
    let print = |printer: &mut Printer<'_>, outcome: Result<Outcome>| {
        line.wipe();
        let mut outcome = match outcome {
            Err(error) if count > 1 => return printer.refuse(query, &error),
            other => other?,
        };
        if let Some(path) = destination.as_ref().filter(|_| outcome.certificate.is_some()) {
            outcome.save_certificate(path).map_err(|error| cannot_write(path.display(), &error))?;
        }
        printer.print(query, outcome)
    };
    if let Some(refusal) = query.refusal() {
        return print(printer, Err(refusal));
    }
    let interim = Mutex::new(None);
    let swap_interim = |outcome| std::mem::replace(&mut *interim.lock().ok()?, outcome);
    let overdue = || {
        let outcome = swap_interim(None).map_or_else(|| query.timed_out(), Ok);
        let failure = print(printer, outcome).err().map(console::report);
        // Only a further property needs the memory back.
        if let Some(status) = failure.or_else(|| (index + 1 == count).then(|| printer.finish())) {
            std::process::exit(status as i32);
        }
    };
    let end = query.time_limit().and_then(|time| Instant::now().checked_add(time));
    let ask = || query.ask_with_interim(&|outcome| drop(swap_interim(Some(outcome))));
    deadline::by(end, ask, overdue).map_or(Ok(()), |outcome| print(printer, outcome))
}
