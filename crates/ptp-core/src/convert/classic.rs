//! The conversions between truth tables, CNF and ANF that the paper reviews, and its own from a polynomial to CNF.
//!
//! Each keeps the function: a polynomial is 1 where the clauses are true. Each that can blow up counts first.

use crate::algebra::Set;
use crate::limit::non_empty_subsets;
use crate::{Anf, Cnf, Formula, Lit, MaskClause, Ptp, TooLarge, TruthTable, Var, Vars, Xor};

fn check_table(vars: usize) -> Result<(), TooLarge> {
    TooLarge::check("the truth table", vars, "variables", TruthTable::MAX_VARS)
}

impl TruthTable {
    /// The table of `cnf` over its variables, unless there are more than [`TruthTable::MAX_VARS`].
    ///
    /// ```
    /// use ptp_core::{Cnf, TruthTable};
    ///
    /// let table = TruthTable::from_cnf(&Cnf::from_dimacs(&[&[1, 2], &[-1, -2]]))?;
    /// assert_eq!(table.to_anf(10)?.to_string(), "x1 + x2");
    /// # Ok::<(), ptp_core::TooLarge>(())
    /// ```
    pub fn from_cnf(cnf: &Cnf) -> Result<TruthTable, TooLarge> {
        check_table(cnf.var_count())?;
        let mut table = TruthTable::one(cnf.var_count());
        for clause in cnf.iter() {
            let mask = |sign| u64::collect(clause.iter().filter(|lit| lit.is_positive() == sign).map(|lit| lit.var()));
            table.mul_clause(MaskClause { positive: mask(true), negative: mask(false) });
        }
        Ok(table)
    }

    /// The table of `anf` over the first `var_count` variables, or as many more as it uses, unless there are more
    /// than [`TruthTable::MAX_VARS`].
    pub fn from_anf(anf: &Anf, var_count: usize) -> Result<TruthTable, TooLarge> {
        let var_count = anf.vars().last().map_or(0, |var| var.index() + 1).max(var_count);
        check_table(var_count)?;
        Ok(table_of(anf, var_count, |var| var))
    }

    /// The product of maxterms, one clause for each 0 of the table, unless there are more than `limit`.
    pub fn to_cnf(&self, limit: usize) -> Result<Cnf, TooLarge> {
        maxterms(self, &(0..self.var_count()).map(Var::from_index).collect::<Vec<_>>(), limit)
    }

    /// The ANF by the Möbius transform, unless it has more than `limit` monomials.
    pub fn to_anf(&self, limit: usize) -> Result<Anf, TooLarge> {
        let mut coefficients = self.clone();
        coefficients.moebius();
        TooLarge::check("the ANF", coefficients.count_ones(), "monomials", limit)?;
        Ok(Anf::from_monomials(coefficients.ones().map(|mask| (mask as u64).vars().collect::<Vec<_>>())))
    }
}

/// The table of `anf` with its variables renamed by `local`.
fn table_of(anf: &Anf, var_count: usize, local: impl Fn(Var) -> Var) -> TruthTable {
    let mut table = TruthTable::zero(var_count);
    anf.monomials().for_each(|vars| table.flip(u64::collect(vars.iter().copied().map(&local)) as usize));
    table.moebius();
    table
}

/// A clause for each 0 of `table`, whose variable `i` is `vars[i]`.
fn maxterms(table: &TruthTable, vars: &[Var], limit: usize) -> Result<Cnf, TooLarge> {
    let zeros = !table;
    TooLarge::check("the CNF", zeros.count_ones(), "clauses", limit)?;
    let mut cnf = Cnf::new();
    cnf.declare_vars(vars.last().map_or(0, |var| var.index() + 1));
    for row in zeros.ones() {
        cnf.add_clause(vars.iter().enumerate().map(|(at, var)| var.lit(row >> at & 1 == 0)));
    }
    Ok(cnf)
}

impl Cnf {
    /// The direct conversion: for each clause, the ANF that is 1 where it is true. Their product is the formula.
    ///
    /// # Errors
    /// If they would have more than `limit` monomials in all. A clause with `k` positive literals has about `2^k`.
    ///
    /// ```
    /// use ptp_core::Cnf;
    ///
    /// let cnf = Cnf::from_dimacs(&[&[1, 2, 3]]);
    /// assert_eq!(cnf.to_anf(7)?[0].monomials().len(), 7);
    /// assert_eq!(cnf.to_anf(6).unwrap_err().to_string(), "the ANF could need 7 monomials, and the limit is 6");
    /// # Ok::<(), ptp_core::TooLarge>(())
    /// ```
    pub fn to_anf(&self, limit: usize) -> Result<Vec<Anf>, TooLarge> {
        let ptps: Vec<Ptp> = self.iter().map(|clause| Ptp::from_clause(clause.iter().copied())).collect();
        TooLarge::check_parts("the ANF", ptps.iter().flat_map(Ptp::anf_parts), "monomials", limit)?;
        ptps.iter().map(|ptp| ptp.to_anf(limit)).collect()
    }

