//! The texts that a formula was read from, so that a span knows its file.
//!
//! Each text has a range of offsets to itself. When formulas from several texts are joined, the spans of
//! each move into the range of their text.

use std::sync::Arc;

use super::Formula;
use crate::support::error::{Diagnostic, Span};
use crate::trusted::base::input::Input;

/// Each text with its first offset, in rising order.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<(usize, Arc<Input>)>);

impl Sources {
    pub fn of(input: Arc<Input>) -> Sources {
        Sources(vec![(0, input)])
    }

    /// The span here of a `span` of `other`, whose text is added if it is new. An empty span is no place.
    pub fn adopt(&mut self, other: &Sources, span: &Span) -> Span {
        let Some((old_start, input)) = other.containing(span.start).filter(|_| !span.is_empty()) else {
            return span.clone();
        };
        let known = self.0.iter().find(|(_, own)| Arc::ptr_eq(own, input)).map(|&(start, _)| start);
        let start = known.unwrap_or_else(|| {
            let end = self.0.last().map_or(0, |(start, last)| start + last.text.len() + 1);
            self.0.push((end, input.clone()));
            end
        });
        span.start - old_start + start..span.end - old_start + start
    }

    fn containing(&self, offset: usize) -> Option<&(usize, Arc<Input>)> {
        self.0[..self.0.partition_point(|&(start, _)| start <= offset)].last()
    }
}

impl Formula {
    /// Quotes the sources in a diagnostic whose spans come from this formula.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.in_sources(|span| {
            let (start, input) = self.sources.containing(span.start).filter(|_| !span.is_empty())?;
            Some((*start, input.name.as_str(), input.text.as_str()))
        })
    }
}
