//! Algebraic normal form: the power term polynomials whose terms are all monomials.

use std::fmt;
use std::ops::{Add, Mul, Not};

use crate::algebra::Set;
use crate::limit::non_empty_subsets;
use crate::{Ptp, Term, TooLarge, Var, VarSet, Vars};

/// A polynomial over GF(2) as a sum of distinct monomials. Each function has exactly one.
///
/// ```
/// use ptp_core::{Anf, Var};
///
/// let [x, y] = [0, 1].map(Var::from_index);
/// let anf = Anf::from_monomials([vec![x], vec![y], vec![y, x], vec![]]);
/// assert_eq!(anf.to_string(), "1 + x1 + x2 + x1*x2");
/// assert_eq!(anf.to_ptp().to_string(), "1 + S{}.P{1,2}");
/// assert_eq!(anf.to_ptp().to_anf(100), Ok(anf));
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Anf(pub(crate) Ptp);

impl Anf {
    /// The sum of these products of variables. The empty product is 1, and equal products cancel in pairs.
    pub fn from_monomials(monomials: impl IntoIterator<Item = impl IntoIterator<Item = Var>>) -> Anf {
        Anf(monomials.into_iter().map(|vars| Term::monomial(Vars::collect(vars))).collect())
    }

    /// The monomials by ascending degree, each with its variables in ascending order.
    pub fn monomials(&self) -> impl ExactSizeIterator<Item = &[Var]> + DoubleEndedIterator + Clone {
        self.0.terms().iter().map(|term| &term.base[..])
    }

    /// The variables that the function depends on.
    pub fn vars(&self) -> Vars {
        self.0.vars()
    }

    /// The value under `model`, which is indexed by variable. Variables past its end are false.
    pub fn evaluate(&self, model: &[bool]) -> bool {
        self.0.evaluate(model)
    }

    /// The same function, with monomials grouped into power terms by [`Ptp::shorten`].
    pub fn to_ptp(&self) -> Ptp {
        let mut ptp = self.0.clone();
        ptp.shorten();
        ptp
    }
}

impl<S: VarSet> Ptp<S> {
    /// Writes every term out as monomials, unless that would give more than `limit` before any cancel.
    pub fn to_anf(&self, limit: usize) -> Result<Anf, TooLarge> {
        let ungrouped = self.ungrouped(limit)?;
        Ok(Anf::from_monomials(ungrouped.terms().iter().map(|term| term.base.vars())))
    }

    /// The spelling in monomials alone.
    pub(crate) fn ungrouped(&self, limit: usize) -> Result<Ptp<S>, TooLarge> {
        TooLarge::check_parts("the ANF", self.anf_parts(), "monomials", limit)?;
        let monomials = self.terms().iter().flat_map(|term| {
            let subsets = term.power.subsets().skip(usize::from(!term.power.is_void()));
            subsets.map(|subset| Term::monomial(term.base.union(&subset)))
        });
        Ok(monomials.collect())
    }

    /// For each term, the number of its monomials and their greatest degree.
    pub(crate) fn anf_parts(&self) -> impl Iterator<Item = (usize, usize)> {
        self.terms().iter().map(|term| (non_empty_subsets(term.power.count()).max(1), term.width()))
    }
}

/// The same monomials, each as a term of its own. [`Anf::to_ptp`] groups them.
impl From<Anf> for Ptp {
    fn from(anf: Anf) -> Ptp {
        anf.0
    }
}

impl Add for &Anf {
    type Output = Anf;

    fn add(self, other: &Anf) -> Anf {
        Anf(&self.0 + &other.0)
    }
}

impl Mul for &Anf {
    type Output = Anf;

    fn mul(self, other: &Anf) -> Anf {
        Anf(&self.0 * &other.0)
    }
}

impl Not for Anf {
    type Output = Anf;

    fn not(self) -> Anf {
        Anf(!self.0)
    }
}

/// `1 + x2 + x1*x2` with DIMACS numbers, or `0`.
impl fmt::Display for Anf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.size() == 0 {
            return f.write_str("0");
        }
        for (at, monomial) in self.monomials().enumerate() {
            f.write_str(if at == 0 { "" } else { " + " })?;
            match monomial {
                [] => f.write_str("1")?,
                [first, rest @ ..] => {
                    write!(f, "x{first}")?;
                    rest.iter().try_for_each(|var| write!(f, "*x{var}"))?;
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Anf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
