//! Addition over GF(2) on lists: equal items cancel in pairs.

/// Sorts `items` and drops equal ones in pairs.
pub(crate) fn cancel<T: Ord>(items: &mut Vec<T>) {
    // The stable sort is the one that gains from runs that are sorted already.
    items.sort();
    cancel_sorted(items);
}

/// Drops equal neighbours in pairs.
#[inline]
pub(crate) fn cancel_sorted<T: Eq>(items: &mut Vec<T>) {
    let mut kept = 0;
    for at in 0..items.len() {
        if kept > 0 && items[kept - 1] == items[at] {
            kept -= 1;
        } else {
            items.swap(kept, at);
            kept += 1;
        }
    }
    items.truncate(kept);
}
