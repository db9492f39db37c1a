//! Formulas as read from texts and files, and the queries that can be made of them.
//!
//! The options are fixed when the formulas are read. So no query can be asked under other assumptions,
//! or in another dialect, than those that went into its formula.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::log::read::{self, Columns, Recording, Selection};
use crate::log::{End, Log};
use crate::solve::{
    Aim, Carried, Inspected, Joint, Options, Own, Query, Requirements, Subject, conjoined, undecided_covers,
};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Limit, Result, WarningKind};
use crate::support::wording::Wording;
use crate::trusted::base::input::Input;
use crate::trusted::certificate::{Assumptions, Given};
use crate::trusted::expression::Scalar;
use crate::trusted::formula::{Atom, Formula, Property, Refused, Setting, Step, exactly};
use crate::trusted::model::Model;
use crate::trusted::model::synthesis::is_verilog;
use crate::verilog::{Interest, Loading, Verilog};
use crate::{advice, fret};

/// The properties of some texts or files, with the options under which they are to be asked.
///
/// Each query has the time limit to itself, but the first also pays for reading the inputs. Among
/// several properties, a parameter that the options name need only be in one.
///
/// ```
/// # use phs_sat::{Model, Options, Properties, Verdict};
/// let model = Model::parse("MODULE main VAR on : boolean; ASSIGN next(on) := !on;")?;
/// let properties = Properties::parse("blinks: G F on\nsettles: F G on", &Options::default())?;
/// let queries = properties.check(&model)?;
/// assert_eq!(queries[1].name(), Some("settles"));
/// assert_eq!(queries[1].ask()?.verdict, Verdict::Fails);
/// # Ok::<(), phs_sat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Properties {
    /// Without the assumptions.
    list: Vec<Property>,
    /// For each cover that is to be decided, that it is never met.
    covers: Vec<Property>,
    /// The assertions that cannot be read. Each still gets its query.
    refused: Vec<Refused>,
    assumptions: Assumptions,
    /// The requirements of FRET exports that could not be read, each with the reason.
    unread: Vec<(String, String)>,
    /// What their assertions are clocked by, such as `posedge clk`.
    clock: Option<String>,
    options: Options,
    /// If a bound has a unit and the options no step: the inputs, to be read again with a log's step, and the
    /// error for any other question.
    awaiting_step: Option<(Vec<Input>, Diagnostic)>,
    /// The time that reading them took.
    reading: Duration,
}

