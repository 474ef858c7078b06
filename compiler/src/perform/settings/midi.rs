//! The `%%MIDI` directives, and their cousins `%%percmap` and `%%temperament`.

use std::rc::Rc;

use fife_abc::{
    Control, Diagnostic, Directive, Element, Event, Fraction, Spelling, Temperament, did_you_mean,
};

use super::{BackingPart, Settings, drum_names, malformed};
use crate::codes;
use crate::perform::pattern::Pattern;

pub const DRUM_CHANNEL: u8 = 10;
/// The most entries in a drum map, or kinds of chord that a tune names.
const MOST_NAMES: usize = 128;

/// Each command that is obeyed here, as an example.
const EXAMPLES: [&str; 33] = [
    "program 73",
    "voice instrument=74",
    "channel 10",
    "drummap E 36",
    "control 7 100",
    "gchord fzcz",
    "gchordon",
    "gchordoff",
    "gchordbars 2",
    "chordprog 24",
    "bassprog 32 octave=-1",
    "chordvol 60",
    "bassvol 70",
    "chordname m 0 3 7",
    "drum d2zd 36 38 100 60",
    "drumon",
    "drumoff",
    "drumbars 2",
    "drone 70 45 33 80 80",
    "droneon",
    "droneoff",
    "beat 105 95 80 2",
    "beatstring fpmp",
    "beataccents",
    "nobeataccents",
    "trim 1/8",
    "gracedivider 4",
    "temperamentequal 19",
    "temperamentlinear 1200 697",
    "temperamentnormal",
    "transpose -2",
    "rtranspose -2",
    "ratio 2 1",
];
/// Commands that the parser obeys, or that only concern a MIDI file.
const SETTLED: [&str; 7] = [
    "transpose",
    "rtranspose",
    "ratio",
    "barlines",
    "nobarlines",
    "makechordchannels",
    "fermataproportional",
];

/// Whom a directive is for, when it says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Address<'a> {
    Channel(u8),
    Voice(&'a str),
}

impl<'a> Address<'a> {
    /// A voice answers to its id and to its channel: the one that it sets, or else the one that
    /// its only programs are for, or else its place.
    pub fn of_voice(index: usize, id: &'a str, events: &[&Event]) -> [Self; 2] {
        let directives = events.iter().filter_map(|event| match &event.element {
            Element::Directive(directive) if directive.name.value == "MIDI" => Some(directive),
            _ => None,
        });
        let set = events.iter().find_map(|event| match &event.element {
            Element::Control(Control::Channel(channel)) => Some(*channel),
            Element::Directive(directive) if directive.name.value == "MIDI" => {
                match words(directive)[..] {
                    ["channel", channel] => channel.parse().ok(),
                    _ => None,
                }
            }
            _ => None,
        });
        let mut named = directives.filter_map(|directive| match address(directive) {
            Some(Address::Channel(channel)) => Some(channel),
            _ => None,
        });
        let only = named
            .next()
            .filter(|&first| named.all(|channel| channel == first));
        [
            Self::Voice(id),
            Self::Channel(set.or(only).unwrap_or((index + 1) as u8)),
        ]
    }
}

pub fn address(directive: &Directive) -> Option<Address<'_>> {
    if directive.name.value != "MIDI" {
        return None;
    }
    match words(directive)[..] {
        ["program", channel, program] if seven_bits(program).is_some() => {
            channel.parse().ok().map(Address::Channel)
        }
        ["voice", id, ..] if id != "mute" && !id.contains('=') => Some(Address::Voice(id)),
        _ => None,
    }
}

fn words(directive: &Directive) -> Vec<&str> {
    directive.text.value.split_whitespace().collect()
}

