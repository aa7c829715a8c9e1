//! The sets of variables that terms are made of: a `u64` mask, or a sorted list of any length.
//!
//! Both are ordered so that a set comes after all its subsets.

use std::cmp::Ordering;
use std::fmt;
use std::hash::Hash;

use smallvec::SmallVec;

use crate::Var;
use crate::bits::mask_ones;

/// A set of variables: [`Vars`], or a `u64` whose bit `i` is the variable with index `i`.
///
/// The trait is sealed. A mask cannot hold an index above 63: putting one in panics.
pub trait VarSet: Set {}

impl VarSet for u64 {}
impl VarSet for Vars {}

/// The operations behind [`VarSet`], which cannot be named outside this crate.
pub trait Set: Clone + Default + Ord + Hash {
    fn count(&self) -> usize;
    /// The variables in ascending order.
    fn vars(&self) -> impl Iterator<Item = Var>;
    fn has(&self, var: Var) -> bool;
    fn with(&self, var: Var) -> Self;
    fn without(&self, var: Var) -> Self;
    fn union(&self, other: &Self) -> Self;
    fn intersection(&self, other: &Self) -> Self;
    fn difference(&self, other: &Self) -> Self;
    fn meets(&self, other: &Self) -> bool;
    fn collect(vars: impl IntoIterator<Item = Var>) -> Self;

    #[inline]
    fn is_void(&self) -> bool {
        self.count() == 0
    }

    /// All subsets of a set of fewer than 64 variables, from the empty one to the whole.
    fn subsets(&self) -> impl Iterator<Item = Self> {
        (0..1u64 << self.count()).map(move |chosen| {
            Self::collect(self.vars().enumerate().filter(|(at, _)| chosen >> at & 1 == 1).map(|(_, var)| var))
        })
    }
}

#[inline]
fn bit(var: Var) -> u64 {
    1u64.unbounded_shl(var.index() as u32)
}

impl Set for u64 {
    #[inline]
    fn count(&self) -> usize {
        self.count_ones() as usize
    }

    #[inline]
    fn vars(&self) -> impl Iterator<Item = Var> {
        mask_ones(*self).map(Var::from_index)
    }

    #[inline]
    fn has(&self, var: Var) -> bool {
        self & bit(var) != 0
    }

    #[inline]
    fn with(&self, var: Var) -> u64 {
        assert!(var.index() < 64, "a mask holds 64 variables");
        self | bit(var)
    }

    #[inline]
    fn without(&self, var: Var) -> u64 {
        self & !bit(var)
    }

    #[inline]
    fn union(&self, other: &u64) -> u64 {
        self | other
    }

    #[inline]
    fn intersection(&self, other: &u64) -> u64 {
        self & other
    }

    #[inline]
    fn difference(&self, other: &u64) -> u64 {
        self & !other
    }

    #[inline]
    fn meets(&self, other: &u64) -> bool {
        self & other != 0
    }

    fn collect(vars: impl IntoIterator<Item = Var>) -> u64 {
        vars.into_iter().fold(0, |mask, var| mask.with(var))
    }

    #[inline]
    fn is_void(&self) -> bool {
        *self == 0
    }
}

/// A set of any number of variables, which reads as a sorted slice. Sets of up to four need no allocation.
///
/// ```
/// use ptp_core::{Var, Vars};
///
/// let set: Vars = [7, 0, 7].map(Var::from_index).into_iter().collect();
/// assert_eq!((set.len(), set.to_string().as_str()), (2, "{1,8}"));
/// ```
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Vars(SmallVec<[Var; 4]>);

impl Clone for Vars {
    #[inline]
    fn clone(&self) -> Vars {
        Vars(SmallVec::from_slice(self))
    }
}

impl std::ops::Deref for Vars {
    type Target = [Var];

    #[inline]
    fn deref(&self) -> &[Var] {
        &self.0
    }
}

impl FromIterator<Var> for Vars {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Vars {
        let mut vars: SmallVec<[Var; 4]> = vars.into_iter().collect();
        vars.sort();
        vars.dedup();
        Vars(vars)
    }
}

/// Smaller sets first, then by their variables.
impl Ord for Vars {
    #[inline]
    fn cmp(&self, other: &Vars) -> Ordering {
        self.len().cmp(&other.len()).then_with(|| self[..].cmp(&other[..]))
    }
}

impl PartialOrd for Vars {
    #[inline]
    fn partial_cmp(&self, other: &Vars) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Set for Vars {
    #[inline]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn vars(&self) -> impl Iterator<Item = Var> {
        self.iter().copied()
    }

    #[inline]
    fn has(&self, var: Var) -> bool {
        self.binary_search(&var).is_ok()
    }

    fn with(&self, var: Var) -> Vars {
        let mut set = self.clone();
        if let Err(at) = self.binary_search(&var) {
            set.0.insert(at, var);
        }
        set
    }

    fn without(&self, var: Var) -> Vars {
        let mut set = self.clone();
        if let Ok(at) = self.binary_search(&var) {
            set.0.remove(at);
        }
        set
    }

    fn union(&self, other: &Vars) -> Vars {
        self.vars().chain(other.vars()).collect()
    }

    fn intersection(&self, other: &Vars) -> Vars {
        Vars(self.vars().filter(|&var| other.has(var)).collect())
    }

    fn difference(&self, other: &Vars) -> Vars {
        Vars(self.vars().filter(|&var| !other.has(var)).collect())
    }

    fn meets(&self, other: &Vars) -> bool {
        self.vars().any(|var| other.has(var))
    }

    fn collect(vars: impl IntoIterator<Item = Var>) -> Vars {
        vars.into_iter().collect()
    }
}

/// Writes a set as DIMACS numbers in braces.
pub(super) fn write_set(f: &mut fmt::Formatter<'_>, set: &impl Set) -> fmt::Result {
    f.write_str("{")?;
    for (at, var) in set.vars().enumerate() {
        write!(f, "{}{var}", if at == 0 { "" } else { "," })?;
    }
    f.write_str("}")
}

impl fmt::Display for Vars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_set(f, self)
    }
}

impl fmt::Debug for Vars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_set(f, self)
    }
}
