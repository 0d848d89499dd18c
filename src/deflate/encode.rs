//! Compressing: the levels, and the pieces that join into one stream.

use super::onward::Onward;
use super::parse::Search;
use super::thorough::Thorough;
use super::{WINDOW, block};
use crate::bits::BitWriter;
use crate::codec::Level;

#[derive(Clone, Copy)]
enum Effort {
    /// A block may end after each step of this many tokens.
    Lazy { search: Search, step: usize },
    /// A block may end after each step of this many bytes.
    Optimal { depth: u32, passes: u32, step: usize },
}

fn effort(level: Option<Level>) -> Effort {
    use Effort::{Lazy, Optimal};
    const LEVELS: [Effort; 9] = [
        Lazy { search: Search::new::<1, 0>(0), step: 6000 },
        Lazy { search: Search::new::<2, 0>(0), step: 4000 },
        Lazy { search: Search::new::<3, 0>(0), step: 2000 },
        Lazy { search: Search::new::<2, 1>(8), step: 2000 },
        Lazy { search: Search::new::<2, 2>(16), step: 2000 },
        Lazy { search: Search::new::<2, 4>(64), step: 1500 },
        Lazy { search: Search::new::<3, 12>(256), step: 1000 },
        Optimal { depth: 12, passes: 1, step: 8 << 10 },
        Optimal { depth: 64, passes: 10, step: 4 << 10 },
    ];
    level.map_or(LEVELS[5], |level| level.pick(&LEVELS))
}

/// What a stream's blocks may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Blocks {
    #[default]
    Any,
    /// Literals, and no matches.
    HuffmanOnly,
    Stored,
}

pub struct Deflater(Method);

enum Method {
    Stored,
    Onward(Onward),
    Thorough(Thorough),
}

impl Deflater {
    pub fn new(level: Option<Level>) -> Self {
        Self(match effort(level) {
            Effort::Lazy { search, step } => Method::Onward(Onward::new(Some(search), step)),
            Effort::Optimal { depth, passes, step } => {
                Method::Thorough(Thorough::new(depth, passes, step))
            }
        })
    }

    pub fn with_blocks(self, blocks: Blocks) -> Self {
        match blocks {
            Blocks::Any => self,
            Blocks::HuffmanOnly => Self(Method::Onward(Onward::new(None, 1))),
            Blocks::Stored => Self(Method::Stored),
        }
    }

    /// Appends blocks for `bytes[start..]`, which may refer to the bytes before. They end on a byte,
    /// so that another call's can follow.
    pub fn compress(&mut self, bytes: &[u8], start: usize, is_last: bool, packed: &mut Vec<u8>) {
        packed.reserve(bytes.len() - start);
        let mut writer = BitWriter::new(packed);
        let (bytes, start) = (&bytes[start.saturating_sub(WINDOW)..], start.min(WINDOW));
        match &mut self.0 {
            Method::Stored => block::write_stored(&bytes[start..], is_last, &mut writer),
            Method::Onward(onward) => onward.write(bytes, start, is_last, &mut writer),
            Method::Thorough(thorough) => thorough.write(bytes, start, is_last, &mut writer),
        }
        if !is_last && !writer.position().is_multiple_of(8) {
            block::write_stored(&[], false, &mut writer);
        }
        writer.finish();
    }
}
