// The ways to ask for another work: New, Open, Examples, Recent, and dropping a file.

import type { Opener } from "../opener.js";
import { button, byId, element } from "../page/dom.js";
import type { Summary } from "../work/database.js";
import { EXAMPLES, NEW_TUNE } from "../work/examples.js";
import type { Library } from "../work/library.js";

export function connectOpenMenus(opener: Opener, library: Library): void {
  const chooser = byId("file", HTMLInputElement);
  byId("new", HTMLButtonElement).onclick = () => opener.openText(NEW_TUNE);
  byId("open", HTMLButtonElement).onclick = () => chooser.click();
  byId("edit-as-abc", HTMLButtonElement).onclick = () => opener.convertToAbc();
  chooser.onchange = () => {
    void opener.openFiles([...(chooser.files ?? [])]);
    chooser.value = "";
  };
  connectExamples(opener);
  connectRecent(opener, library);
  connectDrop(opener);
}

/** A button with a name and a line about it, which closes its dialog. */
function choice(name: string, about: string, choose: () => void): HTMLButtonElement {
  const made = element("button", { type: "button" }, element("b", {}, name), element("span", {}, about));
  made.onclick = () => {
    made.closest("dialog")?.close();
    choose();
  };
  return made;
}

function connectExamples(opener: Opener): void {
  const items = EXAMPLES.map(({ title, about, text }) => choice(title, about, () => opener.openText(text)));
  byId("example-list", HTMLElement).append(...items.map((item) => element("li", {}, item)));
  byId("examples", HTMLButtonElement).onclick = () => byId("example-menu", HTMLDialogElement).showModal();
}

function connectRecent(opener: Opener, library: Library): void {
  const item = ({ id, title, time, isChanged }: Summary) => {
    const name = title || "Untitled";
    const isOpen = id === library.current?.summary.id;
    const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const about = [isOpen && "open now", when, isChanged && "changed"].filter(Boolean).join(" · ");
    const open = choice(name, about, () => isOpen || opener.openRecent(id));
    let undo: (() => void) | undefined;
    const deleteOrUndo = async () => {
      if (undo) {
        undo();
        undo = undefined;
      } else {
        const entry = await library.remove(id);
        undo = entry && (() => library.putBack(entry));
      }
      open.disabled = undo !== undefined;
      remove.textContent = undo ? "Undo" : "Delete";
      remove.ariaLabel = undo ? `Undo deleting ${name}` : `Delete ${name}`;
    };
    const remove = button("Delete", deleteOrUndo, { className: "quiet", ariaLabel: `Delete ${name}` });
    return element("li", {}, open, isOpen ? "" : remove);
  };
  byId("recent", HTMLButtonElement).onclick = async () => {
    byId("recent-list", HTMLElement).replaceChildren(...(await library.list()).map(item));
    byId("recent-menu", HTMLDialogElement).showModal();
  };
}

/** The listeners capture, or the editor would paste the file into the text. Dragged text is left to the editor. */
function connectDrop(opener: Opener): void {
  const listen = (name: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void) => {
    const listener = (event: DragEvent) => {
      if (event.dataTransfer?.types.includes("Files")) {
        event.preventDefault();
        event.stopPropagation();
        byId("drop-hint", HTMLElement).hidden = name !== "dragover";
        handle(event);
      }
    };
    addEventListener(name, listener, { capture: true });
  };
  listen("dragover", () => undefined);
  listen("dragleave", () => undefined);
  listen("drop", ({ dataTransfer }) => opener.openFiles([...(dataTransfer?.files ?? [])]));
}
