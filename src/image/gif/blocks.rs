//! Finding the frames of a GIF.
//!
//! After the header and its colour table come extensions and frames, each ending in a chain of
//! sub-blocks, and then a trailer byte. Nothing holds an offset, so all but the frames' data can be
//! copied without a look.

use crate::format::{self, Source};
use crate::image::base::{Error, Extent, Place};

const EXTENSION: u8 = b'!';
const FRAME: u8 = b',';
const TRAILER: u8 = b';';

/// The longest phrase has 4,091 pixels, for 12 bits.
const GREATEST_RATIO: u64 = 2728;

#[derive(Clone, Copy)]
pub struct Frame {
    pub place: Place,
    pub pixels: u64,
    /// The bits of an index into its colour table, if it has one.
    pub colour_bits: Option<u32>,
    /// From the code size to the terminator.
    pub data: Extent,
}

pub struct Frames<'a> {
    source: Source<'a>,
    global_bits: Option<u32>,
    count: u64,
}

impl<'a> Frames<'a> {
    pub fn new(mut source: Source<'a>) -> Result<Self, Error> {
        let [.., flags, _background, _aspect] = source.take::<13>("the header")?;
        let mut frames = Self { source, global_bits: None, count: 0 };
        frames.global_bits = frames.skip_colours(flags)?;
        Ok(frames)
    }

    /// `None` at the trailer.
    pub fn next(&mut self) -> Result<Option<Frame>, Error> {
        loop {
            let offset = self.source.position();
            match self.source.take("the blocks, before the trailer")? {
                [FRAME] => return self.frame().map(Some),
                [TRAILER] => return Ok(None),
                [EXTENSION] => {
                    self.source.take::<1>("an extension")?;
                    self.skip_sub_blocks("an extension")?;
                }
                // Some writers end a chain twice.
                [0] => {}
                [byte] => {
                    let place = Place::new("the block at byte", offset);
                    return Err(Error::damaged(
                        place,
                        format_args!("no block starts with {byte:#04x}"),
                    ));
                }
            }
        }
    }

    fn frame(&mut self) -> Result<Frame, Error> {
        self.count += 1;
        let place = Place::new("frame", self.count);
        let frame = self.read_frame(place).map_err(|error| match error {
            format::Error::Cut { offset, .. } => {
                Error::damaged(place, format_args!("the file is cut short, at byte {offset}"))
            }
            other => other.into(),
        })?;
        let Frame { pixels, data: Extent { length, .. }, .. } = frame;
        if length * GREATEST_RATIO < pixels {
            return Err(Error::damaged(
                place,
                format_args!("its {length} bytes cannot hold {pixels} pixels"),
            ));
        }
        Ok(frame)
    }

    fn read_frame(&mut self, place: Place) -> Result<Frame, format::Error> {
        let [.., w0, w1, h0, h1, flags] = self.source.take::<9>("a frame")?;
        let [width, height] = [[w0, w1], [h0, h1]].map(|side| u64::from(u16::from_le_bytes(side)));
        let colour_bits = self.skip_colours(flags)?.or(self.global_bits);
        let start = self.source.position();
        self.source.take::<1>("a frame")?;
        self.skip_sub_blocks("a frame")?;
        let data = Extent::between(start, self.source.position());
        Ok(Frame { place, pixels: width * height, colour_bits, data })
    }

    fn skip_colours(&mut self, flags: u8) -> Result<Option<u32>, format::Error> {
        let bits = (flags & 0x80 != 0).then_some(u32::from(flags & 7) + 1);
        self.skip(bits.map_or(0, |bits| 3 << bits), "a colour table").map(|()| bits)
    }

    fn skip_sub_blocks(&mut self, part: &'static str) -> Result<(), format::Error> {
        while let [length @ 1..=u8::MAX] = self.source.take(part)? {
            self.skip(length.into(), part)?;
        }
        Ok(())
    }

    fn skip(&mut self, count: usize, part: &'static str) -> Result<(), format::Error> {
        self.source.peek_exactly(count, part)?;
        self.source.consume(count);
        Ok(())
    }
}
