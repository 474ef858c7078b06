//! Layout, and the way that a file was saved, change no note.

use fife::{Options, Source};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn blob(bytes: &[u8]) -> Option<Vec<u8>> {
    let compilation = fife::compile(&Source::from_bytes(bytes).unwrap(), &Options::default());
    assert_eq!(compilation.tunes.len(), 1);
    compilation.tunes[0]
        .blob()
        .map(|blob| blob.as_bytes().to_vec())
}

const CLEAN: &str = "X:1\nT:Café Reel\nM:2/4\nL:1/8\nK:D\n|:\"D\"d'2 {e}fa|\n\"A7\"(3gfe a2:|\n";

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf_16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{CLEAN}")
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let each_line = |before: &str, after: &str| -> String {
        CLEAN
            .lines()
            .map(|line| format!("{before}{line}{after}"))
            .collect()
    };
    let mut forms: Vec<Vec<u8>> = [
        format!("\u{feff}{CLEAN}"),
        each_line("", "\r"),
        each_line("", "\r\n"),
        each_line("", "\r\r\n"),
        each_line("", " \t\n"),
        each_line("    ", "\n"),
        each_line("> ", "\n"),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\u{1a}"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace("\"D\"", "“D”").replace('\'', "’"),
        format!("Try this:\n\n```abc\n{CLEAN}```\nA fine bed of a dance.\n"),
        format!("From: a list\nSubject: a reel\n\nDear all, be glad:\n\n{CLEAN}\nBest, Ada\n"),
        CLEAN.replace('é', "\\'e"),
        CLEAN.replace('é', "&eacute;"),
    ]
    .map(String::into_bytes)
    .into();
    forms.extend([utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes)]);
    forms.push(CLEAN.chars().map(|letter| letter as u8).collect());
    for form in forms {
        assert_eq!(
            blob(&form),
            blob(CLEAN.as_bytes()),
            "{:?}",
            String::from_utf8_lossy(&form)
        );
    }
}

const MUSIC: &[&str] = &[
    "C",
    "^F2",
    "_B,/",
    "=f",
    "z",
    "A>B",
    "(3cde",
    "[CEG]2",
    "G-",
    "G",
    "{ag}f",
    "(",
    ")",
    ".d",
    "~e3",
    "!trill!A2",
    "!p!",
    "\"Am\"",
    " | ",
    " |: ",
    " :| ",
    " || ",
    "[K:Eb]",
    "[M:3/4]",
    "[Q:1/4=90]",
];
const LAYOUT: &[&str] = &[
    "",
    " ",
    "\t",
    "`",
    "\n",
    "\\\n",
    " $ ",
    " % a comment\n",
    "\n% a line\n",
    "\n%%scale 0.8\n",
    "\nw:la la\n",
    "[r:aside]",
    "\r\n",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1024, ..Default::default() })]

    #[test]
    fn layout_never_changes_the_blob(pieces in prop::collection::vec((select(MUSIC), select(LAYOUT)), 1..40)) {
        let tidy: String = pieces.iter().map(|(music, _)| format!("{music} ")).collect();
        let laid_out: String = pieces.iter().map(|(music, gap)| format!("{music}{gap}")).collect();
        let blob = |music| blob(format!("X:1\nM:4/4\nK:G\nc {music}c\n").as_bytes());
        prop_assert_eq!(blob(tidy), blob(laid_out));
    }
}
