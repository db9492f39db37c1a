//! One search: a system, a core formula, and the forms of the two that engines work on.
//!
//! Each form is built by the first engine that needs it. The explicit engine reads the tableau, in
//! which a bound of `n` has `n` links; the others read the product circuit, in which it is a counter.
//! So one of them can answer while the other's form is still growing.

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::simplify::Simplified;
use crate::monitor;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::certificate::{Argument, Monitors};
use crate::trusted::formula::{Formula, Value};
use crate::trusted::lower::{Colour, Core};
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::{Space, System};
use crate::trusted::verify::obligations::{Product, Tableau};

/// An engine that builds a form works for those that wait for it too, and so asks for more of the cores.
const SHARE_WHILE_BUILDING: u32 = 400;

/// What kind of lasso is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Plain,
    /// Between any two changes of the pumped colour it has a cycle.
    Pumpable,
    /// And each such cycle changes the chosen colour, so that pumping keeps those blocks bounded.
    UniformlyPumpable,
}

pub struct Problem {
    pub system: System,
    /// The system's states, kept from one search to the next.
    pub space: Arc<Mutex<Space>>,
    pub wanted: Wanted,
    /// The values that the formula was lowered at, if the system is that of the question.
    pub valuation: Option<Vec<Value>>,
    /// The longest lasso that `bmc` may try.
    pub bound: Option<u32>,
    /// The length up to which `bmc` has found nothing.
    pub depth: AtomicU32,
    /// What the explicit engine had listed when it came to an end.
    pub listed: OnceLock<Listed>,
    core: Core,
    translator: Arc<Translator>,
    translation: Lazy<Translation>,
    product: Lazy<(Arc<Monitors>, Product)>,
    simplified: Lazy<Simplified>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Listed {
    pub automaton_states: usize,
    pub product_states: usize,
}

pub struct Translation {
    pub monitors: Arc<Monitors>,
    pub tableau: Tableau,
}

impl Problem {
    /// The search for a plain lasso. `space` has the states of `system` that are listed so far.
    pub fn new(space: Arc<Mutex<Space>>, system: System, core: Core, translator: Arc<Translator>) -> Problem {
        Problem {
            system,
            space,
            wanted: Wanted::Plain,
            valuation: None,
            bound: None,
            depth: AtomicU32::new(0),
            listed: OnceLock::new(),
            core,
            translator,
            translation: Lazy::default(),
            product: Lazy::default(),
            simplified: Lazy::default(),
        }
    }

    /// The same in a system that no other search has met.
    pub fn in_new_system(system: System, core: Core, translator: Arc<Translator>) -> Problem {
        Problem::new(Arc::new(Mutex::new(Space::new(system.clone()))), system, core, translator)
    }

    /// The number of the formula's own propositions.
    pub fn props(&self) -> usize {
        self.core.props - 2
    }

    pub fn colour(&self, colour: Colour) -> usize {
        colour.prop(self.props())
    }

    pub fn translation(&self, budget: &Budget) -> Result<&Translation, Limit> {
        self.translation.get(budget, || {
            let monitors = self.translator.monitors(&self.translator.plain, &self.core, budget)?;
            Ok(Translation { tableau: Tableau::new(&self.core, &monitors, budget)?, monitors })
        })
    }

    /// The product as a circuit.
    pub fn product(&self, budget: &Budget) -> Result<&Product, Limit> {
        let build = || {
            let core = self.core.with_counters(budget)?;
            let translator = &self.translator;
            let last = if core.root == self.core.root { &translator.plain } else { &translator.counted };
            let monitors = translator.monitors(last, &core, budget)?;
            let product = Product::with_testers(&self.system, &core, &monitors, false, budget)?;
            budget.note(|| format!("built the product: {}", sizes(&product.circuit)));
            Ok((monitors, product))
        };
        Ok(&self.product.get(budget, build)?.1)
    }

    /// The product as the SAT engines search it.
    pub fn simplified(&self, budget: &Budget) -> Result<&Simplified, Limit> {
        let product = self.product(budget)?;
        let system = (product.system_latches, product.system_inputs);
        // A lasso that is to be pumped has to be searched for as a lasso.
        let may_stutter = self.wanted == Wanted::Plain;
        self.simplified.get(budget, || {
            let simplified = Simplified::new(&product.circuit, system, may_stutter, &[], budget)?;
            budget.note(|| format!("simplified it: {}", sizes(&simplified.circuit)));
            Ok(simplified)
        })
    }

    /// The product that takes long delays for deadlines. Its lassos need not be witnesses.
    pub fn relaxed_product(&self, budget: &Budget) -> Result<Product, Limit> {
        let core = self.core.with_counters(budget)?;
        let monitors = self.translator.monitors(&self.translator.counted, &core, budget)?;
        Product::with_testers(&self.system, &core, &monitors, true, budget)
    }

    /// The monitors that an argument of one of the engines rests on.
    pub fn monitors_for(&self, argument: &Argument) -> Option<&Monitors> {
        match argument {
            Argument::Induction(_) => self.product.value.get().map(|(monitors, _)| &**monitors),
            _ => self.translation.value.get().map(|translation| &*translation.monitors),
        }
    }

    /// The monitors and the number of gates of the first form that has been built.
    pub fn built(&self) -> Option<(&Monitors, usize)> {
        let tableau = self.translation.value.get().map(|it| (&*it.monitors, it.tableau.aig.size()));
        tableau
            .or_else(|| self.product.value.get().map(|(monitors, it)| (&**monitors, it.circuit.aig.size())))
    }
}

fn sizes(circuit: &Circuit) -> String {
    format!(
        "{} inputs, {} latches, {} nodes",
        circuit.inputs.len(),
        circuit.latches.len(),
        circuit.aig.size()
    )
}

/// Builds the monitors of one formula at one valuation after another. Most of the last translation
/// can be used again.
pub struct Translator {
    formula: Formula,
    plain: LastTranslation,
    counted: LastTranslation,
    time: Mutex<Duration>,
}

type LastTranslation = Mutex<Option<(Core, Arc<Monitors>)>>;

impl Translator {
    pub fn new(formula: Formula) -> Translator {
        Translator { formula, plain: Mutex::default(), counted: Mutex::default(), time: Mutex::default() }
    }

    /// The time spent since the last call.
    pub fn take_time(&self) -> Duration {
        std::mem::take(&mut self.time.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn monitors(&self, last: &LastTranslation, core: &Core, budget: &Budget) -> Result<Arc<Monitors>, Limit> {
        let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
        let start = Instant::now();
        let earlier = last.as_ref().map(|(core, monitors)| (core, &**monitors));
        let monitors = Arc::new(monitor::monitors_reusing(earlier, &self.formula, core, budget)?);
        *last = (!monitors.0.is_empty()).then(|| (core.clone(), monitors.clone()));
        *self.time.lock().unwrap_or_else(PoisonError::into_inner) += start.elapsed();
        Ok(monitors)
    }
}

/// A value that is built once. If one engine's budget ends meanwhile, the next may try again.
struct Lazy<T> {
    value: OnceLock<T>,
    building: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Lazy { value: OnceLock::new(), building: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    fn get(&self, budget: &Budget, build: impl FnOnce() -> Result<T, Limit>) -> Result<&T, Limit> {
        let _alone = self.value.get().is_none().then(|| budget.while_blocked(|| self.building.lock()));
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        budget.report_prospects(SHARE_WHILE_BUILDING);
        let value = build();
        budget.report_prospects(100);
        value.map(|value| self.value.get_or_init(|| value))
    }
}
