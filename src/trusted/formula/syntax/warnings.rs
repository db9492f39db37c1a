//! Collects warnings about what is legal but may not be meant, a few of each kind for a whole file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::Cursor;
use crate::support::error::{Diagnostic, WarningKind};
use crate::trusted::formula::{Formula, Node, spelling};

const MOST_OF_A_KIND: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Warning {
    /// `a U b U c`
    Chain,
    /// `GFa`
    Glued,
    /// `len < 3`
    Length,
    /// `a U[1,2] b`
    Window,
    /// `#define`
    Comment,
    /// `let limit = 5; n < limit`
    Abbreviation,
    /// `X (a + b) < c`
    Shift,
    /// `LAST`, `X! p`
    Foreign,
    /// `a - b`, in an assertion
    Width,
}

#[derive(Default)]
pub struct Warnings {
    waiting: Vec<Diagnostic>,
    counts: FxHashMap<Warning, usize>,
    reported_names: FxHashSet<String>,
}

impl Warnings {
    pub fn add(&mut self, kind: Warning, warning: impl FnOnce() -> Diagnostic) {
        let count = self.counts.entry(kind).or_default();
        *count += 1;
        if *count <= MOST_OF_A_KIND {
            self.waiting.push(warning());
        } else if *count == MOST_OF_A_KIND + 1 {
            let what = match kind {
                Warning::Chain => "chains without parentheses",
                Warning::Glued => "names that look like operators",
                Warning::Window => "windows that MLTL reads differently",
                Warning::Comment => "comments that look like code",
                Warning::Abbreviation => "abbreviations in comparisons",
                Warning::Foreign => "words of other logics",
                Warning::Shift => "operators that look like functions",
                Warning::Width => "calculations that depend on widths",
                Warning::Length => "comparisons with `len`",
            };
            self.waiting.push(Diagnostic::new(format!("further {what} are not shown")));
        }
    }

    /// Warns, once for each name, of unquoted propositions that look like operators or keywords.
    pub fn check_names(&mut self, formula: &Formula, source: &str) {
        for (id, node) in formula.nodes() {
            let Node::Prop(prop) = node else { continue };
            let name = formula.props[prop as usize].name();
            if let Some(help) = keyword(name, formula.size() == 1)
                && source[formula.span(id)] == *name
                && self.reported_names.insert(name.into())
            {
                self.add(Warning::Foreign, || {
                    Diagnostic::new(format!("`{name}` is read as a proposition"))
                        .at(formula.span(id), "")
                        .help(format!("{help}; to keep the name, write `\"{name}\"`"))
                });
            }
            let (run, rest) = spelling::split_run(name);
            let is_suspect = spelling::looks_glued(name)
                || rest.is_empty()
                || (!run.is_empty() && formula.props.contains(rest));
            if is_suspect && source[formula.span(id)] == *name && self.reported_names.insert(name.into()) {
                let rest = if rest.is_empty() { "..." } else { rest };
                self.add(Warning::Glued, || {
                    Diagnostic::new(format!("`{name}` is read as a proposition"))
                        .at(formula.span(id), "")
                        .help(format!(
                            "for operators write `{run} {rest}`; to keep the name, write `\"{name}\"`"
                        ))
                });
            }
        }
    }

    /// The warnings since the last call.
    pub fn take(&mut self) -> impl Iterator<Item = Diagnostic> {
        self.waiting.drain(..).map(|warning| warning.of_kind(WarningKind::Syntax))
    }
}

/// What to say of a proposition whose name is a keyword elsewhere. It may be all of its property.
fn keyword(name: &str, is_all: bool) -> Option<&'static str> {
    match name {
        "LAST" => Some(
            "in LTLf and FRET it marks the end of a finite trace, but traces here are infinite: write `false`",
        ),
        "always" | "eventually" | "never" if is_all => Some(
            "its property ends at the line break; as operators, these words are written `G`, `F` and `G !`",
        ),
        "FTP" => Some("FRET's first time point is written `Z false`"),
        "tt" | "ff" => Some("the constants are written `true` and `false`"),
        _ => None,
    }
}

/// A warning if the `!` that comes next is written as in PSL's `X! p`.
pub fn strong_operator(tokens: &Cursor) -> Option<Diagnostic> {
    let (operator, mark, operand) = (tokens.previous(), tokens.peek(), tokens.ahead(1));
    let is_suffix = matches!(operator.text, "X" | "F" | "U")
        && mark.text == "!"
        && operator.end() == mark.start
        && mark.end() < operand.start;
    is_suffix.then(|| {
        Diagnostic::new("this `!` is read as a negation").at(mark.span(), "").help(format!(
            "PSL's `{0}! p` is written `{0} p`; for the negation, write `{0} !p`",
            operator.text
        ))
    })
}
