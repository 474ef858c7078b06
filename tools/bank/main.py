"""Makes the General MIDI bank from a soundfont's measurements, and reviews how it sounds."""

import argparse
from collections import defaultdict
from pathlib import Path

import fit
import level
import recipe
import reference
import review
import text
from recipe import Recipe

ROOT = Path(__file__).resolve().parents[2]
BANK = ROOT / "compiler/src/instrument/general_midi"
OUTPUT = ROOT / "target/bank"
SOUNDFONT = Path("/usr/share/sounds/sf2/FluidR3_GM.sf2")


def write_family(path: Path, recipes: list[Recipe], soundfont: Path) -> None:
    sounds = [level.levelled(fit.fit(each, reference.measure(soundfont, each, OUTPUT))) for each in recipes]
    path.write_text(text.family_file(sounds))
    print(f"wrote {path.relative_to(ROOT)}", flush=True)


def main() -> None:
    families: dict[str, list[Recipe]] = defaultdict(list)
    for each in recipe.load():
        families[each.family].append(each)

    parser = argparse.ArgumentParser(prog="tools/bank/run", description=__doc__)
    parser.add_argument(
        "command",
        choices=["fit", "review"],
        help="fit: rewrite the bank. review: print how far it is from the soundfont,"
        " and draw spectrograms in target/bank.",
    )
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"any of {', '.join(families)}")
    parser.add_argument("--soundfont", type=Path, default=SOUNDFONT)
    parser.add_argument(
        "--fife",
        type=Path,
        default=ROOT / "target/debug/fife",
        help="the command to review with",
    )
    arguments = parser.parse_args()
    for family in arguments.families:
        if family not in families:
            parser.error(f"{family} is not one of {', '.join(families)}")
    if not arguments.soundfont.is_file():
        parser.error(f"{arguments.soundfont} is not a file")

    for number, (family, recipes) in enumerate(families.items(), 1):
        if arguments.families and family not in arguments.families:
            continue
        name = f"{number:02}-{family}"
        if arguments.command == "fit":
            write_family(BANK / f"{name}.toml", recipes, arguments.soundfont)
        else:
            picture = OUTPUT / f"{name}.png"
            review.review(recipes, arguments.fife.resolve(), arguments.soundfont, picture)


if __name__ == "__main__":
    main()
