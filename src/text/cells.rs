//! Cuts a typed list or a saved table into cells.
//!
//! On one line, spaces, commas and semicolons all separate. A table of several lines that has
//! commas, semicolons, tabs or bars between its cells may have spaces inside them. The hard case is
//! a comma between two digits, which `decimal_commas` settles for the whole text.

use super::number::looks_numeric;
use super::symbols::from_visible;

/// No name or number is longer, and a line of stray quotes is not searched over and over.
const LONGEST_QUOTE: usize = 200;

#[derive(Clone, Debug)]
pub struct Cell {
    pub text: String,
    /// It stood before `=` or `:`.
    pub is_name: bool,
    pub is_quoted: bool,
    pub line: usize,
}

impl Cell {
    pub fn is_number(&self) -> bool {
        // A spreadsheet quotes "2 heads, 1 tail" for its comma, and "0,5" too.
        let has_words = self.text.contains(", ")
            || self.text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
        let is_phrase = self.is_quoted && self.text.contains(',') && has_words;
        !self.is_name && !is_phrase && looks_numeric(&self.text)
    }

    pub fn name(&self) -> String {
        from_visible(&self.text)
    }
}

/// What a comma between two digits is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commas {
    Decimal,
    Separate,
}

/// Whether every comma between digits can be a decimal comma, and nothing says otherwise.
pub fn decimal_commas(text: &str) -> bool {
    let lines = || content_lines(text).map(|(line, _)| without_quoted(line));
    let is_table = lines().count() > 1;
    let has_other_delimiter = lines().any(|line| line.contains([';', '\t', '|']));
    // A comma beside a word, with no space after it, is what a program writes between cells.
    let has_bare_comma = |line: String| {
        let characters: Vec<char> = line.chars().collect();
        let is_bare = |at| characters.get(at + 1).is_some_and(|next: &char| *next != ' ');
        (0..characters.len())
            .any(|at| characters[at] == ',' && !between_digits(&characters, at) && is_bare(at))
    };
    if is_table && !has_other_delimiter && lines().any(has_bare_comma) {
        return false;
    }
    let cells = rows(text, Commas::Decimal).concat();
    let can_be_decimal = |cell: &Cell| {
        let commas = cell.text.matches(',').count();
        let is_plain = !cell.is_name && !cell.text.contains(['.', '/']);
        !looks_numeric(&cell.text) || cell.is_quoted || commas == 0 || (commas == 1 && is_plain)
    };
    cells.len() > 1 && cells.iter().all(can_be_decimal)
}

/// The line with nothing between its double quotes.
fn without_quoted(line: &str) -> String {
    if !line.matches('"').count().is_multiple_of(2) {
        return line.into();
    }
    line.split('"').step_by(2).collect::<Vec<_>>().join("\"\"")
}

/// The cells of each line that has any. Empty cells are dropped.
pub fn rows(text: &str, commas: Commas) -> Vec<Vec<Cell>> {
    let split_all = |at_spaces| -> Vec<Vec<Cell>> {
        let lines = content_lines(text).map(|(text, line)| split(text, line, commas, at_spaces));
        lines.filter(|cells| !cells.is_empty()).collect()
    };
    let delimited = split_all(false);
    let is_list = |cell: &Cell| {
        let is_numeric = |word| looks_numeric(word) && !cell.text.contains('/');
        let is_spaced = !cell.is_quoted && cell.text.contains(' ');
        cell.is_name || is_spaced && cell.text.split_whitespace().all(is_numeric)
    };
    let is_table = delimited.len() > 1
        && delimited.iter().filter(|row| row.len() > 1).count() * 2 >= delimited.len()
        && !delimited.last().is_some_and(|row| row.iter().any(is_list));
    if is_table { delimited } else { split_all(true) }
}

/// The lines and their numbers, without comments, Markdown's rules and fences, and a
/// spreadsheet's `sep=` line.
fn content_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let is_content = |line: &str| {
        let is_comment = line.strip_prefix("# ").is_some_and(|rest| !looks_numeric(rest.trim()));
        let names_separator = line.starts_with("sep=") && !line.ends_with(char::is_numeric);
        let is_fence = line.starts_with("```");
        !is_comment
            && !is_fence
            && !names_separator
            && !line.chars().all(|c| " \t-|:+=".contains(c))
    };
    text.lines().map(str::trim).zip(1..).filter(move |(line, _)| is_content(line))
}

fn between_digits(characters: &[char], at: usize) -> bool {
    let is_digit = |at: usize| characters.get(at).is_some_and(char::is_ascii_digit);
    at > 0 && is_digit(at - 1) && is_digit(at + 1)
}

