//! The General MIDI drums, as `%%percmap` names them.

/// The MIDI note number of the first drum in [`NAMES`]. The others follow in order.
const FIRST_DRUM_KEY: u8 = 35;

const NAMES: &str = "acoustic-bass-drum bass-drum-1 side-stick acoustic-snare hand-clap \
    electric-snare low-floor-tom closed-hi-hat high-floor-tom pedal-hi-hat low-tom open-hi-hat \
    low-mid-tom hi-mid-tom crash-cymbal-1 high-tom ride-cymbal-1 chinese-cymbal ride-bell tambourine \
    splash-cymbal cowbell crash-cymbal-2 vibraslap ride-cymbal-2 hi-bongo low-bongo mute-hi-conga \
    open-hi-conga low-conga high-timbale low-timbale high-agogo low-agogo cabasa maracas \
    short-whistle long-whistle short-guiro long-guiro claves hi-wood-block low-wood-block mute-cuica \
    open-cuica mute-triangle open-triangle";

/// The MIDI note number of the drum called `name`. Each word may be abbreviated, as in `c-h-h` for
/// `closed-hi-hat`.
pub fn number(name: &str) -> Option<u8> {
    let name = name.to_ascii_lowercase();
    let mut drums = NAMES.split(' ').zip(FIRST_DRUM_KEY..);
    let abbreviates = |full: &str| {
        full.split('-').count() == name.split('-').count()
            && full
                .split('-')
                .zip(name.split('-'))
                .all(|(word, start)| word.starts_with(start))
    };
    drums
        .find(|(full, _)| abbreviates(full))
        .map(|(_, number)| number)
}