/// Where [`Properties::eval`] finds a trace or a log.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Recorded<'a> {
    /// A text in our notation, CSV, JSON lines or VCD.
    Text {
        /// What messages call it.
        name: &'a str,
        /// The text itself.
        text: &'a str,
    },
    /// A file of one of those, of FST or of GHW, perhaps in gzip; or standard input for `-`.
    File(&'a Path),
    /// A table in memory.
    Columns(&'a dyn Columns),
}

impl Properties {
    /// The properties in a text, one to a line.
    pub fn parse(text: &str, options: &Options) -> Result<Properties> {
        Properties::read(&[Input::text("formula", text)], options)
    }

    /// The properties in a file.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Properties> {
        Properties::read(&[Input::file(path)?], options)
    }

    /// Stands for those in the file of whichever model is checked: the specifications of SMV, the bad
    /// states and justice properties of AIGER, or the assertions of Verilog.
    pub fn of_the_model(options: &Options) -> Result<Properties> {
        Properties::read(&[], options)
    }

    /// The properties of several inputs, each of which sees the `let` and `var` lines of those before it.
    /// An input may be an export of FRET. With no input, those [of the model](Self::of_the_model).
    pub fn read(inputs: &[Input], options: &Options) -> Result<Properties> {
        let start = Instant::now();
        let read = |step| {
            let setting = Setting { dialect: options.dialect, step, is_finite: options.end == End::Closed };
            let mut importer = fret::Importer::default();
            let import =
                &mut |origin: &str, text: &str, declared: &mut _| importer.read(origin, text, declared);
            let given = Assumptions::read(
                inputs,
                &options.assume,
                &options.resets(),
                setting,
                advice::on_syntax,
                import,
            );
            given.map(|given| (given, importer))
        };
        let mut awaiting_step = None;
        let (given, importer) = match read(Step::read(options.step.as_deref())?) {
            // If the want of a step was not the mistake, the second reading finds the real one.
            Err(Error::Input(error)) if options.step.is_none() => {
                awaiting_step = Some((inputs.to_vec(), error));
                read(Step::Awaited)?
            }
            other => other?,
        };
        let Given { properties: mut list, mut covers, mut refused, assumptions } = given;
        if !options.cover {
            let unread = refused.extract_if(.., |it| it.is_cover).map(|it| it.name.unwrap_or(it.text));
            let read = covers.drain(..).map(|it| it.name.unwrap_or_else(|| it.text.replacen('!', "", 1)));
            match undecided_covers(&read.chain(unread).collect_vec()) {
                Some(error) if list.is_empty() => return Err(error.into()),
                warning => list.iter_mut().for_each(|property| property.warnings.extend(warning.clone())),
            }
        }
        let clocks = list.iter().chain(&covers).filter_map(|property| property.clock.as_deref());
        let clocks = clocks.chain(assumptions.clocks());
        let clock = clocks.unique().at_most_one().map_err(|mut clocks| {
            let error =
                Diagnostic::new(format!("the assertions have two clocks or more: `{}`", clocks.join("`, `")));
            error.help("one position is one tick, so give each clock's assertions by themselves")
        })?;
        let clock = clock.map(str::to_owned);
        importer.check_names(&assumptions.imply(&Formula::constant(true)))?;
        list.iter().try_for_each(|property| importer.check_names(&property.formula))?;
        let unread = Vec::from_iter(importer.unread);
        Ok(Properties {
            list,
            covers,
            refused,
            assumptions,
            unread,
            clock,
            options: options.clone(),
            awaiting_step,
            reading: start.elapsed(),
        })
    }

    /// The name of each, if it has one.
    pub fn names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.list.iter().map(|property| property.name.as_deref())
    }

    /// What is legal in them, but may not be what was meant.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.list.iter().flat_map(|property| &property.warnings)
    }

    /// Refuses any but a single property, and points at the second.
    pub fn single(self) -> Result<Properties> {
        self.exactly::<1>()
    }

    pub(super) fn exactly<const N: usize>(self) -> Result<Properties> {
        self.all_read()?;
        exactly::<N>([&self.list[..], &self.covers].concat())?;
        Ok(self)
    }

    /// For a question about them all together.
    pub(super) fn all_read(&self) -> Result<()> {
        self.refused.first().map_or(Ok(()), |first| Err(first.error.clone()))
    }

    /// For each property: does every fair trace of `model` satisfy it, under one valuation?
    pub fn check(&self, model: &Model) -> Result<Vec<Query>> {
        self.check_loaded(|_| Ok(model.clone()))
    }

    /// The same for a model that is yet to be [loaded](Model::load_within). If a limit ends that, the verdicts are `unknown`.
    pub fn check_files(&self, paths: &[impl AsRef<Path>], verilog: &Verilog) -> Result<Vec<Query>> {
        self.check_files_with_progress(paths, verilog, &|_| {})
    }

    /// The same, and `progress` is told in a few words what is going on, whenever that changes.
    pub fn check_files_with_progress(
        &self,
        paths: &[impl AsRef<Path>],
        verilog: &Verilog,
        progress: &dyn Fn(&str),
    ) -> Result<Vec<Query>> {
        // The design's own assertions have no parameters but the design's.
        let is_design = paths.iter().any(|path| is_verilog(path.as_ref(), &[]));
        let verilog = &match &self.options.aim {
            Aim::Optimum(names) if self.list.is_empty() && self.covers.is_empty() && is_design => {
                let premises = self.assumptions.imply(&Formula::constant(true));
                verilog.leaving_open(names.iter().filter(|&name| !premises.params.contains(name)))
            }
            _ => verilog.clone(),
        };
        self.check_loaded(|budget| {
            super::model::load(paths, verilog, &Loading { interest: self.interest(), budget, progress })
        })
    }

    /// The names that the properties, the assumptions and the timelines speak of.
    fn interest(&self) -> Interest {
        let premises = self.assumptions.imply(&Formula::constant(true));
        let formulas = self.list.iter().chain(&self.covers).map(|it| &it.formula).chain([&premises]);
        let names = formulas.flat_map(|formula| &formula.props).flat_map(|atom| atom.names());
        let names = names.map(str::to_owned).chain(self.options.show.clone()).unique().collect();
        Interest::Asked { names, assertions: self.are_the_models(), covers: self.options.cover }
    }

    /// Whether nothing is asked, so that the model's own properties are.
    fn are_the_models(&self) -> bool {
        self.list.iter().all(|it| it.is_assumption) && self.covers.is_empty()
    }

    fn check_loaded(&self, load: impl FnOnce(&Budget) -> Result<Model>) -> Result<Vec<Query>> {
        self.require_step()?;
        let start = Instant::now();
        let budget = self.budget();
        let (list, assumptions) = self.assumptions.with_stated(&self.list);
        let model = load(&budget).and_then(|model| self.check_assertions(&model, &budget).map(|()| model));
        let assumptions = assumptions.with_stated(model.as_ref().map_or(&[], Model::statements)).1;
        let mut properties = given(list.into_iter().map(|it| assumptions.around(it)).collect());
        let as_cover = Own { is_cover: true, ..Own::default() };
        properties.extend(self.covers.iter().map(|it| (assumptions.around(it.clone()), as_cover.clone())));
        if self.are_the_models() || self.options.cover && model.is_ok() {
            let model = model.as_ref().map_err(Error::clone)?;
            let Carried { properties: own, left_out, skipped } =
                Carried::by(model, &self.options, &assumptions, &budget)?;
            let is_asked = |(_, own): &(Property, Own)| own.is_cover || self.are_the_models();
            properties.extend(own.into_iter().chain(left_out).filter(is_asked));
            if properties.is_empty() {
                return Err(Error::no_formula(Some((&model.name, &skipped))));
            }
        }
        if self.options.cover && model.is_ok() && self.refused.iter().all(|it| !it.is_cover) {
            warn_if_no_cover(&mut properties);
        }
        let subject = model.map(|model| Subject::Model(Inspected::new(&model)));
        Ok(self.queries(properties, or_unread(subject, "model")?, start))
    }

    /// Refuses an assertion whose clock is not the design's, or whose parameter may be meant as a name of the design.
    fn check_assertions(&self, model: &Model, budget: &Budget) -> Result<()> {
        let Some(circuit) = model.as_aiger().filter(|circuit| circuit.top.is_some()) else { return Ok(()) };
        let is_multiclock = model.synthesis.as_ref().is_some_and(|synthesis| synthesis.multiclock);
        let own = circuit.clock.as_ref().map(|clock| format!("posedge {clock}"));
        if let Some(stated) =
            self.clock.as_ref().filter(|&it| is_multiclock || own.as_ref().is_some_and(|own| own != it))
        {
            let step = own.map_or("a tick of a global clock".into(), |own| format!("`{own}`"));
            return Err(Error::input(format!(
                "the assertion is clocked by `{stated}`, but a step of the design is {step}"
            )));
        }
        let optimised = if let Aim::Optimum(names) = &self.options.aim { &names[..] } else { &[] };
        let is_meant =
            |name: &String| optimised.contains(name) || self.options.set.iter().any(|(set, _)| set == name);
        let is_known = |name: &&String| {
            model.design(&[Atom::assignment(name, &Scalar::of_truth(false))], budget).is_ok()
        };
        let assertions = self.list.iter().map(|it| &it.formula).filter(|it| it.is_assertion(it.root()));
        let Some(name) = assertions.flat_map(|it| &it.params).filter(|name| !is_meant(name)).find(is_known)
        else {
            return Ok(());
        };
        let help = Wording::new(|audience| {
            format!("give it a value with {}, or use another name for a parameter", audience.set(name))
        });
        Err(Diagnostic::new(format!("`{name}` ends a range of an assertion, and is a name of the design"))
            .help(help)
            .into())
    }

    /// For each property by itself: do some trace and some valuation satisfy it?
    pub fn sat(&self) -> Result<Vec<Query>> {
        Ok(self.queries(given(self.without_model()?.to_vec()), Subject::Sat, Instant::now()))
    }

    /// For each property: does the trace or the log satisfy it? Of a log, only what they name is kept.
    pub fn eval(&self, recorded: Recorded<'_>) -> Result<Vec<Query>> {
        self.eval_with_progress(recorded, &|_| {})
    }

    /// The same, and `progress` is told now and then which share of a file has been read.
    pub fn eval_with_progress(&self, recorded: Recorded<'_>, progress: &dyn Fn(f64)) -> Result<Vec<Query>> {
        let list = self.unassumed()?;
        let start = Instant::now();
        let budget = self.budget();
        let formulas = list.iter().map(|property| &property.formula);
        let mut selection = Selection::new(formulas, self.options.by.as_deref(), &budget);
        selection.time = self.options.time.as_deref();
        selection.step = Step::read(self.options.step.as_deref())?.known();
        selection.holds = self.options.hold;
        selection.clock = self.options.clock.as_deref();
        selection.stated_clock = self.clock.as_deref();
        selection.skip = self.options.skip;
        selection.progress = progress;
        let recording = match recorded {
            Recorded::Text { name, text } => read::text(name, text, false, &selection),
            Recorded::File(path) => read::file(path, &selection),
            Recorded::Columns(columns) => read::columns("the table", columns, &selection),
        };
        let subject = recording.map(|recording| match recording {
            Recording::Lasso(trace) => Subject::Lasso(trace),
            Recording::Log(log) => Subject::Log(log),
        });
        let subject = or_unread(subject, "trace")?;
        let stepped = match &subject {
            Subject::Log(log) if self.options.step.is_none() && log.step.is_some() => {
                Some(self.with_step_of(log)?)
            }
            Subject::Unread(_) => None,
            _ => self.require_step().map(|()| None)?,
        };
        let properties = stepped.as_ref().unwrap_or(self);
        Ok(properties.queries(given(properties.list.clone()), subject, start))
    }

    fn with_step_of(&self, log: &Log) -> Result<Properties> {
        let options = Options { step: log.step.as_ref().map(ToString::to_string), ..self.options.clone() };
        match &self.awaiting_step {
            Some((inputs, _)) => Properties::read(inputs, &options),
            None => Ok(Properties { options, ..self.clone() }),
        }
    }

    /// Do the properties fit together as requirements? The outcome's `review` has the findings.
    pub fn review(&self) -> Result<Query> {
        self.all_read()?;
        let list = self.without_model()?;
        Ok(self.query(
            conjoined(list),
            Subject::Review(Requirements { list: list.to_vec(), unread: self.unread.clone() }),
        ))
    }

    /// Of two properties: does every trace that satisfies the first satisfy the second?
    pub fn implies(&self) -> Result<Query> {
        self.compare(Subject::Implies)
    }

    /// Of two properties: do they have the same traces?
    pub fn equiv(&self) -> Result<Query> {
        self.compare(Subject::Equiv)
    }

    fn compare(&self, with: fn(Property) -> Subject) -> Result<Query> {
        self.all_read()?;
        let [first, second] = &self.list[..] else {
            let error = Diagnostic::new(format!("expected two formulas, found {}", self.list.len()));
            let flags = "give them as `-f FIRST -f SECOND`, or in files with `-F`";
            let help =
                Wording::new(|audience| audience.either("give one in each of two texts", flags).into());
            return Err(error.help(help).into());
        };
        self.without_model()?;
        Ok(self.query(first.clone(), with(second.clone())))
    }

    /// The properties, for a question that has no model to take them from or to assume anything of.
    pub(super) fn without_model(&self) -> Result<&[Property]> {
        self.require_step()?;
        self.unassumed()
    }

    fn require_step(&self) -> Result<()> {
        self.awaiting_step.as_ref().map_or(Ok(()), |(_, error)| Err(error.clone().into()))
    }

    fn unassumed(&self) -> Result<&[Property]> {
        if !self.assumptions.is_empty() {
            return Err(Error::input(
                "only `check` takes assumptions or a reset; write them into the formula",
            ));
        }
        if !self.covers.is_empty() {
            return Err(Error::input("only `check` decides covers"));
        }
        if self.list.is_empty() { Err(Error::no_formula(None)) } else { Ok(&self.list) }
    }

    fn budget(&self) -> Budget {
        self.options.budget_of(self.options.timeout.map(|time| time.saturating_sub(self.reading)))
    }

    fn query(&self, property: Property, subject: Subject) -> Query {
        Query::new(0, (property, Own::default()), subject.into(), self.options.clone(), self.reading)
    }

    /// The reading of the `subject` began at `start`. The statements that could not be read come last.
    fn queries(
        &self,
        mut properties: Vec<(Property, Own)>,
        mut subject: Subject,
        start: Instant,
    ) -> Vec<Query> {
        if let Subject::Model(inspected) = &mut subject {
            let asked = properties.iter().filter(|(_, own)| own.left_out.is_none());
            inspected.joints = Joint::groups(&inspected.model, asked.map(|(it, own)| (it, own.prefixes)));
        }
        let subject = Arc::new(subject);
        let unread = self.unread.iter().map(|(name, reason)| Refused {
            name: Some(name.clone()),
            text: name.clone(),
            is_cover: false,
            error: Error::input(reason),
        });
        properties.extend(self.refused.iter().cloned().chain(unread).map(|it| left_out(&it)));
        let mut reading = self.reading + start.elapsed();
        let options = self.options_for_each(&properties.iter().map(|(property, _)| property).collect_vec());
        let query =
            |(index, (property, options)): (usize, ((Property, Own), Options))| match &property.1.left_out {
                Some(error) => {
                    let subject = Subject::Unread(Limit::Other(error.to_string())).into();
                    Query::new(index, property, subject, Options::default(), Duration::ZERO)
                }
                None => Query::new(index, property, subject.clone(), options, std::mem::take(&mut reading)),
            };
        properties.into_iter().zip(options).enumerate().map(query).collect()
    }

    /// Each has the named parameters that are its own. One that no property has goes to all, and so gets its error.
    pub(super) fn options_for_each(&self, properties: &[&Property]) -> Vec<Options> {
        let for_one = |property: &&Property| {
            let has = |property: &Property, name: &String| property.formula.params.contains(name);
            let concerns =
                |name: &String| has(property, name) || !properties.iter().any(|other| has(other, name));
            let mut options = self.options.clone();
            options.set.retain(|(name, _)| concerns(name));
            if let Aim::Optimum(names) = &mut options.aim {
                names.retain(concerns);
            }
            options
        };
        properties.iter().map(for_one).collect()
    }
}

/// Properties that the user gave, and no model.
fn given(properties: Vec<Property>) -> Vec<(Property, Own)> {
    properties.into_iter().map(|property| (property, Own::default())).collect()
}

/// An assertion that cannot be read has its text in place of a formula.
fn left_out(Refused { name, text, is_cover, error }: &Refused) -> (Property, Own) {
    let mut property = Property::of(&Formula::of_atom(Atom::proposition(text)));
    property.name.clone_from(name);
    (property, Own { is_cover: *is_cover, left_out: Some(error.clone()), ..Own::default() })
}

/// Whoever asks for covers should know if there are none.
fn warn_if_no_cover(properties: &mut [(Property, Own)]) {
    if properties.iter().all(|(_, own)| !own.is_cover) {
        let warning =
            Diagnostic::new("there is no `cover` statement to decide").of_kind(WarningKind::Skipped);
        properties.iter_mut().for_each(|(property, _)| property.warnings.push(warning.clone()));
    }
}

fn or_unread(subject: Result<Subject>, input: &str) -> Result<Subject> {
    match subject {
        Err(Error::Limit(limit)) => Ok(Subject::Unread(limit.during(format!("while reading the {input}")))),
        other => other,
    }
}
