//! `lzc list`: what is in compressed files, as a table or as JSON.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};

use crate::cli::batch::{Remarks, Streaming, Task, open_compressed};
use crate::cli::decoding::{find_with_images, options_for, warnings, with_hint};
use crate::cli::flags::{FormatArgs, InputArgs};
use crate::cli::images::Image;
use crate::cli::{Status, message};
use crate::format::{self, DecodeOptions, Summary};
use crate::text::table::{Align, Table};
use crate::text::{printable_json, printable_path};

const EXAMPLES: &str = "\
Examples:
  lzc list notes.txt.lzw old.Z new.gz
  lzc list -r --json backups";

const COLUMNS: [(&str, Align); 6] = [
    ("format", Align::Left),
    ("codec", Align::Left),
    ("size", Align::Right),
    ("compressed", Align::Right),
    ("ratio", Align::Right),
    ("name", Align::Left),
];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print one JSON array
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub format: FormatArgs,
}

#[derive(Default)]
struct Row {
    path: PathBuf,
    format: String,
    codec: String,
    size: u64,
    compressed_size: u64,
}

pub fn run(args: Args) -> Result<Status> {
    let (format, stream) = (args.format.format, args.format.stream());
    let options = DecodeOptions { format, stream, ..Default::default() };
    options.check()?;
    let list = |task: &Task| {
        let input = &mut open_compressed(task.origin, args.inputs.force)?;
        if let Some(image) = Image::open_unless_named(input, &options)? {
            return image.list();
        }
        let options = options_for(task, &options);
        format::list(&mut task.progress.watch(input), &options)
            .map_err(|error| with_hint(&error, task.origin.path(), &options))
    };
    let mut rows = Vec::new();
    let status =
        find_with_images(&args.inputs, &options).run(Streaming::No, list, |origin, summary| {
            rows.push(Row::new(origin.path().into(), &summary));
            Ok(Remarks { warnings: warnings(&summary), ..Remarks::default() })
        });
    let text = if args.json {
        printable_json(&format!("{:#}\n", rows.iter().map(Row::json).collect::<Value>()))
    } else {
        table(&rows)
    };
    Ok(message::print(text).map_or_else(|error| status.and(message::error(&error)), |()| status))
}

impl Row {
    /// Joined files may have several formats and codecs.
    fn new(path: PathBuf, summary: &Summary) -> Self {
        let formats: Vec<_> = summary.formats.iter().map(|format| format.name).collect();
        let Summary { size, compressed_size, .. } = *summary;
        Self {
            path,
            format: formats.join("+"),
            codec: summary.codecs.join("+"),
            size,
            compressed_size,
        }
    }

    fn ratio(&self) -> f64 {
        self.size as f64 / self.compressed_size.max(1) as f64
    }

    fn json(&self) -> Value {
        json!({
            "path": self.path.to_string_lossy(),
            "format": self.format,
            "codec": self.codec,
            "size": self.size,
            "compressed_size": self.compressed_size,
            "ratio": self.ratio(),
        })
    }

    fn cells(&self) -> [String; 6] {
        [
            self.format.clone(),
            self.codec.clone(),
            self.size.to_string(),
            self.compressed_size.to_string(),
            format!("{:.3}", self.ratio()),
            printable_path(&self.path),
        ]
    }
}

fn total(rows: &[Row]) -> Row {
    let sum = |field: fn(&Row) -> u64| rows.iter().map(field).fold(0, u64::saturating_add);
    let (size, compressed_size) = (sum(|row| row.size), sum(|row| row.compressed_size));
    Row { path: "(total)".into(), size, compressed_size, ..Row::default() }
}

/// The name comes last, so that no name can push the other columns out of line.
fn table(rows: &[Row]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let mut table = Table::new(COLUMNS);
    let total = (rows.len() > 1).then(|| total(rows));
    rows.iter().chain(&total).for_each(|row| table.row(row.cells()));
    table.render(usize::MAX)
}
