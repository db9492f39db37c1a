//! The findings of a review, in groups, the gravest first.

use maud::{Markup, html};

use crate::explain::findings::{Group, groups};
use crate::solve::Review;
use crate::support::printable::printable;

pub fn findings(review: &Review) -> Markup {
    html! {
        @for Group { title, is_grave, entries, .. } in groups(review) {
            div.findings.(if is_grave { "bad" } else { "open" }) {
                h3 { (title) }
                @for (sentence, named) in entries {
                    p { (printable(&sentence)) }
                    @if !named.is_empty() {
                        dl { @for (name, text) in named { dt { (printable(&name)) } dd { (printable(&text)) } } }
                    }
                }
            }
        }
    }
}
