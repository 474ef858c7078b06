//! Writes the outputs of the first inputs while later ones compile.
//!
//! A file system creates the files of one folder one at a time, so for a large collection the other
//! cores would be idle while they are written. Only a new file is written here. Whatever this leaves
//! or fails to write goes through `write.rs`, which checks it and reports it.

use super::atomic_file::{Target, TempWriter};
use crate::input::{CompiledTune, Input};
use fife::files::FlatNames;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

/// The size of each file that is written already.
#[derive(Default)]
pub struct EarlyFiles {
    sizes: HashMap<PathBuf, u64>,
    names: FlatNames,
}

impl EarlyFiles {
    /// Calls `fill` to write each tune of `input` into `folder`. Inputs must come in order from the
    /// first, so that each gets the names that the whole batch will give it.
    pub fn write(
        &mut self,
        input: &Input,
        folder: &Path,
        extension: &str,
        fill: impl Fn(CompiledTune, &mut TempWriter) -> io::Result<()>,
    ) {
        for (tune, path) in
            input.output_paths(&input.output_names(&mut self.names), folder, extension)
        {
            let target = Target::at(&path);
            if !target.exists()
                && let Ok(size) = target.write(|writer| fill(tune, writer))
            {
                self.sizes.insert(path, size);
            }
        }
    }

    pub fn size_of(&self, path: &Path) -> Option<u64> {
        self.sizes.get(path).copied()
    }
}
