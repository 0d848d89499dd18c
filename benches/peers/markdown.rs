//! Markdown tables whose cells know whether they met their target.

pub const ABSENT: &str = "–";
pub const MISS: &str = "✗";
pub const LEGEND: &str = "Speeds are in MB/s of original data, and `a / b` is lzc's figure and the peer's. \
    In brackets are the floor and the goal: ✗ misses the floor, and ★ reaches the goal.";

pub struct Table {
    title: String,
    introduction: String,
    lines: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(title: &str, headings: impl IntoIterator<Item = &'a str>) -> Self {
        let lines = vec![headings.into_iter().map(String::from).collect()];
        Self { title: title.into(), introduction: String::new(), lines }
    }

    pub fn introduced(self, introduction: &str) -> Self {
        Self { introduction: format!("{introduction}\n\n"), ..self }
    }

    pub fn add(&mut self, label: String, cells: impl IntoIterator<Item = String>) {
        let mut line: Vec<_> = [label].into_iter().chain(cells).collect();
        line.resize(self.lines[0].len(), ABSENT.into());
        self.lines.push(line);
    }

    /// Prints the table unless it is empty, and returns how many figures missed their floor.
    pub fn print(&self) -> usize {
        let [headings, rest @ ..] = &self.lines[..] else { return 0 };
        if rest.is_empty() {
            return 0;
        }
        let width = |column: usize| {
            self.lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max)
        };
        let widths: Vec<_> = (0..headings.len()).map(width).collect();
        let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
        print!("## {}\n\n{}", self.title, self.introduction);
        for line in [headings, &rule].into_iter().chain(rest) {
            let cells = line.iter().zip(&widths).map(|(cell, &width)| format!("| {cell:width$} "));
            println!("{}|", cells.collect::<String>());
        }
        println!();
        rest.iter().flatten().map(|cell| cell.matches(MISS).count()).sum()
    }
}

#[derive(Clone, Copy)]
pub struct Target {
    /// The worst figure that passes, which for a size or a time is the largest.
    pub floor: Option<f64>,
    pub goal: Option<f64>,
}

impl Target {
    /// A multiple of a speed.
    pub fn more(self, multiple: f64) -> String {
        self.judge(format!("{multiple:.2}x"), |bar| multiple >= bar)
    }

    /// A multiple of a size.
    pub fn less(self, multiple: f64) -> String {
        self.judge(format!("{multiple:.3}x"), |bar| multiple <= bar)
    }

    fn judge(self, figure: String, reaches: impl Fn(f64) -> bool) -> String {
        let bars = match (self.floor, self.goal) {
            (None, None) => return figure,
            (None, Some(goal)) => format!("({ABSENT}, {goal})"),
            (Some(floor), None) => format!("({floor})"),
            (Some(floor), Some(goal)) => format!("({floor}, {goal})"),
        };
        let star = if self.goal.is_some_and(&reaches) { " ★" } else { "" };
        match self.floor.is_none_or(reaches) {
            true => format!("{figure}{star} {bars}"),
            false => format!("**{figure}** {MISS} {bars}"),
        }
    }
}

/// A figure whose `limit` the table's introduction gives, so that only a miss repeats it.
pub fn checked(figure: String, is_met: bool, limit: f64) -> String {
    if is_met { figure } else { format!("**{figure}** {MISS} ({limit})") }
}

pub fn at_most(multiple: f64, limit: f64, decimals: usize) -> String {
    checked(format!("{multiple:.decimals$}x"), multiple <= limit, limit)
}

pub fn memory(mebibytes: Option<f64>, limit: f64) -> String {
    mebibytes.map_or(ABSENT.into(), |peak| checked(format!("{peak:.0}"), peak <= limit, limit))
}

pub fn speed(megabytes_a_second: f64) -> String {
    let decimals = usize::from(megabytes_a_second < 20.0);
    format!("{megabytes_a_second:.decimals$}")
}

pub fn code(text: &str) -> String {
    format!("`{text}`")
}
