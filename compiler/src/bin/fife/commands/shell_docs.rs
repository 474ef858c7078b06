//! `fife completions` and `fife man`

use crate::output;
use crate::report::CommandError;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, Write};

#[derive(Debug, clap::Args)]
pub struct CompletionsArgs {
    shell: Shell,
}

pub fn completions(args: &CompletionsArgs, mut command: Command) -> Result<(), CommandError> {
    // clap_complete panics if a write fails, as on a closed pipe, so it writes to memory first.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "fife", &mut script);
    output::print(|out| out.write_all(&script))
}

/// Prints one man page, with a section for each command.
pub fn man(command: Command) -> Result<(), CommandError> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    output::print(|out| {
        let page = Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        command
            .get_subcommands()
            .try_for_each(|subcommand| write_section(subcommand, out))?;
        writeln!(
            out,
            ".SH \"EXIT STATUS\"\n0 done; 1 bad input, a failed check or a difference; 2 wrong usage."
        )
    })
}

/// Writes one subcommand in roff, with its own sections demoted to subsections.
fn write_section(command: &Command, out: &mut impl Write) -> io::Result<()> {
    let (page, mut text) = (Man::new(command.clone()), Vec::new());
    page.render_synopsis_section(&mut text)?;
    page.render_options_section(&mut text)?;
    let [about, examples] = [command.get_about(), command.get_after_help()]
        .map(|help| help.map(ToString::to_string).unwrap_or_default());
    writeln!(
        out,
        ".SH \"FIFE {}\"\n{about}",
        command.get_name().to_uppercase()
    )?;
    writeln!(
        out,
        "{}.PP\n.nf\n{}\n.fi",
        String::from_utf8_lossy(&text).replace(".SH", ".SS"),
        examples.replace('-', "\\-")
    )
}