    /// The conversion with twin variables: for each clause an ANF of at most two monomials, then `x + x'` for each
    /// variable `x` that occurs positively. Their product is the formula.
    ///
    /// The twins `x'` are numbered upwards from [`Cnf::var_count`], in the order of their variables.
    ///
    /// ```
    /// use ptp_core::Cnf;
    ///
    /// let factors = Cnf::from_dimacs(&[&[-1, 2]]).to_anf_with_twins();
    /// assert_eq!(format!("{factors:?}"), "[1 + x1*x3, x2 + x3]");
    /// ```
    pub fn to_anf_with_twins(&self) -> Vec<Anf> {
        let twinned: Vars = self.iter().flatten().filter(|lit| lit.is_positive()).map(|lit| lit.var()).collect();
        let twin = |var: Var| Var::from_index(self.var_count() + twinned.partition_point(|&other| other < var));
        let negation = |lit: &Lit| if lit.is_positive() { twin(lit.var()) } else { lit.var() };
        let clauses = self.iter().map(|clause| !Anf::from_monomials([clause.iter().map(negation)]));
        clauses.chain(twinned.vars().map(|var| Anf::from_monomials([[var], [twin(var)]]))).collect()
    }
}

impl Anf {
    /// The naive conversion, with no new variables: a clause for each assignment that gives 0.
    ///
    /// # Errors
    /// If the function depends on more than [`TruthTable::MAX_VARS`] variables, or needs more than `limit` clauses.
    pub fn to_cnf(&self, limit: usize) -> Result<Cnf, TooLarge> {
        let vars = self.vars();
        check_table(vars.len())?;
        let local = |var| Var::from_index(vars.partition_point(|&other| other < var));
        maxterms(&table_of(self, vars.len(), local), &vars, limit)
    }

    /// The conversion by linearising and cutting: a new variable for each monomial of degree 2 or more, the sum cut
    /// into tiles of `tile` variables (3 if it is less), and each tile converted naively.
    ///
    /// New variables are numbered above `var_count` and the polynomial's own, and are functions of those.
    ///
    /// # Errors
    /// If the tiles would need more than `limit` clauses, or one has more than [`TruthTable::MAX_VARS`] variables.
    pub fn to_tiled_cnf(&self, var_count: usize, tile: usize, limit: usize) -> Result<Cnf, TooLarge> {
        let Formula { mut cnf, xors, .. } = Formula::from_ptps(&[(!self.clone()).into()], var_count);
        let Some(sum) = xors.first() else { return Ok(cnf) };
        let mut rest = sum.vars().to_vec();
        let mut tiles = Vec::new();
        while rest.len() > tile.max(3) {
            let partial_sum = cnf.new_var();
            tiles.push(Xor::new(rest.split_off(rest.len() + 1 - tile.max(3)).into_iter().chain([partial_sum]), false));
            rest.push(partial_sum);
        }
        tiles.push(Xor::new(rest, sum.parity()));

        let widths = tiles.iter().map(|tile| tile.vars().len());
        check_table(widths.clone().max().unwrap_or(0))?;
        let parts = widths.map(|width| (non_empty_subsets(width).div_ceil(2), width));
        TooLarge::check_parts("the tiles", parts, "clauses", limit)?;
        tiles.iter().flat_map(Xor::clauses).for_each(|clause| cnf.add_clause(clause));
        Ok(cnf)
    }
}

impl Ptp {
    /// Clauses that say the polynomial is 1, by power-term linearisation. Their size is linear in the polynomial's.
    ///
    /// New variables are numbered above `var_count` and the polynomial's own, and are functions of those.
    ///
    /// ```
    /// use ptp_core::Ptp;
    ///
    /// let cnf = "x1 + S{2}.P{3,4}".parse::<Ptp>()?.to_cnf(4);
    /// assert_eq!((cnf.var_count(), cnf.len()), (5, 6));
    /// # Ok::<(), ptp_core::ParseError>(())
    /// ```
    pub fn to_cnf(&self, var_count: usize) -> Cnf {
        Formula::from_ptps(&[!self.clone()], var_count).to_cnf()
    }
}
