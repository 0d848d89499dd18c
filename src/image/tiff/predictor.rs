//! Predictors: each sample less its neighbour on the left, so that a smooth row becomes small
//! numbers, which repeat.
//!
//! Floats differ too wildly in their low bits for that. Their predictor first sorts a row's bytes
//! by significance, the highest first whatever the file's byte order, and then subtracts bytes.

use super::syntax::ByteOrder;
use crate::cpu;
use crate::image::base::Predictor;

#[derive(Clone, Copy, Debug)]
pub struct Samples {
    /// The bytes in one.
    size: usize,
    /// How many make a pixel.
    stride: usize,
    order: ByteOrder,
    is_float: bool,
}

/// Calls a function with the size of a sample and its byte order as constants.
macro_rules! for_samples {
    ($samples:expr, $function:ident $arguments:tt) => {
        match ($samples.size, $samples.order) {
            (1, _) => $function::<1, false> $arguments,
            (2, ByteOrder::Little) => $function::<2, false> $arguments,
            (2, ByteOrder::Big) => $function::<2, true> $arguments,
            (4, ByteOrder::Little) => $function::<4, false> $arguments,
            (4, ByteOrder::Big) => $function::<4, true> $arguments,
            (_, ByteOrder::Little) => $function::<8, false> $arguments,
            (_, ByteOrder::Big) => $function::<8, true> $arguments,
        }
    };
}

impl Samples {
    /// `None` unless they are whole bytes.
    pub fn new(bits: u64, stride: usize, order: ByteOrder, is_float: bool) -> Option<Self> {
        bits.is_multiple_of(8).then_some(Self { size: bits as usize / 8, stride, order, is_float })
    }

    pub fn take(self, predictor: Predictor) -> bool {
        match predictor {
            Predictor::None => true,
            Predictor::Horizontal => matches!(self.size, 1 | 2 | 4 | 8),
            Predictor::Float => self.is_float && matches!(self.size, 2 | 3 | 4 | 8),
        }
    }

    /// The predictor that is meant for them.
    pub fn own_predictor(self) -> Option<Predictor> {
        let own = if self.is_float { Predictor::Float } else { Predictor::Horizontal };
        self.take(own).then_some(own)
    }

    /// Turns a row of samples into differences. `spare` is as long as the row.
    pub fn predict(self, predictor: Predictor, row: &mut [u8], spare: &mut [u8]) {
        match predictor {
            Predictor::None => {}
            Predictor::Horizontal => {
                spare.copy_from_slice(row);
                for_samples!(self, subtract(spare, self.stride, row));
            }
            Predictor::Float => {
                for (byte, plane) in self.planes(spare) {
                    let samples = row.chunks_exact(self.size);
                    plane.iter_mut().zip(samples).for_each(|(to, from)| *to = from[byte]);
                }
                subtract::<1, false>(spare, self.stride, row);
            }
        }
    }

    /// Undoes [`Self::predict`].
    pub fn restore(self, predictor: Predictor, row: &mut [u8], spare: &mut [u8]) {
        match predictor {
            Predictor::None => {}
            Predictor::Horizontal => for_samples!(self, accumulate(row, self.stride)),
            Predictor::Float => {
                spare.copy_from_slice(row);
                accumulate::<1, false>(spare, self.stride);
                for (byte, plane) in self.planes(spare) {
                    let samples = row.chunks_exact_mut(self.size);
                    samples.zip(plane).for_each(|(to, from)| to[byte] = *from);
                }
            }
        }
    }

    /// The planes of a sorted row, each with the byte of a sample that it holds.
    fn planes(self, sorted: &mut [u8]) -> impl Iterator<Item = (usize, &mut [u8])> {
        let byte =
            move |rank| if self.order == ByteOrder::Big { rank } else { self.size - 1 - rank };
        (0..self.size).map(byte).zip(sorted.chunks_exact_mut(sorted.len() / self.size))
    }
}

fn subtract<const SIZE: usize, const BIG: bool>(row: &[u8], stride: usize, differences: &mut [u8]) {
    let (row, differences) = (row.as_chunks::<SIZE>().0, differences.as_chunks_mut::<SIZE>().0);
    differences[..stride].copy_from_slice(&row[..stride]);
    cpu::tuned(
        #[inline(always)]
        || {
            for (to, (&left, &sample)) in
                differences[stride..].iter_mut().zip(row.iter().zip(&row[stride..]))
            {
                *to = store::<SIZE, BIG>(
                    load::<SIZE, BIG>(sample).wrapping_sub(load::<SIZE, BIG>(left)),
                );
            }
        },
    );
}

