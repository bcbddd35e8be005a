//! Strings never change, so a word can stand for one and be copied like a number.
//!
//! The word is a literal's number, or names a buffer and a length. Appending to a string that fills its buffer
//! lengthens the buffer, which leaves the shorter strings in it as they were, and makes a loop that appends linear.

use std::borrow::Borrow;
use std::sync::Arc;

use ninepin_syntax::Code;

use crate::literals::{LONGEST_LITERAL, Literals};
use crate::word::Word;
use crate::{Fault, limits};

#[derive(Clone, Debug)]
pub struct Strings {
    literals: Arc<Literals>,
    buffers: Vec<Option<Arc<Vec<u8>>>>,
    free_slots: Vec<usize>,
    size: usize,
    /// What the last collection left, and had to look through.
    settled_size: usize,
}

/// The high bit tells a handle from any integer. The other keeps it, as an integer, from any literal's number.
const TAG: u64 = 1 << 63 | 1 << 31;

/// What a buffer costs beside its bytes.
const OVERHEAD: usize = 64;
const LEAST_GARBAGE: usize = 64 << 10;

impl Strings {
    /// Literals do not count.
    pub fn is_empty(&self) -> bool {
        self.buffers.is_empty()
    }

    pub fn new(literals: Arc<Literals>) -> Strings {
        Strings { literals, buffers: Vec::new(), free_slots: Vec::new(), size: 0, settled_size: 0 }
    }

    pub fn get(&self, word: Word) -> &[u8] {
        let in_buffer = |(slot, length): (usize, usize)| self.buffers.get(slot)?.as_ref()?.get(..length);
        parts(word).map_or_else(|| self.literals.get(word.as_int()), in_buffer).unwrap_or_default()
    }

    pub fn add(&mut self, bytes: impl Borrow<Vec<u8>> + Into<Arc<Vec<u8>>>) -> Result<Word, Fault> {
        if let Some(number) = self.literals.number_of(bytes.borrow()) {
            return Ok(Word::int(number));
        }
        let bytes = bytes.into();
        let length = Strings::checked_length(bytes.len())?;
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.buffers.push(None);
            self.buffers.len() - 1
        });
        self.buffers[slot] = Some(bytes);
        self.size += length + OVERHEAD;
        Ok(handle(slot, length))
    }

    /// Adds the bytes copied to `work`.
    pub fn join(&mut self, left: Word, right: Word, work: &mut u64) -> Result<Word, Fault> {
        let (head, tail) = (self.get(left), self.get(right));
        let length = Strings::checked_length(head.len() + tail.len())?;
        if length > LONGEST_LITERAL
            && let Some((slot, filled)) = parts(left)
            && let (tail, Some(Some(buffer))) = (tail.to_vec(), self.buffers.get_mut(slot))
            && buffer.len() == filled
        {
            Arc::make_mut(buffer).extend_from_slice(&tail);
            self.size += tail.len();
            *work += tail.len() as u64;
            return Ok(handle(slot, length));
        }
        *work += limits::work::NEW_STRING + length as u64;
        self.add([self.get(left), self.get(right)].concat())
    }

    pub fn checked_length(length: usize) -> Result<usize, Fault> {
        if length > limits::STRING_LENGTH {
            let message = format!("a string can hold {} bytes at most", limits::STRING_LENGTH);
            return Err(Fault::new(Code::StringTooLong, message));
        }
        Ok(length)
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.size
    }

    pub(super) fn needs_collecting(&self) -> bool {
        self.size > 2 * self.settled_size + LEAST_GARBAGE || self.is_past_limit()
    }

    /// Garbage counts until it is collected.
    pub(super) fn is_past_limit(&self) -> bool {
        let count = self.buffers.len() - self.free_slots.len();
        count > limits::STRINGS || self.size - count * OVERHEAD > limits::STRING_MEMORY
    }

    /// A stale register or a real can look like a handle, which only keeps a buffer a little longer.
    pub(super) fn collect(&mut self, roots: &[Word]) -> Result<(), Fault> {
        let mut kept = vec![None; self.buffers.len()];
        for (slot, _) in roots.iter().copied().filter_map(parts) {
            if let Some(buffer) = self.buffers.get_mut(slot).and_then(Option::take) {
                kept[slot] = Some(buffer);
            }
        }
        self.buffers = kept;
        self.free_slots = (0..self.buffers.len()).filter(|slot| self.buffers[*slot].is_none()).collect();
        self.size = self.buffers.iter().flatten().map(|buffer| buffer.len() + OVERHEAD).sum();
        self.settled_size = self.size + roots.len() + self.buffers.len();
        if self.is_past_limit() {
            let (mebibytes, count) = (limits::STRING_MEMORY >> 20, limits::STRINGS);
            let message =
                format!("all strings together can hold {mebibytes} MiB at most, and number {count}");
            return Err(Fault::new(Code::StringTooLong, message));
        }
        Ok(())
    }
}

fn handle(slot: usize, length: usize) -> Word {
    Word(TAG | (slot as u64) << 32 | length as u64)
}

fn parts(word: Word) -> Option<(usize, usize)> {
    let bits = word.0 ^ TAG;
    (bits & TAG == 0).then_some(((bits >> 32) as usize, bits as u32 as usize))
}
