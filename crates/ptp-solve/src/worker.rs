//! Work that cannot be interrupted, on a thread that its caller can walk away from.
//!
//! A worker's panic never reaches the caller as a panic.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Error, Halt, Unknown};

/// The name of the threads that run solvers. Their panics become [`Unknown::Failed`], so a panic hook may skip them.
/// It exists for the `ptp` command only and carries no promise of stability.
pub const SOLVER_THREAD: &str = "solver";

/// How often the limits are looked at. A result is seen at once.
const POLL: Duration = Duration::from_millis(20);

/// When to stop waiting.
#[derive(Clone, Copy, Default)]
pub(crate) struct Limits<'a> {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<&'a AtomicBool>,
}

impl Limits<'_> {
    pub(crate) fn check(&self) -> Result<(), Unknown> {
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Unknown::Cancelled)
        } else if self.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            Err(Unknown::TimeLimit)
        } else {
            Ok(())
        }
    }
}

pub(crate) struct Worker<T> {
    solver: String,
    result: Receiver<thread::Result<T>>,
}

impl<T: Send + 'static> Worker<T> {
    /// Starts `work` for the named solver. Its second result is dropped only after the first has been
    /// handed over, so that nobody waits while a solver's memory is freed.
    pub(crate) fn spawn<Rest>(
        solver: &str,
        work: impl FnOnce() -> (T, Rest) + Send + 'static,
    ) -> Result<Worker<T>, Error> {
        let (sender, result) = mpsc::channel();
        // A send fails only when the caller has stopped waiting.
        let run = move || match panic::catch_unwind(AssertUnwindSafe(work)) {
            Ok((value, _rest)) => drop(sender.send(Ok(value))),
            Err(panic) => drop(sender.send(Err(panic))),
        };
        let thread = thread::Builder::new().name(SOLVER_THREAD.into()).stack_size(16 << 20);
        thread.spawn(run).map_err(Error::io(format!("start a thread for {solver}")))?;
        Ok(Worker { solver: solver.into(), result })
    }

    pub(crate) fn wait(self, limits: Limits) -> Result<T, Halt> {
        let cause = loop {
            match self.result.recv_timeout(POLL) {
                Ok(Ok(value)) => return Ok(value),
                Ok(Err(panic)) => break message(&*panic).to_owned(),
                Err(RecvTimeoutError::Timeout) => limits.check()?,
                Err(error @ RecvTimeoutError::Disconnected) => break error.to_string(),
            }
        };
        Err(Unknown::Failed(format!("{} panicked: {cause}", self.solver)).into())
    }
}

fn message(panic: &(dyn Any + Send)) -> &str {
    let formatted = || panic.downcast_ref::<String>().map(String::as_str);
    panic.downcast_ref::<&str>().copied().or_else(formatted).unwrap_or("no message")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_unknown_and_names_the_solver() {
        let worker = Worker::spawn("splr", || -> ((), ()) { panic!("no total {}", "order") }).unwrap();
        let Err(Halt::Unknown(reason)) = worker.wait(Limits::default()) else { panic!("expected no answer") };
        assert_eq!(reason.to_string(), "splr panicked: no total order");
    }

    #[test]
    fn waiting_ends_at_either_limit() {
        let cancelled = AtomicBool::new(true);
        let by_flag = Limits { deadline: None, cancel: Some(&cancelled) };
        let by_clock = Limits { deadline: Some(Instant::now()), cancel: None };
        for (limits, expected) in [(by_flag, Unknown::Cancelled), (by_clock, Unknown::TimeLimit)] {
            let (_release, blocked) = mpsc::channel::<()>();
            let worker = Worker::spawn("slow", move || (blocked.recv(), ())).unwrap();
            assert!(matches!(worker.wait(limits), Err(Halt::Unknown(reason)) if reason == expected));
        }
    }
}
