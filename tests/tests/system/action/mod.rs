//! The GitHub action. Its scripts run with the variables that a runner would give them.

mod base;
mod install;
mod project;
mod review;

use std::fs;
use std::process::Command;

use fife_tests::binary::root;
use fife_tests::markdown::{code_spans, table_rows};
use fife_tests::sandbox::{Run, Sandbox};

const ACTION: &str = include_str!("../../../../action.yml");

/// Variables by name.
type Variables<'a> = &'a [(&'a str, &'a str)];

/// What one step of the action gave the runner.
struct Step {
    log: String,
    summary: String,
    outputs: String,
}

impl Step {
    /// Runs a script of `action/`, and checks that it exits with `status`.
    #[track_caller]
    fn run(here: &Sandbox, mut bash: Command, status: i32) -> Self {
        fs::create_dir_all(here.path("runner temp")).unwrap();
        bash.env("RUNNER_TEMP", here.path("runner temp"));
        for name in ["GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY"] {
            here.write(name, "");
            bash.env(name, here.path(name));
        }
        let run = Run(bash.output().unwrap());
        let log = run.stdout().to_owned() + run.stderr();
        assert_eq!(run.0.status.code(), Some(status), "{log}");
        let text = |name| String::from_utf8(here.read(name)).unwrap();
        Self {
            log,
            summary: text("GITHUB_STEP_SUMMARY"),
            outputs: text("GITHUB_OUTPUT"),
        }
    }

    /// The value of an output. It is empty if the step did not set it.
    fn output(&self, name: &str) -> &str {
        (self.outputs.lines())
            .find_map(|line| line.strip_prefix(name)?.strip_prefix('='))
            .unwrap_or_default()
    }

    #[track_caller]
    fn logs(&self, text: &str) -> &Self {
        assert!(self.log.contains(text), "no {text:?} in:\n{}", self.log);
        self
    }

    #[track_caller]
    fn reports(&self, text: &str) -> &Self {
        let Self { summary, log, .. } = self;
        assert!(summary.contains(text), "no {text:?} in:\n{summary}\n{log}");
        self
    }
}

/// Prepares to run Bash with no variable of a real runner, and no Git settings of the user.
fn bash(here: &Sandbox) -> Command {
    let mut bash = Command::new("bash");
    bash.current_dir(here.path(""))
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("HOME", here.path(""))
        .env("LANG", "C.UTF-8")
        .env("GIT_CONFIG_NOSYSTEM", "1");
    bash
}

#[test]
fn no_expression_is_pasted_into_a_script() {
    let scripts = (ACTION.lines()).filter_map(|line| line.trim().strip_prefix("run: "));
    let scripts: Vec<_> = scripts.collect();
    assert!(!scripts.is_empty());
    for script in scripts {
        let continues = script.starts_with(['|', '>']);
        assert!(!continues && !script.contains("${{"), "{script}");
    }
}

#[test]
fn the_action_sets_exactly_the_variables_that_its_scripts_read() {
    let variables = |text: &str| {
        let words = text.split(|letter: char| !letter.is_ascii_uppercase() && letter != '_');
        let names = words.filter(|word| word.starts_with("FIFE_"));
        names
            .map(String::from)
            .collect::<std::collections::BTreeSet<_>>()
    };
    let scripts: String = (fs::read_dir(root().join("action")).unwrap())
        .map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap())
        .collect();
    assert_eq!(variables(ACTION), variables(&scripts));
}

#[test]
fn the_manual_lists_every_input_and_output() {
    let page = include_str!("../../../../docs/review.md");
    for (key, heading) in [("\ninputs:\n", "Input"), ("\noutputs:\n", "Output")] {
        let (_, rest) = ACTION.split_once(key).unwrap();
        let declared: Vec<_> = (rest.lines().take_while(|line| !line.is_empty()))
            .filter(|line| !line.starts_with("    "))
            .map(|line| line.trim_matches([' ', ':']))
            .collect();
        let rows = table_rows(page, heading);
        let listed: Vec<_> = rows.iter().flat_map(|row| code_spans(&row[0])).collect();
        assert_eq!(listed, declared);
    }
}
