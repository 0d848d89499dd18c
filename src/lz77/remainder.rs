//! What far matches leave of a block, handed out in pieces that are copied only if they must be.

use super::sequence::Sequence;

pub struct Remainder<'a> {
    /// The block from the next byte on, and its far matches.
    bytes: &'a [u8],
    matches: &'a [Sequence],
    /// How much of the first match's run has been taken.
    taken: usize,
}

impl<'a> Remainder<'a> {
    pub fn new(bytes: &'a [u8], matches: &'a [Sequence]) -> Self {
        Self { bytes, matches, taken: 0 }
    }

    /// The next `size` bytes, or all that are left.
    pub fn take<'b>(&'b mut self, size: usize, copy: &'b mut Vec<u8>) -> Piece<'b> {
        copy.clear();
        let first = self.take_run(size);
        if first.len() == size || self.bytes.is_empty() {
            return Piece { original: Some(first), copy };
        }
        copy.reserve_exact(size.min(first.len() + self.bytes.len()));
        copy.extend_from_slice(first);
        while copy.len() < size && !self.bytes.is_empty() {
            copy.extend_from_slice(self.take_run(size - copy.len()));
        }
        Piece { original: None, copy }
    }

    /// Up to `most` bytes that stand together in the block.
    fn take_run(&mut self, most: usize) -> &'a [u8] {
        let next = self.matches.first();
        let left = next.map_or(self.bytes.len(), |next| next.run as usize - self.taken);
        let run;
        (run, self.bytes) = self.bytes.split_at(left.min(most));
        self.taken += run.len();
        if let Some(next) = next.filter(|_| run.len() == left) {
            *self = Self::new(&self.bytes[next.length as usize..], &self.matches[1..]);
        }
        run
    }
}

pub struct Piece<'a> {
    /// `None` once the bytes are in the copy.
    original: Option<&'a [u8]>,
    copy: &'a mut Vec<u8>,
}

impl Piece<'_> {
    pub fn bytes(&self) -> &[u8] {
        self.original.unwrap_or(self.copy)
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.copy.extend_from_slice(self.original.take().unwrap_or_default());
        self.copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_any_size_join_to_the_bytes_between_the_matches() {
        let matches =
            [(2, 3), (0, 4), (5, 3)].map(|(run, length)| Sequence { run, length, distance: 1 });
        for block in [&b"ab-------cdefg---"[..], b"ab-------cdefg---hi"] {
            let expected = Vec::from_iter(block.iter().copied().filter(|&byte| byte != b'-'));
            for size in 1..12 {
                let (mut remainder, mut copy) = (Remainder::new(block, &matches), Vec::new());
                for chunk in expected.chunks(size) {
                    let mut piece = remainder.take(size, &mut copy);
                    assert_eq!(piece.bytes(), chunk);
                    assert_eq!(piece.bytes_mut(), chunk);
                }
            }
        }
    }
}
