//! Deciding where each record that was found belongs.
//!
//! A record's offset counts from the start of its own frame, and damage may have taken the border
//! between two frames. So each record is held against the frame so far and against the record after
//! it, and the simplest story that fits all three is believed.

use std::ops::Range;

use super::scan::Found;
use crate::catalog;
use crate::format::base::{Result, Sink, Warning};
use crate::format::lzc::frame::Chain;
use crate::format::lzc::record::{Contents, Place, Record};
use crate::format::salvage::losses::Losses;

enum Verdict {
    SameFrame,
    NewFrame,
    /// A repeat, a block of another file, or a forged offset.
    Stray,
}

pub struct Placer<'a, 'output, 'summary> {
    sink: &'a mut Sink<'output>,
    losses: &'a mut Losses<'summary>,
    /// The frame that has not had its end marker yet.
    frame: Option<Chain>,
    /// The chain starts from the frame's header, so without one its first link is unknown.
    link_is_known: bool,
    last_block_failed: bool,
}

impl<'a, 'output, 'summary> Placer<'a, 'output, 'summary> {
    pub fn new(sink: &'a mut Sink<'output>, losses: &'a mut Losses<'summary>) -> Self {
        Self { sink, losses, frame: None, link_is_known: false, last_block_failed: false }
    }

    /// `block` holds the record's original bytes, if they are intact.
    pub fn place(&mut self, found: &Found, block: Option<&[u8]>) -> Result<()> {
        let mut chain = match (self.judge(found), self.frame) {
            (Verdict::Stray, _) => {
                self.losses.skip(found.skipped.start..found.bytes.end);
                return Ok(());
            }
            (Verdict::SameFrame, Some(chain)) => chain,
            _ => self.open_frame(found),
        };
        let gap = found.record.offset() - chain.offset;
        if gap > 0 {
            self.losses.fill(self.sink, gap, found.bytes.start)?;
        } else if !found.skipped.is_empty() {
            self.losses.skip(found.skipped.clone());
        } else if !chain.expects(&found.record) && self.link_is_known
            || chain.offset == 0 && found.frame_header.is_none()
        {
            self.losses.warn(Warning::Unlinked { offset: found.bytes.start });
        }
        let Record::Block(place, contents) = found.record else {
            (self.frame, self.last_block_failed) = (None, false);
            return Ok(());
        };
        chain.resume(place, &contents);
        self.link_is_known |= place != Place::First;
        (self.frame, self.last_block_failed) = (Some(chain), block.is_none());
        match block {
            Some(block) => self.sink.write(block),
            None => self.losses.fill(self.sink, contents.size as u64, found.bytes.end),
        }
    }

    pub fn finish(mut self, unexplained: Range<u64>) {
        if self.frame.is_none() {
            self.losses.skip(unexplained);
        }
        self.abandon_frame();
    }

    fn judge(&self, found: &Found) -> Verdict {
        let after_damage = self.last_block_failed || !found.skipped.is_empty();
        match (self.frame, found.record) {
            _ if found.frame_header.is_some() => Verdict::NewFrame,
            (None, Record::End { .. }) if !after_damage => Verdict::Stray,
            (None, _) => Verdict::NewFrame,
            (Some(chain), record) if chain.expects(&record) => Verdict::SameFrame,
            (Some(chain), Record::Block(place, contents))
                if is_repeat(&chain, place, &contents, after_damage)
                    || is_disowned(&chain, found, after_damage) =>
            {
                Verdict::Stray
            }
            (Some(chain), record) if chain.leads_to(&record) => Verdict::SameFrame,
            (Some(_), _) => Verdict::NewFrame,
        }
    }

    fn open_frame(&mut self, found: &Found) -> Chain {
        self.abandon_frame();
        if let Some(codec) = found.frame_header.and_then(catalog::name_of) {
            self.losses.summary.note_codec(codec);
        }
        self.link_is_known = found.frame_header.is_some();
        Chain::new(found.frame_header.unwrap_or_default())
    }

    fn abandon_frame(&mut self) {
        if self.frame.take().is_some() {
            self.losses.warn(Warning::LostEnd { position: self.sink.position() });
        }
    }
}

/// Whether the block goes back to a place that its frame has passed. After damage, it could also
/// belong to a new frame that starts with the same data; whichever takes the smaller accident wins.
fn is_repeat(chain: &Chain, place: Place, contents: &Contents, after_damage: bool) -> bool {
    let offset = Record::Block(place, *contents).offset();
    chain.is_frame_of(place, contents)
        && offset < chain.offset
        && (!after_damage || chain.offset - offset < offset)
}

/// Whether the record after a block goes on with the frame as if the block were not there.
fn is_disowned(chain: &Chain, found: &Found, after_damage: bool) -> bool {
    let (Record::Block(place, contents), Some(next)) = (found.record, found.next) else {
        return false;
    };
    let mut with_block = *chain;
    with_block.resume(place, &contents);
    let is_plausible = after_damage || chain.leads_to(&found.record) || with_block.expects(&next);
    chain.leads_to(&next) && !(is_plausible && with_block.leads_to(&next))
}
