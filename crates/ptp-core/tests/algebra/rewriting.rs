//! Expansion, shortening and the minimiser.

use super::*;

fn assert_well_formed(ptp: &MaskPtp) {
    assert!(ptp.terms().iter().all(|term| term.is_one() || Term::new(*term.base(), *term.power()).is_ok()), "{ptp}");
}

#[test]
fn every_expansion_keeps_the_function_and_can_be_undone() {
    for term in all_terms(6) {
        for v in (0..64).filter(|v| v & !term.power() == 0) {
            let parts = term.expand(&v, LIMIT).unwrap();
            assert_well_formed(&parts);
            assert_eq!(parts.to_table(6), MaskPtp::from(term).to_table(6));

            let (mut contracted, mut shortened) = (parts.clone(), parts.clone());
            assert!(contracted.contract(&term, &v));
            shortened.shorten();
            assert_eq!((contracted.terms(), shortened.terms()), (&[term][..], &[term][..]), "{parts}");

            let mut incomplete: MaskPtp = parts.terms()[1..].iter().copied().collect();
            assert!(!incomplete.contract(&term, &v));
        }
    }
}

#[test]
fn any_three_terms_of_an_identity_shorten_to_the_fourth() {
    for term in all_terms(5) {
        for v in (0..5).map(|at| 1 << at).filter(|v| v & term.power() != 0) {
            let zero = term.expand(&v, 3).unwrap() + term.into();
            for &fourth in zero.terms() {
                let mut three = &zero + &fourth.into();
                three.shorten();
                assert_eq!(three.terms(), [fourth]);
            }
        }
    }
}

#[test]
fn the_monomials_of_a_term_group_back_into_it() {
    for term in all_terms(7) {
        let term = MaskPtp::from(term);
        assert_eq!(MaskPtp::from_table(&term.to_table(7)).terms(), term.terms());
        assert_eq!(term.to_anf(LIMIT).unwrap().to_ptp().terms(), unbounded(&term).terms());
    }
}

#[test]
fn wide_terms_shorten_too() {
    let term = Term::new(vars(1..=100), vars(101..=200)).unwrap();
    for v in [vars([150]), vars([110, 120, 130])] {
        let mut parts = term.expand(&v, LIMIT).unwrap();
        parts.shorten();
        assert_eq!(parts.terms(), std::slice::from_ref(&term));
    }
}

#[test]
fn shortening_and_minimising_keep_the_function_and_never_add_terms() {
    let mut rng = Rng::with_seed(6);
    for round in 0..1000 {
        let var_count = rng.usize(2..=8);
        let before = random_ptp(&mut rng, var_count, 40);
        let (mut after, mut wide) = (before.clone(), unbounded(&before));
        after.shorten();
        wide.shorten();
        let shortened = after.size();
        if round % 20 == 0 {
            after.minimise();
            wide.minimise();
        }
        assert_well_formed(&after);
        assert!(after.size() <= shortened && shortened <= before.size());
        assert_eq!(after.to_table(var_count), before.to_table(var_count));
        assert_eq!(tabulate(var_count, |model| wide.evaluate(model)), before.to_table(var_count));
    }
}

#[test]
fn the_minimiser_matches_a_breadth_first_search_on_four_variables() {
    let word = |term: &Term<u64>| MaskPtp::from(*term).to_table(4).ones().map(|row| 1 << row).sum();
    let terms: Vec<usize> = all_terms(4).iter().map(word).collect();
    let mut sizes = vec![None; 1 << 16];
    let mut queue = std::collections::VecDeque::from([(0, 0)]);
    while let Some((function, size)) = queue.pop_front() {
        if sizes[function].is_none() {
            sizes[function] = Some(size);
            queue.extend(terms.iter().map(|term| (function ^ term, size + 1)));
        }
    }
    let mut rng = Rng::with_seed(7);
    for _ in 0..2000 {
        let function = rng.usize(..1 << 16);
        let table = TruthTable::from_fn(4, |row| function >> row & 1 == 1);
        let mut ptp = MaskPtp::from_table(&table);
        assert!(ptp.minimise());
        assert_eq!((Some(ptp.size()), ptp.to_table(4)), (sizes[function], table));
    }
}

#[test]
fn the_minimiser_finds_five_planted_terms_on_six_variables() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let planted = random_ptp(&mut rng, 6, 5);
        let mut ptp = MaskPtp::from_table(&planted.to_table(6));
        assert!(ptp.minimise() && ptp.size() <= planted.size(), "{planted} became {ptp}");
        assert_eq!(ptp, planted);
    }
}

#[test]
fn the_minimiser_beats_shortening_beyond_the_exhaustive_search() {
    let mut rng = Rng::with_seed(9);
    let (mut shortened, mut minimised) = (0, 0);
    for _ in 0..50 {
        let mut ptp = MaskPtp::from_table(&random_ptp(&mut rng, 9, 6).to_table(9));
        shortened += ptp.size();
        ptp.minimise();
        minimised += ptp.size();
    }
    assert!(minimised < shortened, "{minimised} against {shortened}");
}
