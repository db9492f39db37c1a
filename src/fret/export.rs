//! The JSON of an export: a list of requirements, or an object with that list and the table of variables.
//!
//! FRET's versions differ in their fields, so every field is optional, and those that are not needed are ignored.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::Value;

use super::terms::Reason;
use crate::support::error::{Diagnostic, Result};

const UNITS: [&str; 6] = ["tick", "hour", "minute", "sec", "millisec", "microsec"];

#[derive(Deserialize)]
pub struct Export {
    pub requirements: Vec<Requirement>,
    #[serde(default)]
    pub variables: Vec<Variable>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Requirement {
    reqid: Value,
    project: Option<String>,
    fulltext: Option<String>,
    semantics: Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Variable {
    project: Option<String>,
    component_name: Option<String>,
    pub variable_name: Option<String>,
    /// A signal of Simulink has a list here.
    #[serde(rename = "dataType")]
    pub data_type: Value,
    #[serde(rename = "idType")]
    role: Option<String>,
    assignment: Option<String>,
    #[serde(rename = "modeRequirement")]
    mode: Option<String>,
    /// True for a signal of an imported Simulink model, which no requirement names.
    pub modeldoc: Option<bool>,
}

/// A project, and a component of it. Each has variables of its own.
pub type Component = (String, String);

impl Export {
    /// Nothing for a text that is no JSON object, and no list of them. No formula starts as those do.
    pub fn read(origin: &str, text: &str) -> Result<Option<Export>> {
        let export = match text.chars().filter(|it| !it.is_whitespace()).next_tuple() {
            Some(('{', '"')) => serde_json::from_str(text),
            Some(('[', '{')) => {
                serde_json::from_str(text).map(|requirements| Export { requirements, variables: Vec::new() })
            }
            _ => return Ok(None),
        };
        let problem = match export {
            Ok(export)
                if export.requirements.iter().any(|it| it.fulltext.is_some() || it.semantics.is_object()) =>
            {
                return Ok(Some(export));
            }
            Ok(_) => "it has no requirement".to_owned(),
            Err(error) => error.to_string(),
        };
        let error =
            Diagnostic::new(format!("{origin} starts like JSON, but is no export of FRET: {problem}"));
        Err(error.help("in FRET, export the requirements with their variables, as JSON").into())
    }
}

impl Requirement {
    pub fn id(&self) -> Option<String> {
        let id =
            self.reqid.as_str().map(str::to_owned).or(self.reqid.as_number().map(ToString::to_string))?;
        Some(id.trim().to_owned()).filter(|id| !id.is_empty())
    }

    /// What its author wrote, on one line.
    pub fn sentence(&self) -> String {
        self.fulltext.iter().flat_map(|text| text.split_whitespace()).join(" ")
    }

    fn field(&self, name: &str) -> Option<String> {
        self.semantics[name].as_str().map(without_markup).filter(|text| !text.is_empty() && text != "null")
    }

    pub fn component(&self) -> Component {
        (self.project.clone().unwrap_or_default(), self.field("component_name").unwrap_or_default())
    }

    /// The kind of its scope, such as `in`, or nothing.
    pub fn scope(&self) -> &str {
        self.semantics["scope"]["type"].as_str().filter(|&kind| kind != "null").unwrap_or_default()
    }

    /// The formula for infinite traces. Older versions have only that for finite ones, which becomes the other
    /// if its `LAST` never comes.
    pub fn formula(&self) -> Result<String, Reason> {
        let infinite = self.field("ftInfAUExpanded");
        if self.field("probability").is_some() {
            return Err("it is about a probability".into());
        } else if self.field("timing").is_some_and(|it| it == "finally")
            && (self.scope().is_empty() || infinite.is_none())
        {
            return Err("`finally` is about the last step, and traces here are infinite".into());
        }
        infinite.or_else(|| self.field("ftExpanded")).ok_or_else(|| "FRET has made no formula of it".into())
    }

    /// The unit of its duration, in the plural.
    pub fn unit(&self) -> Option<String> {
        let sentence = self.sentence().to_lowercase();
        let after_numbers = sentence.split(|it: char| it.is_ascii_digit()).skip(1);
        let words = after_numbers.filter_map(|rest| rest.strip_prefix(' ')?.split([' ', ',']).next());
        let mut stems = words.map(|word| word.trim_end_matches('s').trim_end_matches("ond"));
        stems.find(|stem| UNITS.contains(stem)).map(|stem| stem.replace("sec", "second") + "s")
    }
}

impl Variable {
    pub fn component(&self) -> Component {
        (
            self.project.clone().unwrap_or_default(),
            without_markup(self.component_name.as_deref().unwrap_or_default()),
        )
    }

    /// Its definition in Lustre. FRET keeps the text when the role changes, so the role decides.
    pub fn definition(&self) -> Option<&str> {
        let text = match self.role.as_deref()? {
            "Internal" => &self.assignment,
            "Mode" => &self.mode,
            _ => return None,
        };
        text.as_deref().filter(|text| !text.trim().is_empty())
    }
}

/// Older versions put the parts of a sentence in bold, even within a formula.
fn without_markup(text: &str) -> String {
    text.replace("<b><i>", "").replace("</i></b>", "").trim().to_owned()
}
