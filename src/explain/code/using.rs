//! A code at work: how well it suits a source, and what it makes of some symbols.

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;

use crate::explain::{MAX_TEXT, Report, show};
use crate::text::code_words::Code;
use crate::text::probabilities::Distribution;
use crate::text::symbols::{default_name, from_visible, quoted, visible};
use crate::textbook::code;
use crate::textbook::source::{Source, approximate};

/// The source, in the order of the code's words. A code without names of its own takes the source's.
pub fn matched(code: &mut Code, given: &Distribution) -> Result<Source> {
    let (words, count) = (code.words.len(), given.probabilities.len());
    ensure!(words == count, "there are {}, but {count} probabilities", show::plural(words, "word"));
    let names = given.names.as_ref().unwrap_or(&code.names).clone();
    let is_unnamed = code.names.iter().cloned().eq((0..words).map(default_name));
    if is_unnamed && !names.iter().all(|name| code.names.contains(name)) {
        code.names.clone_from(&names);
    }
    let probability = |name: &String| {
        let place = names.iter().position(|named| named == name);
        let place = place.with_context(|| format!("{} has no probability", quoted(name)))?;
        Ok(given.probabilities[place].clone())
    };
    Ok(Source::from_probabilities(&code.names.iter().map(probability).collect::<Result<Vec<_>>>()?))
}

pub fn measures(report: &mut Report, code: &Code, source: &Source, radix: u32) {
    let (entropy, average) = (source.entropy(), approximate(&source.average_length(&code.words)));
    let efficiency = entropy / (average * f64::from(radix).log2());
    let unit = if radix == 2 { "bits" } else { "digits" };
    report.fact("entropy", format!("{entropy:.4} bits a symbol"));
    report.fact("average length", format!("{average:.4} {unit} a symbol"));
    report.fact("efficiency", format!("{efficiency:.4}"));
    report.record(json!({"entropy": entropy, "average_length": average, "efficiency": efficiency}));
}

pub fn encode(report: &mut Report, code: &Code, typed: &str) -> Result<()> {
    let symbols = symbols(code, typed)?;
    let words: Vec<&str> = symbols.iter().map(|&symbol| code.words[symbol].as_str()).collect();
    report.fact("encoded", format!("{} ({})", words.concat(), words.join(" ")));
    report.record(json!({"bits": words.concat()}));
    Ok(())
}

/// Names with spaces or commas between them, unless those are symbols, or names run together.
fn symbols(code: &Code, typed: &str) -> Result<Vec<usize>> {
    let length = typed.chars().count();
    ensure!(length <= MAX_TEXT, "{length} characters pass the limit of {MAX_TEXT}");
    if let Ok((symbols, None)) = code::read(&from_visible(typed), &code.names)
        && !symbols.is_empty()
    {
        return Ok(symbols);
    }
    let separates = |c: char| (c.is_whitespace() || c == ',') && !code.names.contains(&c.into());
    let mut symbols = Vec::new();
    for part in typed.split(separates).map(from_visible) {
        match (code.names.iter().position(|name| *name == part), code::read(&part, &code.names)) {
            (Some(symbol), _) => symbols.push(symbol),
            (None, Ok((read, None))) => symbols.extend(read),
            (None, Ok(_)) => {
                bail!("{} has two readings; put spaces between symbols", quoted(&part))
            }
            (None, Err(_)) => bail!(
                "{} at position {} is not made of the code's symbols: {}",
                quoted(&part),
                symbols.len() + 1,
                show::joined(code.names.iter().map(|name| visible(name)), " ")
            ),
        }
    }
    ensure!(!symbols.is_empty(), "there is nothing to encode");
    Ok(symbols)
}
