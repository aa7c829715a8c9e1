//! Power term polynomials and their ring operations. The terms are always sorted and distinct.

use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Not};

use super::multiply::multiply;
use super::{Term, VarSet, Vars};
use crate::cancel::cancel;
use crate::{Lit, Var};

/// A power term polynomial: a sum of [`Term`]s over GF(2).
///
/// `+` is XOR, `*` is AND and `!` is NOT. Equal terms cancel at once; [`Ptp::shorten`] does more. One function has
/// many polynomials, so `==` compares functions, exactly; to compare spellings, compare [`Ptp::terms`].
///
/// ```
/// use ptp_core::{Lit, Ptp};
///
/// let clause = |numbers: &[i32]| Ptp::from_clause(numbers.iter().map(|&number| Lit::from_dimacs(number)));
/// let product: Ptp = clause(&[1, 2, 3]) * clause(&[1, 2, 4]);
/// assert_eq!(product.to_string(), "S{3,4}.P{} + S{}.P{1,2} + S{3,4}.P{1,2}");
/// assert_eq!(product * clause(&[-3]), clause(&[1, 2]) * clause(&[-3]));
/// ```
#[derive(Clone, Default)]
pub struct Ptp<S = Vars> {
    pub(super) terms: Vec<Term<S>>,
}

/// A polynomial in at most 64 variables, whose terms are pairs of bit masks.
pub type MaskPtp = Ptp<u64>;

impl<S: VarSet> Ptp<S> {
    /// The constant 0.
    pub fn zero() -> Ptp<S> {
        Ptp::default()
    }

    /// The constant 1.
    pub fn one() -> Ptp<S> {
        Term::one().into()
    }

    /// The polynomial that is 1 where the clause is true. It has at most three terms.
    pub fn from_clause(clause: impl IntoIterator<Item = Lit>) -> Ptp<S> {
        let (positive, negative): (Vec<Lit>, Vec<Lit>) = clause.into_iter().partition(|lit| lit.is_positive());
        let set = |lits: Vec<Lit>| S::collect(lits.into_iter().map(Lit::var));
        Ptp::clause(set(positive), set(negative))
    }

    /// `1 + N + N.P_P`, for the clause with positive variables `P` and negative ones `N`.
    pub(crate) fn clause(positive: S, negative: S) -> Ptp<S> {
        if positive.meets(&negative) {
            return Ptp::one();
        }
        let satisfied = (!positive.is_void()).then(|| Term::of(negative.clone(), positive));
        [Term::one(), Term::monomial(negative)].into_iter().chain(satisfied).collect()
    }

    /// The terms in ascending order: 1, then monomials, then the rest.
    #[inline]
    pub fn terms(&self) -> &[Term<S>] {
        &self.terms
    }

    /// The number of terms. It is 0 for [`Ptp::zero`], which the paper counts as one constant.
    #[inline]
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    /// The variables that occur in the terms. The function need not depend on them all.
    pub fn vars(&self) -> S {
        S::collect(self.terms.iter().flat_map(|term| term.base.vars().chain(term.power.vars())))
    }

    /// The value under `model`, which is indexed by variable. Variables past its end are false.
    pub fn evaluate(&self, model: &[bool]) -> bool {
        self.value(|var| var.positive().is_true_in(model))
    }

    pub(crate) fn value(&self, is_true: impl Fn(Var) -> bool) -> bool {
        self.terms.iter().fold(false, |sum, term| sum ^ term.value(&is_true))
    }
}

impl<S: VarSet> From<Term<S>> for Ptp<S> {
    fn from(term: Term<S>) -> Ptp<S> {
        Ptp { terms: vec![term] }
    }
}

/// The sum of the terms.
impl<S: VarSet> FromIterator<Term<S>> for Ptp<S> {
    fn from_iter<I: IntoIterator<Item = Term<S>>>(terms: I) -> Ptp<S> {
        let mut terms = terms.into_iter().collect();
        cancel(&mut terms);
        Ptp { terms }
    }
}

impl<S: VarSet> Add for &Ptp<S> {
    type Output = Ptp<S>;

    fn add(self, other: &Ptp<S>) -> Ptp<S> {
        self.terms.iter().chain(&other.terms).cloned().collect()
    }
}

/// Every term times every term, by the paper's table.
impl<S: VarSet> Mul for &Ptp<S> {
    type Output = Ptp<S>;

    fn mul(self, other: &Ptp<S>) -> Ptp<S> {
        let mut terms = Vec::with_capacity(self.size() * other.size());
        for left in &self.terms {
            for right in &other.terms {
                multiply(left, right, |term| terms.push(term));
            }
        }
        terms.into_iter().collect()
    }
}

macro_rules! by_value_and_in_place {
    ($($Op:ident $op:ident, $OpAssign:ident $op_assign:ident;)*) => {$(
        impl<S: VarSet> $Op for Ptp<S> {
            type Output = Ptp<S>;

            fn $op(self, other: Ptp<S>) -> Ptp<S> {
                $Op::$op(&self, &other)
            }
        }

        impl<S: VarSet> $OpAssign<&Ptp<S>> for Ptp<S> {
            fn $op_assign(&mut self, other: &Ptp<S>) {
                *self = $Op::$op(&*self, other);
            }
        }
    )*};
}

by_value_and_in_place! {
    Add add, AddAssign add_assign;
    Mul mul, MulAssign mul_assign;
}

impl<S: VarSet> Not for Ptp<S> {
    type Output = Ptp<S>;

    fn not(mut self) -> Ptp<S> {
        if self.terms.first().is_some_and(Term::is_one) {
            self.terms.remove(0);
        } else {
            self.terms.insert(0, Term::one());
        }
        self
    }
}

/// Whether both are the same function. See [`Ptp::is_zero`].
impl<S: VarSet> PartialEq for Ptp<S> {
    fn eq(&self, other: &Ptp<S>) -> bool {
        self.terms == other.terms || (self + other).is_zero()
    }
}

impl<S: VarSet> Eq for Ptp<S> {}

/// `1 + S{1}.P{2,3}` with DIMACS numbers, or `0`.
impl<S: VarSet> fmt::Display for Ptp<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.terms.split_first() else { return f.write_str("0") };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|term| write!(f, " + {term}"))
    }
}

impl<S: VarSet> fmt::Debug for Ptp<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
