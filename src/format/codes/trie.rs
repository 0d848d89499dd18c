//! A dictionary of 4,096 codes as a plain table, for the search. Unlike the tuned one, it can be
//! asked for a phrase without learning from it.

const CODE_BITS: u32 = 12;
const CELLS: usize = 256 << CODE_BITS;

#[derive(Default)]
pub struct Trie {
    /// For each byte and code, the code of that phrase and that byte, or 0.
    children: Vec<u16>,
    /// The cells in use, so that emptying the table takes no longer than filling it did.
    used: Vec<u32>,
    next_code: u16,
    end_code: u16,
}

impl Trie {
    pub fn reset(&mut self, first_code: u32, room: usize) {
        if self.children.is_empty() {
            self.children = vec![0; CELLS];
        }
        self.used.drain(..).for_each(|cell| self.children[cell as usize] = 0);
        (self.next_code, self.end_code) = (first_code as u16, first_code as u16 + room as u16);
    }

    /// The code and the length of the longest phrase that starts `input`.
    #[inline]
    pub fn longest(&self, input: &[u8]) -> (u16, usize) {
        let Some((&first, rest)) = input.split_first() else { return (0, 0) };
        let (children, mut code) = (&self.children[..CELLS], first.into());
        for (index, &byte) in rest.iter().enumerate() {
            match children[cell(code, byte)] {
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
        if self.next_code < self.end_code {
            if let Some(&byte) = input.get(length) {
                self.children[cell(code, byte)] = self.next_code;
                self.used.push(cell(code, byte) as u32);
            }
            self.next_code += 1;
        }
        (code, length)
    }
}

fn cell(code: u16, byte: u8) -> usize {
    (usize::from(byte) << CODE_BITS | usize::from(code)) % CELLS
}
