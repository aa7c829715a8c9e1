//! The bridge between the two local kernels: polynomials on bit masks, and truth tables.

use crate::{MaskClause, MaskPtp, Term, TruthTable};

impl MaskPtp {
    /// The polynomial that is 1 where the clause is true. It has at most three terms.
    pub fn from_mask_clause(clause: MaskClause) -> MaskPtp {
        MaskPtp::clause(clause.positive, clause.negative)
    }

    /// Whether the clause is true wherever the polynomial is 1. The test is exact.
    ///
    /// ```
    /// use ptp_core::{MaskClause, MaskPtp};
    ///
    /// let clause = |positive, negative| MaskClause { positive, negative };
    /// let product = MaskPtp::from_mask_clause(clause(0b011, 0)) * MaskPtp::from_mask_clause(clause(0b100, 0b001));
    /// assert!(product.implies(clause(0b110, 0)) && !product.implies(clause(0b010, 0)));
    /// ```
    pub fn implies(&self, clause: MaskClause) -> bool {
        clause.positive & clause.negative != 0 || self.restrict(&clause.negative, &clause.positive).is_zero()
    }

    /// The table's ANF, by the Möbius transform, shortened.
    pub fn from_table(table: &TruthTable) -> MaskPtp {
        let mut coefficients = table.clone();
        coefficients.moebius();
        let mut ptp: MaskPtp = coefficients.ones().map(|vars| Term::monomial(vars as u64)).collect();
        ptp.shorten();
        ptp
    }

    /// The truth table over the first `vars` variables.
    ///
    /// # Panics
    /// If `vars` exceeds [`TruthTable::MAX_VARS`], or the polynomial has other variables.
    pub fn to_table(&self, vars: usize) -> TruthTable {
        let mut table = TruthTable::zero(vars);
        assert!(self.vars() >> vars == 0, "the polynomial has more variables than the table");
        for &Term { base, power } in self.terms() {
            // The coefficient of each monomial, by counting down through the subsets of `power`.
            let mut subset = power;
            loop {
                table.flip((base | subset) as usize);
                subset = subset.wrapping_sub(1) & power;
                if subset == 0 {
                    break;
                }
            }
        }
        table.moebius();
        table
    }
}
