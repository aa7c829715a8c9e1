//! The truth tables of cubes and sums within one register.
//!
//! Each function looks only at the variables below `V::VARS`. It has no branch: one look-up gives the pattern within
//! a word, another the pattern across words.

use super::MaskClause;
use crate::simd::{LINE_WORDS, Line, Vector, WORD_VARS};

/// A function of a set of variables, tabulated for every set that lies within a word or across the words of a line.
struct Patterns {
    within: [u64; 64],
    across: [Line; LINE_WORDS],
}

#[derive(Clone, Copy)]
enum Function {
    All,
    None,
    Odd,
}

impl Function {
    const fn value(self, vars: usize, assignment: usize) -> bool {
        match self {
            Function::All => assignment & vars == vars,
            Function::None => assignment & vars == 0,
            Function::Odd => (assignment & vars).count_ones() % 2 == 1,
        }
    }
}

static ALL: Patterns = Patterns::new(Function::All);
static NONE: Patterns = Patterns::new(Function::None);
static ODD: Patterns = Patterns::new(Function::Odd);

impl Patterns {
    const fn new(function: Function) -> Self {
        let mut patterns = Patterns { within: [0; 64], across: [Line([0; LINE_WORDS]); LINE_WORDS] };
        let mut pair = 0;
        while pair < 64 * 64 {
            let (vars, assignment) = (pair / 64, pair % 64);
            if function.value(vars, assignment) {
                patterns.within[vars] |= 1 << assignment;
                if vars < LINE_WORDS && assignment < LINE_WORDS {
                    patterns.across[vars].0[assignment] = !0;
                }
            }
            pair += 1;
        }
        patterns
    }

    #[inline(always)]
    fn parts<V: Vector>(&self, vars: u64) -> (V, V) {
        let vars = vars as usize % (1 << V::VARS);
        (V::splat(self.within[vars % 64]), V::prefix(&self.across[vars >> WORD_VARS]))
    }
}

/// Where `var` is true.
#[inline(always)]
pub(super) fn variable<V: Vector>(var: usize) -> V {
    sum(1 << var)
}

/// Where an odd number of `vars` are true.
#[inline(always)]
pub(super) fn sum<V: Vector>(vars: u64) -> V {
    let (within, across) = ODD.parts::<V>(vars);
    within ^ across
}

/// Where no literal of `clause` is true.
#[inline(always)]
pub(super) fn falsifying<V: Vector>(clause: MaskClause) -> V {
    let (none, all) = (NONE.parts::<V>(clause.positive), ALL.parts::<V>(clause.negative));
    none.0 & none.1 & all.0 & all.1
}
