//! `docs/diagnostics.md` explains every code, and no other.

use fife_tests::markdown::table_rows;

use super::sorted;

const PAGE: &str = include_str!("../../../../docs/diagnostics.md");

#[test]
fn the_page_lists_each_code_of_the_crates_once() {
    let rows = table_rows(PAGE, "Code");
    let listed = sorted(rows.iter().map(|row| row[0].trim_matches('`')));
    let mut emitted = sorted([fife_abc::codes::ALL, fife::codes::ALL].concat());
    // Both crates may emit one code, as they do `limit-exceeded`.
    emitted.dedup();
    assert_eq!(listed, emitted);
}

#[test]
fn each_code_has_a_severity_a_cause_and_a_fix() {
    for row in table_rows(PAGE, "Code") {
        let [code, severity, cause, fix] = &row[..] else {
            panic!("{row:?} does not have four cells");
        };
        assert!(
            ["error", "warning", "note"].contains(&severity.as_str()),
            "{code}"
        );
        assert!(cause.ends_with('.') && fix.ends_with('.'), "{code}");
    }
}
