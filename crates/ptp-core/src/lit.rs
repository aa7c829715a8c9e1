//! Variables and literals.

use std::fmt;
use std::ops::{BitXor, Not};

/// A Boolean variable. Indices count from 0; DIMACS numbers count from 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Var(u32);

impl Var {
    /// The most variables that an input may have. As many again are left for new variables.
    pub const MAX_COUNT: usize = 1 << 30;

    /// The variable with this index.
    ///
    /// # Panics
    /// If its DIMACS number would not fit an `i32`.
    #[inline]
    pub const fn from_index(index: usize) -> Var {
        assert!(index < i32::MAX as usize, "variable index out of range");
        Var(index as u32)
    }

    /// The index, counted from 0.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The DIMACS number, counted from 1.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        self.0 as i32 + 1
    }

    /// The literal that is true when this variable has `value`.
    #[inline]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }

    /// The literal that is true when this variable is.
    #[inline]
    pub const fn positive(self) -> Lit {
        self.lit(true)
    }

    /// The literal that is true when this variable is false.
    #[inline]
    pub const fn negative(self) -> Lit {
        self.lit(false)
    }
}

/// A variable or its negation. Literals sort by variable, the positive one first.
///
/// ```
/// use ptp_core::Lit;
///
/// let lit = Lit::from_dimacs(-3);
/// assert_eq!((lit.var().index(), (!lit).to_dimacs()), (2, 3));
/// assert_eq!(lit ^ true, !lit);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    /// The literal with this DIMACS number.
    ///
    /// # Panics
    /// If `number` is 0 or `i32::MIN`.
    #[inline]
    pub const fn from_dimacs(number: i32) -> Lit {
        assert!(number != 0, "0 is no literal");
        Var::from_index(number.unsigned_abs() as usize - 1).lit(number > 0)
    }

    /// The DIMACS number.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        let number = self.var().to_dimacs();
        if self.is_positive() { number } else { -number }
    }

    /// The unchecked inverse of [`Lit::code`], for the preprocessor's arenas. It carries no promise of stability.
    #[doc(hidden)]
    #[inline]
    pub const fn from_code(code: usize) -> Lit {
        Lit(code as u32)
    }

    /// A dense index for tables: twice the variable's index, plus 1 if negated.
    #[inline]
    pub const fn code(self) -> usize {
        self.0 as usize
    }

    /// The variable.
    #[inline]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether this is the variable itself.
    #[inline]
    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Whether this is the variable's negation.
    #[inline]
    pub const fn is_negative(self) -> bool {
        !self.is_positive()
    }

    /// Whether the literal is true in `model`, which is indexed by variable. Variables past its end are false.
    #[inline]
    pub fn is_true_in(self, model: &[bool]) -> bool {
        model.get(self.var().index()).is_some_and(|&value| value) == self.is_positive()
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// Negates the literal if the flag is set.
impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

macro_rules! show_as_dimacs {
    ($($format:ident for $item:ty),*) => {$(
        impl fmt::$format for $item {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.to_dimacs(), f)
            }
        }
    )*};
}

show_as_dimacs!(Display for Var, Debug for Var, Display for Lit, Debug for Lit);
