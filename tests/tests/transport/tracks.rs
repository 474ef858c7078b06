//! The music of the tests: quiet, low sines, so that a click stands out.

use std::sync::LazyLock;

use fife_player::MusicTrack;

pub const LAYERS: usize = 2;

/// Tracks so short that a renderer reads to any place within the command.
pub static SHORT: LazyLock<Vec<MusicTrack>> = LazyLock::new(|| {
    [
        // No loop, a note that is held throughout, and a cue at the very end.
        "M:2/4\nK:C\nV:1\n[P:A] C D | [I:fife cue mid] E/F/ [P:B] G | A2 [I:fife cue last]|]\n\
         V:2\nC,2- | C,2- | C,2 |]",
        // A pickup, a marked loop with a change of tempo, and music after the loop.
        "M:2/4\nK:C\nV:1\n[P:A] G/ | [I:fife loop] C D | [P:B][Q:1/4=240] E [I:fife loop end]\
         [I:fife cue mid] F | [Q:1/4=480] G |]\nV:2\nz/ | E,2- | E, z | C, |]",
        // A loop to the very end, a change of meter, a chord and a rest in every layer.
        "M:3/8\nK:C\nV:1\n[CG]3/2 | [I:fife loop][P:A][M:2/4] D z/ [I:fife cue mid] E/- | E F \
         [I:fife cue last]|]\nV:2\nG,3/2 | [M:2/4] A, z | F,2 |]",
        // A change of meter that cuts a bar short.
        "M:2/4\nK:C\nV:1\n[P:A] E D | F/ | [P:B][M:3/8][Q:1/4=240] C3/2 |]\n\
         V:2\nA,2- | A,/- | [M:3/8] A,3/2 |]",
    ]
    .map(compile)
    .into()
});

/// Tracks of 160 quarter notes, in which a renderer needs many blocks to reach most places.
pub static LONG: LazyLock<Vec<MusicTrack>> = LazyLock::new(|| {
    let (tune, bass) = ("C/D/E/F/ G/F/E/D/ |".repeat(10), "C,4 |".repeat(40));
    ["", "[I:fife loop]"]
        .map(|mark| {
            compile(&format!(
                "M:4/4\nK:C\nV:1\n[P:A]{tune}{mark}[P:B]{tune}[I:fife cue mid]{tune}\
                 [I:fife cue last]{tune}\nV:2\n{bass}"
            ))
        })
        .into()
});

pub static EFFECT: LazyLock<MusicTrack> = LazyLock::new(|| compile("K:C\nC/ G/"));

fn compile(body: &str) -> MusicTrack<'static> {
    let blob = fife_tests::plain_blob(&format!(
        "X:1\nL:1/4\nQ:1/4=480\n%%fife define low wave=sine attack=6ms release=6ms level=-12dB\n\
         %%fife instrument low\n%%MIDI transpose -36\n{body}\n"
    ));
    MusicTrack::from_bytes(blob.leak()).unwrap()
}
