//! Files taken together: all of them, or those of one type.

use std::collections::BTreeMap;

use super::survey::Measured;
use super::tally::Tally;
use crate::text::printable;

pub struct Group {
    pub name: String,
    pub files: usize,
    /// One sum for each method.
    pub tallies: Vec<Tally>,
}

impl Group {
    pub fn total(files: &[Measured]) -> Self {
        Self::new("total".into(), &Vec::from_iter(files))
    }

    /// A group for each extension, whatever its case, in order of name.
    pub fn by_type(files: &[Measured]) -> Vec<Self> {
        let mut types = BTreeMap::<String, Vec<&Measured>>::new();
        for file in files {
            let name = match file.origin.path().extension().filter(|text| !text.is_empty()) {
                Some(text) => format!("*.{}", printable(text.as_encoded_bytes()).to_lowercase()),
                None => "(no extension)".into(),
            };
            types.entry(name).or_default().push(file);
        }
        types.into_iter().map(|(name, files)| Self::new(name, &files)).collect()
    }

    pub fn size(&self) -> u64 {
        self.tallies.first().map_or(0, |tally| tally.size)
    }

    fn new(name: String, files: &[&Measured]) -> Self {
        let methods = files.first().map_or(0, |file| file.sweeps.len());
        let sum = |method: usize| files.iter().map(|file| file.sweeps[method].whole().tally).sum();
        Self { name, files: files.len(), tallies: (0..methods).map(sum).collect() }
    }
}
