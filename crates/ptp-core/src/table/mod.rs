//! Truth tables: the kernel that multiplies narrow groups of clauses.
//!
//! Bit `a` of a table is the function's value when exactly the variables in the mask `a` are true.
//! Invariant: a table of fewer than six variables has one word, whose unused bits are zero.

mod cover;
mod equations;
mod kernels;
mod mask;
mod pattern;
#[cfg(test)]
mod tests;

use std::ops::{Add, AddAssign, Mul, MulAssign, Not};

pub use mask::{MaskClause, MaskXor};

use crate::bits;
use crate::simd::{Isa, WORD_VARS, Words, dispatch};

/// A Boolean function of at most [`MAX_VARS`](Self::MAX_VARS) variables, with one bit for each assignment.
///
/// `+` is exclusive or, `*` is and, and `!` is not. Tables of up to 10 variables do not allocate.
///
/// ```
/// use ptp_core::{MaskClause, MaskXor, TruthTable};
///
/// // (x0 or x1) and (not x0 or not x1)
/// let mut table = TruthTable::one(2);
/// table.mul_clause(MaskClause { positive: 0b11, negative: 0 });
/// table.mul_clause(MaskClause { positive: 0, negative: 0b11 });
/// assert!(table.ones().eq([0b01, 0b10]));
/// assert_eq!(table.equations(), [MaskXor { vars: 0b11, parity: true }]);
/// assert!((&table * &!&table).is_zero());
/// ```
///
/// # Panics
///
/// Methods panic on more than `MAX_VARS` variables, on a variable or assignment that the table does not have, and on
/// two tables with different numbers of variables.
#[derive(Debug, PartialEq, Eq)]
pub struct TruthTable {
    vars: usize,
    words: Words,
}

impl TruthTable {
    /// The most variables that a table can have. It then takes 2 MiB.
    pub const MAX_VARS: usize = 24;

    /// The constant 0.
    pub fn zero(vars: usize) -> Self {
        TruthTable { vars, words: Words::zero(word_count(vars)) }
    }

    /// The constant 1.
    pub fn one(vars: usize) -> Self {
        !Self::zero(vars)
    }

    /// The table that has `value(assignment)` for each assignment, asked in increasing order.
    pub fn from_fn(vars: usize, mut value: impl FnMut(usize) -> bool) -> Self {
        let mut table = Self::zero(vars);
        for (index, word) in table.words.iter_mut().enumerate() {
            for bit in 0..1 << vars.min(WORD_VARS) {
                *word |= u64::from(value(index * 64 + bit)) << bit;
            }
        }
        table
    }

    /// Becomes the constant 1 over `vars` variables, in the same buffer.
    #[inline]
    pub fn reset(&mut self, vars: usize) {
        self.words.set_len(word_count(vars));
        self.vars = vars;
        match &mut *self.words {
            [word] => *word = used_bits(vars),
            words => words.fill(!0),
        }
    }

    /// The number of variables.
    #[inline]
    pub fn var_count(&self) -> usize {
        self.vars
    }

    /// The value when exactly the variables in the mask `assignment` are true.
    #[inline]
    pub fn get(&self, assignment: usize) -> bool {
        self.check_mask(assignment as u64);
        bits::get(&self.words, assignment)
    }

    /// Negates the value of one assignment.
    #[inline]
    pub fn flip(&mut self, assignment: usize) {
        self.check_mask(assignment as u64);
        bits::flip(&mut self.words, assignment);
    }

