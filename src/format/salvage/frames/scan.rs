//! Finding records among damaged bytes.
//!
//! The writer masks any payload that would show a record, so whatever the search finds is real. A
//! record inside the stretch that a header claims therefore proves that bytes are missing.

use std::ops::Range;

use crate::format::base::{Deadline, Result, Source};
use crate::format::lzc::block::{Buffers, admit};
use crate::format::lzc::frame::{self, HEADER_LENGTH, MAGIC};
use crate::format::lzc::record::{self, Contents, Record};

const WINDOW: usize = 64 << 10;
/// A record, with a frame header before it, may lie across the edge of what was searched.
const OVERLAP: usize = HEADER_LENGTH + record::MAX_LENGTH;

/// A record, and what surrounds it. The ranges count bytes of the damaged file.
pub struct Found {
    pub record: Record,
    /// The codec's id, if a frame header stands right before the record.
    pub frame_header: Option<u8>,
    /// The bytes before it that belong to no record and no payload.
    pub skipped: Range<u64>,
    /// The record and its payload.
    pub bytes: Range<u64>,
    /// Whether as many bytes follow as the record claims. They may still be the wrong ones.
    pub has_payload: bool,
    pub next: Option<Record>,
}

pub struct Scanner<'a, 'input> {
    source: &'a mut Source<'input>,
    /// Where the last record or payload ended.
    explained: u64,
    /// The record whose payload comes next.
    ahead: Option<Found>,
    /// It has not been looked for yet, because the input has paused.
    is_behind: bool,
    /// The largest block to accept.
    memory: u64,
}

impl<'a, 'input> Scanner<'a, 'input> {
    pub fn new(source: &'a mut Source<'input>, explained: u64, memory: u64) -> Self {
        Self { source, explained, ahead: None, is_behind: true, memory }
    }

    /// The next record. Its payload, if it has one, is put in `buffers`.
    pub fn next(&mut self, buffers: &mut Buffers) -> Result<Option<Found>> {
        if std::mem::take(&mut self.is_behind) {
            self.ahead = self.search()?;
        }
        let Some(mut found) = self.ahead.take() else { return Ok(None) };
        match found.record {
            Record::Block(_, contents) => found.has_payload = self.payload(contents, buffers)?,
            Record::End { .. } if self.source.peek(MAGIC.len())? != MAGIC => {
                return Ok(Some(found));
            }
            Record::End { .. } => {}
        }
        found.bytes.end = self.explained;
        self.is_behind = !self.source.arrives_by(Deadline::soon(), WINDOW, record::is_in)?;
        if !self.is_behind {
            self.ahead = self.search()?;
        }
        found.next = self.ahead.as_ref().map(|ahead| ahead.record);
        Ok(Some(found))
    }

    /// The bytes that were searched in vain after the last record.
    pub fn unexplained(&self) -> Range<u64> {
        self.explained..self.source.position()
    }

    fn payload(&mut self, contents: Contents, buffers: &mut Buffers) -> Result<bool> {
        admit(&contents, self.memory)?;
        let size = contents.payload_size;
        let bytes = self.source.peek_beyond(size.saturating_sub(1), size + record::MAX_LENGTH)?;
        let Some((payload, after)) = bytes.split_at_checked(size) else { return Ok(false) };
        if record::is_in(payload) {
            return Ok(false);
        }
        buffers.payload_for(contents).copy_from_slice(payload);
        // With a few bytes missing, the next record starts inside what was taken for the payload.
        let searched_again = if Record::parse(after).is_ok() { 0 } else { OVERLAP.min(size) };
        self.source.consume(size - searched_again);
        self.explained += size as u64;
        Ok(true)
    }

    fn search(&mut self) -> Result<Option<Found>> {
        loop {
            let position = self.source.position();
            let window = self.source.peek_until(WINDOW, record::is_in)?;
            let Some((span, record)) = record::find(window) else {
                let (length, is_last) = (window.len(), window.len() < WINDOW);
                self.source.consume(if is_last { length } else { length - OVERLAP });
                if is_last {
                    return Ok(None);
                }
                continue;
            };
            let header = window[..span.start].last_chunk().filter(|_| record.offset() == 0);
            let frame_header = header.and_then(frame::codec_id);
            let start = position + (span.start - frame_header.map_or(0, |_| HEADER_LENGTH)) as u64;
            self.source.consume(span.end);
            let (skipped, bytes) = (self.explained..start, start..self.source.position());
            self.explained = bytes.end;
            let (has_payload, next) = (false, None);
            return Ok(Some(Found { record, frame_header, skipped, bytes, has_payload, next }));
        }
    }
}
