//! The dictionary of an image, as a plain table: 4,096 codes are few enough to give each code and
//! byte a cell. With no collisions, a step needs no branch, and a phrase can be looked up without
//! being learnt.

use std::hint::select_unpredictable;

const CODES: usize = 4096;
/// One cache line more than the codes, or the rows would all compete for the same lines.
const ROW: usize = CODES + 32;
/// Enough for any `u16` as a code, so that no index is checked.
const CELLS: usize = 255 * ROW + (1 << 16);

pub struct Trie {
    /// For each byte and code, the code of that phrase and that byte, or 0.
    children: Box<[u16; CELLS]>,
    /// The cell of each code, so that emptying the table takes no longer than filling it did.
    cells: Box<[u32; CODES]>,
    first_code: usize,
    next_code: usize,
    end_code: usize,
}

impl Default for Trie {
    fn default() -> Self {
        Self { children: zeroed(), cells: zeroed(), first_code: 0, next_code: 0, end_code: 0 }
    }
}

/// Fresh pages, which cost nothing until they are touched.
fn zeroed<T: Clone + Default + std::fmt::Debug, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().expect("the lengths are the same")
}

impl Trie {
    pub fn reset(&mut self, first_code: u32, room: usize) {
        self.cells[self.first_code..self.next_code]
            .iter()
            .for_each(|&cell| self.children[cell as usize] = 0);
        self.first_code = first_code as usize;
        (self.next_code, self.end_code) = (self.first_code, self.first_code + room);
    }

    pub fn next_code(&self) -> usize {
        self.next_code
    }

    /// How many more phrases can be learnt.
    pub fn room(&self) -> usize {
        self.end_code - self.next_code
    }

    /// The code and the length of the longest phrase that starts `input`.
    #[inline]
    pub fn longest(&self, input: &[u8]) -> (u16, usize) {
        let Some((&first, rest)) = input.split_first() else { return (0, 0) };
        let mut code = first.into();
        for (index, &byte) in rest.iter().enumerate() {
            match self.children[cell(code, byte)] {
                0 => return (code, index + 1),
                child => code = child,
            }
        }
        (code, input.len())
    }

    /// The same, and learns that phrase with the byte after it. If the input ends there, the code
    /// is used up all the same, as it is for the decoder.
    #[inline]
    pub fn take_longest(&mut self, input: &[u8]) -> (u16, usize) {
        let (code, length) = self.longest(input);
        if self.room() > 0 {
            if let Some(&byte) = input.get(length) {
                self.children[cell(code, byte)] = self.next_code as u16;
                self.cells[self.next_code] = cell(code, byte) as u32;
            }
            self.next_code += 1;
        }
        (code, length)
    }

    /// Takes several dictionaries through their inputs in step, each from the code of its phrase so
    /// far. The inputs have one length, which is no more than any dictionary's room.
    pub fn walk<const N: usize>(tries: [&mut Self; N], phrases: &mut [u16; N], inputs: [&[u8]; N]) {
        let (steps, mut codes) = (inputs[0].len(), *phrases);
        let inputs = inputs.map(|input| &input[..steps]);
        let mut next_codes: [_; N] = std::array::from_fn(|lane| tries[lane].next_code);
        let tables = tries.map(|trie| (&mut *trie.children, &mut *trie.cells, &mut trie.next_code));
        #[expect(clippy::needless_range_loop, reason = "the step indexes each lane's input")]
        for step in 0..steps {
            for lane in 0..N {
                let (byte, next_code) = (inputs[lane][step], next_codes[lane]);
                let at = cell(codes[lane], byte);
                let child = tables[lane].0[at];
                let is_new = child == 0;
                tables[lane].0[at] = select_unpredictable(is_new, next_code as u16, child);
                tables[lane].1[next_code % CODES] = at as u32;
                next_codes[lane] += usize::from(is_new);
                codes[lane] = select_unpredictable(is_new, byte.into(), child);
            }
        }
        tables.into_iter().zip(next_codes).for_each(|((.., stored), code)| *stored = code);
        *phrases = codes;
    }

    /// The codes that [`Self::walk`] has sent. Each new phrase was one of them and a byte.
    pub fn sent(&self) -> impl ExactSizeIterator<Item = u32> {
        self.cells[self.first_code..self.next_code].iter().map(|cell| cell % ROW as u32)
    }
}

fn cell(code: u16, byte: u8) -> usize {
    usize::from(byte) * ROW + usize::from(code)
}
