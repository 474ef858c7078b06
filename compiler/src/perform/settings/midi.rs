//! The `%%MIDI` directives of abc2midi, and the related `%%percmap` and `%%temperament`.

use std::rc::Rc;

use fife_abc::{Control, Diagnostic, Directive, Fraction, Spelling, Temperament, did_you_mean};

use super::commands::{self, INERT_MIDI_COMMANDS, MIDI_COMMANDS, malformed};
use super::controllers::{BendShape, Channel, Controllers};
use super::drum_names;
use super::values::{BackingPart, BeatLevels, GraceLength, KeyAndLevel, NoteLevel, Settings};
use crate::codes;
use crate::perform::pattern::Pattern;

/// The most pitches that a drum map holds.
const MAX_DRUM_MAP_ENTRIES: usize = 128;
/// The most chord types that `%%MIDI chordname` can define.
const MAX_CUSTOM_CHORDS: usize = 128;
/// The most notes in such a chord type.
const MAX_CUSTOM_CHORD_NOTES: usize = 10;
/// The most parts that `%%MIDI bendstring` divides a note into.
const MAX_BEND_STEPS: usize = 256;
/// The unit of `%%MIDI chordattack` is one of abc2midi's ticks.
const TICKS_PER_QUARTER: i64 = 480;
/// The level of a hit for which `%%MIDI drum` gives none.
const DEFAULT_DRUM_LEVEL: u8 = 80;

/// Applies a `%%MIDI` directive. `event` is its index in the voice, or `None` outside one.
///
/// The error is a warning about a command that fife does not play, or about bad arguments.
pub fn apply(
    directive: &Directive,
    event: Option<usize>,
    settings: &mut Settings,
) -> Result<(), Diagnostic> {
    let (name, arguments) = directive.command();
    if INERT_MIDI_COMMANDS.contains(&name.value) {
        return Ok(());
    }
    let unplayed = |hint: String| {
        let message = "fife does not play this directive, so it is skipped";
        Diagnostic::warning(codes::UNPLAYED_DIRECTIVE, message, directive.text.span).with_hint(hint)
    };
    let Some(command) = commands::find(MIDI_COMMANDS, name.value) else {
        let names = MIDI_COMMANDS.iter().map(|command| command.name);
        return Err(unplayed(match did_you_mean(name.value, names) {
            Some(known) => format!("did you mean `{known}`?"),
            None => "remove it to quiet this warning".into(),
        }));
    };
    let words = words(directive);
    if let ["control", ref rest @ ..] = words[..]
        && let (_, [controller, _]) = Channel::split(rest)
        && parse_data_byte(controller).is_some_and(|number| !Controllers::NUMBERS.contains(&number))
    {
        return Err(unplayed(
            "the controllers that it plays are 7, volume, 10, pan, and 11, expression".into(),
        ));
    }
    apply_command(&words, arguments.value, event, settings)
        .ok_or_else(|| command.malformed(directive))
}

/// Applies `I:vol 40` or `I:volinc = -20`, which abc2midi takes without the word `MIDI`.
pub fn apply_short_form(directive: &Directive, settings: &mut Settings) -> Result<(), Diagnostic> {
    let name = directive.name.value.as_str();
    let number = directive.text.value.trim_start_matches(['=', ' ']);
    apply_command(&[name, number], number, None, settings)
        .ok_or_else(|| malformed(directive, &format!("MIDI {name} 20")))
}

/// Applies `%%percmap`, which maps a written pitch to a drum as `%%MIDI drummap` does.
pub fn apply_percmap(directive: &Directive, settings: &mut Settings) -> Result<(), Diagnostic> {
    map_drum(&words(directive), settings)
        .ok_or_else(|| malformed(directive, "percmap E acoustic-snare"))
}

/// Applies `%%temperament`, which detunes each of the twelve pitch classes by a number of cents.
pub fn apply_temperament(directive: &Directive, settings: &mut Settings) -> Result<(), Diagnostic> {
    let example = "temperament 0 -24 -7 10 -14 3 -21 -3 -27 -10 7 -17";
    settings.detuning = parse_all(&words(directive), |cents| cents.parse::<i8>().ok())
        .and_then(|cents| cents.try_into().ok())
        .ok_or_else(|| malformed(directive, example))?;
    Ok(())
}

/// The words after the directive's name.
pub fn words(directive: &Directive) -> Vec<&str> {
    directive.text.value.split_whitespace().collect()
}

