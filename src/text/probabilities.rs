//! A list of probabilities or counts, with or without names.

use anyhow::{Result, anyhow, bail, ensure};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::cells::{self, Cell, Commas};
use super::number::{self, Form, MAX_DIGITS, Number};
use super::symbols::{ensure_distinct, quoted};
use super::totals;

pub const MAX_SYMBOLS: usize = 256;
/// How far from 1 rounding can take a sum, in hundredths: six times 0.17 is 1.02.
const ROUNDING_PERCENT: u8 = 2;
/// A sum that is 1 to this many places is off only by a program's floating-point noise.
const NOISE_PLACES: u32 = 8;

#[derive(Debug)]
pub struct Distribution {
    pub names: Option<Vec<String>>,
    /// They sum to exactly 1.
    pub probabilities: Vec<BigRational>,
    /// The numbers as they were given, if they were counts.
    pub counts: Option<Vec<BigInt>>,
    /// What was done to read them, and to make them sum to 1.
    pub notes: Vec<String>,
}

pub fn parse(text: &str) -> Result<Distribution> {
    let commas = if cells::decimal_commas(text) { Commas::Decimal } else { Commas::Separate };
    let mut rows = cells::rows(text, commas);
    let mut notes = Vec::new();
    if !totals::take(&mut rows) {
        notes.extend(drop_doubtful_total(&mut rows));
    }
    let header = cells::take_header(&mut rows, Cell::is_number);
    ensure!(rows.iter().flatten().any(Cell::is_number), "there are no probabilities or counts");
    cells::keep_two_columns(&mut rows, Cell::is_number);
    let (names, mut values) = names_and_values(&header, &rows)?;
    ensure!(
        values.len() <= MAX_SYMBOLS,
        "{} probabilities pass the limit of {MAX_SYMBOLS}",
        values.len()
    );
    notes.extend(ungroup(&mut values));
    let numbers = numbers(&values)?;
    let could_be_decimals = commas == Commas::Separate
        && text.trim().starts_with("0,")
        && !text.trim().contains([' ', '.', '/'])
        && numbers.iter().step_by(2).all(|number| number.value.is_zero());
    ensure!(
        !could_be_decimals,
        "the commas could be decimal commas or separators; write 0,5; 0,5 or 0.5, 0.5"
    );
    let (probabilities, note) = normalise(&numbers)?;
    let count = |number: &Number| (number.form == Form::Whole).then(|| number.value.to_integer());
    let counts = numbers.iter().map(count).collect();
    notes.extend(note);
    Ok(Distribution { names, probabilities, counts, notes })
}

/// Drops a closing row that is called a total and is not the sum. It may be a symbol, so it says so.
fn drop_doubtful_total(rows: &mut Vec<Vec<Cell>>) -> Option<String> {
    let is_total = |row: &mut Vec<Cell>| {
        let Cell { text, line, is_name, .. } = &row[0];
        *line > 2 && !is_name && ["total", "sum"].contains(&text.to_lowercase().as_str())
    };
    let Cell { text, line, .. } = rows.pop_if(is_total)?.swap_remove(0);
    Some(format!("line {line}: {} was left out as a total, but is not the sum", quoted(&text)))
}

/// Reads a spreadsheet's "1,200" as a count, where it cannot be a decimal, and says so.
pub(super) fn ungroup(cells: &mut [Cell]) -> Option<String> {
    let count = |cell: &Cell| match cell.text.parse::<u64>() {
        Ok(_) => Some(cell.text.clone()),
        Err(_) => {
            number::ungrouped(&cell.text).filter(|_| cell.is_quoted || !cell.text.contains(','))
        }
    };
    let counts: Vec<String> = cells.iter().map(count).collect::<Option<_>>()?;
    let (cell, count) = cells.iter().zip(&counts).find(|(cell, count)| cell.text != **count)?;
    numbers(cells).and_then(|numbers| normalise(&numbers)).err()?;
    let note = format!("{} and its like were read as counts: {count}", quoted(&cell.text));
    cells.iter_mut().zip(counts).for_each(|(cell, count)| cell.text = count);
    Some(note)
}

