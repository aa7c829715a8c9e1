//! Text DRAT, and the derivations of steps that a checker cannot follow by propagation alone.

mod cases;
mod pigeonhole;
mod sums;

use std::io::{self, Write};

use ptp_core::Lit;

pub(crate) use self::sums::{Fact, Sums};

const BUFFER: usize = 1 << 16;

/// A proof being written. The first failed write is kept for `finish`, so that passes need not handle it.
pub(crate) struct Proof<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    result: io::Result<()>,
    /// Nothing follows the empty clause.
    complete: bool,
}

impl<'a> Proof<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Proof<'a> {
        Proof { out, buffer: Vec::with_capacity(2 * BUFFER), result: Ok(()), complete: false }
    }

    /// Adds a clause that follows by propagation, or is RAT on its first literal.
    pub(crate) fn add(&mut self, lits: &[Lit]) {
        self.write(b"", lits);
        self.complete |= lits.is_empty();
    }

    /// Deletes a clause. Units stay, since checkers differ on what deleting one means.
    pub(crate) fn delete(&mut self, lits: &[Lit]) {
        if lits.len() > 1 {
            self.write(b"d ", lits);
        }
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.result.and_then(|()| self.out.flush())
    }

    fn write(&mut self, prefix: &[u8], lits: &[Lit]) {
        if self.complete {
            return;
        }
        self.buffer.extend(prefix);
        push_lits(&mut self.buffer, lits);
        if self.buffer.len() >= BUFFER {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.result.is_ok() {
            self.result = self.out.write_all(&self.buffer);
        }
        self.buffer.clear();
    }
}

/// Appends literals as DIMACS has them, with the closing 0 and the line end.
pub(crate) fn push_lits(text: &mut Vec<u8>, lits: &[Lit]) {
    let mut digits = itoa::Buffer::new();
    for lit in lits {
        text.extend(digits.format(lit.to_dimacs()).as_bytes());
        text.push(b' ');
    }
    text.extend(b"0\n");
}