/// `event` is where the directive stands in its voice, if it is in one.
pub fn obey(
    directive: &Directive,
    event: Option<usize>,
    settings: &mut Settings,
) -> Result<(), Diagnostic> {
    let words = words(directive);
    match directive.name.value.as_str() {
        "percmap" => {
            return map_drum(&words, settings)
                .ok_or_else(|| malformed(directive, "percmap E acoustic-snare"));
        }
        "temperament" => {
            return detune(&words, settings).ok_or_else(|| {
                malformed(
                    directive,
                    "temperament 0 -24 -7 10 -14 3 -21 -3 -27 -10 7 -17",
                )
            });
        }
        _ => {}
    }
    let (command, values) = directive.command();
    if SETTLED.contains(&command.value) {
        return Ok(());
    }
    let name = |example: &&'static str| example.split(' ').next().unwrap_or_default();
    let unplayed = |hint: String| {
        let message = "fife does not play this directive, so it is skipped";
        Diagnostic::warning(codes::UNPLAYED_DIRECTIVE, message, directive.text.span).with_hint(hint)
    };
    let Some(example) = EXAMPLES
        .iter()
        .find(|example| name(example) == command.value)
    else {
        let nearest = did_you_mean(command.value, EXAMPLES.iter().map(name));
        return Err(unplayed(
            nearest.map_or("remove it to quiet this warning".into(), |it| {
                format!("did you mean `{it}`?")
            }),
        ));
    };
    if let ["control", controller, _] = words[..]
        && !matches!(controller, "7" | "10" | "0" | "32")
    {
        return Err(unplayed(
            "the controllers that it plays are 7, volume, and 10, pan".into(),
        ));
    }
    apply(&words, values.value, event, settings)
        .ok_or_else(|| malformed(directive, &format!("MIDI {example}")))
}

fn apply(
    words: &[&str],
    values: &str,
    event: Option<usize>,
    settings: &mut Settings,
) -> Option<()> {
    let Settings {
        accents,
        backing,
        drums,
        drone,
        ..
    } = settings;
    match *words {
        ["program", program] | ["program", _, program] => {
            settings.apply_control(Control::Program(seven_bits(program)?))
        }
        ["voice", ref options @ ..] => {
            settings.is_muted = options.contains(&"mute");
            if let Some(number) = options
                .iter()
                .find_map(|option| option.strip_prefix("instrument="))
            {
                settings.apply_control(Control::Program(
                    number
                        .parse::<u8>()
                        .ok()
                        .filter(|&number| number <= 128)?
                        .checked_sub(1)?,
                ));
            }
        }
        ["channel", channel] => settings.apply_control(Control::Channel(
            channel.parse().ok().filter(|it| (1..=16).contains(it))?,
        )),
        ["drummap", ref pair @ ..] => map_drum(pair, settings)?,
        ["control", "7", level] => settings.apply_control(Control::Volume(seven_bits(level)?)),
        ["control", "10", place] => settings.apply_control(Control::Pan(seven_bits(place)?)),
        // Banks of sounds: there is only one.
        ["control", "0" | "32", _] => {}
        ["gchord", ..] => {
            backing.pattern = Some(Rc::new(Pattern::parse(values, Pattern::CHORD_LETTERS)?))
        }
        [switch @ ("gchordon" | "gchordoff"), ..] => backing.is_off = switch == "gchordoff",
        ["gchordbars", bars] => backing.bars = Some(count(bars)?),
        ["chordprog", ref choice @ ..] => choose(choice, &mut backing.chords)?,
        ["bassprog", ref choice @ ..] => choose(choice, &mut backing.bass)?,
        ["chordvol", value] => backing.chords.level = Some(level(value)?),
        ["bassvol", value] => backing.bass.level = Some(level(value)?),
        ["chordname", name, ref steps @ ..]
            if (1..=10).contains(&steps.len()) && backing.custom_chords.len() < MOST_NAMES =>
        {
            Rc::make_mut(&mut backing.custom_chords).insert(name.into(), all(steps, seven_bits)?);
        }
        ["drum", pattern, ref numbers @ ..] => {
            let (pattern, numbers) = (
                Pattern::parse(pattern, Pattern::DRUM_LETTERS)?,
                all(numbers, level)?,
            );
            let (keys, levels) = numbers.split_at_checked(pattern.hit_count())?;
            let levels = levels.iter().copied().chain(std::iter::repeat(80));
            drums.hits = keys.iter().copied().zip(levels).collect();
            drums.pattern = Some(Rc::new(pattern));
        }
        [switch @ ("drumon" | "drumoff"), ..] => drums.is_on = switch == "drumon",
        ["drumbars", bars] => drums.bars = Some(count(bars)?),
        ["drone", ref numbers @ ..] => {
            let [(first, first_level), (second, second_level)] = &mut drone.notes;
            let places = [&mut drone.program, first, second, first_level, second_level];
            // As in abc2midi, a zero or a missing number keeps what was there.
            for (place, number) in places
                .into_iter()
                .zip(all(numbers, seven_bits)?)
                .filter(|&(_, it)| it != 0)
            {
                *place = number;
            }
        }
        [switch @ ("droneon" | "droneoff"), ..] => drone.is_on = switch == "droneon",
        ["beat", first, strong, weak, ref every @ ..] => {
            accents.levels = Some(([level(first)?, level(strong)?, level(weak)?], event));
            accents.strong_beat_period = every.first().and_then(|every| count(every));
        }
        ["beatstring", letters] => {
            let stresses = letters
                .chars()
                .map(|letter| "fmp".find(letter).map(|stress| stress as u8));
            accents.stress_pattern = Some(stresses.collect::<Option<_>>()?);
        }
        [switch @ ("beataccents" | "nobeataccents"), ..] => {
            accents.is_off = switch == "nobeataccents"
        }
        ["trim", gap] => {
            let (above, below) = gap.split_once('/').unwrap_or((gap, "1"));
            settings.trim = Fraction::new(above.parse::<u8>().ok()?.into(), count(below)?.into());
        }
        ["gracedivider", divider] => {
            settings.grace = Some(Fraction::new(1, count(divider)?.into()))
        }
        ["temperamentequal", ..] => settings.temperament = Temperament::parse_equal(values)?,
        ["temperamentlinear", ..] => settings.temperament = Temperament::parse_linear(values)?,
        ["temperamentnormal", ..] => (settings.temperament, settings.detuning) = Default::default(),
        _ => return None,
    }
    Some(())
}

