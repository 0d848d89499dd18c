//! Holes in the place of zeros. Only for a new file, in which a byte that is passed over is zero.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;

/// File systems leave out whole blocks, of this size or a multiple.
const BLOCK: usize = 4 << 10;
/// A shorter hole saves less than the extra system calls and the extra extent cost.
const SHORTEST: usize = 2 * BLOCK;

/// Writes a file from its start to its end.
#[derive(Default)]
pub struct Sparse {
    length: u64,
    /// Where the file's own position is. Only zeros lie between it and `length`.
    stored: u64,
}

impl Sparse {
    pub fn write(&mut self, mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            let hole = first_hole(bytes, (self.length % BLOCK as u64) as usize);
            if hole.start > 0 {
                if self.stored < self.length {
                    file.seek(SeekFrom::Start(self.length))?;
                }
                file.write_all(&bytes[..hole.start])?;
                self.stored = self.length + hole.start as u64;
            }
            self.length += hole.end as u64;
            bytes = &bytes[hole.end..];
        }
        Ok(())
    }

    /// Gives its length to a file that ends in a hole. Its last byte is written, since not every
    /// file system lets a file grow by truncation.
    pub fn finish(&mut self, mut file: &File) -> io::Result<()> {
        if self.stored < self.length {
            file.seek(SeekFrom::Start(self.length - 1))?;
            file.write_all(&[0])?;
            self.stored = self.length;
        }
        Ok(())
    }
}

/// The first zeros that are worth passing over, or an empty range at the end. `bytes` start
/// `offset` bytes into a block.
fn first_hole(bytes: &[u8], offset: usize) -> Range<usize> {
    let (head, rest) = bytes.split_at(bytes.len().min(BLOCK - offset));
    let mut zeros = 0..0;
    for block in [head].into_iter().chain(rest.chunks(BLOCK)) {
        if is_zero(block) {
            zeros.end += block.len();
        } else if zeros.len() >= SHORTEST || zeros.start == 0 && zeros.end > 0 {
            // At either end of a write, even a few zeros may be part of a long run.
            break;
        } else {
            zeros = zeros.end + block.len()..zeros.end + block.len();
        }
    }
    zeros
}

/// `memcmp` is vectorised, and stops at the first byte that differs.
fn is_zero(block: &[u8]) -> bool {
    static ZEROS: [u8; BLOCK] = [0; BLOCK];
    *block == ZEROS[..block.len()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Rng;
    use std::io::Read;

    #[test]
    fn any_runs_in_any_pieces_read_back_the_same() {
        let mut rng = Rng(1);
        for _ in 0..200 {
            let mut length =
                || [1, 100, BLOCK, 5 * BLOCK].map(|it| rng.below(it + 1))[rng.below(4)];
            let data = Vec::from_iter((0..8).flat_map(|run| vec![(1 - run % 2) as u8; length()]));
            let (mut file, mut sparse) = (tempfile::tempfile().unwrap(), Sparse::default());
            for piece in data.chunks(50 + 3 * length()) {
                sparse.write(&file, piece).unwrap();
            }
            sparse.finish(&file).unwrap();
            let mut found = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut found)).unwrap();
            assert!(found == data);
        }
    }
}
