//! How the action gets the command. A folder stands in for GitHub, and holds what the release scripts make.

use std::path::Path;

use fife_tests::binary::{self, root};
use fife_tests::sandbox::{Run, Sandbox};

use super::{Step, Variables, bash};

const TAG: &str = concat!("v", env!("CARGO_PKG_VERSION"));

#[track_caller]
fn find(here: &Sandbox, variables: Variables, status: i32) -> Step {
    let is_arm = cfg!(target_arch = "aarch64");
    let server = format!("file://{}", here.path("").display());
    let mut bash = bash(here);
    bash.arg(root().join("action/install.sh"))
        .arg("find")
        .env("RUNNER_OS", "Linux")
        .env("RUNNER_ARCH", if is_arm { "ARM64" } else { "X64" })
        .env("GITHUB_SERVER_URL", server)
        .env("FIFE_ACTION_REPOSITORY", "owner/fife")
        .envs(variables.iter().copied());
    Step::run(here, bash, status)
}

#[test]
fn a_release_is_downloaded_only_if_it_is_whole() {
    let here = Sandbox::with_scale();
    let release = format!("owner/fife/releases/download/{TAG}");
    let script = |name| here.command_of(&root().join(".ci/release").join(name), &release);
    Run::expecting(0, script("command.sh").env("FIFE", &binary::DEFAULT.fife));
    let other = format!("{release}/other-system.outputs");
    here.write(&other, "skyward-run.fife 0\n");
    Run::expecting(1, &mut script("collect.sh")).says("do not write the same files");
    std::fs::remove_file(here.path(&other)).unwrap();
    Run::expecting(0, &mut script("collect.sh"));

    for name in ["FIFE_ACTION_REF", "FIFE_RELEASE"] {
        let step = find(&here, &[(name, TAG)], 0);
        assert_eq!(step.output("cache-key"), "");
        let command = Path::new(step.output("command"));
        Run::expecting(0, &mut here.command_of(command, "check scale.abc"));
    }

    let files = here.list(&release);
    assert_eq!((files.len(), files[0].as_str()), (2, "SHA256SUMS"));
    here.write(&format!("{release}/{}", files[1]), "cut short");
    find(&here, &[("FIFE_ACTION_REF", TAG)], 1).logs("does not match the checksum");
}

#[test]
fn without_a_release_the_command_is_built_unless_one_was_asked_for() {
    let here = Sandbox::with_scale();
    let keys = ["main", "v9.9.9", ""].map(|reference| {
        let step = find(&here, &[("FIFE_ACTION_REF", reference)], 0);
        assert!(step.output("command").ends_with("/bin/fife"));
        step.output("cache-key").to_owned()
    });
    assert!(keys[0].starts_with("fife-Linux-") && keys.iter().all(|key| *key == keys[0]));
    find(&here, &[("FIFE_RELEASE", "v9.9.9")], 1).logs("has no command for this runner");
    find(&here, &[("FIFE_RELEASE", "latest")], 1).logs("must be a tag");
}

#[test]
fn a_given_command_is_used_by_its_full_path() {
    let here = Sandbox::with("my tools/README", "");
    std::os::unix::fs::symlink(&binary::DEFAULT.fife, here.path("my tools/fife")).unwrap();
    let step = find(&here, &[("FIFE_COMMAND", "my tools/fife")], 0);
    assert_eq!(
        Path::new(step.output("command")),
        here.path("my tools/fife")
    );
    assert_eq!(step.output("cache-key"), "");
    find(&here, &[("FIFE_COMMAND", "a\n::error::b")], 1).logs("no program: a%0A::error::b\n");
}
