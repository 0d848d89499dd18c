//! Seeded test data, shared by the unit tests and the tests of the binary.
#![allow(dead_code, reason = "each test crate uses its own part")]

/// SplitMix64: the same numbers on every machine and in every release.
pub struct Rng(pub u64);

impl Rng {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }
}

pub fn random(seed: u64, size: usize) -> Vec<u8> {
    let mut rng = Rng(seed);
    (0..size).map(|_| rng.next() as u8).collect()
}

pub fn two_letters(seed: u64, size: usize) -> Vec<u8> {
    random(seed, size).iter().map(|byte| b'a' + byte % 2).collect()
}

pub fn periodic(period: usize, size: usize) -> Vec<u8> {
    random(period as u64, period).into_iter().cycle().take(size).collect()
}

/// Made-up words, a few common and many rare.
pub fn text(seed: u64, size: usize) -> Vec<u8> {
    const LETTERS: &[u8] = b"eeeetttaaooiinnsshrdlucmfwypvbgk";
    let mut rng = Rng(seed);
    let mut text = Vec::with_capacity(size + 16);
    while text.len() < size {
        let vocabulary = 2 << rng.below(12);
        let mut word = Rng(rng.below(vocabulary) as u64);
        text.extend((0..2 + word.below(8)).map(|_| LETTERS[word.below(LETTERS.len())]));
        text.push(if rng.below(12) == 0 { b'\n' } else { b' ' });
    }
    text.truncate(size);
    text
}

/// Calls of a few dozen functions, as x86-64 writes them, with a few other bytes between.
pub fn x86_calls(seed: u64, size: usize) -> Vec<u8> {
    let (mut rng, mut code) = (Rng(seed), Vec::new());
    while code.len() < size {
        code.extend(text(rng.next(), rng.below(12)));
        code.extend([&[0xe8][..], &[0x48, 0x8d, 0x35]][rng.below(2)]);
        let (target, next) = (4001 * rng.below(40) as i32, code.len() as i32 + 4);
        code.extend((target - next).to_le_bytes());
    }
    code.truncate(size);
    code
}

/// The same for AArch64.
pub fn arm64_calls(seed: u64, size: usize) -> Vec<u8> {
    let mut rng = Rng(seed);
    let instruction = |index: usize| match (rng.below(4), rng.below(40) as u32) {
        (0, function) => 0x9400_0000 | (1001 * function).wrapping_sub(index as u32) & 0x03ff_ffff,
        (_, register) => 0xaa00_03e0 | register << 16,
    };
    (0..size / 4).map(instruction).flat_map(u32::to_le_bytes).collect()
}

/// Little-endian numbers of `width` bytes, each a little more than the last.
pub fn rising(seed: u64, width: usize, size: usize) -> Vec<u8> {
    let (mut rng, mut number) = (Rng(seed), 0_u64);
    let numbers = std::iter::repeat_with(|| {
        number += rng.below(8 * width) as u64;
        number.to_le_bytes().into_iter().take(width)
    });
    numbers.flatten().take(size).collect()
}

/// Stretches of text, runs, short periods, random bytes and repeats of what came before.
pub fn mixed(seed: u64, size: usize) -> Vec<u8> {
    let mut rng = Rng(seed);
    let mut data = Vec::new();
    while data.len() < size {
        let longest = 1 + (size / 4).min(4 << rng.below(16));
        let length = 1 + rng.below(longest);
        match rng.below(7) {
            0 => data.extend(random(rng.next(), length)),
            1 => data.resize(data.len() + length, [0, rng.next() as u8][rng.below(2)]),
            2 => data.extend(periodic(2 + rng.below(40), length)),
            3 if data.len() > length => {
                let start = rng.below(data.len() - length);
                data.extend_from_within(start..start + length);
            }
            _ => data.extend(text(rng.next(), length)),
        }
    }
    data.truncate(size);
    data
}

/// One input of each kind that has broken a compressor, none of them empty.
pub fn assortment(size: usize) -> Vec<Vec<u8>> {
    let mut inputs = vec![
        vec![0; size],
        vec![0xff; size],
        (0..=255).collect(),
        periodic(2, size),
        periodic(7, size),
        periodic(300, size),
        random(1, size),
        two_letters(2, size),
        text(3, size),
        mixed(4, size),
        mixed(5, size),
    ];
    inputs.extend((1..70).map(|length| mixed(length as u64, length)));
    inputs
}

/// `data` with a few flipped bits, changed, dropped or inserted bytes, or a cut.
pub fn mutated(rng: &mut Rng, data: &[u8]) -> Vec<u8> {
    let mut data = data.to_vec();
    for _ in 0..=rng.below(3) {
        if data.is_empty() {
            break;
        }
        // Headers and tables come first, and have the most to go wrong.
        let reach = [data.len(), data.len().min(64)][rng.below(2)];
        let at = rng.below(reach);
        match rng.below(8) {
            0 => data.truncate(at),
            1 => drop(data.remove(at)),
            2 => data.insert(at, rng.next() as u8),
            3 | 4 => data[at] = rng.next() as u8,
            _ => data[at] ^= 1 << rng.below(8),
        }
    }
    data
}
