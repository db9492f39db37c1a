//! Ties a claim to what the user says it is about: a model, and a formula or the model's own property.

use std::path::PathBuf;

use super::claim::{self, unreadable};
use super::refusal::{Refusal, require};
use super::review;
use crate::support::budget::Budget;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::review::{Requirement, ReviewClaim};
use crate::trusted::certificate::{Assumptions, Certificate, Source};
use crate::trusted::formula::{Formula, Property};
use crate::trusted::model::Format;
use crate::trusted::model::circuit::Language;

/// What a claim must be about. What is absent is not compared.
#[derive(Default)]
pub struct Expected {
    /// As a certificate would store it.
    pub model: Option<(Format, String)>,
    /// Or else Verilog files, each with its hash.
    pub sources: Vec<(PathBuf, String)>,
    /// One of these. If there is a model and no formula, one of the model's own properties.
    pub properties: Vec<Property>,
    pub assumptions: Assumptions,
}

impl Expected {
    pub fn has_model(&self) -> bool {
        self.model.is_some() || !self.sources.is_empty()
    }

    /// Refuses a claim about something else. Returns a remark if the tie is looser than it may look.
    pub fn check(&self, certificate: &Certificate, budget: &Budget) -> Result<Option<String>, Refusal> {
        let Some(source) = &certificate.claim.model else { return self.compare(certificate, budget) };
        // An `assume property`, among the formulas or in the design, is an assumption like any other.
        let (properties, mut assumptions) = self.assumptions.with_stated(&self.properties);
        let has_formula = !properties.is_empty() || self.properties.is_empty();
        require!(ClaimMatches, self.has_model() || has_formula, "only assumptions are given");
        if source.format == Format::Aiger && (self.has_model() || !properties.is_empty()) {
            let version = certificate.version().map_err(unreadable)?;
            assumptions = assumptions.with_stated(claim::model(source, version, budget)?.statements()).1;
        }
        let (model, sources) = (self.model.clone(), self.sources.clone());
        Expected { model, sources, properties, assumptions }.compare(certificate, budget)
    }

    fn compare(&self, certificate: &Certificate, budget: &Budget) -> Result<Option<String>, Refusal> {
        let source = certificate.claim.model.as_ref();
        let version = certificate.version().map_err(unreadable)?;
        if let Some((format, text)) = &self.model {
            let same = source.is_some_and(|it| it.format == *format && it.source.lines().eq(text.lines()));
            require!(ClaimMatches, same, "the certificate is about another model");
        }
        if !self.sources.is_empty() {
            let mismatch = match source.and_then(|source| source.synthesis.as_ref()) {
                Some(synthesis) => synthesis.mismatch(&self.sources),
                None => Some("the certificate is not about a design in Verilog".to_owned()),
            };
            require!(ClaimMatches, mismatch.is_none(), "{}", mismatch.unwrap_or_default());
        }
        if let Some(review) = certificate.claim.review.as_ref().filter(|_| !self.properties.is_empty()) {
            self.check_requirements(review, version, budget)?;
        } else if !self.properties.is_empty() {
            let claimed = claim::formula(certificate)?;
            // Version 1 gave a comparison no meaning without a model, and says so.
            let is_claimed = |formula: Formula| {
                let is_plain = version == Version::One && formula.declarations().next().is_none();
                is_same(&formula, &claimed, is_plain || source.is_some() && version < Version::Three)
            };
            require!(
                ClaimMatches,
                self.properties.iter().any(|property| is_claimed(self.assumptions.imply(&property.formula))),
                "the certificate is about another formula, or has other assumptions"
            );
        } else if let Some(source) = source.filter(|_| self.has_model()) {
            return self.check_own_property(certificate, source, budget);
        }
        Ok(None)
    }

    fn check_requirements(
        &self,
        review: &ReviewClaim,
        version: Version,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        require!(ClaimMatches, self.assumptions.is_empty(), "a review has no assumptions and no reset");
        let requirements = self.properties.iter().filter(|property| !property.is_cover);
        let formulas = requirements.clone().map(|property| &property.formula);
        let are_same = formulas.eq(&review::requirements(review, version, budget)?);
        require!(ClaimMatches, are_same, "the review is of other requirements");
        for (index, (property, claimed)) in requirements.zip(&review.requirements).enumerate() {
            let name = Requirement::name_of(index, property);
            require!(ClaimMatches, name == claimed.name, "the review calls {name:?} {:?}", claimed.name);
        }
        Ok(())
    }

    fn check_own_property(
        &self,
        certificate: &Certificate,
        source: &Source,
        budget: &Budget,
    ) -> Result<Option<String>, Refusal> {
        let (can_carry, mut declared) = (!matches!(source.format, Format::Json | Format::Hoa), false);
        let version = certificate.version().map_err(unreadable)?;
        if can_carry {
            let (model, claimed) = (claim::model(source, version, budget)?, claim::formula(certificate)?);
            for (carried, paths) in model.carried() {
                budget.check()?;
                let Ok(own) = carried.formula else { continue };
                // An invariant says less about infinite paths than about finite ones.
                let finite = paths.is_finite() && self.assumptions.is_empty();
                if is_same(&self.assumptions.imply(&own), &claimed, version < Version::Three)
                    && source.paths.is_finite() == finite
                {
                    let what = match carried.language {
                        Language::Cover => "the formula says that no run meets the model's own cover",
                        _ => "this is the model's own property",
                    };
                    return Ok(Some(format!("{what} `{}`", carried.name)));
                }
                declared = model.declares_properties();
            }
        }
        // Under version 1, `--model` alone tied the model only, and stored certificates keep that.
        let must_be_own = declared && version > Version::One;
        require!(
            ClaimMatches,
            !must_be_own && self.assumptions.is_empty(),
            "the claim is about none of the model's own properties; name its formula with `-f`"
        );
        Ok(can_carry.then(|| "the formula is none of the model's own properties; `-f` ties it".to_owned()))
    }
}

/// Before version 3, a model gave a comparison its meaning whether it was quoted or not.
fn is_same(formula: &Formula, claimed: &Formula, ignores_values: bool) -> bool {
    if ignores_values { formula.without_values() == claimed.without_values() } else { formula == claimed }
}
