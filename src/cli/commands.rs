//! The commands of `phs-sat`, each as a few calls of the library.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use super::arguments::{Arguments, Checking, Command, Question, Search};
use super::console::{self, Result, Status};
use super::design::Design;
use super::inputs::{self, Limits};
use super::outputs::Outputs;
use super::questions::answer_all;
use super::subjects::Recording;
use super::{hints, progress};
use crate::{Error, Form, Model, Options, Properties, Query};

pub fn run(words: &[OsString]) -> Result<Status> {
    let matches = match Arguments::command().try_get_matches_from(words) {
        Ok(matches) => matches,
        Err(error) => return Ok(hints::refuse(error, words)),
    };
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
    match &arguments.command {
        Command::Check { model, checking, question, search } => {
            check(model, checking, (question, search), matches, words)
        }
        Command::Sat { question, search } => without_model(question, search, matches, sat),
        Command::Review { question, search } => {
            without_model(question, search, matches, |it| Ok(vec![it.review()?]))
        }
        Command::Implies { question, search } => {
            without_model(question, search, matches, |it| Ok(vec![it.implies()?]))
        }
        Command::Equiv { question, search } => {
            without_model(question, search, matches, |it| Ok(vec![it.equiv()?]))
        }
        Command::Eval { trace, question } => eval(trace, question, matches),
        Command::Translate { to, formulas, values, limits } => {
            let options = Options {
                set: values.set.clone(),
                dialect: formulas.dialect,
                step: formulas.step.clone(),
                ..limits.options()
            };
            translate(*to, &Properties::read(&formulas.read([], matches)?, &options)?)
        }
        Command::Stats { model, json, limits } => stats(model, *json, *limits),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "phs-sat", &mut script);
            console::print(&String::from_utf8_lossy(&script)).map(|()| Status::Positive)
        }
    }
}

/// Reads the formulas and vets the paths to write, so that a mistake in them shows before the `files` are read.
fn prepare<'a>(
    (question, search): (&'a Question, &'a Search),
    options: &Options,
    files: &'a [PathBuf],
    matches: &ArgMatches,
) -> Result<(Properties, Outputs<'a>)> {
    let properties = Properties::read(&question.formulas.read(files, matches)?, options)?;
    Ok((properties, Outputs::new(question, search, files)?))
}

fn check(
    design: &Design,
    checking: &Checking,
    (question, search): (&Question, &Search),
    matches: &ArgMatches,
    words: &[OsString],
) -> Result<Status> {
    let options = checking.added_to(question.options(search));
    let (properties, mut outputs) = prepare((question, search), &options, &design.paths, matches)?;
    let line = progress::Line::show("reading the model".into());
    let read =
        properties.check_files_with_progress(&design.paths, &design.verilog(), &|it| line.set_activity(it));
    line.wipe();
    let queries = match read {
        Ok(queries) => queries,
        Err(error) => return Ok(hints::refuse_models(error, &design.paths, words)),
    };
    if let Some(model) = queries[0].model() {
        outputs.add_those_of_circuits(checking, model)?;
    }
    answer_all(&queries, &outputs, question.json)
}

fn without_model(
    question: &Question,
    search: &Search,
    matches: &ArgMatches,
    queries: fn(&Properties) -> Result<Vec<Query>>,
) -> Result<Status> {
    let (properties, outputs) = prepare((question, search), &question.options(search), &[], matches)?;
    answer_all(&queries(&properties)?, &outputs, question.json)
}

fn sat(properties: &Properties) -> Result<Vec<Query>> {
    if properties.names().len() > 1 {
        console::note("each property is asked by itself; `phs-sat review` asks whether they fit together");
    }
    properties.sat()
}

fn eval(trace: &Recording, question: &Question, matches: &ArgMatches) -> Result<Status> {
    let search = &Search::default();
    let options = trace.added_to(question.options(search));
    let (properties, outputs) = prepare((question, search), &options, trace.file.as_slice(), matches)?;
    let line = progress::Line::show("reading the log".into());
    let queries = properties.eval_with_progress(trace.recorded(), &|share| line.set_share(share));
    line.wipe();
    answer_all(&queries?, &outputs, question.json)
}

fn translate(form: Form, properties: &Properties) -> Result<Status> {
    let mut texts = properties.translate(form)?;
    inputs::warn_of(properties.warnings());
    for name in properties.names() {
        let Some(text) = progress::during("translating".into(), || texts.next()).transpose()? else { break };
        if let Some(name) = name.filter(|_| !matches!(form, Form::Hoa | Form::Dot)) {
            console::print_line(format!("# {name}"))?;
        }
        console::print_line(text.trim_end())?;
    }
    Ok(Status::Positive)
}

fn stats(design: &Design, json: bool, limits: Limits) -> Result<Status> {
    let mut options = limits.options();
    let start = Instant::now();
    let read = || Model::load_within(&design.paths, &design.verilog(), &options);
    let model = progress::during("reading the model".into(), read)?;
    model.warnings().iter().for_each(console::warn);
    options.timeout = options.timeout.map(|time| time.saturating_sub(start.elapsed()));
    let statistics = progress::during("counting states".into(), || model.statistics(&options))?;
    if json {
        console::print_line(
            serde_json::to_string(&statistics).map_err(|error| Error::Internal(error.to_string()))?,
        )?;
    } else {
        console::print_line(&statistics)?;
    }
    Ok(if statistics.states.is_some() { Status::Positive } else { Status::Unknown })
}
