//! A whole problem: clauses, linear equations, and what a model counter is to count.

use crate::{Cnf, Lit, Var, Xor};

/// The counting lines of a DIMACS file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counting {
    /// The word after `c t`, such as `mc` or `pwmc`.
    pub task: Option<String>,
    /// The variables that the count is projected on, sorted and distinct. `None` counts all.
    pub shown: Option<Vec<Var>>,
    /// Literal weights, as they were written.
    pub weights: Vec<(Lit, String)>,
}

/// The conjunction of clauses and linear equations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Formula {
    /// The clauses and the declared variables.
    pub cnf: Cnf,
    /// The equations, as `x` lines give them.
    pub xors: Vec<Xor>,
    /// Present if the problem is one of model counting.
    pub counting: Option<Counting>,
}

impl Formula {
    /// The number of variables: all that were declared or used.
    pub fn var_count(&self) -> usize {
        let in_xors = self.xors.iter().filter_map(|xor| xor.vars().last().copied());
        let in_counting = self.counting.iter().flat_map(|counting| {
            let weighted = counting.weights.iter().map(|(lit, _)| lit.var());
            counting.shown.iter().flatten().copied().chain(weighted)
        });
        in_xors.chain(in_counting).map(|var| var.index() + 1).fold(self.cnf.var_count(), usize::max)
    }

    /// Whether `model` satisfies every clause and equation. See [`Lit::is_true_in`].
    pub fn is_satisfied_by(&self, model: &[bool]) -> bool {
        self.cnf.is_satisfied_by(model) && self.xors.iter().all(|xor| xor.is_satisfied_by(model))
    }

    /// The clauses, followed by those of each equation's [`Xor::tiles`], whose new variables are
    /// numbered upwards from [`Formula::var_count`]. Proofs are about this CNF.
    pub fn to_cnf(&self) -> Cnf {
        let mut cnf = self.cnf.clone();
        cnf.declare_vars(self.var_count());
        for xor in &self.xors {
            for tile in xor.tiles(|| cnf.new_var()) {
                tile.clauses().for_each(|clause| cnf.add_clause(clause));
            }
        }
        cnf
    }
}

impl From<Cnf> for Formula {
    fn from(cnf: Cnf) -> Formula {
        Formula { cnf, ..Formula::default() }
    }
}
