"""The tunes that are measured. Each has eight voices."""

from tools import ROOT

CHORD = ["G,,", "D,", "B,", "F", "G", "B", "d", "d''"]
CORE_WAVES = ["triangle", "triangle", "saw", "pulse", "pulse", "pulse", "pulse", "noise"]
ENVELOPE = "attack=20ms decay=500ms sustain=0.5 release=50ms"
SAMPLE = f"sample={ROOT}/corpus/cavern/string.wav loop=on"


def eight_voices(sounds: list[str], music: str) -> str:
    """A tune with a voice for each sound. In `music`, N stands for the voice's note of the chord."""
    voices = (
        f"V:{index}\n%%fife define v{index} {ENVELOPE} {sound}\n%%fife instrument v{index}\n"
        + music.replace("N", note)
        for index, (sound, note) in enumerate(zip(sounds, CHORD, strict=True))
    )
    return "L:1/4\nQ:120\nK:C\n" + "\n".join(voices)


def core(music: str, settings: str = "") -> str:
    """A tune on the waves of the core player, with `settings` added to each instrument."""
    return eight_voices([f"wave={wave} {settings}" for wave in CORE_WAVES], music)


def all_on(sound: str) -> str:
    """A held chord with the same sound in every voice."""
    return eight_voices([sound] * len(CHORD), "N8")


HELD = core("N8")
# All eight voices start a note on every sixteenth, which is the worst case for one block.
ONSETS = core("N/4" * 16)
LOOP = core("[I:fife loop]N")
FM = all_on("wave=fm ratio=2 index=1.5 feedback=0.3")

CONTROLS = [
    *("stereo", "controls", "transitions", "effects", "live", "events"),
    *("meters", "bitcrush", "echo", "reverb"),
]

# A tune that uses each feature. The run-time controls are measured while unused, on HELD.
BY_FEATURE = {
    "envelope": core("N8", "curve=exponential"),
    "lfo": core("N8", "vibrato=20cents"),
    "sweep": core("N8", "sweep=2st sweep-time=1s"),
    "arpeggio": core("[NG]8", "arpeggio=30ms"),
    "sine": all_on("wave=sine"),
    "fm": FM,
    "mix": all_on("wave=pulse+saw"),
    "filter": core("N8", "cutoff=2kHz"),
    "samples": all_on(f"{SAMPLE} encoding=8bit"),
    "adpcm": all_on(SAMPLE),
    "automation": core("!p!!<(!N8!<)!!f!z"),
    "wavetable": all_on("harmonics=0,-6,-10,-12,-14,-16,-17,-18"),
} | dict.fromkeys(CONTROLS, HELD)

# Eight held voices of each dear sound, for the budgets of the default features.
EIGHT_VOICES = {name: BY_FEATURE[name] for name in ("wavetable", "fm", "filter", "samples")} | {
    "adpcm-at-its-pitch": eight_voices([f"{SAMPLE} root=C4"] * len(CHORD), "C8")
}
