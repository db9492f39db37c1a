//! The three ways in which work ends without an answer: bad input, a limit, or a fault of ours.

use std::fmt;
use std::ops::Range;

use itertools::Itertools;

use super::snippet::{Snippet, printable};
use super::wording::{Audience, Wording};

/// A range of bytes in a source text.
pub type Span = Range<usize>;

/// The result of anything that can fail with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer. With `{:#}` it prints as the programs print it, and may name their flags.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, and the diagnostic says where.
    #[error(fmt = fmt::Display::fmt)]
    Input(Diagnostic),
    /// A limit was reached.
    #[error("{0}")]
    Limit(Limit),
    /// A bug in this crate.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    /// The first line of its message.
    pub fn gist(&self) -> String {
        self.to_string().lines().next().unwrap_or_default().to_owned()
    }

    /// An input error that has no place in a source.
    pub fn input(message: impl Into<String>) -> Self {
        Diagnostic::new(message.into()).into()
    }

    /// For a question without a formula, perhaps about a `model` that has none of its own.
    pub(crate) fn no_formula(model: Option<(&str, &[Diagnostic])>) -> Self {
        let message = Wording::new(|audience| {
            let mut message = "no formula was given".to_owned();
            if let Some((name, skipped)) = model {
                message += &format!(", and {name} has no property to check");
                message.extend(skipped.iter().map(|reason| format!("\n  {}", reason.0.message.to(audience))));
            }
            message
        });
        let flags = "give one with `-f 'G (req -> F grant)'`, or a file of them with `-F`";
        let help =
            Wording::new(|audience| audience.either("give one, such as `G (req -> F grant)`", flags).into());
        Diagnostic::new(message).help(help).into()
    }

    /// Quotes `text` in an input error whose spans point into it.
    pub(crate) fn in_source(self, name: &str, text: &str) -> Self {
        match self {
            Error::Input(diagnostic) => diagnostic.in_source(name, text).into(),
            other => other,
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error::Input(diagnostic)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Error::Limit(limit)
    }
}

/// Nothing if optional work has reached a limit.
pub fn unless_limited<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Limit(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// The limit that stopped the work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("the time limit was reached")]
    Time,
    /// The process outgrew the memory allowed.
    #[error("the memory limit was reached")]
    Memory,
    /// The work was no longer wanted.
    #[error("the work was cancelled")]
    Cancelled,
    /// Any other limit, in words.
    #[error("{0}")]
    Other(String),
    /// A limit, and what was being done when it was reached.
    #[error("{0} {1}")]
    During(Box<Limit>, String),
    /// The caller raised an [`Interrupt`](crate::Interrupt).
    #[error("the work was interrupted")]
    Interrupted,
}

impl Limit {
    /// Adds what was being done, such as "while translating `f`".
    pub(crate) fn during(self, activity: impl Into<String>) -> Self {
        Limit::During(Box::new(self), activity.into())
    }
}

/// What a warning is about. It prints as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WarningKind {
    /// A formula may not be read as it was meant.
    Syntax,
    /// A comparison or a variable may not mean what was meant.
    Values,
    /// Something is doubtful in the model, or in how it was read.
    Model,
    /// Something is doubtful in a log, or in what a formula says of its columns.
    Log,
    /// One of a model's own properties was not checked.
    Skipped,
    /// The formula holds for a trivial reason.
    Vacuous,
    /// A check beside the verdict, such as that for deadlocks, reached a limit.
    Incomplete,
}

impl fmt::Display for WarningKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// An error or a warning about the input: what, where, and how to mend it.
///
/// It prints with the lines that it points at. With `{:#}` it prints as the programs print it, and may name their flags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Parts {
    message: Wording,
    labels: Vec<(Span, String)>,
    help: Option<Wording>,
    kind: Option<WarningKind>,
    name: Option<String>,
    /// The lines that the labels point into, source by source. The first has the main label.
    snippets: Vec<Snippet>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<Wording>) -> Self {
        Diagnostic(Box::new(Parts { message: message.into(), ..Parts::default() }))
    }

    /// Points at a place. The first label is the main one.
    pub(crate) fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<Wording>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Quotes the places labelled so far from `text`, unless a source is attached already.
    /// Only the lines shown are copied.
    pub(crate) fn in_source(mut self, name: &str, text: &str) -> Self {
        if self.0.snippets.is_empty() {
            self.0.snippets.push(Snippet::new(name, text, &self.0.labels));
        }
        self
    }

    /// The same for labels in several sources. `source` gives that of a span: its first offset, its name and its text.
    pub(crate) fn in_sources<'s>(
        mut self,
        source: impl Fn(&Span) -> Option<(usize, &'s str, &'s str)>,
    ) -> Self {
        if !self.0.snippets.is_empty() {
            return self;
        }
        for (start, name, text) in
            self.0.labels.iter().filter_map(|(span, _)| source(span)).unique_by(|it| it.0)
        {
            let labels =
                self.0.labels.iter().filter(|(span, _)| source(span).is_some_and(|it| it.0 == start));
            let labels = labels.map(|(span, label)| (span.start - start..span.end - start, label.clone()));
            self.0.snippets.push(Snippet::new(name, text, &labels.collect_vec()));
        }
        self
    }

    /// Notes the name of a formula that it is about, for a reader that does not know where the name stands.
    pub(crate) fn about(mut self, name: &str) -> Self {
        self.0.name = Some(name.to_owned());
        self
    }

    /// The name that it is [about](Self::about), unless it has a place already.
    pub(crate) fn unplaced_name(&self) -> Option<&str> {
        self.0.name.as_deref().filter(|_| self.0.snippets.is_empty())
    }

    /// Makes it a warning.
    pub(crate) fn of_kind(mut self, kind: WarningKind) -> Self {
        self.0.kind = Some(kind);
        self
    }

    /// The first line: what is wrong.
    pub fn message(&self) -> &str {
        self.0.message.to(Audience::Library)
    }

    /// What a warning is about. An error has no kind.
    pub fn kind(&self) -> Option<WarningKind> {
        self.0.kind
    }

    /// The file that it points into, or what messages call a text that is none, such as `formula`.
    pub fn file(&self) -> Option<&str> {
        Some(&self.0.snippets.first()?.name)
    }

    /// The line that it points at, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.snippets.first()?.position().map(|(line, _)| line)
    }

    /// The character of that line that it points at, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.snippets.first()?.position().map(|(_, column)| column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { message, help, snippets, .. } = &*self.0;
        let audience = if f.alternate() { Audience::Program } else { Audience::Library };
        // Both may quote names from a file.
        let shown = |text: &str| {
            text.split('\n').map(|line| String::from_iter(line.chars().map(printable))).join("\n")
        };
        f.write_str(&shown(message.to(audience)))?;
        let help = help.as_ref().map(|help| format!("help: {}", shown(help.to(audience))));
        for snippet in snippets.iter().dropping_back(1) {
            snippet.render(audience, None).map_or(Ok(()), |picture| write!(f, "\n{picture}"))?;
        }
        match snippets.last().and_then(|snippet| snippet.render(audience, help.clone())) {
            Some(picture) => write!(f, "\n{picture}"),
            None => help.map_or(Ok(()), |help| write!(f, "\n  = {help}")),
        }
    }
}
