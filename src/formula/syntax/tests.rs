use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::*;
use crate::formula::random::Options;

#[derive(Clone, Debug)]
struct AnyFormula(Formula);

impl Arbitrary for AnyFormula {
    fn arbitrary(random: &mut Gen) -> Self {
        let options = Options { props: 5, params: 3, depth: 5, mixed_kinds: true, ..Options::default() };
        AnyFormula(options.generate(random))
    }
}

fn seeded() -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).tests(2000)
}

fn parse(source: &str) -> Formula {
    parse_property("test", source).unwrap_or_else(|error| panic!("{error}")).formula
}

#[test]
fn printed_formulas_read_back() {
    fn reads_back(AnyFormula(formula): AnyFormula) -> bool {
        parse(&formula.to_string()).is_identical(&formula)
    }
    seeded().quickcheck(reads_back as fn(_) -> _);
}