    /// The models, in increasing order.
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        bits::ones(&self.words)
    }

    /// The number of models.
    pub fn count_ones(&self) -> usize {
        dispatch!(self.isa(), bits::weight(&self.words))
    }

    /// Whether there is no model.
    #[inline]
    pub fn is_zero(&self) -> bool {
        dispatch!(self.isa(), bits::is_zero(&self.words))
    }

    /// Multiplies by a clause: removes the models that falsify it.
    #[inline]
    pub fn mul_clause(&mut self, clause: MaskClause) {
        self.check_mask(clause.vars());
        dispatch!(self.isa(), kernels::mul_clause(&mut self.words, clause));
    }

    /// Whether every model satisfies `clause`.
    #[inline]
    pub fn implies(&self, clause: MaskClause) -> bool {
        self.check_mask(clause.vars());
        dispatch!(self.isa(), kernels::implies(&self.words, clause))
    }

    /// Substitutes `value` for `var`, which stays in the table as a variable that nothing depends on.
    pub fn cofactor(&mut self, var: usize, value: bool) {
        self.check_var(var);
        dispatch!(self.isa(), kernels::cofactor(&mut self.words, var, value));
    }

    /// Quantifies `var` existentially, as `p0 + p1 + p0 * p1` of its cofactors. It stays in the table as a variable
    /// that nothing depends on.
    pub fn project(&mut self, var: usize) {
        self.check_var(var);
        dispatch!(self.isa(), kernels::project(&mut self.words, var));
    }

    /// Whether the other variables determine `var` in every model: `p0 * p1 = 0` for its cofactors.
    pub fn defines(&self, var: usize) -> bool {
        self.check_var(var);
        dispatch!(self.isa(), kernels::defines(&self.words, var))
    }

    /// The Möbius transform, which is its own inverse: bit `m` becomes the coefficient of the monomial `m` in the
    /// algebraic normal form.
    ///
    /// ```
    /// // x0 or x1 = x0 + x1 + x0 * x1
    /// let mut table = ptp_core::TruthTable::from_fn(3, |assignment| assignment & 0b11 != 0);
    /// table.moebius();
    /// assert!(table.ones().eq([0b01, 0b10, 0b11]));
    /// ```
    pub fn moebius(&mut self) {
        dispatch!(self.isa(), kernels::moebius(&mut self.words, self.vars));
    }

    /// A basis of the linear equations that hold on every model, shortest first. Without a model it is `0 = 1` alone.
    ///
    /// The basis has minimum weight if at most 10 of its equations are longer than a unit. Beyond that, no equation
    /// gets shorter by adding one other.
    pub fn equations(&self) -> Vec<MaskXor> {
        let mut basis = dispatch!(self.isa(), equations::basis(&self.words, self.vars));
        equations::lighten(&mut basis);
        basis
    }

    /// Clauses whose product is implied by `self` and implies `upper`. No clause can be dropped, nor any literal.
    ///
    /// The result is `None` if `self` does not imply `upper`, or as soon as the cover has more than `limit` clauses.
    /// The cover need not be the smallest.
    ///
    /// ```
    /// use ptp_core::TruthTable;
    ///
    /// let parity = TruthTable::from_fn(3, |assignment| assignment.count_ones() % 2 == 1);
    /// assert_eq!(parity.cover(&parity, 4).map(|clauses| clauses.len()), Some(4));
    /// assert_eq!(parity.cover(&parity, 3), None);
    /// ```
    pub fn cover(&self, upper: &TruthTable, limit: usize) -> Option<Vec<MaskClause>> {
        self.check_same_vars(upper);
        cover::cover(&self.words, &upper.words, self.vars, limit)
    }

    #[inline]
    fn isa(&self) -> Isa {
        Isa::for_words(1 << self.vars >> WORD_VARS)
    }

    #[inline]
    fn check_var(&self, var: usize) {
        assert!(var < self.vars, "no variable {var} in a table of {} variables", self.vars);
    }

    #[inline]
    fn check_mask(&self, mask: u64) {
        assert!(mask >> self.vars == 0, "mask {mask:#b} is too wide for a table of {} variables", self.vars);
    }

    #[inline]
    fn check_same_vars(&self, other: &TruthTable) {
        assert_eq!(self.vars, other.vars, "the tables have different numbers of variables");
    }
}

#[inline]
fn word_count(vars: usize) -> usize {
    assert!(vars <= TruthTable::MAX_VARS, "a truth table has at most {} variables, not {vars}", TruthTable::MAX_VARS);
    1 << vars.saturating_sub(WORD_VARS)
}

/// The bits of each word that belong to a table of `vars` variables.
#[inline]
fn used_bits(vars: usize) -> u64 {
    !0 >> (64 - (1 << vars.min(WORD_VARS)))
}

impl Clone for TruthTable {
    fn clone(&self) -> Self {
        TruthTable { vars: self.vars, words: self.words.clone() }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.vars = source.vars;
        self.words.clone_from(&source.words);
    }
}

impl AddAssign<&TruthTable> for TruthTable {
    fn add_assign(&mut self, other: &TruthTable) {
        self.check_same_vars(other);
        dispatch!(self.isa(), bits::add(&mut self.words, &other.words));
    }
}

impl MulAssign<&TruthTable> for TruthTable {
    fn mul_assign(&mut self, other: &TruthTable) {
        self.check_same_vars(other);
        dispatch!(self.isa(), bits::mul(&mut self.words, &other.words));
    }
}

impl Add for &TruthTable {
    type Output = TruthTable;

    fn add(self, other: &TruthTable) -> TruthTable {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Mul for &TruthTable {
    type Output = TruthTable;

    fn mul(self, other: &TruthTable) -> TruthTable {
        let mut product = self.clone();
        product *= other;
        product
    }
}

impl Not for TruthTable {
    type Output = TruthTable;

    fn not(mut self) -> TruthTable {
        let used = used_bits(self.vars);
        self.words.iter_mut().for_each(|word| *word ^= used);
        self
    }
}

impl Not for &TruthTable {
    type Output = TruthTable;

    fn not(self) -> TruthTable {
        !self.clone()
    }
}
