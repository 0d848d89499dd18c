//! Salvaging gzip: keep each member up to its damage, then look for the next member.
//!
//! A decoder notices damage late, and may by then have run into the next member, so the search
//! starts some way back. What it finds gets a trial first, since three bytes that look like a
//! member's start may be chance, or a gzip file that the damaged member has stored.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::time::Instant;

use super::losses::Losses;
use crate::deflate::Inflater;
use crate::format::base::{Deadline, Error, Format, Input, Result, Sink, Source, Warning};
use crate::format::bgzf::BGZF;
use crate::format::decode::skip_padding;
use crate::format::gzip::{GZIP, header, member};
use crate::format::lzc::LZC;
use crate::format::table;

/// How far a search goes back, and a trial ahead. It is several of DEFLATE's stored blocks, whose
/// headers break up any file inside them.
const REACH: usize = 256 << 10;
/// Covers [`REACH`], and all that the decoder reads ahead.
const HISTORY: usize = 8 * REACH;
/// Bytes may be read over again this many times, so that no input makes the work quadratic.
const REREADS: u64 = 16;

#[derive(Default)]
pub struct Members {
    reread: u64,
}

impl Members {
    /// Writes the members at the start of `source`, and leaves it where another format starts, where
    /// there is no more gzip data, or at the first good member after any damage.
    pub fn read(
        &mut self,
        source: &mut Source,
        sink: &mut Sink,
        losses: &mut Losses,
        named: Option<&Format>,
    ) -> Result<()> {
        losses.summary.note_codec("deflate");
        let position = source.position();
        let mut recorder = Recorder { source, history: Vec::new() };
        let mut recorded = Source::at(position, &mut recorder);
        let (resume, is_damaged) = loop {
            let (member, start) = (recorded.position(), sink.position());
            let is_block = named != Some(GZIP) && BGZF.fits(table::signature(&mut recorded)?);
            let outcome = read_member(&mut recorded, sink);
            let (end, is_damaged) = (recorded.position(), outcome.is_err());
            losses.keep_start(outcome, start..sink.position())?;
            if is_damaged {
                let back = end.saturating_sub(member + 1).min(REACH as u64);
                break (if self.may_reread(back, end) { end - back } else { end }, true);
            }
            if !recorded.peek(header::START.len())?.starts_with(&header::START) {
                if is_block && sink.position() > start {
                    losses.warn(Warning::NoEndBlock);
                }
                break (end, false);
            }
        };
        recorder.rewind_to(resume);
        if is_damaged {
            self.search(source, |_| false)?;
        }
        Ok(())
    }

    /// Moves on to a member that passes its trial, or to bytes that are `lzc_data`.
    pub fn search(
        &mut self,
        source: &mut Source,
        lzc_data: fn(&[u8]) -> bool,
    ) -> Result<Option<&'static Format>> {
        /// More than a member's start, and more than a record.
        const OVERLAP: usize = 128;
        loop {
            let position = source.position();
            let window = source.peek(REACH)?;
            let start = memchr::memmem::find(window, &header::START);
            if lzc_data(&window[..start.unwrap_or(window.len())]) {
                return Ok(Some(LZC));
            }
            let step = match start {
                None if window.is_empty() => return Ok(None),
                None if window.len() < REACH => window.len(),
                None => REACH - OVERLAP,
                Some(start @ 1..) => start,
                Some(0) => match trial(window) {
                    Trial::Passed => return Ok(Some(GZIP)),
                    Trial::Stored { length } => length,
                    Trial::Failed { read } if self.may_reread(read as u64, position) => 1,
                    Trial::Failed { read } => read.max(1),
                },
            };
            source.consume(step);
        }
    }

    fn may_reread(&mut self, count: u64, position: u64) -> bool {
        let allowed = self.reread + count <= REREADS * (position + REACH as u64);
        self.reread += if allowed { count } else { 0 };
        allowed
    }
}

fn read_member(source: &mut Source, sink: &mut Sink) -> Result<()> {
    member::read(&mut Inflater::default(), source, sink, NonZeroUsize::MIN).map(drop)
}

enum Trial {
    Passed,
    /// Whole members, but the data around them goes on.
    Stored {
        length: usize,
    },
    Failed {
        read: usize,
    },
}

/// Decodes the members that `window` starts with, writing nothing.
fn trial(mut window: &[u8]) -> Trial {
    let (source, nowhere) = (&mut Source::new(&mut window), &mut io::sink());
    let sink = &mut Sink::new(nowhere);
    loop {
        let is_first = source.position() == 0;
        match read_member(source, sink) {
            Ok(()) => {}
            Err(Error::Cut { .. }) if sink.position() > 0 => return Trial::Passed,
            Err(_) if is_first => return Trial::Failed { read: source.position() as usize },
            Err(_) => return Trial::Passed,
        }
        let length = source.position() as usize;
        let after = skip_padding(source).and_then(|()| table::signature(source));
        match after.unwrap_or_default() {
            after if after.starts_with(&header::START) => {}
            after if may_follow_a_member(after) => return Trial::Passed,
            _ => return Trial::Stored { length },
        }
    }
}

fn may_follow_a_member(after: &[u8]) -> bool {
    after.is_empty()
        || table::detect_next(after).is_some()
        || table::is_cut_magic(after)
        || header::is_damaged_start(after)
}

/// Remembers the last bytes read, so that even a pipe can be wound back a little.
struct Recorder<'a, 'input> {
    source: &'a mut Source<'input>,
    history: Vec<u8>,
}

impl Recorder<'_, '_> {
    fn rewind_to(self, position: u64) {
        let count = (self.source.position() - position).min(self.history.len() as u64);
        self.source.unread(&self.history[self.history.len() - count as usize..]);
    }
}

impl Read for Recorder<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let filled = self
            .source
            .peek(1)
            .map(drop)
            .and_then(|()| self.source.fill_by(Deadline::now(), buffer));
        let count = filled.map_err(|error| match error {
            Error::Read(cause) => cause,
            other => io::Error::other(other),
        })?;
        if self.history.len() > 2 * HISTORY {
            self.history.drain(..self.history.len() - HISTORY);
        }
        self.history.extend(&buffer[..count]);
        Ok(count)
    }
}

impl Input for Recorder<'_, '_> {
    fn is_ready_by(&mut self, deadline: Instant) -> bool {
        self.source.has_news_by(Deadline::At(deadline))
    }
}
