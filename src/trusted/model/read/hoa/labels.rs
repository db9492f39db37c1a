//! Labels and aliases: Boolean formulas over the numbers of the propositions.
//!
//! A formula is parsed into gates, in which proposition `i` is node `i + 1`, and then expanded into
//! cubes. A large model repeats few labels many times, so each text is parsed once.

use itertools::{Either, Itertools};
use rustc_hash::FxHashMap;

use super::cubes::Expansions;
use super::header::{Header, end_of_item};
use super::scanner::Scanner;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, deeper, intern};
use crate::trusted::model::graph::Label;

/// A label as the file has it: a disjunction of the graph's labels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Guard(u32);

pub struct Labels<'a> {
    props: u32,
    aig: Aig,
    aliases: FxHashMap<&'a str, Lit>,
    expansions: Expansions,
    cubes: Interner<Label>,
    /// The cubes of each guard.
    guards: Interner<Vec<u32>>,
    /// The guards read so far, by their text from `[` to `]`.
    explicit: FxHashMap<&'a str, Guard>,
    /// The guard of the edge at each position, where labels are implicit.
    implicit: Vec<Guard>,
    budget: &'a Budget,
}

impl<'a> Labels<'a> {
    pub fn new(header: &Header<'a>, budget: &'a Budget) -> Result<Self> {
        let mut labels = Labels {
            props: header.props.len() as u32,
            aig: Aig::default(),
            aliases: FxHashMap::default(),
            expansions: Expansions::default(),
            cubes: Interner::default(),
            guards: Interner::default(),
            explicit: FxHashMap::default(),
            implicit: Vec::new(),
            budget,
        };
        for _ in &header.props {
            labels.aig.variable();
        }
        header.aliases.iter().try_for_each(|&alias| labels.define(alias))?;
        Ok(labels)
    }

    /// The numbers that the cubes of a guard have in [`Labels::into_cubes`].
    pub fn cubes_of(&self, guard: Guard) -> &[u32] {
        &self.guards[guard.0 as usize]
    }

    pub fn into_cubes(self) -> Interner<Label> {
        self.cubes
    }

    /// Reads a label in brackets, if one stands here.
    #[inline]
    pub fn read(&mut self, scanner: &mut Scanner<'a>) -> Result<Option<Guard>> {
        if scanner.peek() == Some(b'[') { self.bracketed(scanner).map(Some) } else { Ok(None) }
    }

    /// The label of the edge at `position`: the propositions that hold are the position's binary digits.
    pub fn implicit(&mut self, position: usize) -> Guard {
        for next in self.implicit.len()..=position {
            let holds = Bits::from_number(next as u32).iter().map(|prop| prop as u32).collect();
            let cube = intern(&mut self.cubes, Label { holds, fails: None });
            self.implicit.push(Guard(intern(&mut self.guards, vec![cube])));
        }
        self.implicit[position]
    }

    fn bracketed(&mut self, scanner: &mut Scanner<'a>) -> Result<Guard> {
        let (start, rest) = (*scanner, scanner.rest());
        // If this `]` is inside a comment, the text is no whole label and so is not found.
        if let Some(end) = rest.bytes().position(|byte| byte == b']')
            && let Some(&guard) = self.explicit.get(&rest[..=end])
        {
            scanner.advance(end + 1);
            return Ok(guard);
        }
        scanner.expect("[")?;
        let function = self.disjunction(scanner)?;
        let end = rest.len() - scanner.rest().len();
        scanner.expect("]")?;
        let guard = self.expand(function).map_err(|error| match error {
            Error::Input(size) => start
                .error(format!("expanding this label into disjunctive normal form takes {size}"))
                .help("give the model as a circuit instead, in SMV or AIGER")
                .into(),
            limit => limit,
        })?;
        self.explicit.insert(&rest[..=end], guard);
        Ok(guard)
    }

    fn expand(&mut self, function: Lit) -> Result<Guard> {
        let cubes = self.expansions.cubes(&self.aig, function, self.budget)?;
        let labels = cubes.iter().map(|cube| {
            let (holds, fails) = cube.iter().partition_map(|lit| {
                let prop = lit.node() as u32 - 1;
                if lit.is_negated() { Either::Right(prop) } else { Either::Left(prop) }
            });
            let is_partial = cube.len() < self.props as usize;
            intern(&mut self.cubes, Label { holds, fails: is_partial.then_some(fails) })
        });
        Ok(Guard(intern(&mut self.guards, labels.collect())))
    }

    fn define(&mut self, mut scanner: Scanner<'a>) -> Result<()> {
        let start = scanner;
        let name = scanner.take_word();
        if !name.starts_with('@') {
            return Err(start.expected("an alias such as `@a`"));
        }
        let function = self.disjunction(&mut scanner)?;
        if self.aliases.insert(name, function).is_some() {
            return Err(start.error(format!("the alias `{name}` is defined twice")).into());
        }
        end_of_item(&scanner)
    }

    fn disjunction(&mut self, scanner: &mut Scanner<'a>) -> Result<Lit> {
        let (mut sum, mut product) = (Lit::FALSE, Lit::TRUE);
        loop {
            let operand = deeper(|| self.operand(scanner))?;
            product = self.aig.and(product, operand);
            if !scanner.eat("&") {
                (sum, product) = (self.aig.or(sum, product), Lit::TRUE);
                if !scanner.eat("|") {
                    return Ok(sum);
                }
            }
        }
    }

    fn operand(&mut self, scanner: &mut Scanner<'a>) -> Result<Lit> {
        self.budget.check()?;
        let mut is_negated = false;
        while scanner.eat("!") {
            is_negated = !is_negated;
        }
        let start = *scanner;
        let operand = if scanner.eat("(") {
            let inner = self.disjunction(scanner)?;
            scanner.expect(")")?;
            inner
        } else if scanner.at_number() {
            Lit::of(scanner.index("a proposition", self.props, "AP:")? as usize + 1)
        } else {
            match scanner.take_word() {
                "t" => Lit::TRUE,
                "f" => Lit::FALSE,
                alias if alias.starts_with('@') => *self.aliases.get(alias).ok_or_else(|| {
                    let error = start.error(format!("the alias `{alias}` is not defined"));
                    error.help("an `Alias:` item must define it before it is used")
                })?,
                _ => return Err(start.expected("a proposition's number, an alias, `t` or `f`")),
            }
        };
        Ok(operand.negate_if(is_negated))
    }
}
