//! A buffer of bits that starts on a cache line, so that it can be viewed as registers of any width.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use smallvec::{SmallVec, smallvec};

pub(crate) const LINE_WORDS: usize = 8;

/// A cache line, which is also the widest register.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Line(pub(crate) [u64; LINE_WORDS]);

// SAFETY: eight words fill the 64 bytes, so there is no padding, and every pattern is valid.
unsafe impl Zeroable for Line {}
// SAFETY: as above.
unsafe impl Pod for Line {}

/// An aligned slice of words. Up to 16 need no allocation.
#[derive(Default)]
pub(crate) struct Words {
    lines: SmallVec<[Line; 2]>,
    len: usize,
}

impl Words {
    pub(crate) fn zero(len: usize) -> Self {
        Words { lines: smallvec![Line::zeroed(); len.div_ceil(LINE_WORDS)], len }
    }

    /// Changes the length and leaves the content unspecified. The buffer never shrinks.
    #[inline]
    pub(crate) fn set_len(&mut self, len: usize) {
        if len > self.lines.len() * LINE_WORDS {
            self.lines.resize(len.div_ceil(LINE_WORDS), Line::zeroed());
        }
        self.len = len;
    }
}

impl Deref for Words {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        &bytemuck::cast_slice(&self.lines)[..self.len]
    }
}

impl DerefMut for Words {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.len]
    }
}

impl Clone for Words {
    fn clone(&self) -> Self {
        Words { lines: SmallVec::from_slice(&self.lines[..self.len.div_ceil(LINE_WORDS)]), len: self.len }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.set_len(source.len);
        self.copy_from_slice(source);
    }
}

impl PartialEq for Words {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Words {}

impl std::fmt::Debug for Words {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:x?}", &**self)
    }
}
