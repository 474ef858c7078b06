//! A user's repository on a server, and the shallow checkouts that `actions/checkout` makes of it.

use std::fs;

use fife_tests::binary::{self, root};
use fife_tests::sandbox::{Run, Sandbox, tune};

use super::{Step, Variables, bash};

pub const CHECKOUT: &str = "the checkout";

pub struct Project {
    pub here: Sandbox,
}

impl Project {
    /// A repository with no commit, on the branch `main`.
    pub fn new() -> Self {
        let settings = "[user]\nname = Test\nemail = test@example.invalid\n";
        let project = Self {
            here: Sandbox::with(".gitconfig", settings),
        };
        project.write("README", "A game");
        project.shell("server", "git init -q -b main");
        project
    }

    /// Runs `script` in a folder, and returns what it prints.
    #[track_caller]
    pub fn shell(&self, folder: &str, script: &str) -> String {
        let mut bash = bash(&self.here);
        bash.current_dir(self.here.path(folder));
        let run = Run::expecting(0, bash.args(["-ec", script]));
        run.stdout().trim().to_owned()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        self.here.write(&format!("server/{name}"), contents);
    }

    /// Writes `music/NAME.abc`, with that title.
    pub fn write_tune(&self, name: &str, notes: &str) {
        self.write(&format!("music/{name}.abc"), tune(1, name, notes));
    }

    /// Commits every file, and returns the hash.
    pub fn commit(&self) -> String {
        self.shell(
            "server",
            "git add -A; git commit -q --allow-empty -m edit; git rev-parse HEAD",
        )
    }

    /// Replaces the checkout by one that holds a single commit.
    pub fn check_out(&self, commit: &str) {
        _ = fs::remove_dir_all(self.here.path(CHECKOUT));
        let script = format!(
            "git init -q '{CHECKOUT}'; server=$PWD/server; cd '{CHECKOUT}'
             git remote add origin \"file://$server\"
             git fetch -q --no-tags --depth=1 origin {commit}; git checkout -q FETCH_HEAD"
        );
        self.shell("", &script);
    }

    /// Runs the review in the checkout. `variables` override the defaults of `action.yml`.
    #[track_caller]
    pub fn review(&self, variables: Variables, status: i32) -> Step {
        let mut bash = bash(&self.here);
        bash.current_dir(self.here.path(CHECKOUT))
            .arg(root().join("action/review.sh"))
            .env("FIFE_COMMAND", &binary::DEFAULT.fife)
            .env("FIFE_PATH", "music")
            .env("FIFE_DEFAULT_BRANCH", "main")
            .env("GITHUB_REF", "refs/heads/main")
            .envs(variables.iter().copied());
        Step::run(&self.here, bash, status)
    }

    /// Commits the files as they are, and reviews that as a push.
    #[track_caller]
    pub fn push(&self, variables: Variables, status: i32) -> Step {
        let before = self.shell("server", "git rev-parse HEAD");
        self.check_out(&self.commit());
        let variables = [&[("FIFE_BEFORE_COMMIT", before.as_str())], variables].concat();
        self.review(&variables, status)
    }
}
