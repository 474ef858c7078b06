//! Runs the `fife` command in a folder of its own, as a user would.

use crate::binary;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

/// A tune in C of quarter notes, two to the second.
pub fn tune(number: u32, title: &str, notes: &str) -> String {
    format!("X:{number}\nT:{title}\nM:4/4\nL:1/4\nQ:1/4=120\nK:C\n{notes}\n\n")
}

/// A temporary folder to run in.
pub struct Sandbox(TempDir);

/// How a run ended.
#[derive(Debug)]
pub struct Run(pub Output);

impl Sandbox {
    /// A folder that holds `scale.abc`, which is four seconds long.
    pub fn with_scale() -> Self {
        Self::with("scale.abc", tune(1, "Scale", "CDEF|GABc|]"))
    }

    /// A folder that holds one file.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write(name, contents);
        sandbox
    }

    /// The full path of a file in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// A file's bytes.
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// A 16-bit WAV file's format and samples.
    pub fn wav(&self, name: &str) -> (hound::WavSpec, Vec<i16>) {
        let reader = hound::WavReader::open(self.path(name)).unwrap();
        (
            reader.spec(),
            reader.into_samples().map(Result::unwrap).collect(),
        )
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = (fs::read_dir(self.path(folder)).unwrap())
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Prepares to run `program` here. `args` are split at spaces.
    pub fn command_of(&self, program: &Path, args: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("NO_COLOR", "1");
        command.args(args.split_whitespace());
        command
    }

    /// Prepares to run `fife` here.
    pub fn command(&self, args: &str) -> Command {
        self.command_of(&binary::DEFAULT.fife, args)
    }

    /// Runs `fife`, and checks that it exits with `status`.
    #[track_caller]
    pub fn fife(&self, args: &str, status: i32) -> Run {
        Run::expecting(status, &mut self.command(args))
    }
}

impl Run {
    /// Runs `command`, and checks that it exits with `status`.
    #[track_caller]
    pub fn expecting(status: i32, command: &mut Command) -> Self {
        let run = Self(command.output().unwrap());
        assert_eq!(
            run.0.status.code(),
            Some(status),
            "{command:?}\n{}",
            run.stderr()
        );
        run
    }

    /// Standard output, as text.
    pub fn stdout(&self) -> &str {
        str::from_utf8(&self.0.stdout).unwrap()
    }

    /// Standard error, as text.
    pub fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    /// Standard output, as one JSON value a line.
    pub fn json(&self) -> Vec<Value> {
        (self.stdout().lines())
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// Checks that standard error holds `text`.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.stderr().contains(text),
            "no {text:?} in:\n{}",
            self.stderr()
        );
        self
    }
}
