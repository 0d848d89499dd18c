//! Reading V.42 bis.
//!
//! In compressed mode the codewords say where strings end. In transparent mode nothing does, so the
//! decoder matches strings as the encoder did, only to keep the two dictionaries the same.

use super::dictionary::{Code, Dictionary, NONE, root};
use super::{CHUNK, Escape, FIRST_WIDTH, command, control};
use crate::bits::bits_at;
use crate::codec::CodecError;
use crate::format::base::{Error, Reading, Result};

pub fn decompress(Reading { source, sink, options, summary }: &mut Reading) -> Result<()> {
    summary.note_codec("lzw");
    let mut decoder = Decoder::new(Dictionary::new(&options.stream));
    let mut left_over = 0;
    loop {
        let start = source.position();
        let chunk = source.peek_beyond(left_over, CHUNK)?;
        let (length, outcome) = (chunk.len(), decoder.decode(chunk));
        // What came before any damage is good, and may be all that was asked for.
        sink.write(&decoder.output)?;
        decoder.output.clear();
        let used = decoder.position / 8;
        outcome.map_err(|cause| Error::Damaged { offset: start + used as u64, cause })?;
        source.consume(used);
        decoder.position %= 8;
        if length == left_over {
            let part = if decoder.compressing { "a codeword" } else { "an escape sequence" };
            let cut = Error::Cut { offset: start + length as u64, part };
            return if used == length { Ok(()) } else { Err(cut) };
        }
        left_over = length - used;
    }
}

struct Decoder {
    dictionary: Dictionary,
    /// The last string, as far as it is known.
    string: Code,
    /// Whether `string` came as plain bytes, so that the next one may lengthen it.
    string_is_open: bool,
    escape: Escape,
    width: u32,
    compressing: bool,
    /// The next bit of the chunk.
    position: usize,
    output: Vec<u8>,
}

impl Decoder {
    fn new(dictionary: Dictionary) -> Self {
        Self {
            dictionary,
            string: NONE,
            string_is_open: false,
            escape: Escape::default(),
            width: FIRST_WIDTH,
            compressing: false,
            position: 0,
            output: Vec::new(),
        }
    }

    /// Decodes every whole codeword and escape sequence of `chunk`.
    fn decode(&mut self, chunk: &[u8]) -> Result<(), CodecError> {
        loop {
            let (was_compressing, start) = (self.compressing, self.output.len());
            if was_compressing {
                self.read_codewords(chunk)?;
                self.escape.pass(&self.output[start..]);
            } else {
                self.read_plain(chunk)?;
            }
            if self.compressing == was_compressing {
                return Ok(());
            }
        }
    }

    /// Reads until the mode changes or the chunk ends.
    fn read_plain(&mut self, chunk: &[u8]) -> Result<(), CodecError> {
        while !self.compressing {
            let rest = &chunk[self.position / 8..];
            let run = memchr::memchr(self.escape.0, rest).unwrap_or(rest.len());
            self.take_plain(&rest[..run]);
            self.position += 8 * run;
            match rest.get(run + 1) {
                None => break,
                Some(&command::ECM) => self.compressing = true,
                Some(&command::EID) => {
                    let byte = self.escape.advance();
                    self.take_plain(&[byte]);
                }
                Some(&command::RESET) => self.reset(),
                Some(&unknown) => {
                    let field = "the command after an escape character";
                    return Err(CodecError::OutOfRange { field, value: unknown.into() });
                }
            }
            self.position += 16;
        }
        Ok(())
    }

    fn take_plain(&mut self, bytes: &[u8]) {
        self.output.extend_from_slice(bytes);
        for &byte in bytes {
            self.string = match self.dictionary.longer(self.string, byte) {
                Some(longer) if self.string_is_open => longer,
                _ => {
                    self.dictionary.learn(self.string, byte);
                    root(byte)
                }
            };
            self.string_is_open = true;
        }
    }

    fn reset(&mut self) {
        self.dictionary.reset();
        (self.string, self.escape, self.width) = (NONE, Escape::default(), FIRST_WIDTH);
    }

    /// Reads until the mode changes or the chunk ends.
    fn read_codewords(&mut self, chunk: &[u8]) -> Result<(), CodecError> {
        while self.position + self.width as usize <= 8 * chunk.len() {
            let end = self.position + self.width as usize;
            self.position = match bits_at(chunk, self.position, self.width) as Code {
                control::ETM => {
                    self.dictionary.release_newest();
                    (self.compressing, self.string_is_open) = (false, false);
                    self.position = end.next_multiple_of(8);
                    break;
                }
                control::FLUSH => end.next_multiple_of(8),
                control::STEPUP if self.width < self.dictionary.max_width() => {
                    self.width += 1;
                    end
                }
                control::STEPUP => {
                    return Err(CodecError::Malformed(
                        "codewords grow wider than the dictionary needs; check --codewords",
                    ));
                }
                code => {
                    self.take_string(code)?;
                    end
                }
            };
        }
        Ok(())
    }

    #[inline(always)]
    fn take_string(&mut self, code: Code) -> Result<(), CodecError> {
        let first = self.dictionary.first_byte(code).ok_or_else(|| self.unknown(code))?;
        self.dictionary.learn(self.string, first);
        // Learning gives up a leaf. The encoder did that first, so it cannot have sent that one.
        self.dictionary.first_byte(code).ok_or_else(|| self.unknown(code))?;
        self.dictionary.spell(code, &mut self.output);
        self.string = code;
        Ok(())
    }

    #[cold]
    fn unknown(&self, code: Code) -> CodecError {
        match self.dictionary.highest() {
            last if code > last => CodecError::UnknownCode { code: code.into(), last: last.into() },
            _ => CodecError::Malformed(
                "a codeword names a string that was dropped; check --codewords and --max-string",
            ),
        }
    }
}
