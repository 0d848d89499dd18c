//! Numbers as people write them, read exactly: 3, 0.25, 0,25, 1/4, 25% and 2.5e-1.

use anyhow::{Context, Result, ensure};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::symbols::quoted;

/// Twice what a spreadsheet writes, and short enough for exact arithmetic to stay quick.
pub const MAX_DIGITS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Whole,
    Fraction,
    /// A decimal or a percentage, which may have been rounded.
    Decimal,
}

#[derive(Clone, Debug)]
pub struct Number {
    pub value: BigRational,
    pub form: Form,
}

/// Whether the text was meant as a number, even a faulty one.
pub fn looks_numeric(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '−', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

/// A number that is not negative.
pub fn parse(text: &str) -> Result<Number> {
    let digits = text.chars().filter(char::is_ascii_digit).count();
    ensure!(digits <= MAX_DIGITS, "{} passes the limit of {MAX_DIGITS} digits", quoted(text));
    let number = any_form(text.trim()).with_context(|| {
        format!("{} is not a number; write it as 0.25, 1/4, 25% or a count", quoted(text))
    })?;
    ensure!(!number.value.is_negative(), "{} is negative", quoted(text));
    Ok(number)
}

fn any_form(text: &str) -> Option<Number> {
    let (value, form) = if let Some(percent) = text.strip_suffix('%') {
        (decimal(percent)? / BigInt::from(100), Form::Decimal)
    } else if let Some((above, below)) = text.split_once(['/', '⁄']) {
        (decimal(above)? / decimal(below).filter(|below| !below.is_zero())?, Form::Fraction)
    } else {
        // "1,000" and "1.000" may be a thousand, so they must not pass for the count 1.
        let value = decimal(text)?;
        let may_be_grouped = text.rsplit_once(['.', ',']).is_some_and(|(_, end)| end.len() == 3);
        let form = if value.is_integer() && !may_be_grouped { Form::Whole } else { Form::Decimal };
        (value, form)
    };
    Some(Number { value, form })
}

fn decimal(text: &str) -> Option<BigRational> {
    let text = text.trim().replace('−', "-");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let exponent =
        exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_DIGITS as u32)?;
    let (whole, places) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    if whole.contains('_') || !places.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let digits: BigInt = format!("{whole}{places}").parse().ok()?;
    Some(BigRational::from(BigInt::from(10)).pow(exponent - places.len() as i32) * digits)
}

/// The digits of a whole number whose thousands are set apart, as in `1,200,000`.
pub fn ungrouped(text: &str) -> Option<String> {
    let groups: Vec<&str> = text.split([',', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !text.starts_with('0')
        && groups.len() > 1
        && groups[1..].iter().all(|group| group.len() == 3);
    Some(groups.concat()).filter(|digits| is_grouped && digits.bytes().all(|b| b.is_ascii_digit()))
}

/// The items of a list such as `84 82 65` or `[84, 82, 65]`.
pub fn list_items(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;[]()\"".contains(c))
        .filter(|item| !item.is_empty())
}

pub fn whole_numbers(text: &str) -> Result<Vec<usize>> {
    let read = |(word, position): (&str, usize)| {
        let value = word.parse::<u32>().ok().with_context(|| {
            format!("{} at position {position} is not a whole number below 2^32", quoted(word))
        })?;
        Ok(value as usize)
    };
    list_items(text).zip(1..).map(read).collect()
}

/// A string of digits in the given radix, which may be broken up by spaces and commas.
pub fn digits(text: &str, radix: u32) -> Result<String> {
    let symbols = text.chars().filter(|&c| !c.is_whitespace() && c != ',');
    let check = |(symbol, position): (char, usize)| {
        ensure!(
            symbol.is_digit(radix),
            "{} at position {position} is not a digit in base {radix}",
            quoted(&symbol.to_string())
        );
        Ok(symbol.to_ascii_lowercase())
    };
    symbols.zip(1..).map(check).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_quarter_is_exact() {
        for text in ["0.25", ".25", "0,25", "1/4", "1 / 4", "25%", "25,0 %", "2.5E-01", "+0.250"] {
            assert_eq!(parse(text).unwrap().value.to_string(), "1/4", "{text}");
        }
    }

    #[test]
    fn what_is_no_probability_is_refused() {
        for text in ["", ".", "1/0", "-0.5", "−1", "1e999999999", "0.2.5", "1_0", "NaN", "1.-5"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
