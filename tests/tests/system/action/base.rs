//! Which commit the action compares with, for each event.

use super::project::{CHECKOUT, Project};

const NO_COMMIT: &str = "0000000000000000000000000000000000000000";

/// A proposal of two commits that edits the tune `a`, and a `main` that has edited `b` since.
struct Diverged {
    project: Project,
    fork_point: String,
    proposed: String,
    main: String,
}

impl Diverged {
    /// `main` also gains `other_commits`. As for a fork, no branch holds the proposal.
    fn new(other_commits: usize) -> Self {
        let project = Project::new();
        project.write_tune("a", "CDEF|");
        project.write_tune("b", "GABc|");
        let fork_point = project.commit();
        project.shell("server", "git checkout -q --detach");
        project.write_tune("a", "CD_EF|");
        project.commit();
        let proposed = project.commit();
        let script = format!(
            "git update-ref refs/pull/1/head HEAD; git checkout -q main
             for _ in $(seq {other_commits}); do git commit -q --allow-empty -m other; done"
        );
        project.shell("server", &script);
        project.write_tune("b", "GA_Bc|");
        let main = project.commit();
        Self {
            project,
            fork_point,
            proposed,
            main,
        }
    }

    /// Checks that the review compares with `base`, and shows the proposal's edit alone.
    #[track_caller]
    fn compares_with(&self, base: &str, variables: super::Variables) {
        let state = "git status --porcelain; git for-each-ref; git rev-parse HEAD";
        let before = self.project.shell(CHECKOUT, state);
        let step = self.project.review(variables, 0);
        step.reports("2 tunes: 1 changed, 1 unchanged")
            .reports("melody, bar 1: E became E flat");
        assert_eq!(step.output("base"), base);
        assert_eq!(self.project.shell(CHECKOUT, state), before);
    }
}

#[test]
fn a_pull_request_from_a_fork_is_compared_with_the_branch_that_it_is_merged_into() {
    let history = Diverged::new(0);
    let script = "git checkout -q --detach; git merge -q --no-edit refs/pull/1/head
                  git update-ref refs/pull/1/merge HEAD; git checkout -q main";
    history.project.shell("server", script);
    history.project.check_out("refs/pull/1/merge");
    let event = [
        // The event may name an older base than the merge has.
        ("FIFE_TARGET_COMMIT", history.fork_point.as_str()),
        ("FIFE_PROPOSED_COMMIT", &history.proposed),
    ];
    history.compares_with(&history.main, &event);
}

#[test]
fn a_checkout_of_the_proposal_itself_is_compared_with_where_it_branched_off() {
    // More commits than the first deepening fetches.
    let history = Diverged::new(70);
    history.project.check_out("refs/pull/1/head");
    let event = [
        ("FIFE_TARGET_COMMIT", history.main.as_str()),
        ("FIFE_PROPOSED_COMMIT", &history.proposed),
    ];
    history.compares_with(&history.fork_point, &event);
}

#[test]
fn a_push_is_compared_with_the_state_before_all_its_commits() {
    let history = Diverged::new(0);
    history.project.check_out(&history.proposed);
    let event = [("FIFE_BEFORE_COMMIT", history.fork_point.as_str())];
    history.compares_with(&history.fork_point, &event);
}

#[test]
fn a_new_or_rewritten_branch_is_compared_with_where_it_left_the_default_branch() {
    let history = Diverged::new(0);
    for before in [NO_COMMIT, &"1".repeat(40), ""] {
        history.project.check_out(&history.proposed);
        let event = [
            ("FIFE_BEFORE_COMMIT", before),
            ("GITHUB_REF", "refs/heads/topic"),
        ];
        history.compares_with(&history.fork_point, &event);
    }
}

#[test]
fn the_first_push_lists_every_tune_as_new() {
    let history = Diverged::new(0);
    history.project.check_out("main");
    (history.project)
        .review(&[("FIFE_BEFORE_COMMIT", NO_COMMIT)], 0)
        .reports("2 tunes: 2 new")
        .reports("no earlier commit");
}

#[test]
fn a_run_by_hand_is_compared_with_the_parent_if_there_is_one() {
    let history = Diverged::new(0);
    let project = &history.project;
    project.check_out("main");
    project.review(&[], 0).reports("B became B flat");
    project.check_out(&history.fork_point);
    project.review(&[], 0).reports("2 tunes: 2 new");
}

#[test]
fn the_base_input_names_a_tag_and_cannot_move_a_branch() {
    let history = Diverged::new(0);
    let project = &history.project;
    project.shell("server", "git tag -a -m first v1 main^");
    project.check_out(&history.proposed);
    history.compares_with(&history.fork_point, &[("FIFE_BASE", "v1")]);
    for wrong in ["v2", "main:moved", "--all"] {
        (project.review(&[("FIFE_BASE", wrong)], 1)).logs("cannot be fetched");
    }
    assert_eq!(project.shell(CHECKOUT, "git for-each-ref"), "");
}

#[test]
fn a_complete_clone_stays_complete() {
    let history = Diverged::new(0);
    let project = &history.project;
    project.check_out(&history.proposed);
    let script = format!("git fetch -q --unshallow origin {}", history.proposed);
    project.shell(CHECKOUT, &script);
    history.compares_with(&history.fork_point, &[("GITHUB_REF", "refs/heads/topic")]);
    let is_shallow = project.shell(CHECKOUT, "git rev-parse --is-shallow-repository");
    assert_eq!(is_shallow, "false");
}
