//! Refusing work whose result could be too large, before it starts.

/// How many variables the items of a result may hold on average, when there are as many items as the limit allows.
const VARS_PER_ITEM: usize = 64;

/// A result could exceed the limit that the caller set, so it was not computed.
///
/// A limit counts terms, monomials or clauses. To bound memory, they may hold at most 64 times as many variables.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what} could need {} {unit}, and the limit is {limit}", amount(*.needed))]
#[non_exhaustive]
pub struct TooLarge {
    what: &'static str,
    unit: &'static str,
    /// The bound on the size, or `usize::MAX` if it is at least that.
    pub needed: usize,
    /// The limit that it exceeds.
    pub limit: usize,
}

fn amount(needed: usize) -> String {
    if needed == usize::MAX { format!("2^{} or more", usize::BITS - 1) } else { needed.to_string() }
}

impl TooLarge {
    /// Refuses `what` if it needs more than `limit` of `unit`.
    pub(crate) fn check(what: &'static str, needed: usize, unit: &'static str, limit: usize) -> Result<(), TooLarge> {
        // No allocation is larger, and a count that saturated must not pass.
        let limit = limit.min(isize::MAX as usize);
        if needed > limit { Err(TooLarge { what, unit, needed, limit }) } else { Ok(()) }
    }

    /// Refuses `what` if its parts, each a number of items and the variables in one, exceed `limit` together.
    pub(crate) fn check_parts(
        what: &'static str,
        parts: impl IntoIterator<Item = (usize, usize)>,
        unit: &'static str,
        limit: usize,
    ) -> Result<(), TooLarge> {
        let (items, vars) = parts.into_iter().fold((0usize, 0usize), |(items, vars), (count, width)| {
            (items.saturating_add(count), vars.saturating_add(count.saturating_mul(width)))
        });
        TooLarge::check_sizes(what, items, vars, unit, limit)
    }

    /// Refuses `what` if its items, or the variables in them, are too many for `limit`.
    pub(crate) fn check_sizes(
        what: &'static str,
        items: usize,
        vars: usize,
        unit: &'static str,
        limit: usize,
    ) -> Result<(), TooLarge> {
        TooLarge::check(what, items, unit, limit)?;
        TooLarge::check(what, vars, "occurrences of variables", limit.saturating_mul(VARS_PER_ITEM))
    }
}

/// The number of non-empty subsets of `count` things, or `usize::MAX` if that is less.
pub(crate) fn non_empty_subsets(count: usize) -> usize {
    if count < usize::BITS as usize { (1 << count) - 1 } else { usize::MAX }
}
