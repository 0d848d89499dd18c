//! The steps of plain and of run-on LZW, in one shape.

use crate::textbook::lzw_bits::Sent;
use crate::textbook::{lzw, run_on};

pub type Step = lzw::Step<usize>;
pub type Change = lzw::Change<usize>;

pub struct Coded {
    pub steps: Vec<Step>,
    /// One for each step, or none in plain LZW.
    runs: Vec<Run>,
    /// Whether each change stands one step after the encoder made it, as in the plain decoder.
    pub learns_late: bool,
}

pub struct Run {
    pub symbols: Vec<usize>,
    /// Where the code's entry first stood, counted from 1.
    pub from: Option<usize>,
}

impl Coded {
    pub fn plain(steps: Vec<Step>, learns_late: bool) -> Self {
        Coded { steps, runs: Vec::new(), learns_late }
    }

    pub fn running(steps: Vec<run_on::Step<usize>>) -> Self {
        let split = |run_on::Step { code, phrase, run, source, change }| {
            (Step { code, phrase, change }, Run { symbols: run, from: source.map(|at| at + 1) })
        };
        let (steps, runs) = steps.into_iter().map(split).unzip();
        Coded { steps, runs, learns_late: false }
    }

    pub fn run(&self, index: usize) -> Option<&Run> {
        self.runs.get(index)
    }

    pub fn sent(&self) -> Vec<Sent> {
        let sent = |(index, step): (usize, &Step)| (step.code, self.run_symbols(index).len());
        self.steps.iter().enumerate().map(sent).collect()
    }

    pub fn text(&self) -> Vec<usize> {
        let part = |(index, step): (usize, &Step)| [&step.phrase, self.run_symbols(index)].concat();
        self.steps.iter().enumerate().flat_map(part).collect()
    }

    /// Whether the decoder meets this step's code before it has the entry. After a run it has.
    pub fn is_early(&self, index: usize) -> bool {
        let maker = if self.learns_late { Some(index) } else { index.checked_sub(1) };
        let maker = maker.filter(|&maker| self.run_symbols(maker).is_empty());
        let change = maker.map(|maker| &self.steps[maker].change);
        matches!(change, Some(&Change::Added { code, .. }) if code == self.steps[index].code)
    }

    fn run_symbols(&self, index: usize) -> &[usize] {
        self.run(index).map_or(&[], |run| &run.symbols)
    }
}
