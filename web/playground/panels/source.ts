// The head of the source pane, with the menu of a tunebook, and the card that stands for a file with no text to edit.

import type { Editor } from "../editor/editor.js";
import { byId, setText } from "../page/dom.js";
import { counted, formatTime, shortened } from "../page/format.js";
import type { Session } from "../session.js";

/** A longer menu is slow to build and no use to read. It then holds the tunes around the chosen one. */
const MAX_LISTED_TUNES = 2_000;
const FORMAT_NAMES = { abc: "ABC", musicxml: "MusicXML score", midi: "MIDI file", blob: "fife blob" };

export function connectSourcePane(session: Session, editor: Editor): void {
  const menu = byId("tune", HTMLSelectElement);
  let listed = "";

  menu.onchange = () => {
    session.configure({ tune: Number(menu.value) });
    editor.scrollTo(session.tuneRanges.tune.start);
  };

  const listTunes = () => {
    const { headings, settings } = session;
    const first = Math.max(0, Math.min(settings.tune - MAX_LISTED_TUNES / 2, headings.length - MAX_LISTED_TUNES));
    const labels = headings
      .slice(first, first + MAX_LISTED_TUNES)
      .map(({ index, number, title }) => `${number ?? index + 1}. ${shortened(title) || "Untitled"}`);
    const signature = `${first}\n${labels.join("\n")}`;
    if (signature !== listed) {
      listed = signature;
      menu.replaceChildren(...labels.map((label, offset) => new Option(label, String(first + offset))));
    }
    menu.value = String(settings.tune);
    menu.hidden = headings.length < 2;
  };

  let isJustOpened = false;
  session.on("opened", () => {
    isJustOpened = true;
  });
  session.on(["opened", "built"], () => {
    const { work, build, version, text, title } = session;
    const format = build ? FORMAT_NAMES[build.format] : "";
    document.title = title ? `${shortened(title)} · fife` : "fife playground";
    document.body.classList.toggle("has-no-text", text === null);
    setText(byId("source-name", HTMLElement), shortened(work.fileName) || "ABC");
    setText(byId("file-title", HTMLElement), shortened(title || work.fileName));
    const facts = version ? [counted(version.timeline.notes.length, "note"), formatTime(version.seconds)] : [];
    const all = [format, counted(work.source.length, "byte"), ...facts];
    setText(byId("file-facts", HTMLElement), all.filter(Boolean).join(" · "));
    byId("edit-as-abc", HTMLElement).hidden = build?.format !== "musicxml";
    listTunes();
    if (build && isJustOpened) {
      isJustOpened = false;
      if (build.index > 0 && text !== null) {
        editor.scrollTo(session.tuneRanges.tune.start);
      }
    }
  });
}