/// Applies one command of [`MIDI_COMMANDS`]. `words` are its name and arguments, and `arguments` is
/// the text after its name. Returns `None` if the arguments cannot be read.
fn apply_command(
    words: &[&str],
    arguments: &str,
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
            settings.apply_control(Control::Program(parse_data_byte(program)?))
        }
        ["voice", ref options @ ..] => {
            settings.is_muted = options.contains(&"mute");
            if let Some(number) = options
                .iter()
                .find_map(|option| option.strip_prefix("instrument="))
            {
                // `instrument=` counts programs from 1.
                let number = number.parse::<u8>().ok().filter(|&number| number <= 128)?;
                settings.apply_control(Control::Program(number.checked_sub(1)?));
            }
        }
        ["channel", channel] => settings.apply_control(Control::Channel(
            channel
                .parse()
                .ok()
                .filter(|channel| (1..=16).contains(channel))?,
        )),
        ["drummap", ref pair @ ..] => map_drum(pair, settings)?,
        [
            command @ ("control" | "pitchbend" | "portamento" | "noportamento"),
            ref rest @ ..,
        ] => {
            let (channel, numbers) = Channel::split(rest);
            let numbers = parse_all(numbers, parse_data_byte)?;
            settings.controllers_mut(channel).apply(command, &numbers)?
        }
        ["bendvelocity", velocity, acceleration] => {
            settings.bend_shape = BendShape::Accelerating {
                velocity: velocity.parse().ok()?,
                acceleration: acceleration.parse().ok()?,
            }
        }
        ["bendstring", ref moves @ ..] if (1..=MAX_BEND_STEPS).contains(&moves.len()) => {
            let moves = parse_all(moves, |word| word.parse().ok())?;
            settings.bend_shape = BendShape::Steps(moves.into());
        }
        ["gchord", ..] => {
            backing.pattern = Some(Rc::new(Pattern::parse(arguments, Pattern::CHORD_LETTERS)?))
        }
        [switch @ ("gchordon" | "gchordoff"), ..] => backing.is_off = switch == "gchordoff",
        ["gchordbars", bars] => backing.bars = Some(parse_count(bars)?),
        ["chordprog", ref choice @ ..] => set_backing_sound(choice, &mut backing.chords)?,
        ["bassprog", ref choice @ ..] => set_backing_sound(choice, &mut backing.bass)?,
        ["chordvol", value] => backing.chords.level = Some(parse_level(value)?),
        ["bassvol", value] => backing.bass.level = Some(parse_level(value)?),
        ["chordname", name, ref steps @ ..]
            if (1..=MAX_CUSTOM_CHORD_NOTES).contains(&steps.len())
                && backing.custom_chords.len() < MAX_CUSTOM_CHORDS =>
        {
            Rc::make_mut(&mut backing.custom_chords)
                .insert(name.into(), parse_all(steps, parse_data_byte)?);
        }
        ["drum", pattern, ref numbers @ ..] => {
            let pattern = Pattern::parse(pattern, Pattern::DRUM_LETTERS)?;
            let numbers = parse_all(numbers, parse_level)?;
            // A drum for each hit comes first, and then any levels.
            let (keys, levels) = numbers.split_at_checked(pattern.hit_count())?;
            let levels = levels
                .iter()
                .copied()
                .chain(std::iter::repeat(DEFAULT_DRUM_LEVEL));
            drums.hits = keys
                .iter()
                .zip(levels)
                .map(|(&key, level)| KeyAndLevel { key, level })
                .collect();
            drums.pattern = Some(Rc::new(pattern));
        }
        [switch @ ("drumon" | "drumoff"), ..] => drums.is_on = switch == "drumon",
        ["drumbars", bars] => drums.bars = Some(parse_count(bars)?),
        ["drone", ref numbers @ ..] => {
            let [first, second] = &mut drone.notes;
            let fields = [
                &mut drone.program,
                &mut first.key,
                &mut second.key,
                &mut first.level,
                &mut second.level,
            ];
            // As in abc2midi, a zero or a missing number keeps the earlier value.
            for (field, number) in fields
                .into_iter()
                .zip(parse_all(numbers, parse_data_byte)?)
                .filter(|&(_, number)| number != 0)
            {
                *field = number;
            }
        }
        [switch @ ("droneon" | "droneoff"), ..] => drone.is_on = switch == "droneon",
        ["beat", first, strong, weak, ref every @ ..] => {
            accents.levels = Some(BeatLevels {
                levels: [
                    parse_level(first)?,
                    parse_level(strong)?,
                    parse_level(weak)?,
                ],
                set_at_event: event,
            });
            accents.strong_beat_period = every.first().and_then(|every| parse_count(every));
            accents.offset = 0;
        }
        ["beatmod", change] => {
            accents.offset = (accents.offset + parse_level_change(change)?).clamp(-127, 127)
        }
        ["vol", level] => accents.next_note = Some(NoteLevel::Exactly(parse_level(level)?)),
        ["volinc", change] => {
            accents.next_note = Some(NoteLevel::ChangedBy(parse_level_change(change)?))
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
            let (numerator, denominator) = gap.split_once('/').unwrap_or((gap, "1"));
            settings.trim = Fraction::new(
                numerator.parse::<u8>().ok()?.into(),
                parse_count(denominator)?.into(),
            );
        }
        ["gracedivider", divider] => {
            let units = Fraction::new(1, parse_count(divider)?.into());
            settings.grace = Some(GraceLength::Units(units));
        }
        ["grace", share] => {
            let (numerator, denominator) = share.split_once('/')?;
            let share = Fraction::new(
                parse_count(numerator)?.into(),
                parse_count(denominator)?.into(),
            );
            settings.grace =
                Some((share < Fraction::ONE).then_some(GraceLength::ShareOfNote(share))?);
        }
        ["chordattack", ticks] => {
            settings.chord_attack =
                Fraction::new(ticks.parse::<u16>().ok()?.into(), TICKS_PER_QUARTER)
        }
        // `expression/fermatas.rs` reads these.
        ["fermatafixed" | "fermataproportional", ..] => {}
        ["temperamentequal", ..] => settings.temperament = Temperament::parse_equal(arguments)?,
        ["temperamentlinear", ..] => settings.temperament = Temperament::parse_linear(arguments)?,
        ["temperamentnormal", ..] => {
            settings.temperament = Temperament::default();
            settings.detuning = [0; 12];
        }
        _ => return None,
    }
    Some(())
}

