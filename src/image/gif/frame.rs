//! Decoding one frame, and encoding it again, a piece at a time.

use super::blocks::Frame;
use crate::codec::Level;
use crate::format::Source;
use crate::format::codes::{Bits, Decoder, Encoder, Ending};
use crate::format::gif::{self, Framer, SubBlocks};
use crate::image::base::{Error, Part, Stored};

/// The most pixels that are held at once, but for the end of a decoder's step.
const PIECE: usize = 4 << 20;

/// Whether a frame holds just its pixels.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Fit {
    #[default]
    Exact,
    /// More follows its last pixel. Viewers pass over that, and a new stream would lose it.
    Surplus,
}

pub struct Coder<'a> {
    pixels: Pixels<'a>,
    encoder: Encoder,
    bits: Bits,
}

pub struct Pixels<'a> {
    file: &'a dyn Stored,
    decoder: Decoder,
    piece: Vec<u8>,
}

impl<'a> Pixels<'a> {
    pub fn new(file: &'a dyn Stored) -> Self {
        Self { file, decoder: Decoder::default(), piece: Vec::new() }
    }

    /// Hands over the pixels in pieces, with the frame's code size and whether a piece is the last.
    pub fn decode(
        &mut self,
        frame: &Frame,
        mut take: impl FnMut(&[u8], u32, bool) -> Result<(), Error>,
    ) -> Result<Fit, Error> {
        let named = |error| Error::in_stream(frame.place, error);
        let mut part = Part::new(self.file, frame.data);
        let source = &mut Source::at(frame.data.start, &mut part);
        let code_size = gif::read_code_size(source).map_err(named)?;
        let input = &mut SubBlocks::new(source);
        self.decoder.start(gif::dialect(code_size), &[]);
        self.piece.clear();
        let mut left = frame.pixels;
        while left > 0 {
            let wanted = left.min(PIECE as u64) as usize;
            while self.piece.len() < wanted {
                if self.decoder.decode(input, &mut self.piece).map_err(named)?.is_some() {
                    let (found, all) =
                        (frame.pixels - left + self.piece.len() as u64, frame.pixels);
                    return Err(Error::damaged(
                        frame.place,
                        format_args!("it has {found} of its {all} pixels"),
                    ));
                }
            }
            left -= wanted as u64;
            take(&self.piece[..wanted], code_size, left == 0)?;
            self.piece.drain(..wanted);
        }
        self.fit(input).map_err(named)
    }

    fn fit(&mut self, input: &mut SubBlocks) -> Result<Fit, crate::format::Error> {
        /// With no end code, the bits that fill the last byte may read as a pixel or two.
        const PADDING: usize = 2;
        while self.piece.len() <= PADDING {
            let is_exact = match self.decoder.decode(input, &mut self.piece) {
                Ok(None) => continue,
                Ok(Some(Ending::Marked)) => {
                    self.piece.is_empty() && !self.decoder.has_more(input)?
                }
                Ok(Some(Ending::Unmarked)) => true,
                Err(crate::format::Error::Damaged { .. }) => false,
                Err(error) => return Err(error),
            };
            return Ok(if is_exact { Fit::Exact } else { Fit::Surplus });
        }
        Ok(Fit::Surplus)
    }
}

impl<'a> Coder<'a> {
    pub fn new(file: &'a dyn Stored, level: Option<Level>) -> Self {
        Self {
            pixels: Pixels::new(file),
            encoder: Encoder::for_images(level),
            bits: Bits::default(),
        }
    }

    /// Writes the frame's data anew, for as long as that is shorter than the old. Says whether it
    /// is to be used; if not, the old data must be copied over it.
    pub fn recode(
        &mut self,
        frame: &Frame,
        mut write: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let Self { pixels, encoder, bits } = self;
        let (mut framer, mut framed) = (Framer::default(), Vec::new());
        let (mut written, mut is_first, mut is_better) = (0, true, frame.pixels > 0);
        bits.clear();
        let fit = pixels.decode(frame, |piece, code_size, is_last| {
            // Some writers use 8 bits however few colours there are.
            let code_size = code_size.min(frame.colour_bits.unwrap_or(8)).max(2);
            is_better &=
                u32::from(piece.iter().fold(0, |all, pixel| all | pixel)) >> code_size == 0;
            if !is_better {
                return Ok(());
            }
            let dialect = &gif::dialect(code_size);
            framed.clear();
            if std::mem::take(&mut is_first) {
                framed.push(code_size as u8);
                bits.put_clear(dialect, 0);
            }
            encoder.encode(piece, dialect, is_last, bits);
            if is_last {
                bits.align();
            }
            bits.drain(|bytes| framer.push(bytes, &mut framed));
            if is_last {
                std::mem::take(&mut framer).finish(&mut framed);
            }
            written += framed.len() as u64;
            is_better = written < frame.data.length;
            if is_better { write(&framed) } else { Ok(()) }
        })?;
        Ok(is_better && fit == Fit::Exact)
    }
}