fn accumulate<const SIZE: usize, const BIG: bool>(row: &mut [u8], stride: usize) {
    let row = row.as_chunks_mut::<SIZE>().0;
    match stride {
        1 => accumulate_pixels::<SIZE, BIG, 1>(row),
        2 => accumulate_pixels::<SIZE, BIG, 2>(row),
        3 => accumulate_pixels::<SIZE, BIG, 3>(row),
        4 => accumulate_pixels::<SIZE, BIG, 4>(row),
        _ => {
            for at in stride..row.len() {
                let left = load::<SIZE, BIG>(row[at - stride]);
                row[at] = store::<SIZE, BIG>(load::<SIZE, BIG>(row[at]).wrapping_add(left));
            }
        }
    }
}

/// The sums stay in registers, so that no addition waits for a store to be read back.
fn accumulate_pixels<const SIZE: usize, const BIG: bool, const STRIDE: usize>(
    row: &mut [[u8; SIZE]],
) {
    let mut sums = [0_u64; STRIDE];
    for pixel in row.as_chunks_mut::<STRIDE>().0 {
        for (sum, sample) in sums.iter_mut().zip(pixel) {
            *sum = sum.wrapping_add(load::<SIZE, BIG>(*sample));
            *sample = store::<SIZE, BIG>(*sum);
        }
    }
}

#[inline(always)]
fn load<const SIZE: usize, const BIG: bool>(mut sample: [u8; SIZE]) -> u64 {
    if BIG {
        sample.reverse();
    }
    let mut word = [0; 8];
    word[..SIZE].copy_from_slice(&sample);
    u64::from_le_bytes(word)
}

#[inline(always)]
fn store<const SIZE: usize, const BIG: bool>(number: u64) -> [u8; SIZE] {
    std::array::from_fn(|at| (number >> (8 * if BIG { SIZE - 1 - at } else { at })) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn predicted(samples: Samples, predictor: Predictor, row: &[u8]) -> Vec<u8> {
        let (mut row, mut spare) = (row.to_vec(), row.to_vec());
        samples.predict(predictor, &mut row, &mut spare);
        row
    }

    #[test]
    fn a_difference_borrows_across_the_bytes_of_its_sample() {
        let words = |order| Samples::new(16, 1, order, false).unwrap();
        let row = [0, 0xff, 1, 0];
        assert_eq!(predicted(words(ByteOrder::Big), Predictor::Horizontal, &row), [0, 0xff, 0, 1]);
        assert_eq!(
            predicted(words(ByteOrder::Little), Predictor::Horizontal, &row),
            [0, 0xff, 1, 1]
        );
    }

    #[test]
    fn floats_give_the_same_bytes_in_either_order() {
        let (row, expected) = ([1.0_f32, 1.5], [0x3f, 0, 0x41, 0x40, 0x40, 0, 0, 0]);
        for (order, row) in [
            (ByteOrder::Big, row.map(f32::to_be_bytes)),
            (ByteOrder::Little, row.map(f32::to_le_bytes)),
        ] {
            let floats = Samples::new(32, 1, order, true).unwrap();
            assert_eq!(predicted(floats, Predictor::Float, row.as_flattened()), expected);
        }
    }

    #[test]
    fn every_predictor_is_undone() {
        for (size, stride) in
            [1, 2, 3, 4, 8].into_iter().flat_map(|size| (1..7).map(move |n| (size, n)))
        {
            for (order, pixels) in
                [(ByteOrder::Big, 1), (ByteOrder::Big, 70), (ByteOrder::Little, 70)]
            {
                let kind = Samples { size, stride, order, is_float: true };
                let row = samples::random(1, size * stride * pixels);
                for predictor in [Predictor::Horizontal, Predictor::Float] {
                    if kind.take(predictor) {
                        let mut again = predicted(kind, predictor, &row);
                        kind.restore(predictor, &mut again, &mut row.clone());
                        assert_eq!(again, row, "{kind:?}, {predictor:?}");
                    }
                }
            }
        }
    }
}
