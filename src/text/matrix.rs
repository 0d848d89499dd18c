//! A transition matrix: rows between semicolons on one line, or a table with a row to each line.
//!
//! The matrix must be square, which is what tells labels from entries, and decimal commas from
//! separators.

use anyhow::{Context, Result, bail, ensure};
use num_rational::BigRational;
use num_traits::One;

use super::cells::{self, Cell, Commas};
use super::number::{Form, Number};
use super::probabilities::{normalise, numbers, ungroup};
use super::symbols::ensure_distinct;
use super::totals;

/// Enough for the letters and a space, and few enough to solve exactly.
pub const MAX_STATES: usize = 32;

#[derive(Debug)]
pub struct Matrix {
    pub names: Vec<String>,
    /// Each sums to exactly 1.
    pub rows: Vec<Vec<BigRational>>,
    pub notes: Vec<String>,
}

pub fn parse(text: &str) -> Result<Matrix> {
    let is_table = text.trim().contains('\n');
    let text = if is_table { text.into() } else { text.replace([';', ']'], "\n") };
    let square = |commas| square(cells::rows(&text, commas), is_table);
    let (names, mut cells) = match cells::decimal_commas(&text) {
        true => square(Commas::Decimal).or_else(|error| square(Commas::Separate).or(Err(error))),
        false => square(Commas::Separate),
    }?;
    let grouped: Vec<String> = cells.iter_mut().filter_map(|row| ungroup(row)).collect();
    let entries: Vec<Vec<Number>> = match is_table {
        true => cells.iter().map(|row| numbers(row)).collect::<Result<_>>(),
        false => (cells.iter().zip(1..)).map(|(row, n)| typed_row(row, n)).collect(),
    }?;
    let sums_to_one =
        |column: usize| entries.iter().map(|row| &row[column].value).sum::<BigRational>().is_one();
    let mut matrix =
        Matrix { names, rows: Vec::new(), notes: grouped.into_iter().take(1).collect() };
    for (row, number) in entries.iter().zip(1..) {
        let (probabilities, note) = match normalise(row) {
            Ok(normalised) => normalised,
            Err(error) if (0..entries.len()).all(sums_to_one) => {
                bail!("row {number}: {error}; the columns do, so transpose the matrix")
            }
            Err(error) => bail!("row {number}: {error}"),
        };
        let were_counts = row.iter().all(|number| number.form == Form::Whole)
            && !row.iter().map(|number| &number.value).sum::<BigRational>().is_one();
        let note = note.or(were_counts.then(|| "the numbers were read as counts".into()));
        matrix.notes.extend(note.map(|note| format!("row {number}: {note}")));
        matrix.rows.push(probabilities);
    }
    Ok(matrix)
}

fn typed_row(row: &[Cell], number: usize) -> Result<Vec<Number>> {
    let read = |cell: &Cell| super::number::parse(&cell.text);
    row.iter().map(read).collect::<Result<_>>().with_context(|| format!("row {number}"))
}

/// The names of the states, and the entries without their header row and label column.
fn square(mut rows: Vec<Vec<Cell>>, is_table: bool) -> Result<(Vec<String>, Vec<Vec<Cell>>)> {
    totals::take(&mut rows);
    let mut header = cells::take_header(&mut rows, Cell::is_number);
    ensure!(rows.iter().flatten().any(Cell::is_number), "the matrix holds no numbers");
    if is_table && has_numbered_header(&rows) {
        header = rows.remove(0);
    }
    let size = rows.len();
    ensure!(size <= MAX_STATES, "{size} states pass the limit of {MAX_STATES}");
    let labels = take_labels(&mut rows, &mut header, is_table);
    if let Some((row, number)) = rows.iter().zip(1..).find(|(row, _)| row.len() != size) {
        bail!(
            "the matrix is not square: the number of rows is {size}, and of entries in row \
             {number} is {}; put a semicolon or a line end between rows, and 0 in empty cells",
            row.len()
        );
    }
    let headings: Option<Vec<_>> = (size..=size + 1)
        .contains(&header.len())
        .then(|| header[header.len() - size..].iter().map(Cell::name).collect());
    if let (Some(labels), Some(headings)) = (&labels, &headings) {
        let column_of = |label| headings.iter().position(|heading| heading == label);
        let order: Vec<usize> = labels.iter().filter_map(column_of).collect();
        if order.len() == size {
            for row in &mut rows {
                *row = order.iter().map(|&column| row[column].clone()).collect();
            }
        } else {
            let is_in_place =
                |(place, label)| column_of(label).is_none_or(|column| column == place);
            ensure!(
                labels.iter().enumerate().all(is_in_place),
                "the header and the labels of the rows name different states"
            );
        }
    }
    let names =
        labels.or(headings).unwrap_or_else(|| (1..=size).map(|n| format!("S{n}")).collect());
    ensure_distinct(&names)?;
    Ok((names, rows))
}

/// Takes out every column that holds no numbers. The first of them names the states.
fn take_labels(
    rows: &mut [Vec<Cell>],
    header: &mut Vec<Cell>,
    is_table: bool,
) -> Option<Vec<String>> {
    let width = rows[0].len();
    let is_numbered = is_table && width == rows.len() + 1 && counts_up(rows.iter().map(|r| &r[0]));
    let is_aligned = header.len() == width;
    let mut labels = None;
    for column in (0..width).rev() {
        let is_text = rows.iter().all(|row| row.get(column).is_some_and(|cell| !cell.is_number()));
        if is_text || column == 0 && is_numbered && labels.is_none() {
            labels = Some(rows.iter_mut().map(|row| row.remove(column).name()).collect());
            if is_aligned {
                header.remove(column);
            }
        }
    }
    labels
}

/// Whether the first row numbers the states, and is not itself a row of the matrix.
fn has_numbered_header(rows: &[Vec<Cell>]) -> bool {
    let (first, size) = (&rows[0], rows.len() - 1);
    let has_corner = !first[0].is_number() && first.len() == size + 1;
    let headings = &first[usize::from(has_corner)..];
    size > 1 && headings.len() == size && counts_up(headings.iter())
}

/// 0, 1, 2 and so on, or 1, 2, 3.
fn counts_up<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> bool {
    (0..=1).any(|first| cells.clone().zip(first..).all(|(cell, n)| cell.text == n.to_string()))
}