fn map_drum(words: &[&str], settings: &mut Settings) -> Option<()> {
    let [note, drum, ..] = *words else {
        return None;
    };
    let by_pitch = || {
        u8::try_from(Spelling::parse(drum)?.midi().round())
            .ok()
            .filter(|&key| key < 128)
    };
    let (note, drum) = (
        Spelling::parse(note)?,
        seven_bits(drum)
            .or_else(by_pitch)
            .or_else(|| drum_names::number(drum))?,
    );
    let map = Rc::make_mut(&mut settings.drum_map);
    map.retain(|&(mapped, _)| mapped != note);
    (map.len() < MOST_NAMES).then(|| map.push((note, drum)))
}

fn detune(words: &[&str], settings: &mut Settings) -> Option<()> {
    settings.detuning = all(words, |cents| cents.parse().ok())?.try_into().ok()?;
    Some(())
}

fn choose(words: &[&str], accompanist: &mut BackingPart) -> Option<()> {
    accompanist.program = Some(seven_bits(words.first()?)?);
    if let Some(octave) = words.iter().find_map(|word| word.strip_prefix("octave=")) {
        accompanist.octave = octave
            .parse()
            .ok()
            .filter(|octave| (-3..=3).contains(octave))?;
    }
    Some(())
}

fn all<T>(words: &[&str], read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    words.iter().map(|word| read(word)).collect()
}

fn seven_bits(word: &str) -> Option<u8> {
    word.parse().ok().filter(|&number| number < 128)
}

/// Files often overshoot 127.
fn level(word: &str) -> Option<u8> {
    word.parse::<u16>().ok().map(|level| level.min(127) as u8)
}

fn count(word: &str) -> Option<u8> {
    word.parse().ok().filter(|&count| count > 0)
}