fn names_and_values(
    header: &[Cell],
    rows: &[Vec<Cell>],
) -> Result<(Option<Vec<String>>, Vec<Cell>)> {
    let all = rows.concat();
    // Names across the top, and perhaps a heading at the start of both rows.
    if let [row] = rows
        && let values = &row[usize::from(!row[0].is_number())..]
        && values.len() > 1
        && values.iter().all(Cell::is_number)
        && (values.len()..=row.len()).contains(&header.len())
    {
        let names: Vec<_> = header[header.len() - values.len()..].iter().map(Cell::name).collect();
        ensure_distinct(&names)?;
        return Ok((Some(names), values.to_vec()));
    }
    let is_numbered = |row: &Vec<Cell>| row.len() == 2 && row[0].text.parse::<u32>().is_ok();
    if all.iter().all(Cell::is_number) && !(rows.len() > 1 && rows.iter().all(is_numbered)) {
        return Ok((None, all));
    }
    // Among bare numbers, a stray word is a mistyped number and not a name.
    if all.first().is_some_and(Cell::is_number) && rows.len() == 1 {
        numbers(&all[..all.iter().position(|cell| cell.is_name).unwrap_or(all.len())])?;
    }
    let (names, values) = cells::pairs(&all)?;
    Ok((Some(names), values))
}

pub(super) fn numbers(cells: &[Cell]) -> Result<Vec<Number>> {
    let read = |cell: &Cell| {
        number::parse(&cell.text).map_err(|error| anyhow!("{}{error}", cells::place(cell, cells)))
    };
    cells.iter().map(read).collect()
}

/// Scales the numbers to a sum of 1, if they are counts or were only rounded.
pub(super) fn normalise(numbers: &[Number]) -> Result<(Vec<BigRational>, Option<String>)> {
    let limit = BigInt::from(10).pow(MAX_DIGITS as u32);
    let mut denominator = BigInt::one();
    for number in numbers {
        denominator *= (&number.value * &denominator).denom();
        ensure!(
            denominator <= limit,
            "the common denominator passes the limit of {MAX_DIGITS} digits; round the numbers"
        );
    }
    let sum: BigRational = numbers.iter().map(|number| &number.value).sum();
    let has = |form| numbers.iter().any(|number| number.form == form);
    let shortfall = BigRational::one() - &sum;
    if has(Form::Decimal)
        && shortfall.abs() * BigInt::from(10).pow(NOISE_PLACES) < BigRational::one()
    {
        // Dividing by the sum would give every row of a matrix a long denominator of its own.
        let mut values: Vec<_> = numbers.iter().map(|number| number.value.clone()).collect();
        if let Some(largest) = values.iter_mut().max() {
            *largest += shortfall;
        }
        return Ok((values, None));
    }
    let shown = match has(Form::Decimal) {
        true => sum.to_f64().unwrap_or(f64::NAN).to_string(),
        false => sum.to_string(),
    };
    let is_near = |whole: u8| {
        let percent = &sum * BigInt::from(100) / BigInt::from(whole) - BigInt::from(100);
        has(Form::Decimal) && percent.abs() <= BigInt::from(ROUNDING_PERCENT).into()
    };
    let are_counts = !has(Form::Decimal) && !has(Form::Fraction) && !sum.is_zero();
    let note = if sum.is_one() || are_counts {
        None
    } else if is_near(1) {
        Some(format!("the probabilities sum to {shown}, so they were normalised to sum to 1"))
    } else if is_near(100) {
        Some(format!("the numbers sum to {shown}, so they were read as percentages"))
    } else if numbers.iter().any(|n| n.form == Form::Decimal && n.value >= BigRational::one()) {
        bail!("the probabilities sum to {shown}, not 1; write counts with no thousands separator");
    } else {
        bail!("the probabilities sum to {shown}, not 1");
    };
    Ok((numbers.iter().map(|number| &number.value / &sum).collect(), note))
}
