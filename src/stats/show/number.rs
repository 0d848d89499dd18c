//! Numbers as people read them.

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 file`, `2,000 files`.
pub fn amount(count: u64, unit: &str) -> String {
    format!("{} {unit}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `512 B`, `4 MiB`: the largest unit that divides the size.
pub fn binary_size(size: u64) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let power = size.max(1).trailing_zeros() / 10;
    format!("{} {}", grouped(size >> (10 * power)), UNITS[power as usize])
}

/// `12.5%`. What rounds to zero has no sign.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share).replace("-0.0%", "0.0%")
}

/// Keeps `digits` significant digits of a number from 1 up, and never drops whole ones.
pub fn significant(number: f64, digits: usize) -> String {
    let whole_digits = 1 + number.abs().max(1.0).log10() as usize;
    format!("{number:.*}", digits.saturating_sub(whole_digits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_zeros_and_their_whole_part() {
        assert_eq!([0, 999, 1000, 1_002_003].map(grouped), ["0", "999", "1,000", "1,002,003"]);
        assert_eq!([0, 512, 4 << 20].map(binary_size), ["0 B", "512 B", "4 MiB"]);
        assert_eq!([-0.0004, -0.0, -0.001, -0.1].map(percent), ["0.0%", "0.0%", "-0.1%", "-10.0%"]);
        let shown = [0.5, 3.0, 45.678, 123_456.0].map(|number| significant(number, 4));
        assert_eq!(shown, ["0.500", "3.000", "45.68", "123456"]);
    }
}
