//! Power terms. In every `Term` the two sets are disjoint and the power set is not a singleton.

use std::fmt;

use super::vars::{VarSet, Vars, write_set};
use crate::Var;

/// The power term `S.P_U`, or the constant 1. The constant 0 is the polynomial with no terms.
///
/// As a polynomial, the term is the product of the *base* `S` and the sum of all non-empty products of the
/// *power set* `U`. As a formula, it is "all of `S`, and one of `U` unless `U` is empty".
///
/// ```
/// use ptp_core::{Term, TermError};
///
/// let term = Term::new(0b001u64, 0b110)?;
/// assert_eq!(term.to_string(), "S{1}.P{2,3}");
/// assert!(term.evaluate(&[true, false, true]));
/// assert_eq!(Term::new(0b001u64, 0b010), Err(TermError::Singleton));
/// # Ok::<(), TermError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term<S = Vars> {
    // In this order, monomials sort before all other terms, and 1 first of all.
    pub(crate) power: S,
    pub(crate) base: S,
}

/// The condition of the paper's definition that two sets break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TermError {
    /// A variable is in both sets.
    #[error("variable {0} is in both S and P; remove it from one")]
    Overlap(Var),
    /// The power set has one variable.
    #[error("P cannot hold exactly one variable; move it into S")]
    Singleton,
    /// Both sets are empty, which is the paper's spelling of the constant 0.
    #[error("S and P are both empty")]
    Empty,
}

impl<S: VarSet> Term<S> {
    /// The term `base.P_power`, if it is well formed.
    pub fn new(base: S, power: S) -> Result<Term<S>, TermError> {
        if let Some(var) = base.vars().find(|&var| power.has(var)) {
            return Err(TermError::Overlap(var));
        }
        match (base.count(), power.count()) {
            (_, 1) => Err(TermError::Singleton),
            (0, 0) => Err(TermError::Empty),
            _ => Ok(Term { power, base }),
        }
    }

    /// The constant 1, which the paper writes `S_I.P_∅`. Both its sets are empty.
    #[inline]
    pub fn one() -> Term<S> {
        Term::monomial(S::default())
    }

    /// The product of `vars`, which is 1 if there are none.
    #[inline]
    pub fn monomial(vars: S) -> Term<S> {
        Term { power: S::default(), base: vars }
    }

    /// The term of two disjoint sets. A lone variable of `power` moves into the base.
    #[inline]
    pub(crate) fn of(base: S, power: S) -> Term<S> {
        if power.count() == 1 { Term::monomial(base.union(&power)) } else { Term { power, base } }
    }

    /// The set `S`.
    #[inline]
    pub fn base(&self) -> &S {
        &self.base
    }

    /// The set `U`. The paper calls its size the term's degree.
    #[inline]
    pub fn power(&self) -> &S {
        &self.power
    }

    /// Whether this is the constant 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.base.is_void() && self.power.is_void()
    }

    /// The value under `model`, which is indexed by variable. Variables past its end are false.
    pub fn evaluate(&self, model: &[bool]) -> bool {
        self.value(|var| var.positive().is_true_in(model))
    }

    #[inline]
    pub(crate) fn value(&self, is_true: impl Fn(Var) -> bool) -> bool {
        self.base.vars().all(&is_true) && (self.power.is_void() || self.power.vars().any(&is_true))
    }

    /// The number of variables in both sets.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.base.count() + self.power.count()
    }
}

/// `S{1}.P{2,3}` with DIMACS numbers, or `1`.
impl<S: VarSet> fmt::Display for Term<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_one() {
            return f.write_str("1");
        }
        f.write_str("S")?;
        write_set(f, &self.base)?;
        f.write_str(".P")?;
        write_set(f, &self.power)
    }
}

impl<S: VarSet> fmt::Debug for Term<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
