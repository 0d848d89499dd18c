//! A stream's items as one JSON object, with an item on each line.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::{Ending, Listing, kind_name};
use crate::explain::show;
use crate::text::printable_json;
use crate::textbook::stream::Item;

pub struct Json<'a> {
    output: &'a mut dyn Write,
    /// What comes before the next item.
    separator: &'static str,
}

impl<'a> Json<'a> {
    pub fn start(output: &'a mut dyn Write, format: &str) -> io::Result<Self> {
        write!(output, "{{\n  \"format\": {},\n  \"items\": [", json!(format))?;
        Ok(Json { output, separator: "" })
    }
}

impl Listing for Json<'_> {
    fn item(&mut self, item: &Item) -> io::Result<()> {
        let mut facts = json!({
            "bit": item.bit,
            "bits": item.bits,
            "kind": kind_name(item.kind).to_lowercase(),
            "code": item.code,
            "text": show::spelled(&item.text, str::to_owned),
            "hex": String::from_iter(item.text.iter().map(|byte| format!("{byte:02x}"))),
            "meaning": item.meaning,
        });
        item.values.iter().for_each(|&(key, value)| facts[key] = value.into());
        for table in &item.tables {
            let words = table.words.iter().map(|(symbol, word)| (symbol.to_string(), json!(word)));
            facts["tables"][table.name] = Map::from_iter(words).into();
        }
        let separator = std::mem::replace(&mut self.separator, ",");
        write!(self.output, "{separator}\n    {}", printable_json(&facts.to_string()))
    }

    fn finish(&mut self, ending: &Ending) -> io::Result<()> {
        let (notes, error) = match ending {
            Ending::Complete => (json!([]), Value::Null),
            Ending::Limit(note) => (json!([note]), Value::Null),
            Ending::Doubt(note) => (json!([note]), Value::Null),
            Ending::Damage(Item { bit, bits, code, meaning, .. }) => {
                (json!([]), json!({"bit": bit, "bits": bits, "code": code, "meaning": meaning}))
            }
        };
        let is_cut = matches!(ending, Ending::Limit(_));
        writeln!(
            self.output,
            "\n  ],\n  \"cut\": {is_cut},\n  \"error\": {error},\n  \"notes\": {notes}\n}}"
        )
    }
}
