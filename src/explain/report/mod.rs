//! Outcomes as one web page, or one of them as a fragment for a notebook.
//!
//! The page has no script and loads nothing, and its policy forbids both. `maud` escapes every
//! string that is put into it, so names from the user's files stay text.

mod front;
mod graph;
mod intervals;
mod overview;
mod review;
mod spread;
mod style;
mod waves;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use unicode_width::UnicodeWidthStr;

use super::timeline::Timeline;
use super::{Explained, Illustration, Story, summary};
use crate::solve::Measurement;
use crate::support::printable::printable;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// The pixels of one character of the pictures' monospaced font, rounded up.
const CHARACTER: usize = 8;
const LONGEST_TITLE: usize = 70;

/// `errors` are those of the properties that have no verdict.
pub fn page(explained: &[Explained<'_>], errors: &[String]) -> String {
    let model = explained.iter().find_map(|one| one.story.model());
    let model = model.map(|model| printable(model.name.trim_matches('`')));
    let has_traces = explained.iter().any(|one| !one.illustrations.is_empty());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "phs-sat: " (model.as_deref().unwrap_or("report")) }
                style { (PreEscaped(style::of_page())) }
            }
            body {
                header { h1 { "phs-sat" } @if let Some(model) = &model { code { (model) } } }
                @for error in errors { section { (badge("open", "error")) " " (prose(error)) } }
                @if explained.len() > 1 { (contents(explained)) }
                @for (index, one) in explained.iter().enumerate() { (section(one, Some(anchor(index)), index == 0 && !has_traces)) }
            }
        }
    };
    page.into_string() + "\n"
}

/// The section of one property, for a page that is not ours, such as a notebook. It has no ids, and brings a
/// style sheet that reaches nothing outside it.
pub fn fragment(explained: &Explained<'_>) -> String {
    let fragment = html! {
        div.(style::SCOPE) {
            style { (PreEscaped(style::of_fragment())) }
            (section(explained, None, explained.illustrations.is_empty()))
        }
    };
    fragment.into_string()
}

fn anchor(index: usize) -> String {
    format!("property-{}", index + 1)
}

fn contents(explained: &[Explained<'_>]) -> Markup {
    html! {
        nav {
            @for (index, Explained { story, .. }) in explained.iter().enumerate() {
                @let formula = || story.formula.excerpt(story.formula.root(), LONGEST_TITLE);
                a href={ "#" (anchor(index)) } {
                    (verdict(story))
                    code { (printable(&story.name.clone().unwrap_or_else(formula))) }
                }
            }
        }
    }
}

fn section(
    Explained { story, illustrations }: &Explained<'_>,
    id: Option<String>,
    with_model: bool,
) -> Markup {
    html! {
        section id=[id] {
            h2 { (verdict(story)) " " (prose(&summary::sentence(story))) }
            @for gist in story.warnings().iter().filter_map(|warning| warning.lines().next()) {
                p.warning { "Warning: " (prose(gist)) "." }
            }
            @if let Some(found) = &story.outcome.review { (review::findings(found)) }
            div.beside {
                dl {
                    @for (label, text) in summary::facts(story) {
                        @if !label.is_empty() { dt { (label) } }
                        dd { (printable(&text)) }
                    }
                }
                @if let Some(front) = summary::front(story) { (front::plot(front)) }
                @if let Some(Measurement { worst, spread: Some(spread), .. }) = &story.outcome.measurement {
                    (spread::plot(&worst[0].0, &spread.bars))
                }
                @if with_model { (graph::drawing(story, None)) }
            }
            @if let Some(Measurement { overview: Some(whole), .. }) = &story.outcome.measurement { (overview::plot(whole)) }
            @for illustration in *illustrations { (article(story, illustration)) }
        }
    }
}

fn article(story: &Story<'_>, illustration: &Illustration) -> Markup {
    let timeline = Timeline::new(story, illustration);
    let (waves, notes) = waves::draw(&timeline);
    html! {
        article {
            h3 { (prose(&illustration.heading)) }
            (waves)
            @for note in notes { p.note { (prose(&note)) } }
            div.beside { (intervals::chooser(&timeline)) (graph::drawing(story, Some(&illustration.witness))) }
        }
    }
}

/// A sentence, in which backticks enclose code.
fn prose(text: &str) -> Markup {
    html! {
        @for (index, piece) in printable(text).split('`').enumerate() {
            @if index % 2 == 1 { code { (piece) } } @else { (piece) }
        }
    }
}

fn verdict(story: &Story<'_>) -> Markup {
    let (word, is_good) = story.headline();
    let class = if story.is_in_doubt() { "open" } else { truth_class(is_good) };
    badge(class, word)
}

fn badge(class: &str, word: impl std::fmt::Display) -> Markup {
    html! { span.badge.(class) { (word.to_string()) } }
}

fn truth_class(truth: bool) -> &'static str {
    if truth { "good" } else { "bad" }
}

fn pixels(text: &str) -> usize {
    text.width() * CHARACTER
}

fn svg(width: usize, height: usize, label: &str, content: Markup) -> Markup {
    html! { svg width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } role="img" aria-label=(label) { (content) } }
}
