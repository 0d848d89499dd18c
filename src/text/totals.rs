//! The closing row and the last column of totals, which a saved table may have and is read without.
//!
//! A symbol may be called "sum" too, so a name alone is not enough: the numbers must add up.

use num_traits::{One, ToPrimitive};

use super::cells::Cell;
use super::number::{self, Form, Number};

/// How far off a total may be, as a share of it: of decimals, and of exact numbers.
const ROUNDING: f64 = 0.02;
const NOISE: f64 = 1e-12;
/// What spreadsheets and people call it.
const NAMES: &str = "total,totals,grand total,sum,sums,∑,summe,gesamt,somme,totale,totaal,\
                     suma,soma,summa,razem,celkem,összesen,toplam,итого,всего,合計,合计,总计,합계";

/// Whether the cell is a word for totals, perhaps in Markdown's bold.
fn is_label(cell: &Cell) -> bool {
    let name = cell.text.trim_matches(['*', '_', ':']);
    name == "Σ" || NAMES.split(',').any(|known| known == name.to_lowercase())
}

/// Whether "1,200" is a count. Either reading that makes a table add up will do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Groups {
    Decimals,
    Thousands,
}

const READINGS: [Groups; 2] = [Groups::Decimals, Groups::Thousands];

/// Returns whether there was a row of totals.
pub fn take(rows: &mut Vec<Vec<Cell>>) -> bool {
    let count = rows.len();
    drop_row(rows);
    drop_column(rows);
    rows.len() < count
}

fn drop_row(rows: &mut Vec<Vec<Cell>>) {
    if let Some((last, above @ [_, _, ..])) = rows.split_last()
        && READINGS.into_iter().any(|groups| holds_totals(last, above, groups))
    {
        rows.pop();
    }
}

fn holds_totals(last: &[Cell], above: &[Vec<Cell>], groups: Groups) -> bool {
    let totals = numbers(last, groups);
    let lacks_label = last.len() == totals.len()
        && above[1..].iter().all(|row| row.len() == last.len() + 1 && !row[0].is_number());
    let table: Vec<_> = above.iter().map(|row| numbers(row, groups)).collect();
    // Whatever it is called, a symbol cannot have all the probability that the others have too.
    let is_certain = matches!(&totals[..], [total] if total.value.is_one())
        && table.iter().flatten().filter(|number| number.form != Form::Whole).count() > 1;
    let adds_up = |(column, total)| {
        is_sum(total, &Vec::from_iter(table.iter().filter_map(|row| row.iter().nth_back(column))))
    };
    (is_label(&last[0]) || lacks_label || is_certain)
        && totals.iter().rev().enumerate().all(adds_up)
}

fn drop_column(rows: &mut [Vec<Cell>]) {
    let adds_up = |row: &Vec<Cell>| {
        let fits = |groups| match &numbers(row, groups)[..] {
            [parts @ .., total] => parts.len() > 1 && is_sum(total, &Vec::from_iter(parts)),
            [] => false,
        };
        row.last().is_some_and(Cell::is_number) && READINGS.into_iter().any(fits)
    };
    let is_header = |row: &Vec<Cell>| row.len() > 1 && row.last().is_some_and(is_label);
    if let Some(header) = rows.iter().position(is_header)
        && rows[header + 1..].iter().all(adds_up)
    {
        rows[header..].iter_mut().for_each(|row| drop(row.pop()));
    }
}

fn numbers(row: &[Cell], groups: Groups) -> Vec<Number> {
    let read = |cell: &Cell| {
        let text = cell.text.trim_matches('*');
        let count = number::ungrouped(text).filter(|_| groups == Groups::Thousands);
        number::parse(count.as_deref().unwrap_or(text)).ok()
    };
    row.iter().filter(|cell| !cell.is_name).filter_map(read).collect()
}

/// The first of the parts may be no part, but the number of a state.
fn is_sum(total: &Number, parts: &[&Number]) -> bool {
    let value = |number: &Number| number.value.to_f64().unwrap_or(f64::NAN);
    let is_rounded = parts.iter().any(|part| part.form == Form::Decimal);
    let slack = value(total) * if is_rounded { ROUNDING } else { NOISE };
    let fits = |parts: &[&Number]| {
        (parts.iter().map(|part| value(part)).sum::<f64>() - value(total)).abs() <= slack
    };
    let may_be_numbered = parts.len() > 2 && parts[0].form == Form::Whole;
    fits(parts) || may_be_numbered && fits(&parts[1..])
}