fn split(text: &str, line: usize, commas: Commas, at_spaces: bool) -> Vec<Cell> {
    let text = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    let characters: Vec<char> = text.chars().collect();
    let mut cells: Vec<Cell> = Vec::new();
    let mut at = 0;
    let is_marker = |at: usize| matches!(characters[at], '=' | ':');
    let separates = |at: usize| match characters[at] {
        ',' => commas == Commas::Separate || !between_digits(&characters, at),
        ';' | '\t' | '|' | '[' | ']' | '{' | '}' => !in_escape(&characters, at),
        other => other.is_whitespace() && at_spaces && !inside_number(&characters, at),
    };
    while at < characters.len() {
        // Any symbol can be named, as in `,=0.1`.
        let is_named = characters.get(at + 1) == Some(&'=');
        if characters[at].is_whitespace() || (!is_named && separates(at)) {
            at += 1;
        } else if let Some(name) = cells.last_mut().filter(|_| !is_named && is_marker(at)) {
            // In a table's `Total:,8` the colon is only part of the label.
            name.is_name = !matches!(characters[at..], [':', ',' | ';', ..]);
            at += 1;
        } else {
            let fills_cell = |&(_, end): &(String, usize)| {
                characters[at] == '"' && characters.get(end).is_none_or(|&c| ",;\t".contains(c))
            };
            let quoted = in_quotes(&characters, at).filter(|found| !is_named || fills_cell(found));
            let is_quoted = quoted.is_some();
            let (text, end) = quoted.unwrap_or_else(|| {
                let end = (at + 1..characters.len()).find(|&i| separates(i) || is_marker(i));
                let end = end.unwrap_or(characters.len());
                (characters[at..end].iter().collect(), end)
            });
            // A cell of nothing but a space names that symbol.
            let text = if text.trim().is_empty() { text } else { text.trim().into() };
            cells.extend((!text.is_empty()).then_some(Cell {
                text,
                is_name: false,
                is_quoted,
                line,
            }));
            at = end;
            // This separator has ended a cell, so it is not the name in `,=0.1`.
            at += usize::from(at < characters.len() && separates(at));
        }
    }
    cells
}

/// Whether this is a brace of `\u{301}`.
fn in_escape(characters: &[char], at: usize) -> bool {
    let mut starts = at.saturating_sub(r"\u{10ffff".len())..at;
    matches!(characters[at], '{' | '}')
        && starts.any(|start| characters[start..].starts_with(&['\\', 'u', '{']))
}

/// Whether this is a space of `25 %` or `1 / 4`.
fn inside_number(characters: &[char], at: usize) -> bool {
    match (&characters[..at], &characters[at + 1..]) {
        (_, [_, '=', ..]) => false,
        ([.., digit], ['%'] | ['%', ' ' | ',' | ';' | '\u{a0}', ..] | ['/', ' ', ..])
        | ([.., digit, ' ', '/'], _) => digit.is_ascii_digit(),
        _ => false,
    }
}

/// The text in quotes that open at `start`, and where it ends. A doubled quote is a quote.
fn in_quotes(characters: &[char], start: usize) -> Option<(String, usize)> {
    let pairs = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    let (_, close) = pairs.into_iter().find(|&(open, _)| open == characters[start])?;
    let mut text = String::new();
    let mut at = start + 1;
    while at - start < LONGEST_QUOTE {
        if *characters.get(at)? == close {
            at += 1;
            if characters.get(at) != Some(&close) {
                return Some((text, at));
            }
        }
        text.push(characters[at]);
        at += 1;
    }
    None
}

/// Takes the titles and the header row off the top, and returns the header.
///
/// A first row whose value is missing or mistyped must not pass for a header, or its symbol would
/// vanish without a word.
pub fn take_header(rows: &mut Vec<Vec<Cell>>, is_value: impl Fn(&Cell) -> bool) -> Vec<Cell> {
    let width = rows.last().map_or(0, Vec::len);
    let is_missing = |cell: &Cell| {
        let is_spreadsheet_error = cell.text.starts_with('#') && cell.text.ends_with(['!', '?']);
        let words = ["nan", "inf", "infinity", "n/a", "#n/a", "na", "null", "none", "?", "-"];
        is_spreadsheet_error || words.contains(&cell.text.to_lowercase().as_str())
    };
    let is_data = |row: &Vec<Cell>| match row.as_slice() {
        // Alone above wider rows, a cell is a title, unless it is a symbol.
        [lone] if width > 1 => {
            lone.text.chars().count() == 1 || is_value(lone) && !lone.text.contains(' ')
        }
        _ => row.iter().any(&is_value) || row.last().is_some_and(is_missing),
    };
    let above = rows.iter().position(is_data).unwrap_or(0);
    let header = rows[..above].iter().position(|row| row.len() == width);
    rows.drain(..header.map_or(above, |header| header + 1)).next_back().unwrap_or_default()
}

/// If just one column of a table holds values, leaves a name and that value in each row. The names
/// are in the first of the other columns.
pub fn keep_two_columns(rows: &mut [Vec<Cell>], is_value: impl Fn(&Cell) -> bool) {
    let width = rows.first().map_or(0, Vec::len);
    if rows.len() < 2 || width < 2 || rows.iter().any(|row| row.len() != width) {
        return;
    }
    let has_values = |&column: &usize| rows.iter().any(|row| is_value(&row[column]));
    if let [values] = (0..width).filter(has_values).collect::<Vec<_>>()[..] {
        let names = usize::from(values == 0);
        rows.iter_mut().for_each(|row| *row = vec![row[names].clone(), row[values].clone()]);
    }
}

/// The names and values of `a=1 b=2`, `a 1 b 2` or a table of two columns.
pub fn pairs(cells: &[Cell]) -> anyhow::Result<(Vec<String>, Vec<Cell>)> {
    let pair = |pair: &[Cell]| match pair {
        [name, value] if !value.is_name && name.line == value.line => {
            Ok((name.name(), value.clone()))
        }
        _ => anyhow::bail!(
            "{}{} does not fit; give every value one name, as in a=1 b=2, or give no names",
            place(&pair[0], cells),
            super::symbols::quoted(&pair[0].text)
        ),
    };
    let (names, values): (Vec<_>, _) = cells.chunks(2).map(pair).collect::<Result<_, _>>()?;
    super::symbols::ensure_distinct(&names)?;
    Ok((names, values))
}

/// "line 3: ", to start a message about a cell, unless all is on one line.
pub fn place(cell: &Cell, all: &[Cell]) -> String {
    let is_table = all.last().is_some_and(|last| last.line > 1);
    if is_table { format!("line {}: ", cell.line) } else { String::new() }
}
