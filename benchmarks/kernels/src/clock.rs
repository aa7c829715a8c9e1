//! CPU time, which other work on the machine disturbs less than wall time.

use std::hint::black_box;

use rustix::time::{ClockId, clock_gettime};

fn now() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

pub(crate) fn seconds(work: impl FnOnce()) -> f64 {
    let start = now();
    work();
    now() - start
}

/// Nanoseconds for one call of `work(i)`, in the best of three batches of at least 2 ms.
pub(crate) fn nanos_per_call<R>(mut work: impl FnMut(usize) -> R) -> f64 {
    let mut batch = |calls| seconds(|| (0..calls).for_each(|i| drop(black_box(work(black_box(i))))));
    let mut calls = 1;
    while batch(calls) < 0.002 {
        calls *= 2;
    }
    (0..3).map(|_| batch(calls)).fold(f64::INFINITY, f64::min) * 1e9 / calls as f64
}
