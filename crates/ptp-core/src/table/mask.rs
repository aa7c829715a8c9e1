//! Clauses and equations over at most 64 local variables. Bit `i` of a mask is variable `i`.

/// A clause over local variables. It is a tautology if the two masks meet, and empty if both are zero.
///
/// ```
/// // x0 or not x2
/// let clause = ptp_core::MaskClause { positive: 0b001, negative: 0b100 };
/// assert!(clause.holds(0b101) && !clause.holds(0b110));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaskClause {
    /// The variables that occur as they are.
    pub positive: u64,
    /// The variables that occur negated.
    pub negative: u64,
}

impl MaskClause {
    /// The variables that occur with either sign.
    #[inline]
    pub fn vars(self) -> u64 {
        self.positive | self.negative
    }

    /// Whether the clause is true when exactly the variables in `assignment` are.
    #[inline]
    pub fn holds(self, assignment: u64) -> bool {
        self.positive & assignment != 0 || self.negative & !assignment != 0
    }
}

/// A linear equation over local variables: the sum of `vars` is `parity`.
///
/// ```
/// // x0 + x1 = 1
/// let equation = ptp_core::MaskXor { vars: 0b11, parity: true };
/// assert!(equation.holds(0b10) && !equation.holds(0b11));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaskXor {
    /// The variables that are summed.
    pub vars: u64,
    /// The right-hand side.
    pub parity: bool,
}

impl MaskXor {
    /// Whether the equation is true when exactly the variables in `assignment` are.
    #[inline]
    pub fn holds(self, assignment: u64) -> bool {
        (self.vars & assignment).count_ones() % 2 == u32::from(self.parity)
    }

    /// The sum of two equations.
    #[inline]
    pub(super) fn plus(self, other: MaskXor) -> MaskXor {
        MaskXor { vars: self.vars ^ other.vars, parity: self.parity ^ other.parity }
    }
}
