//! How far a comparison looks from its own position, through `prev` and `next`.

use super::{Expr, Function, Predicate};
use crate::trusted::base::deeper;

/// A comparison reads no position that is further away than this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reach {
    pub back: usize,
    pub ahead: usize,
}

impl Reach {
    /// The number of positions, with the comparison's own.
    pub fn width(self) -> usize {
        self.back + 1 + self.ahead
    }

    fn join(self, other: Reach) -> Reach {
        Reach { back: self.back.max(other.back), ahead: self.ahead.max(other.ahead) }
    }
}

impl Expr {
    /// The name, if the expression is its value at this position or at another.
    pub fn variable(&self) -> Option<&str> {
        let mut inner = self;
        while let Expr::Call(Function::Previous | Function::Next, arguments) = inner
            && let [only] = &arguments[..]
        {
            inner = only;
        }
        inner.as_name()
    }

    pub fn is_timed(&self) -> bool {
        self.parts().any(|part| matches!(part, Expr::Call(Function::Previous | Function::Next, _)))
    }

    /// `prev` does not move at position 0, so it is not set against a `next` inside it.
    fn reach(&self) -> Reach {
        let inner =
            self.operands().map(|operand| deeper(|| operand.reach())).fold(Reach::default(), Reach::join);
        match self {
            Expr::Call(Function::Previous, _) => Reach { back: inner.back + 1, ..inner },
            Expr::Call(Function::Next, _) => Reach { ahead: inner.ahead + 1, ..inner },
            _ => inner,
        }
    }

    fn furthest(&self, position: usize) -> usize {
        deeper(|| match self {
            Expr::Call(Function::Previous, arguments) => {
                let (argument, position) = previous(arguments, position);
                argument.furthest(position)
            }
            Expr::Call(Function::Next, arguments) => arguments[0].furthest(position + 1),
            _ => self.operands().map(|operand| operand.furthest(position)).max().unwrap_or(position),
        })
    }

    fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (fixed, arguments): (_, &[Expr]) = match self {
            Expr::Negate(operand) => ([Some(&**operand), None], &[]),
            Expr::Binary(_, left, right) => ([Some(&**left), Some(&**right)], &[]),
            Expr::Call(_, arguments) => ([None, None], arguments),
            Expr::Literal(..) | Expr::Name(_) | Expr::Slice { .. } => ([None, None], &[]),
        };
        fixed.into_iter().flatten().chain(arguments)
    }
}

/// The argument whose value `prev` has at `position`, and the position at which that is read.
pub(super) fn previous(arguments: &[Expr], position: usize) -> (&Expr, usize) {
    match position.checked_sub(1) {
        Some(before) => (&arguments[0], before),
        None => (&arguments[arguments.len() - 1], 0),
    }
}

impl Predicate {
    /// Whether its truth may depend on other positions than its own.
    pub fn is_timed(&self) -> bool {
        self.left.is_timed() || self.right.is_timed()
    }

    pub fn reach(&self) -> Reach {
        self.left.reach().join(self.right.reach())
    }

    /// The last position that is read for its truth at `position`.
    pub fn furthest(&self, position: usize) -> usize {
        self.left.furthest(position).max(self.right.furthest(position))
    }
}
