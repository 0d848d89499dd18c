//! PackBits, which is only read. A signed byte `n` is followed by `n + 1` literal bytes if it is
//! positive, or by one byte to repeat `1 - n` times if it is negative. -128 means nothing.

/// Decodes all the whole packets of `packed`, and returns how many bytes they took.
pub fn decode(packed: &[u8], output: &mut Vec<u8>) -> usize {
    let mut rest = packed;
    while let Some((&header, body)) = rest.split_first() {
        let header = header.cast_signed();
        let count = usize::from(header.unsigned_abs()) + 1;
        rest = match (header, body) {
            (i8::MIN, _) => body,
            (0.., _) if count <= body.len() => {
                output.extend_from_slice(&body[..count]);
                &body[count..]
            }
            (..0, [byte, after @ ..]) => {
                output.resize(output.len() + count, *byte);
                after
            }
            _ => break,
        };
    }
    packed.len() - rest.len()
}

#[cfg(test)]
mod tests {
    #[test]
    fn runs_literals_and_the_empty_packet_decode_and_a_cut_packet_waits() {
        let mut output = Vec::new();
        assert_eq!(super::decode(b"\xfea\x80\x01bc\x02de", &mut output), 6);
        assert_eq!(output, b"aaabc");
    }
}
