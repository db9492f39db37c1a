//! The commands that give verdicts: each property is solved, certified and printed in turn.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ArgMatches;

use super::arguments::{Question, Search};
use super::console::{self, Status, cannot_write, warn};
use super::inputs::{self, Trace};
use crate::base::budget::Budget;
use crate::base::error::{Diagnostic, Error, Limit, Result};
use crate::certificate::{Certificate, Valuation, Verdict};
use crate::explain::{self, Story};
use crate::formula::{Property, parse_property};
use crate::model::{Model, Paths};
use crate::solve::{Aim, Deadlock, Inspected, Options, Outcome, Request, Subject};

pub struct Session<'a> {
    question: &'a Question,
    search: &'a Search,
    options: Options,
    properties: Vec<Property>,
    inputs: Vec<&'a Path>,
    /// The limits of the first property, which also cover reading the inputs.
    first: (Budget, Instant),
}

impl<'a> Session<'a> {
    pub fn start(
        question: &'a Question,
        search: &'a Search,
        deadlock: Option<Deadlock>,
        other_input: Option<&'a Path>,
        matches: &ArgMatches,
    ) -> Result<Self> {
        let first = (question.limits.start(), Instant::now());
        let inputs: Vec<&Path> =
            question.formulas.files.iter().map(PathBuf::as_path).chain(other_input).collect();
        inputs::check_standard_input(inputs.iter().copied())?;
        let properties = inputs::read_properties(&question.formulas, matches)?;
        Ok(Session {
            question,
            search,
            options: question.options(search, deadlock),
            properties,
            inputs,
            first,
        })
    }

    pub fn sat(self) -> Result<Status> {
        self.ask_each(|_| Subject::Sat)
    }

    pub fn eval(self, trace: &Trace) -> Result<Status> {
        let trace = inputs::read_trace(trace)?;
        self.ask_each(|_| Subject::Eval(&trace))
    }

    pub fn compare(self, both_ways: bool) -> Result<Status> {
        let [first, second] = &self.properties[..] else {
            let error = Diagnostic::new(format!("expected two formulas, found {}", self.properties.len()));
            return Err(error.help("give them as `-f FIRST -f SECOND`, or in files with `-F`").into());
        };
        self.ask(&[(first, if both_ways { Subject::Equiv(second) } else { Subject::Implies(second) })])
    }

    pub fn check(mut self, path: &Path) -> Result<Status> {
        let model = match inputs::read_model(path, &self.first.0) {
            Err(Error::Limit(limit)) if !self.properties.is_empty() => return self.give_up(limit),
            other => other?,
        };
        let mut of_prefixes = vec![false; self.properties.len()];
        if self.properties.is_empty() {
            (self.properties, of_prefixes) = carried_properties(&model)?.into_iter().unzip();
        }
        let model = Inspected::new(&model);
        self.ask_each(|index| Subject::Check { model: &model, prefixes: of_prefixes[index] })
    }

