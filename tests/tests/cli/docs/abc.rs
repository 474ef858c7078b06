//! `docs/abc.md`: the table of directives, and the table of repeats and jumps.

use fife::Options;
use fife_tests::markdown::{code_spans, table_rows};
use fife_tests::{blob, listing};

use super::{alternatives_for, codes_for, sorted, tune_with};

const PAGE: &str = include_str!("../../../../docs/abc.md");

#[test]
fn every_directive_is_listed_with_an_example_that_takes_effect() {
    let rows = table_rows(PAGE, "Example");
    let examples: Vec<_> = rows.iter().flat_map(|row| code_spans(&row[0])).collect();
    let compile = |line| blob(&tune_with(line), &Options::default());
    for example in &examples {
        assert_eq!(codes_for(example), [""; 0], "{example}");
        assert_ne!(compile(example), compile("%"), "{example}");
    }

    let mut listed = sorted(examples.iter().map(|line| line.split(' ').nth(1).unwrap()));
    listed.dedup();
    assert_eq!(listed, alternatives_for("%%fife xxxxxxxx"));
}

/// The first two values that are quoted in a directive's row, which are the ends of its range.
fn range_of(directive: &str) -> [i32; 2] {
    let rows = table_rows(PAGE, "Example");
    let row = rows.iter().find(|row| row[0].contains(directive)).unwrap();
    [0, 1].map(|index| code_spans(&row[1])[index].parse().unwrap())
}

#[test]
fn pan_and_swing_take_the_listed_values_and_no_others() {
    let [left, right] = range_of("pan").map(f64::from);
    let [least, most] = range_of("swing");
    for accepted in [
        format!("pan {left}"),
        format!("pan {right}"),
        format!("swing {most}:{least}"),
        format!("swing {least}:{most}"),
    ]
    .iter()
    .map(String::as_str)
    .chain(["pan left", "pan center", "pan right"])
    .chain(["swing on", "swing off", "swing 3:2 1/16", "swing on 1/4"])
    {
        let codes = codes_for(&format!("%%fife {accepted}"));
        assert_eq!(codes, [""; 0], "{accepted}");
    }
    for refused in [
        format!("pan {}", left - 0.001),
        format!("pan {}", right + 0.001),
        format!("swing {}:{least}", most + 1),
        format!("swing {most}:{}", least - 1),
    ] {
        let codes = codes_for(&format!("%%fife {refused}"));
        assert_eq!(codes, ["bad-directive"], "{refused}");
    }
}

#[test]
fn repeats_and_jumps_play_in_the_listed_order() {
    const LETTERS: &str = "C.D.EF.G.A.B";
    let rows = table_rows(PAGE, "Rule");
    assert!(!rows.is_empty());
    for row in rows {
        let written = code_spans(&row[1])[0];
        let notes = listing::notes(&format!("X:1\nK:C\n{written}"), &listing::plain());
        let played: Vec<_> = notes
            .iter()
            .map(|note| &LETTERS[note.pitch as usize % 12..][..1])
            .collect();
        assert_eq!(played.join(" "), row[2], "{written}");
    }
}
