//! Seeded random comparisons, for tests.

use quickcheck::Gen;

use super::{Comparator, Expr, Function, Name, Operator, Predicate, literal};

const CONSTANTS: [&str; 8] = ["0", "1", "2", "3", "5", "1.5", "0x7", "TRUE"];

const FUNCTIONS: [Function; 14] = {
    use Function::*;
    [Abs, Min, Max, BitAnd, BitOr, BitXor, CountOnes, Bit, Previous, Previous, Previous, Next, Next, Next]
};

/// A comparison over `names` at one position, with at most `depth` operators above a leaf.
pub fn predicate(random: &mut Gen, names: &[&str], depth: usize) -> Predicate {
    with_functions(random, names, &FUNCTIONS[..8], depth)
}

/// The same, with `prev` and `next`.
pub fn timed_predicate(random: &mut Gen, names: &[&str], depth: usize) -> Predicate {
    with_functions(random, names, &FUNCTIONS, depth)
}

fn with_functions(random: &mut Gen, names: &[&str], functions: &[Function], depth: usize) -> Predicate {
    use Comparator::*;
    let comparator = pick(random, &[Less, AtMost, Equal, Unequal, AtLeast, Greater]);
    Predicate {
        left: expression(random, names, functions, depth),
        comparator,
        right: expression(random, names, functions, depth),
    }
}

fn expression(random: &mut Gen, names: &[&str], functions: &[Function], depth: usize) -> Expr {
    use Operator::*;
    let name = Name { text: pick(random, names).into(), is_quoted: false };
    let (operator, constant) =
        (pick(random, &[Add, Subtract, Multiply, Divide, Remainder]), pick(random, &CONSTANTS));
    let shape =
        pick(random, if depth == 0 { &[0, 1, 1] } else { &[0, 1, 1, 2, 3, 4, 4, 4, 4, 4, 5, 5, 5, 5] });
    match shape {
        0 => Expr::Literal(literal(constant).unwrap(), constant.into()),
        1 => Expr::Name(name),
        2 => Expr::Slice { name, high: pick(random, &[1, 4]), low: pick(random, &[0, 1]) },
        3 => Expr::Negate(expression(random, names, functions, depth - 1).into()),
        5 => {
            let function = pick(random, functions);
            let count = pick(random, &Vec::from_iter(function.arity()));
            let mut arguments =
                Vec::from_iter((0..count).map(|_| expression(random, names, functions, depth - 1)));
            if function == Function::Bit {
                // The reader leaves it to a model to say what `a[b]` is, but not `a[b + 0]`.
                let zero = Expr::Literal(literal("0").unwrap(), "0".into());
                arguments =
                    vec![Expr::Name(name), Expr::Binary(Add, arguments.remove(1).into(), zero.into())];
            }
            Expr::Call(function, arguments)
        }
        _ => Expr::Binary(
            operator,
            expression(random, names, functions, depth - 1).into(),
            expression(random, names, functions, depth - 1).into(),
        ),
    }
}

fn pick<T: Copy>(random: &mut Gen, choices: &[T]) -> T {
    *random.choose(choices).unwrap()
}
