//! What the steps of the preprocessor cost on groups of random ternary clauses, at the widths that it uses.

use fastrand::Rng;
use ptp_core::{MaskClause, TruthTable};

use crate::clock;

const WIDTHS: [usize; 6] = [4, 6, 8, 10, 12, 16];
const GROUPS: usize = 256;

pub(crate) fn random_clause(rng: &mut Rng, vars: usize) -> MaskClause {
    let mut mask = 0_u64;
    while mask.count_ones() < 3 {
        mask |= 1 << rng.usize(..vars);
    }
    let signs = rng.u64(..);
    MaskClause { positive: mask & signs, negative: mask & !signs }
}

/// Twice as many clauses as variables, and their product.
struct Group {
    clauses: Vec<MaskClause>,
    product: TruthTable,
}

impl Group {
    fn random(rng: &mut Rng, vars: usize) -> Group {
        let clauses: Vec<_> = (0..2 * vars).map(|_| random_clause(rng, vars)).collect();
        let mut product = TruthTable::one(vars);
        clauses.iter().for_each(|&clause| product.mul_clause(clause));
        Group { clauses, product }
    }
}

fn report<R>(name: &str, mut work: impl FnMut(&Group) -> R) {
    print!("{name:<26}");
    for vars in WIDTHS {
        let mut rng = Rng::with_seed(1);
        let groups: Vec<_> = (0..GROUPS).map(|_| Group::random(&mut rng, vars)).collect();
        print!("{:>10.1}", clock::nanos_per_call(|i| work(&groups[i % GROUPS])));
    }
    println!();
}

pub(crate) fn run() {
    println!("{:<26}{}", "ns a call, by variables", WIDTHS.map(|vars| format!("{vars:>10}")).concat());
    let mut table = TruthTable::one(0);
    report("multiply 2n clauses", |group| {
        table.reset(group.product.var_count());
        group.clauses.iter().for_each(|&clause| table.mul_clause(clause));
        table.is_zero()
    });
    report("implies", |group| group.product.implies(group.clauses[0]));
    report("defines", |group| group.product.defines(2));
    report("copy and project", |group| {
        table.clone_from(&group.product);
        table.project(2);
    });
    report("equations", |group| group.product.equations());
    report("cover, at most 2n clauses", |group| group.product.cover(&group.product, group.clauses.len()));
}
