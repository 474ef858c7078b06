"""Seeded random tunes, which mix every kind of work that the player does in varied proportions."""

from random import Random

from tools import ROOT

EDGE_WAVES = ["pulse", "triangle", "saw", "noise", "short-noise"]
# A tune takes its sounds from one or two of these, so that each is the bulk of the work in some tunes.
FAMILIES = ["core", "mix", "sine", "fm", "filter", "8bit", "adpcm", "table", "program", "program", "drums"]
SCALE = [
    letter + mark
    for letters, mark in [("CDEFGAB", ",,"), ("CDEFGAB", ","), ("CDEFGABcdefgab", ""), ("cdefgab", "'")]
    for letter in letters
]
# Each voice lasts this many sixteenths.
LENGTH = 48


def sample(random: Random, encoding: str) -> str:
    recording = random.choice(["string.wav loop=on", "string.wav loop=on", "drip.wav"])
    rate = random.choice([8_000, 11_025, 22_050])
    return f"sample={ROOT}/corpus/cavern/{recording} encoding={encoding} sample-rate={rate}Hz"


def wave(random: Random, family: str) -> str:
    match family:
        case "mix":
            waves = random.choices(EDGE_WAVES[:4], k=random.randint(2, 3)) + ["sine"] * random.randint(0, 1)
            return f"wave={'+'.join(waves)} detune=9cents"
        case "sine":
            return "wave=sine"
        case "fm":
            operators = random.choice(
                ["", "feedback=0.5", "feedback=0.5", "feedback=2", "carrier=half", "mode=additive"]
            )
            envelope = random.choice(
                ["", "mod-decay=600ms mod-sustain=0.2", "mod-attack=90ms mod-release=80ms"]
            )
            return f"wave=fm ratio={random.choice([1, 2, 3.5])} index=0.9 {operators} {envelope}"
        case "filter":
            sweep = random.choice(["", "cutoff-sweep=-2oct sweep-time=700ms"])
            kind = random.choice(["lowpass", "bandpass", "highpass"])
            return f"wave={random.choice([*EDGE_WAVES, 'fm'])} cutoff=1.5kHz filter={kind} {sweep}"
        case "8bit" | "adpcm":
            return sample(random, family)
        case "table":
            values = ",".join(str(random.randint(0, 15)) for _ in range(random.choice([8, 32])))
            return f"wave=table table={values}"
        case _:
            return f"wave={random.choice(EDGE_WAVES)}"


def instrument(random: Random, family: str, name: str) -> str:
    """The directives that give a voice a sound of this family."""
    if family == "program":
        return f"%%MIDI program {random.randrange(128)}"
    if family == "drums":
        return "%%MIDI channel 10"
    settings = [
        wave(random, family),
        f"attack={random.choice([0, 2, 20, 150])}ms release={random.choice([5, 60, 300, 900])}ms",
    ]
    extras = [
        f"decay={random.choice([80, 500, 3000])}ms sustain={random.choice([0, 0.3, 0.7])}",
        "curve=exponential decay-tracking=0.5",
        "vibrato=25cents",
        "tremolo=0.3",
        f"sweep=-5st sweep-curve={random.choice(['exponential', 'exponential', 'linear'])}",
        "glide=60ms",
        "arpeggio=40ms",
        "length=150ms",
        f"level={random.choice([6, 18])}dB",
    ]
    chances = [0.6, 0.3, 0.2, 0.1, 0.15, 0.1, 0.1, 0.1, 0.1]
    settings += [extra for extra, chance in zip(extras, chances, strict=True) if random.random() < chance]
    return f"%%fife define {name} {' '.join(settings)}\n%%fife instrument {name}"


def music(random: Random, is_drums: bool) -> str:
    lengths = random.choice([[1], [1, 2], [1, 2, 3, 4], [2, 4, 8], [4, 8, 16], [1, 12]])
    lowest = 0 if is_drums else random.randrange(len(SCALE) - 8)
    pitches = SCALE[lowest : lowest + (24 if is_drums else 8)]
    rest_chance, chord_chance, sign_chance = (random.choice([0, 0.1, 0.4]) for _ in range(3))
    signs = ["!p!", "!ff!", ".", "!accent!", "!bend+2!", "!sfz!", "!slide!", "!<(!", "!<)!!f!"]
    words, left = [], LENGTH
    while left:
        length = min(random.choice(lengths), left)
        left -= length
        sign = random.choice(signs) if random.random() < sign_chance else ""
        if random.random() < rest_chance and left:
            words.append(f"z{length}")
        elif random.random() < chord_chance:
            words.append(f"{sign}[{''.join(random.sample(pitches, 3))}]{length}")
        else:
            words.append(f"{sign}{random.choice(pitches)}{length}")
    text = " ".join(words)
    return f"({text})" if random.random() < 0.2 else text


def tune(seed: int, max_voices: int) -> str:
    """A tune of about six seconds, in ABC. Every fifth one loops."""
    random = Random(seed)
    families = [FAMILIES[seed % len(FAMILIES)], *random.choices(FAMILIES, k=random.choice([0, 0, 1, 3]))]
    is_panned = random.random() < 0.7
    lines = ["X:1", "M:none", "L:1/16", f"Q:1/4={random.randint(90, 170)}", "K:C"]
    for index in range(random.randint(1, max_voices)):
        family = random.choice(families)
        lines += [f"V:{index}", instrument(random, family, f"v{index}")]
        if is_panned:
            lines.append(f"%%fife pan {random.choice([-1, -0.4, 0, 0.3, 0.8])}")
        if index == 0 and seed % 5 == 0:
            lines.append("%%fife loop")
        lines.append(music(random, family == "drums"))
        if index == 0 and seed % 3 == 0:
            lines[-1] = lines[-1].replace(" ", f" [Q:1/4={random.randint(90, 170)}]", 1)
    return "\n".join(lines) + "\n"
