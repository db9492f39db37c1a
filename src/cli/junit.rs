//! The results as JUnit's XML, which servers for continuous integration display: a test case for each property.

use std::time::Duration;

use maud::{PreEscaped, html};

use super::console::Status;

pub struct Case {
    pub name: String,
    pub status: Status,
    /// What the terminal says of it. The first line is the verdict.
    pub text: String,
    pub warnings: Vec<String>,
    pub time: Duration,
}

/// A negative verdict is a failure. One that is `unknown` is an error, as is a property that has none, so
/// that neither passes for a success.
pub fn document(cases: &[Case]) -> String {
    let failures = cases.iter().filter(|case| case.status == Status::Negative).count();
    let errors = cases.iter().filter(|case| case.status > Status::Negative).count();
    let seconds = |time: Duration| format!("{:.3}", time.as_secs_f64());
    let document = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites {
            testsuite name="phs-sat" tests=(cases.len()) failures=(failures) errors=(errors)
                time=(seconds(cases.iter().map(|case| case.time).sum())) {
                @for case in cases {
                    @let message = case.text.lines().next().unwrap_or_default();
                    "\n"
                    testcase classname="phs-sat" name=(case.name) time=(seconds(case.time)) {
                        @match case.status {
                            Status::Positive => system-out { (case.text) },
                            Status::Negative => failure message=(message) { (case.text) },
                            _ => error message=(message) { (case.text) },
                        }
                        @if !case.warnings.is_empty() { system-err { (case.warnings.join("\n")) } }
                    }
                }
            }
        }
        "\n"
    };
    // XML has no way to write most control characters.
    document.into_string().replace(|character: char| character.is_control() && character != '\n', " ")
}
