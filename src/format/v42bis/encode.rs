//! Writing V.42 bis.
//!
//! The data is cut into the same strings in both modes, so the encoder always knows what the other
//! mode would have cost. It changes over once staying has wasted more than changing takes.

use super::dictionary::{Code, Dictionary, NONE, root};
use super::{CHUNK, Escape, FIRST_WIDTH, command, control};
use crate::bits::BitWriter;
use crate::format::base::{EncodeOptions, Result, Sink, Source};

/// The wasted bits at which the mode changes. There and back costs about 32.
const PATIENCE: u32 = 48;

/// No string is longer, so one that starts this far from a chunk's end is not cut short by it.
const LOOK_AHEAD: usize = u8::MAX as usize;

pub fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    let mut encoder = Encoder::new(Dictionary::new(&options.stream));
    let mut packed = Vec::new();
    // The bits of the last byte, while it is not full.
    let (mut spare, mut spare_count) = (0, 0);
    loop {
        let chunk = source.peek(CHUNK)?;
        let is_last = chunk.len() < CHUNK;
        let mut writer = BitWriter::new(&mut packed);
        writer.put(spare, spare_count);
        let stop = if is_last { chunk.len() } else { CHUNK - LOOK_AHEAD };
        let used = encoder.encode(chunk, stop, &mut writer);
        if is_last {
            encoder.flush(&mut writer);
            writer.finish();
            return sink.write(&packed);
        }
        spare_count = writer.position() as u32 % 8;
        writer.finish();
        spare = packed.pop_if(|_| spare_count > 0).map_or(0, u64::from);
        sink.write(&packed)?;
        packed.clear();
        source.consume(used);
    }
}

struct Encoder {
    dictionary: Dictionary,
    /// The last string sent.
    previous: Code,
    escape: Escape,
    width: u32,
    compressing: bool,
    /// The most bits that the other mode would have saved, had it begun at any earlier string.
    wasted: u32,
}

impl Encoder {
    fn new(dictionary: Dictionary) -> Self {
        let (escape, width) = (Escape::default(), FIRST_WIDTH);
        Self { dictionary, previous: NONE, escape, width, compressing: false, wasted: 0 }
    }

    /// Sends the strings of `data` that start before `stop`, and returns where the last one ends.
    fn encode(&mut self, data: &[u8], stop: usize, writer: &mut BitWriter) -> usize {
        let mut at = 0;
        while at < stop {
            if self.wasted > PATIENCE {
                self.change_mode(writer);
            }
            let start = at;
            while at < stop && self.wasted <= PATIENCE {
                let (code, length) = self.next_string(&data[at..]);
                let (plain_bits, coded_bits) = (8 * length as u32, self.dictionary.width_in_use());
                self.wasted = if self.compressing {
                    self.send_code(code, writer);
                    (self.wasted + coded_bits).saturating_sub(plain_bits)
                } else {
                    (self.wasted + plain_bits).saturating_sub(coded_bits)
                };
                at += length;
            }
            if self.compressing {
                self.escape.pass(&data[start..at]);
            } else {
                self.send_plain(&data[start..at], writer);
            }
        }
        at
    }

    /// The codeword and length of the longest string that starts `data`.
    #[inline(always)]
    fn next_string(&mut self, data: &[u8]) -> (Code, usize) {
        self.dictionary.learn(self.previous, data[0]);
        let (mut code, mut length) = (root(data[0]), 1);
        while let Some(longer) =
            data.get(length).and_then(|&byte| self.dictionary.longer(code, byte))
        {
            (code, length) = (longer, length + 1);
        }
        self.previous = code;
        (code, length)
    }

    #[inline(always)]
    fn send_code(&mut self, code: Code, writer: &mut BitWriter) {
        while u32::from(code) >> self.width != 0 {
            writer.write(control::STEPUP.into(), self.width);
            self.width += 1;
        }
        writer.write(code.into(), self.width);
    }

    fn send_plain(&mut self, mut bytes: &[u8], writer: &mut BitWriter) {
        while let Some(at) = self.escape.find(bytes) {
            writer.write_bytes(&bytes[..=at]);
            writer.write(command::EID.into(), 8);
            bytes = &bytes[at + 1..];
        }
        writer.write_bytes(bytes);
    }

    fn change_mode(&mut self, writer: &mut BitWriter) {
        if self.compressing {
            writer.write(control::ETM.into(), self.width);
            writer.align();
            self.dictionary.release_newest();
        } else {
            writer.write_bytes(&[self.escape.0, command::ECM]);
        }
        (self.compressing, self.wasted) = (!self.compressing, 0);
    }

    /// Tells the reader that the bits after the last codeword are padding.
    fn flush(&self, writer: &mut BitWriter) {
        if self.compressing {
            writer.write(control::FLUSH.into(), self.width);
        }
    }
}