/// Maps a written pitch to a drum, which is given as a number, a pitch or a name.
fn map_drum(words: &[&str], settings: &mut Settings) -> Option<()> {
    let [note, drum, ..] = *words else {
        return None;
    };
    let by_pitch = || {
        u8::try_from(Spelling::parse(drum)?.midi().round())
            .ok()
            .filter(|&key| key < 128)
    };
    let note = Spelling::parse(note)?;
    let drum = parse_data_byte(drum)
        .or_else(by_pitch)
        .or_else(|| drum_names::number(drum))?;
    let map = Rc::make_mut(&mut settings.drum_map);
    map.retain(|&(mapped, _)| mapped != note);
    (map.len() < MAX_DRUM_MAP_ENTRIES).then(|| map.push((note, drum)))
}

/// Applies the arguments of `chordprog` or `bassprog`: a program, and optionally `octave=n`.
fn set_backing_sound(words: &[&str], part: &mut BackingPart) -> Option<()> {
    part.program = Some(parse_data_byte(words.first()?)?);
    if let Some(octave) = words.iter().find_map(|word| word.strip_prefix("octave=")) {
        part.octave = octave
            .parse()
            .ok()
            .filter(|octave| (-3..=3).contains(octave))?;
    }
    Some(())
}

/// Parses every word, or returns `None` if any fails.
fn parse_all<T>(words: &[&str], read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    words.iter().map(|word| read(word)).collect()
}

/// Parses a MIDI data byte, from 0 to 127.
pub fn parse_data_byte(word: &str) -> Option<u8> {
    word.parse().ok().filter(|&number| number < 128)
}

/// Parses a level. One above 127 is clamped, since real files often have them.
fn parse_level(word: &str) -> Option<u8> {
    word.parse::<u16>().ok().map(|level| level.min(127) as u8)
}

/// Parses a change of level, and clamps it to the range of levels.
fn parse_level_change(word: &str) -> Option<i16> {
    word.parse::<i16>()
        .ok()
        .map(|change| change.clamp(-127, 127))
}

/// Parses a number from 1 to 255.
fn parse_count(word: &str) -> Option<u8> {
    word.parse().ok().filter(|&count| count > 0)
}
