//! Sizes and ranges as people type them: `4M`, `4 MiB`, `512k`, `1.5G`, `1,5G`, `4,194,304`.

use crate::format::ByteRange;

const EXPECTED: &str = "expected a size such as 4194304, 512k, 4M or 1.5GiB";
const TOO_LARGE: &str = "the size is too large";

/// Every unit is a power of 1024, however it is spelled. A fraction of a byte is dropped.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let (number, unit) = (number.trim_end(), parse_unit(unit)?);
    let (whole, fraction) = match number.split_once(['.', ',']) {
        Some((whole, fraction)) if unit > 1 => {
            if number.contains(',') && fraction.len() == 3 && whole != "0" {
                return Err(format!(
                    "{number} can be read in two ways; write {whole}{fraction} or {whole}.{fraction}"
                ));
            }
            (if whole.is_empty() { 0 } else { parse_digits(whole)? }, scale(fraction, unit)?)
        }
        _ => (parse_digits(&ungroup(number))?, 0),
    };
    whole.checked_mul(unit).and_then(|bytes| bytes.checked_add(fraction)).ok_or(TOO_LARGE.into())
}

/// `START:LENGTH`. No start means 0, and no length means all the rest.
pub fn parse_range(text: &str) -> Result<ByteRange, String> {
    let (start, length) = text
        .split_once(':')
        .ok_or("expected START:LENGTH, such as 1G:4M, or START: for the rest")?;
    let optional = |part: &str| (!part.trim().is_empty()).then(|| parse_size(part)).transpose();
    Ok(ByteRange { start: optional(start)?.unwrap_or(0), length: optional(length)? })
}

fn parse_unit(unit: &str) -> Result<u64, String> {
    if matches!(unit, "" | "b" | "byte" | "bytes") {
        return Ok(1);
    }
    let prefix = unit.strip_suffix('b').unwrap_or(unit);
    let prefix = prefix.strip_suffix('i').unwrap_or(prefix);
    let power = ["k", "m", "g", "t", "p"].iter().position(|known| *known == prefix);
    Ok(1024 << (10 * power.ok_or(EXPECTED)?))
}

fn parse_digits(digits: &str) -> Result<u64, String> {
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(EXPECTED.into());
    }
    digits.parse().map_err(|_| TOO_LARGE.into())
}

/// The bytes in `0.digits` of a unit.
fn scale(digits: &str, unit: u64) -> Result<u64, String> {
    let numerator = u128::from(parse_digits(digits)?) * u128::from(unit);
    Ok(10u128.checked_pow(digits.len() as u32).map_or(0, |tens| (numerator / tens) as u64))
}

/// Drops separators, provided that they all stand between groups of three digits.
fn ungroup(number: &str) -> String {
    let groups: Vec<_> = number.split([',', '.', '_', '\'', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = matches!(groups[0].as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
        && groups[1..].iter().all(|group| group.len() == 3);
    if is_grouped { groups.concat() } else { number.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_type_them() {
        let four_mib =
            ["4M", "4m", "4MiB", "4Mi", "4MB", " 4 mib ", "4096k", "4194304", "4194304B"];
        let grouped = ["4,194,304", "4.194.304", "4_194_304", "4 194 304 bytes"];
        for text in four_mib.into_iter().chain(grouped) {
            assert_eq!(parse_size(text), Ok(4 << 20), "{text}");
        }
        for text in ["1.5G", "1,5G", "1.500G", "1536M"] {
            assert_eq!(parse_size(text), Ok(3 << 29), "{text}");
        }
        assert_eq!(parse_size(".5k"), Ok(512));
        assert_eq!(parse_size("0.1k"), Ok(102));
        assert_eq!(parse_size("0"), Ok(0));
        assert_eq!(parse_size("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn what_is_not_a_size_is_refused_with_the_cause() {
        for text in ["", "M", "-1", "+1", "1.5", "0.500", "4X", "1e6", "1..5G", "1.G", "4iB", "٤"]
        {
            assert_eq!(parse_size(text), Err(EXPECTED.into()), "{text}");
        }
        for text in ["18446744073709551616", "16384P"] {
            assert_eq!(parse_size(text), Err(TOO_LARGE.into()), "{text}");
        }
        assert!(parse_size("1,024k").unwrap_err().contains("write 1024 or 1.024"));
    }

    #[test]
    fn either_half_of_a_range_may_be_left_out() {
        assert_eq!(parse_range("1k:10"), Ok(ByteRange { start: 1024, length: Some(10) }));
        assert_eq!(parse_range("7:"), Ok(ByteRange { start: 7, length: None }));
        assert_eq!(parse_range(":7"), Ok(ByteRange { start: 0, length: Some(7) }));
        assert!(parse_range("7").is_err() && parse_range("1:2:3").is_err());
    }
}
