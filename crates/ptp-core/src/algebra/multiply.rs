//! The paper's multiplication table: the product of two terms is a sum of one or three.

use super::{Term, VarSet};

/// Hands the terms of `S.P_U * T.P_V` to `emit` and returns the number of the rule that gave them.
///
/// Rule 1, for the constant 0, never applies to terms: 0 is the empty sum.
#[inline]
pub(super) fn multiply<S: VarSet>(left: &Term<S>, right: &Term<S>, mut emit: impl FnMut(Term<S>)) -> u8 {
    let (Term { base: s, power: u }, Term { base: t, power: v }) = (left, right);
    let st = s.union(t);
    let none = S::default();

    // A base that meets the other term's power set makes that disjunction true.
    let single = match (u.is_void(), v.is_void(), s.meets(v), t.meets(u)) {
        _ if left.is_one() => Some((2, v)),
        _ if right.is_one() => Some((3, u)),
        (true, true, _, _) => Some((4, &none)),
        (true, _, false, _) => Some((5, v)),
        (_, true, _, false) => Some((6, u)),
        (true, _, true, _) => Some((7, &none)),
        (_, true, _, true) => Some((8, &none)),
        (_, _, true, false) => Some((if u.meets(v) { 13 } else { 10 }, u)),
        (_, _, false, true) => Some((if u.meets(v) { 14 } else { 11 }, v)),
        (_, _, true, true) => Some((if u.meets(v) { 15 } else { 12 }, &none)),
        (_, _, false, false) => None,
    };
    if let Some((rule, power)) = single {
        emit(Term { base: st, power: power.clone() });
        return rule;
    }

    let (a, b, c) = (u.difference(v), v.difference(u), u.intersection(v));
    let term = |more: &S, power: &S| Term { base: st.union(more), power: power.clone() };
    let general = || [term(&none, &u.union(v)), term(&none, u), term(&none, v)];
    let (rule, terms) = match (c.count(), a.count(), b.count()) {
        (0, _, _) => (9, general()),
        (_, 0, _) | (_, _, 0) => {
            emit(term(&none, &c));
            return 20;
        }
        (1, 2.., 2..) => (16, general()),
        (1, 2.., 1) => (17, [term(&b, &a), term(v, &a), term(&c, &none)]),
        (1, 1, 2..) => (18, [term(&a, &b), term(u, &b), term(&c, &none)]),
        (1, 1, 1) => (19, [term(&a.union(&b), &none), term(&u.union(v), &none), term(&c, &none)]),
        (2.., 2.., 2..) => (21, general()),
        (2.., 2.., 1) => (22, [term(&b, u), term(&b, &c), term(&none, &c)]),
        (2.., 1, 2..) => (23, [term(&a, v), term(&a, &c), term(&none, &c)]),
        (2.., 1, 1) => (24, [term(&a.union(&b), &c), term(&none, &c), term(&a.union(&b), &none)]),
    };
    terms.into_iter().for_each(emit);
    rule
}
