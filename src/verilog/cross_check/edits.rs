//! Changes to the sources that let a simulator run them. None changes the value of a signal that is compared.
//!
//! What is free for Yosys is `x` here, and nothing may end the run. The open simulators read few concurrent
//! assertions, and those drive no signal, so each becomes one that is always true, and what only they use is taken out.

use std::ops::Range;

use crate::verilog::sources::wrapper::WRAPPER;
use crate::verilog::sources::{Edit, File, Kind};

pub fn edits(file: &File) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut position = 0;
    while position < file.tokens.len() {
        let Some((tokens, text)) = replacement(file, position) else {
            position += 1;
            continue;
        };
        position = tokens.end;
        // Token by token, so that lines and macros keep their ends, and each `ifdef` its `endif`.
        let is_kept = |&at: &usize| is_conditional(file, at) || names_condition(file, at);
        let spans = tokens.filter(|at| !is_kept(at)).map(|at| file.tokens[at].span.clone());
        edits.extend(spans.zip(std::iter::once(text).chain(std::iter::repeat(String::new()))));
    }
    edits
}

/// Some tokens from `position` on, and what takes their place.
fn replacement(file: &File, position: usize) -> Option<(Range<usize>, String)> {
    let own = |text: String| Some((position..position + 1, text));
    let up_to = |end: &str| {
        let is_in_macro = file.tokens[position].is_in_macro;
        let mut rest =
            (position..file.tokens.len()).take_while(|&at| file.tokens[at].is_in_macro == is_in_macro);
        let last = rest.find(|&at| file.token(at) == end)?;
        let is_labelled = end != ";" && file.token(last + 1) == ":";
        Some((position..last + if is_labelled { 3 } else { 1 }, String::new()))
    };
    match (file.token(position), file.token(position + 1)) {
        ("$anyseq" | "$anyconst", _) => own("'bx".into()),
        ("$initstate", _) => own(format!("{WRAPPER}.phs_sat_is_first")),
        ("$root", _) => own(format!("$root.{WRAPPER}")),
        ("$finish" | "$stop", _) => own("$display".into()),
        ("$fatal" | "$error", _) => own("$info".into()),
        (keyword, "property" | "sequence")
            if file.begins_statement(position) && file.token(position + 2) == "(" =>
        {
            let keyword = if keyword == "restrict" { "assume" } else { keyword };
            Some((position..file.closing(position + 2)? + 1, format!("{keyword} final (1'b1)")))
        }
        (keyword @ ("property" | "sequence"), _) if file.is(position + 1, Kind::Word) => {
            up_to(&format!("end{keyword}"))
        }
        ("default", "disable") => up_to(";"),
        ("default", "clocking") if file.token(position + 3) != ";" => up_to("endclocking"),
        _ => None,
    }
}

fn is_conditional(file: &File, position: usize) -> bool {
    ["`ifdef", "`ifndef", "`elsif", "`else", "`endif"].contains(&file.token(position))
}

fn names_condition(file: &File, position: usize) -> bool {
    ["`ifdef", "`ifndef", "`elsif"].contains(&file.before(position))
}
