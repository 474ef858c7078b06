"""Compares the public API in `cargo doc`'s pages with the snapshots here. --update rewrites them."""

import difflib
import html
import re
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
DOCS = HERE.parent.parent / "target/doc"
CRATES = ["fife", "fife_abc", "fife_player"]
SIGNATURE = re.compile(r'<(pre|h3|h4) class="(?:rust item-decl|code-header)">(.*?)</\1>', re.DOTALL)


def plain(markup: str) -> str:
    text = re.sub(
        r"<summary.*?</summary>|<[^>]*>", "", markup.replace("<div", " <div").replace("</div>", " ")
    )
    return " ".join(html.unescape(text).replace("ⓘ", "").split()).replace("( ", "(").replace(", )", ")")


def signatures(page: str) -> list[str]:
    """The declaration and the methods, and then the traits. What the compiler adds varies by its version."""
    own, _, traits = page.partition('id="blanket-implementations"')[0].partition('id="trait-implementations"')
    found = SIGNATURE.findall(own.partition('id="synthetic-implementations"')[0])
    lines = [plain(markup) for tag, markup in found if tag == "pre"]
    lines += sorted({plain(markup) for tag, markup in found if tag == "h4" or markup.startswith("impl")})
    written, _, automatic = (traits or own).partition('id="synthetic-implementations"')
    headers = [plain(markup) for tag, markup in SIGNATURE.findall(traits and written) if tag == "h3"]
    names = sorted(re.sub(r"^impl(<.*?>)? | for .*", "", header) for header in headers)
    names += [name for name in ("Send", "Sync") if re.search(f"(?<!!){name} for", plain(automatic))]
    return lines + [f"traits: {', '.join(name for name in names if name != 'StructuralPartialEq')}"] * bool(
        names
    )


def api(crate: str) -> list[str]:
    lines = []
    for link in sorted(
        set(re.findall(r'<li><a href="([^"#]*\.html)"', (DOCS / crate / "all.html").read_text()))
    ):
        lines.append(re.sub(r"[a-z]+\.(\w+)\.html", r"\1", link).replace("/", "::") + "\n")
        lines += [f"    {line}\n" for line in signatures((DOCS / crate / link).read_text())]
    return lines


def main() -> None:
    changes: list[str] = []
    for crate in CRATES:
        snapshot, lines = HERE / f"{crate}.txt", api(crate)
        if "--update" in sys.argv:
            snapshot.write_text("".join(lines))
        changes += difflib.unified_diff(
            snapshot.read_text().splitlines(keepends=True), lines, snapshot.name, "now"
        )
    if changes:
        raise SystemExit(
            "".join(changes) + "A release's API may only grow. If it has, run this with --update."
        )


if __name__ == "__main__":
    main()