    fn ask_each<'s>(&'s self, subject: impl Fn(usize) -> Subject<'s>) -> Result<Status> {
        self.ask(&self.properties.iter().zip((0..).map(subject)).collect::<Vec<_>>())
    }

    fn ask(&self, questions: &[(&Property, Subject<'_>)]) -> Result<Status> {
        if questions.is_empty() {
            return Err(inputs::no_formula());
        }
        let reading = self.first.1.elapsed();
        let mut status = Status::Positive;
        for (index, &(property, subject)) in questions.iter().enumerate() {
            let destination = self.certificate_path(property, index, questions.len())?;
            let budget = if index == 0 { self.first.0.clone() } else { self.question.limits.start() };
            let options = self.options_for(property, questions.len());
            let request = Request { subject, property, options: &options, measure: self.question.stats };
            let mut outcome = request.solve(&budget)?;
            outcome.stats.phases.insert(0, ("read", reading));
            let certificate = outcome.certificate.take().zip(destination).map(save).transpose()?;
            let (name, formula, subject) = (property.name.clone(), request.formula(), Some(subject));
            let story =
                Story { name, formula, subject, outcome, certificate, with_stats: self.question.stats };
            status = status.max(self.tell(&story, index)?);
        }
        Ok(status)
    }

    /// Among several properties, a parameter that is named need only be in one.
    fn options_for(&self, property: &Property, count: usize) -> Options {
        let mut options = self.options.clone();
        if count > 1 {
            options.set.retain(|(name, _)| inputs::concerns(name, property, &self.properties));
            if let Aim::Optimum(names) = &mut options.aim {
                names.retain(|name| inputs::concerns(name, property, &self.properties));
            }
        }
        options
    }

    fn give_up(&self, limit: Limit) -> Result<Status> {
        for (index, Property { name, formula, .. }) in self.properties.iter().cloned().enumerate() {
            let mut outcome = Outcome::new(Verdict::Unknown, Valuation::default());
            outcome.reason = Some(format!("{limit} while reading the model"));
            self.tell(
                &Story { name, formula, subject: None, outcome, certificate: None, with_stats: false },
                index,
            )?;
        }
        Ok(Status::Unknown)
    }

    fn tell(&self, story: &Story<'_>, index: usize) -> Result<Status> {
        story.outcome.warnings.iter().for_each(warn);
        if self.question.json {
            let line = explain::json::line(story).map_err(|error| Error::Internal(error.to_string()))?;
            console::print(&(line + "\n"))?;
        } else {
            console::print(&format!(
                "{}{}",
                if index == 0 { "" } else { "\n" },
                explain::terminal::render(story, &explain::exhibits(story), console::width())
            ))?;
        }
        Ok(story.outcome.verdict.into())
    }

    fn certificate_path(&self, property: &Property, index: usize, count: usize) -> Result<Option<PathBuf>> {
        let Some(given) = &self.search.certify else { return Ok(None) };
        let mut path = given.clone().unwrap_or_else(|| if count == 1 { "cert.json" } else { "certs" }.into());
        if count > 1 || path.is_dir() {
            std::fs::create_dir_all(&path)
                .map_err(|error| cannot_write(format!("the folder {}", path.display()), &error))?;
            let is_plain = |character: char| character.is_alphanumeric() || character == '_';
            let words = property.name.iter().flat_map(|name| name.split(|character| !is_plain(character)));
            let name: String = words
                .filter(|word| !word.is_empty())
                .flat_map(|word| "-".chars().chain(word.chars()))
                .take(50)
                .collect();
            path.push(format!("{}{name}.json", index + 1));
        }
        self.check_not_an_input(&path)?;
        Ok(Some(path))
    }

    fn check_not_an_input(&self, output: &Path) -> Result<()> {
        let real = |path: &Path| std::fs::canonicalize(path).ok().filter(|path| path.is_file());
        if real(output)
            .is_some_and(|output| self.inputs.iter().any(|input| real(input).as_ref() == Some(&output)))
        {
            return Err(Error::input(format!("{} is an input, and would be overwritten", output.display())));
        }
        Ok(())
    }
}

fn save((certificate, path): (Certificate, PathBuf)) -> Result<PathBuf> {
    certificate.save(&path).map_err(|error| cannot_write(path.display(), &error))?;
    Ok(path)
}

/// The properties in a model's file, each with whether it speaks of finite paths.
fn carried_properties(model: &Model) -> Result<Vec<(Property, bool)>> {
    let mut properties = Vec::new();
    for (carried, paths) in model.carried() {
        match carried.formula {
            Ok(text) => {
                let mut property = parse_property(&carried.name, &text)?;
                property.name = Some(carried.name);
                properties.push((property, paths == Paths::Prefixes));
            }
            Err(reason) => warn(format!("skipped {}: {reason}", carried.name)),
        }
    }
    Ok(properties)
}
