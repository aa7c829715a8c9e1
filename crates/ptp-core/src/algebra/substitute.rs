//! Replacing a variable by a constant or a polynomial, and quantifying it away.

use super::{Ptp, Term, VarSet};
use crate::Var;

impl<S: VarSet> Ptp<S> {
    /// The polynomial with `var` set to `value`. It has no more terms than before.
    ///
    /// ```
    /// use ptp_core::{Ptp, Var};
    ///
    /// let ptp: Ptp = "S{1}.P{2,3}".parse()?;
    /// assert_eq!(ptp.cofactor(Var::from_index(1), false).to_string(), "S{1,3}.P{}");
    /// # Ok::<(), ptp_core::ParseError>(())
    /// ```
    pub fn cofactor(&self, var: Var, value: bool) -> Ptp<S> {
        let (only, none) = (S::default().with(var), S::default());
        if value { self.restrict(&only, &none) } else { self.restrict(&none, &only) }
    }

    /// The polynomial with `replacement` in place of `var`, shortened. `replacement` may hold `var` itself.
    ///
    /// ```
    /// use ptp_core::{Ptp, Var};
    ///
    /// let ptp: Ptp = "x1 | x2".parse()?;
    /// assert_eq!(ptp.substitute(Var::from_index(0), &"x3 * x4".parse()?), "x3 * x4 | x2".parse()?);
    /// # Ok::<(), ptp_core::ParseError>(())
    /// ```
    pub fn substitute(&self, var: Var, replacement: &Ptp<S>) -> Ptp<S> {
        let (low, high) = (self.cofactor(var, false), self.cofactor(var, true));
        let mut result = replacement * &(&low + &high) + low;
        result.shorten();
        result
    }

    /// The projection "there is a value of `var` that gives 1", `p0 + p1 + p0 * p1`, shortened.
    ///
    /// ```
    /// use ptp_core::{Ptp, Var};
    ///
    /// let ptp: Ptp = "(x1 | x2) & (!x1 | x3)".parse()?;
    /// assert_eq!(ptp.project(Var::from_index(0)).to_string(), "S{}.P{2,3}");
    /// # Ok::<(), ptp_core::ParseError>(())
    /// ```
    pub fn project(&self, var: Var) -> Ptp<S> {
        let (low, high) = (self.cofactor(var, false), self.cofactor(var, true));
        // The same as `p0 + p1 + p0 * p1`, but terms without `var` drop out of one factor.
        let mut result = &(&low + &high) * &high + low;
        result.shorten();
        result
    }

    /// The polynomial with the disjoint sets `ones` true and `zeros` false.
    pub(crate) fn restrict(&self, ones: &S, zeros: &S) -> Ptp<S> {
        let restrict = |term: &Term<S>| {
            let base = (!term.base.meets(zeros)).then(|| term.base.difference(ones))?;
            if term.power.is_void() || term.power.meets(ones) {
                return Some(Term::monomial(base));
            }
            let power = term.power.difference(zeros);
            (!power.is_void()).then(|| Term::of(base, power))
        };
        self.terms.iter().filter_map(restrict).collect()
    }
}
