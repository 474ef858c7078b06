//! Directives that name the voice which they are for, and how a voice is matched to them.

use fife_abc::{Control, Directive, Element, Event};

use super::midi::{parse_data_byte, words};

/// The voice that a directive names. Most directives name none, and apply where they are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DirectiveTarget<'a> {
    /// `%%MIDI program CHANNEL PROGRAM`
    Channel(u8),
    /// `%%MIDI voice ID ...`
    Voice(&'a str),
}

impl<'a> DirectiveTarget<'a> {
    /// The target of `directive`, if it names one.
    pub fn of(directive: &'a Directive) -> Option<Self> {
        if directive.name.value != "MIDI" {
            return None;
        }
        match words(directive)[..] {
            ["program", channel, program] if parse_data_byte(program).is_some() => {
                channel.parse().ok().map(Self::Channel)
            }
            ["voice", id, ..] if id != "mute" && !id.contains('=') => Some(Self::Voice(id)),
            _ => None,
        }
    }
}

/// The id and the MIDI channel by which a directive can name one voice.
#[derive(Clone, Copy)]
pub struct VoiceAddress<'a> {
    id: &'a str,
    channel: u8,
}

impl<'a> VoiceAddress<'a> {
    /// The address of the voice at `index` in the sheet, which holds `events`.
    ///
    /// Its channel is the first that it selects. Failing that, it is the channel that its
    /// `%%MIDI program` directives name, if they agree. Otherwise it is `index + 1`.
    pub fn new(index: usize, id: &'a str, events: &[&Event]) -> Self {
        let channel = selected_channel(events)
            .or_else(|| only_program_channel(events))
            .unwrap_or((index + 1) as u8);
        Self { id, channel }
    }

    /// Whether `target` names this voice.
    pub fn matches(self, target: DirectiveTarget) -> bool {
        match target {
            DirectiveTarget::Channel(channel) => channel == self.channel,
            DirectiveTarget::Voice(id) => id == self.id,
        }
    }
}

/// The first channel that a control or a `%%MIDI channel` directive selects.
fn selected_channel(events: &[&Event]) -> Option<u8> {
    events.iter().find_map(|event| match &event.element {
        Element::Control(Control::Channel(channel)) => Some(*channel),
        Element::Directive(directive) if directive.name.value == "MIDI" => {
            match words(directive)[..] {
                ["channel", channel] => channel.parse().ok(),
                _ => None,
            }
        }
        _ => None,
    })
}

/// The channel that the `%%MIDI program` directives among `events` name, if they name exactly one.
fn only_program_channel(events: &[&Event]) -> Option<u8> {
    let mut channels = events.iter().filter_map(|event| match &event.element {
        Element::Directive(directive) => match DirectiveTarget::of(directive)? {
            DirectiveTarget::Channel(channel) => Some(channel),
            DirectiveTarget::Voice(_) => None,
        },
        _ => None,
    });
    let first = channels.next()?;
    channels.all(|channel| channel == first).then_some(first)
}
