//! What Yosys's older reader is known to drop or to misread, as far as the tokens show it.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::support::error::{Diagnostic, Result};
use crate::verilog::sources::{File, Kind as Token, Sources};
use crate::verilog::wiring::{Kind, Statement, Wiring, name_by_place};
use crate::verilog::yosys::HOW_TO_INSTALL;

/// The tokens after which a statement begins.
const BEFORE_A_STATEMENT: [&str; 8] = [";", "begin", "end", "initial", "always", "forever", "else", ")"];

/// The positions of the tokens that are part of the design, in each file.
fn positions(sources: &Sources) -> Vec<(&File, usize)> {
    let outline = sources.outline();
    let used = outline.under(&sources.top);
    let is_used = |file: &File, position| {
        outline
            .around(file, position)
            .is_none_or(|unit| used.contains(unit.name) && !sources.is_blackbox(unit))
    };
    let all =
        sources.files.iter().flat_map(|file| (0..file.tokens.len()).map(move |position| (file, position)));
    let is_of_note = |file: &File, position: usize| {
        let token = &file.tokens[position];
        token.is_active
            && !token.is_in_macro
            && (file.begins_statement(position) || misreading(file, position).is_some())
    };
    all.filter(|&(file, position)| is_of_note(file, position) && is_used(file, position)).collect()
}

pub fn refuse_misreadings(sources: &Sources) -> Result<()> {
    for (file, position) in positions(sources) {
        if let Some(what) = misreading(file, position) {
            let error = Diagnostic::new(format!("{}: Yosys's older reader {what}", file.place(position)));
            return Err(error.help(format!("{HOW_TO_INSTALL}, which reads through slang")).into());
        }
    }
    Ok(())
}

fn misreading(file: &File, position: usize) -> Option<&'static str> {
    let is_hidden = file.tokens[position].is_hidden_from_synthesis;
    let next = file.token(position + 1);
    match file.token(position) {
        "bind"
            if file.is(position + 1, Token::Word)
                && !["input", "output", "wire", "reg"].contains(&file.before(position)) =>
        {
            Some("ignores `bind`")
        }
        _ if is_hidden => None,
        "#" if next != "0" && BEFORE_A_STATEMENT.contains(&file.before(position)) => Some("ignores a delay"),
        "$isunknown" => Some("cannot tell an `x`, as `$isunknown` has to"),
        "$readmemh" | "$readmemb" if follows_a_write(file, position) => {
            Some("ignores a `$readmem` into a memory that its block has written before")
        }
        _ => None,
    }
}

/// Whether the memory of the `$readmem` at `position` is indexed earlier in the same `initial` block.
fn follows_a_write(file: &File, position: usize) -> bool {
    let Some(comma) = (position..file.tokens.len()).find(|&later| file.token(later) == ",") else {
        return false;
    };
    let memory = file.token(comma + 1);
    let mut earlier = (0..position).rev().take_while(|&earlier| file.token(earlier) != "initial");
    earlier.any(|earlier| file.token(earlier) == memory && file.token(earlier + 1) == "[")
}

/// Yosys flattens an array of several dimensions, so an index in a formula would not be the declared one.
/// The words of such a memory lose their names, and such a vector loses its indices.
pub fn hide_flattened_arrays(sources: &Sources, wiring: &mut Wiring<'_>) {
    let names: FxHashSet<&str> = sources.files.iter().flat_map(arrays_of_several_dimensions).collect();
    let is_flattened = |name: &str| names.contains(name.rsplit('.').next().unwrap_or_default());
    let is_word = |name: &str| {
        name.strip_suffix(']').and_then(|it| it.rsplit_once('[')).is_some_and(|it| is_flattened(it.0))
    };
    wiring.signals.retain(|signal| !is_word(&signal.name));
    for signal in wiring.signals.iter_mut().filter(|signal| is_flattened(&signal.name)) {
        signal.range = None;
    }
}

/// The names that two ranges follow or precede, as in `grid [0:3][0:3]` and `[1:0][7:0] lanes`.
fn arrays_of_several_dimensions(file: &File) -> impl Iterator<Item = &str> {
    let after_range = |opening: usize| {
        let closing = (file.token(opening) == "[").then(|| file.closing(opening))??;
        (opening..closing).any(|inner| file.token(inner) == ":").then_some(closing + 1)
    };
    (1..file.tokens.len()).filter_map(move |position| {
        let end = after_range(after_range(position)?)?;
        file.word(end).or(file.word(position - 1))
    })
}

/// Yosys skips what is hidden from synthesis. Its statements are added as left out.
pub fn add_hidden_statements(sources: &Sources, wiring: &mut Wiring<'_>) {
    let hidden = positions(sources)
        .into_iter()
        .filter(|&(file, position)| file.tokens[position].is_hidden_from_synthesis);
    for (file, position) in hidden.filter(|&(file, position)| file.begins_statement(position)).collect_vec() {
        let kind = match file.token(position) {
            "assert" => Kind::Assertion,
            "cover" => Kind::Cover,
            _ => Kind::Assumption,
        };
        let name = name_by_place("", &file.path.to_string_lossy(), &file.line(position).to_string());
        let condition = Err("it stands under `translate_off`, which Yosys's older reader skips".to_owned());
        wiring.statements.push(Statement { kind, name, condition, temporal: None, clocks: Vec::new() });
    }
}
