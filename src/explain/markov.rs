//! `lzc explain markov`: what kind of source it is, where it settles, and its entropy rate.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::{Report, show};
use crate::text::matrix::Matrix;
use crate::text::probabilities;
use crate::text::symbols::{quoted, visible};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::Fraction;
use crate::textbook::markov::Chain;
use crate::textbook::source::{Source, approximate};

/// Every step lengthens the exact fractions by the matrix's common denominator.
const MAX_STEPS: usize = 1000;
const MAX_FRACTION_BITS: usize = 1 << 15;
const MAX_DENOMINATOR_BITS: u64 = 1024;
/// The first steps are listed, and then only the last.
const LISTED_STEPS: usize = 10;
/// A fraction of some 15 digits over 15.
const READABLE_BITS: u64 = 50;
/// A column for each state is readable up to here. Beyond it a row is a list.
const COLUMNS: usize = 6;

/// `start` is a distribution, or the name of a state.
pub fn explain(matrix: Matrix, start: Option<&str>, steps: usize) -> Result<Report> {
    let Matrix { names, rows, notes } = matrix;
    let chain = Chain::new(&rows);
    ensure!(
        chain.scale.bits() <= MAX_DENOMINATOR_BITS,
        "the common denominator of the rows passes the limit of {MAX_DENOMINATOR_BITS} bits; \
         write rounded decimals"
    );
    let mut report = Report::default();
    report.notes = notes;
    report.record(json!({"states": names}));
    let labelled = names.iter().map(|name| visible(name)).zip(rows);
    report.table(distributions("from \\ to", &names, labelled));
    if let Some(start) = start {
        let start = starting(&mut report, start, &names).context("--start")?;
        walk(&mut report, &chain, &names, start, steps)?;
    }
    let classes = chain.closed_classes();
    if let [class] = classes.as_slice() {
        settle(&mut report, &chain, &names, class);
    } else {
        report.record(json!({"stationary": null, "entropy_rate": null}));
    }
    classify(&mut report, &chain, &names, &classes);
    Ok(report)
}

fn distributions(
    corner: &str,
    names: &[String],
    rows: impl IntoIterator<Item = (String, Vec<Fraction>)>,
) -> Table {
    let headings: Vec<String> = names.iter().map(|name| visible(name)).collect();
    let is_narrow = names.len() <= COLUMNS;
    let cells = |cells: Vec<String>| if is_narrow { cells } else { vec![cells.join(" ")] };
    let align = if is_narrow { Right } else { Left };
    let columns = cells(headings).into_iter().map(|heading| (heading, align));
    let mut table = Table::new([(corner.to_owned(), Left)].into_iter().chain(columns));
    for (label, row) in rows {
        table.row([label].into_iter().chain(cells(show::alike(&row))));
    }
    table
}

fn starting(report: &mut Report, typed: &str, names: &[String]) -> Result<Source> {
    if names.iter().any(|name| name == typed.trim()) {
        return Ok(Source::new(names.iter().map(|name| u8::from(name == typed.trim()))));
    }
    let given = probabilities::parse(typed)?;
    report.notes.extend(given.notes.iter().map(|note| format!("--start: {note}")));
    let Some(given_names) = given.names else {
        let (count, states) = (given.probabilities.len(), names.len());
        ensure!(count == states, "the {states} states need a probability each, not {count} in all");
        return Ok(Source::from_probabilities(&given.probabilities));
    };
    let mut ordered = vec![Fraction::default(); names.len()];
    for (name, probability) in given_names.iter().zip(given.probabilities) {
        let state = names.iter().position(|state| state == name);
        ordered[state.with_context(|| format!("{} is not a state", quoted(name)))?] = probability;
    }
    Ok(Source::from_probabilities(&ordered))
}

fn walk(
    report: &mut Report,
    chain: &Chain,
    names: &[String],
    mut now: Source,
    steps: usize,
) -> Result<()> {
    let limit = MAX_STEPS.min(MAX_FRACTION_BITS / chain.scale.bits() as usize);
    ensure!(steps <= limit, "--steps {steps} passes the limit of {limit} for this matrix");
    let shares = |now: &Source| Vec::from_iter(now.weights.iter().map(|weight| now.share(weight)));
    let mut rows = Vec::new();
    for step in 0..steps {
        rows.extend((step <= LISTED_STEPS).then(|| (step.to_string(), shares(&now))));
        now = chain.step(&now);
    }
    let last = shares(&now);
    report.record(json!({"distribution": floats(&last), "distribution_exact": fractions(&last)}));
    rows.push((steps.to_string(), last));
    report.table(distributions("step", names, rows));
    Ok(())
}

fn settle(report: &mut Report, chain: &Chain, names: &[String], class: &[usize]) {
    let stationary = chain.stationary(class);
    let mut table = Table::new([
        ("state", Left),
        ("stationary", Left),
        ("decimal", Right),
        ("entropy of its row", Right),
    ]);
    let mut rate = 0.0;
    for (state, entropy) in chain.row_entropies().into_iter().enumerate() {
        let (name, exact) = (&names[state], &stationary[state]);
        let share = approximate(exact);
        rate += share * entropy;
        let is_readable = exact.denom().bits() <= READABLE_BITS;
        let fraction = if is_readable { exact.to_string() } else { "(long; see --json)".into() };
        table.row([visible(name), fraction, format!("{share:.4}"), format!("{entropy:.4}")]);
    }
    report.table(table);
    report.fact("entropy rate", format!("{rate:.4} bits a symbol"));
    report.record(json!({
        "stationary": floats(&stationary),
        "stationary_exact": fractions(&stationary),
        "entropy_rate": rate,
    }));
}

fn classify(report: &mut Report, chain: &Chain, names: &[String], classes: &[Vec<usize>]) {
    let named = |states: &Vec<usize>| Vec::from_iter(states.iter().map(|&s| names[s].as_str()));
    let set =
        |states| format!("{{{}}}", show::joined(named(states).into_iter().map(visible), ", "));
    let transient: Vec<usize> =
        (0..names.len()).filter(|state| !classes.iter().any(|c| c.contains(state))).collect();
    let period = (classes.len() == 1).then(|| chain.period(&classes[0]));
    let kind = match period {
        None => format!(
            "not ergodic: {} closed classes, {}, so there is no single stationary distribution",
            classes.len(),
            show::joined(classes.iter().map(set), " and ")
        ),
        Some(1) if transient.is_empty() => {
            "regular: every start tends to the stationary distribution".into()
        }
        Some(1) => "not regular: it has transient states, though every start tends to the \
                    stationary distribution"
            .into(),
        Some(period) => format!("not regular: periodic, with period {period}"),
    };
    report.fact("source", kind);
    if !transient.is_empty() {
        report.fact("transient", format!("{} (left for good, sooner or later)", set(&transient)));
    }
    report.record(json!({
        "regular": period == Some(1) && transient.is_empty(),
        "ergodic": period.is_some(),
        "period": period,
        "closed_classes": classes.iter().map(named).collect::<Value>(),
        "transient": named(&transient),
    }));
}

fn floats(values: &[Fraction]) -> Value {
    values.iter().map(approximate).collect()
}

fn fractions(values: &[Fraction]) -> Value {
    values.iter().map(Fraction::to_string).collect()
}
