//! Markdown tables whose cells know whether they met their floor.

pub const MISS: &str = "✗";
pub const ABSENT: &str = "–";

pub struct Table {
    lines: Vec<Vec<String>>,
}

impl Table {
    pub fn new(headings: &[&str]) -> Self {
        Self { lines: vec![headings.iter().map(|&heading| heading.into()).collect()] }
    }

    pub fn add(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut cells: Vec<_> = cells.into_iter().collect();
        cells.resize(self.lines[0].len(), ABSENT.into());
        self.lines.push(cells);
    }

    /// Prints the table with its columns lined up, and returns how many cells missed.
    pub fn print(&self) -> usize {
        let width = |column: usize| {
            self.lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max)
        };
        let widths: Vec<_> = (0..self.lines[0].len()).map(width).collect();
        let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
        for line in [&self.lines[0], &rule].into_iter().chain(&self.lines[1..]) {
            let cells = line.iter().zip(&widths).map(|(cell, &width)| format!("| {cell:width$} "));
            println!("{}|", cells.collect::<String>());
        }
        println!();
        self.lines.iter().flatten().filter(|cell| cell.contains(MISS)).count()
    }
}

/// `figure`, with a mark and the `limit` if it has not `met` that.
pub fn judged(figure: String, met: bool, limit: impl std::fmt::Display) -> String {
    if met { figure } else { format!("**{figure}** {MISS} {limit}") }
}

pub fn at_least(multiple: f64, floor: f64) -> String {
    judged(format!("{multiple:.2}x"), multiple >= floor, format_args!("{floor}x"))
}

pub fn at_most(multiple: f64, ceiling: f64) -> String {
    judged(format!("{multiple:.2}x"), multiple <= ceiling, format_args!("{ceiling}x"))
}

pub fn memory(mebibytes: Option<f64>, limit: f64) -> String {
    mebibytes.map_or(ABSENT.into(), |peak| judged(format!("{peak:.0}"), peak <= limit, limit))
}

pub fn print_misses(count: usize) {
    println!("Figures that miss their target ({MISS}, followed by the target): {count}.");
}
