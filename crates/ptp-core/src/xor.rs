//! Linear equations over GF(2), and their clauses.

use crate::cancel::cancel_sorted;
use crate::{Lit, Var};

/// The most variables in a tile: 8 clauses, as many for each variable summed as tiles of 3 need.
const TILE: usize = 4;

/// The equation "the XOR of these variables is `parity`". Its variables are sorted and distinct.
///
/// ```
/// use ptp_core::{Lit, Xor};
///
/// let xor = Xor::from_lits([1, -2, 3, 3].map(Lit::from_dimacs));
/// assert_eq!((xor.vars().len(), xor.parity()), (2, false));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Xor {
    vars: Vec<Var>,
    parity: bool,
}

impl Xor {
    /// The equation with these variables; equal ones cancel in pairs.
    pub fn new(vars: impl IntoIterator<Item = Var>, parity: bool) -> Xor {
        let mut vars: Vec<Var> = vars.into_iter().collect();
        vars.sort_unstable();
        cancel_sorted(&mut vars);
        Xor { vars, parity }
    }

    /// The equation of an `x` line: the XOR of the literals is true.
    pub fn from_lits(lits: impl IntoIterator<Item = Lit>) -> Xor {
        let mut parity = true;
        let vars: Vec<Var> = lits.into_iter().inspect(|lit| parity ^= lit.is_negative()).map(Lit::var).collect();
        Xor::new(vars, parity)
    }

    /// The variables, in ascending order.
    #[inline]
    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    /// What the variables sum to.
    #[inline]
    pub fn parity(&self) -> bool {
        self.parity
    }

    /// Whether `model` satisfies the equation. See [`Lit::is_true_in`].
    pub fn is_satisfied_by(&self, model: &[bool]) -> bool {
        self.vars.iter().fold(false, |sum, var| sum ^ var.positive().is_true_in(model)) == self.parity
    }

    /// The direct encoding: one clause for each assignment of the wrong parity.
    ///
    /// # Panics
    /// If there are more than 30 variables. Cut long equations into [`Xor::tiles`] first.
    pub fn clauses(&self) -> impl Iterator<Item = Vec<Lit>> {
        assert!(self.vars.len() <= 30, "too long for the direct encoding");
        (0..1u32 << self.vars.len())
            .filter(|values| (values.count_ones() & 1 == 1) != self.parity)
            .map(|values| self.vars.iter().enumerate().map(|(at, var)| var.lit(values >> at & 1 == 0)).collect())
    }

    /// Cuts the equation into a chain of equations of at most 4 variables that sum to it.
    /// Each but the last defines a partial sum, taken from `new_var`.
    pub fn tiles(&self, mut new_var: impl FnMut() -> Var) -> Vec<Xor> {
        let mut tiles = Vec::new();
        let mut sum = None;
        let mut rest = self.vars();
        while usize::from(sum.is_some()) + rest.len() > TILE {
            let (head, tail) = rest.split_at(TILE - 1 - usize::from(sum.is_some()));
            let next = new_var();
            tiles.push(Xor::new(head.iter().copied().chain(sum).chain([next]), false));
            (sum, rest) = (Some(next), tail);
        }
        tiles.push(Xor::new(rest.iter().copied().chain(sum), self.parity));
        tiles
    }
}

/// The sum of two equations.
impl std::ops::Add for &Xor {
    type Output = Xor;

    fn add(self, other: &Xor) -> Xor {
        let (left, right) = (self.vars(), other.vars());
        let mut vars = Vec::with_capacity(left.len() + right.len());
        let (mut i, mut j) = (0, 0);
        while let (Some(&a), Some(&b)) = (left.get(i), right.get(j)) {
            if a != b {
                vars.push(a.min(b));
            }
            i += usize::from(a <= b);
            j += usize::from(b <= a);
        }
        vars.extend(left[i..].iter().chain(&right[j..]));
        Xor { vars, parity: self.parity != other.parity }
    }
}
