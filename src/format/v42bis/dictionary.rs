//! The V.42 bis dictionary: 256 trees of strings, whose leaves are reused in turn.
//!
//! The standard pictures each node with a list of its children. Here a child is found in one load,
//! from a table with a slot for every byte and parent. That is a hash with no collisions, so taking
//! a leaf out is one store as well. It takes 1 MiB by default and 32 MiB at most, and the rows of
//! bytes that the data lacks are never touched.

use crate::format::base::StreamOptions;

pub type Code = u16;

/// No string. Codewords 0 to 2 are controls, so it is free for this use.
pub const NONE: Code = 0;
/// The codeword of the byte 0.
const FIRST_ROOT: Code = 3;
/// The first codeword of a string of two bytes or more.
const FIRST_STRING: Code = FIRST_ROOT + 256;

/// How many of a string's bytes its node holds.
const HEAD: usize = size_of::<u64>();

#[derive(Clone, Copy, Default)]
struct Node {
    /// The string's first bytes, little-endian, so that most strings are spelled in one copy.
    head: u64,
    parent: Code,
    children: u16,
    last_byte: u8,
    /// 0 for a codeword that is not in use.
    length: u8,
}

pub struct Dictionary {
    nodes: Vec<Node>,
    /// The child of each byte and parent, or [`NONE`].
    children: Vec<Code>,
    max_string: u8,
    /// The codeword that the next string gets. It is never in use.
    vacant: Code,
    /// The highest codeword given out so far.
    highest: Code,
    /// The entry just made, which may not be matched yet: a decoder is one entry behind. This is
    /// how V.42 bis avoids LZW's code that is used before it is defined.
    newest: Code,
}

/// The codeword of a string of one byte.
#[inline(always)]
pub fn root(byte: u8) -> Code {
    FIRST_ROOT + Code::from(byte)
}

impl Dictionary {
    pub fn new(options: &StreamOptions) -> Self {
        let codewords = usize::from(options.codewords.unwrap_or(StreamOptions::DEFAULT_CODEWORDS));
        let mut nodes = vec![Node::default(); codewords];
        for byte in 0..=u8::MAX {
            nodes[usize::from(root(byte))] =
                Node { head: byte.into(), last_byte: byte, length: 1, ..Node::default() };
        }
        Self {
            nodes,
            children: vec![NONE; 256 * codewords],
            max_string: options.max_string.unwrap_or(StreamOptions::DEFAULT_MAX_STRING),
            vacant: FIRST_STRING,
            highest: FIRST_STRING - 1,
            newest: NONE,
        }
    }

    /// Forgets every string, in time that depends on how many were learned.
    pub fn reset(&mut self) {
        (FIRST_STRING..=self.highest).for_each(|code| self.remove(code));
        (self.vacant, self.highest, self.newest) = (FIRST_STRING, FIRST_STRING - 1, NONE);
    }

    /// The width of the largest codeword.
    pub fn max_width(&self) -> u32 {
        self.nodes.len().next_power_of_two().ilog2()
    }

    /// The width of the highest codeword given out, which all codewords will soon have.
    #[inline(always)]
    pub fn width_in_use(&self) -> u32 {
        Code::BITS - self.highest.leading_zeros()
    }

    pub fn highest(&self) -> Code {
        self.highest
    }

    /// The first byte of `code`'s string, if there is such a string.
    #[inline(always)]
    pub fn first_byte(&self, code: Code) -> Option<u8> {
        self.nodes.get(usize::from(code)).filter(|node| node.length > 0).map(|node| node.head as u8)
    }

    /// The string `code` plus `byte`, if it may be matched.
    #[inline(always)]
    pub fn longer(&self, code: Code, byte: u8) -> Option<Code> {
        let child = self.children[self.slot(code, byte)];
        (child != NONE && child != self.newest).then_some(child)
    }

    /// Learns from a string that has ended, and from the byte that came after it.
    ///
    /// A string of the greatest length changes nothing, not even which entry is the newest. The
    /// standard can be read either way on that; this is spandsp's reading.
    #[inline(always)]
    pub fn learn(&mut self, string: Code, byte: u8) {
        if string == NONE || self.nodes[usize::from(string)].length == self.max_string {
            return;
        }
        match self.children[self.slot(string, byte)] {
            NONE => self.add(string, byte),
            known if known == self.newest => self.release_newest(),
            _ => {}
        }
    }

    /// Lets the newest entry be matched.
    pub fn release_newest(&mut self) {
        self.newest = NONE;
    }

    /// Appends the string of `code`, which must be in use.
    #[inline(always)]
    pub fn spell(&self, code: Code, output: &mut Vec<u8>) {
        let mut node = &self.nodes[usize::from(code)];
        let end = output.len() + usize::from(node.length);
        output.extend_from_slice(&node.head.to_le_bytes());
        let tail = output.len();
        if end <= tail {
            return output.truncate(end);
        }
        output.resize(end, 0);
        for byte in output[tail..].iter_mut().rev() {
            *byte = node.last_byte;
            node = &self.nodes[usize::from(node.parent)];
        }
    }

    #[inline(always)]
    fn slot(&self, parent: Code, byte: u8) -> usize {
        usize::from(byte) * self.nodes.len() + usize::from(parent)
    }

    #[inline(always)]
    fn add(&mut self, parent: Code, byte: u8) {
        let (code, slot) = (self.vacant, self.slot(parent, byte));
        self.children[slot] = code;
        let prefix = &mut self.nodes[usize::from(parent)];
        prefix.children += 1;
        let at = usize::from(prefix.length);
        let head = prefix.head | if at < HEAD { u64::from(byte) << (8 * at) } else { 0 };
        let length = prefix.length + 1;
        self.nodes[usize::from(code)] = Node { head, parent, children: 0, last_byte: byte, length };
        (self.newest, self.highest) = (code, self.highest.max(code));
        self.vacant = self.leaf_after(code);
        self.remove(self.vacant);
    }

    /// The next codeword with no children, going round. It is never `code` itself: the smallest
    /// dictionary has 253 strings, and the longest string needs only 249 of them.
    #[inline(always)]
    fn leaf_after(&self, mut code: Code) -> Code {
        loop {
            code = if usize::from(code) + 1 == self.nodes.len() { FIRST_STRING } else { code + 1 };
            if self.nodes[usize::from(code)].children == 0 {
                return code;
            }
        }
    }

    #[inline(always)]
    fn remove(&mut self, code: Code) {
        let node = &mut self.nodes[usize::from(code)];
        if std::mem::take(&mut node.length) > 0 {
            let (parent, byte) = (node.parent, node.last_byte);
            let slot = self.slot(parent, byte);
            self.children[slot] = NONE;
            self.nodes[usize::from(parent)].children -= 1;
        }
    }
}
