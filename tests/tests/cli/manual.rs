//! Help, completions and the man page.

use fife_tests::sandbox::Sandbox;

fn commands(here: &Sandbox) -> Vec<String> {
    let help = here.fife("--help", 0);
    let lines = help.stdout().split("Commands:\n").nth(1).unwrap().lines();
    let names: Vec<_> = lines
        .map_while(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .map(Into::into)
        .collect();
    assert!(names.len() >= 12);
    names
}

#[test]
fn every_command_has_examples_whose_flags_exist() {
    let here = Sandbox::with_scale();
    for command in commands(&here) {
        let help = here.fife(&format!("{command} --help"), 0);
        let (options, examples) = help.stdout().split_once("Examples:").unwrap();
        assert!(examples.contains(&format!("fife {command}")));
        for flag in examples
            .split_whitespace()
            .filter(|word| word.starts_with("--"))
        {
            assert!(options.contains(flag), "{command} {flag}");
        }
    }
}

#[test]
fn completions_the_man_page_and_the_manual_have_every_command_and_flag() {
    let here = Sandbox::with_scale();
    let texts = [
        "completions bash",
        "completions zsh",
        "completions powershell",
        "man",
    ];
    let mut texts = texts
        .map(|args| here.fife(args, 0).stdout().replace("\\-", "-"))
        .to_vec();
    texts.push(
        [
            include_str!("../../../docs/commands.md"),
            include_str!("../../../docs/review.md"),
        ]
        .concat(),
    );
    for command in commands(&here) {
        let help = here.fife(&format!("{command} --help"), 0);
        let flags = help
            .stdout()
            .split([' ', '\n', '[', '=', ',', ';'])
            .filter(|word| word.starts_with("--") && *word != "--help");
        for word in flags.chain([command.as_str()]) {
            assert_eq!(
                texts.iter().position(|text| !text.contains(word)),
                None,
                "{word}"
            );
        }
    }
}
