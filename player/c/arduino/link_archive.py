"""PlatformIO runs this to link the board's archive, since it ignores Arduino's `precompiled` setting."""

import sys

from SCons.Script import DefaultEnvironment, Dir, Import
from SCons.Script.SConscript import SConsEnvironment

# The folder in src/ for a board's `build.mcu` or `build.cpu`.
FOLDERS = {
    "esp32c3": "esp32c3",
    "cortex-m0": "cortex-m0plus",
    "cortex-m0plus": "cortex-m0plus",
    "cortex-m3": "cortex-m0plus",
    "cortex-m4": "cortex-m4",
    "cortex-m7": "cortex-m4",
    "cortex-m33": "cortex-m33",
}


def link_archive(library: SConsEnvironment) -> None:
    """Adds the archive to the library's settings, which PlatformIO passes on to the program."""
    board = DefaultEnvironment().BoardConfig()
    mcu, cpu = (board.get(key, "").lower() for key in ("build.mcu", "build.cpu"))
    folder = FOLDERS.get(mcu) or FOLDERS.get(cpu)
    if folder is None:
        sys.exit(f"fife has no archive for {mcu or cpu}. It has them for {', '.join(FOLDERS)}.")
    library.Append(LIBPATH=[Dir("src").Dir(folder).abspath], LIBS=["fife"])


Import("env")
link_archive(globals()["env"])
