// The Download dialog. Each file is made from the current text and settings, as the `fife` command makes it.

import { taskRunner } from "../compiler/clients.js";
import type { ExportKind } from "../compiler/tasks.js";
import { byId, setText } from "../page/dom.js";
import { dismiss, notify, notifyError } from "../page/notices.js";
import type { Session } from "../session.js";
import { fileStem, tuneStem } from "../work/file-names.js";

const KINDS: ExportKind[] = ["fife", "h", "wav", "mid"];
const SOURCE_EXTENSIONS = { abc: "abc", musicxml: "musicxml", midi: "mid", blob: "fife" };
/** A browser may read the file only once the user has chosen where to save it. */
const URL_LIFETIME_MS = 300_000;

export function connectDownloads(session: Session): void {
  const dialog = byId("downloads", HTMLDialogElement);

  const showChoices = () => {
    const hasError = !session.isCompiling && !session.build?.tune;
    for (const kind of KINDS) {
      byId(`download-${kind}`, HTMLButtonElement).disabled = hasError;
    }
    const note = hasError
      ? "Mend the tune's errors to download more than its source."
      : "Muted voices are still in these files.";
    setText(byId("downloads-note", HTMLElement), note);
  };
  session.on("built", showChoices);
  byId("download", HTMLButtonElement).onclick = () => {
    showChoices();
    dialog.showModal();
  };

  for (const kind of KINDS) {
    byId(`download-${kind}`, HTMLButtonElement).onclick = () => {
      dialog.close();
      void exportTune(session, kind);
    };
  }
  byId("download-source", HTMLButtonElement).onclick = () => {
    dialog.close();
    saveSource(session);
  };
  addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && event.key === "s") {
      event.preventDefault();
      saveSource(session);
    }
  });
}

async function exportTune({ work, title, headings }: Session, kind: ExportKind): Promise<void> {
  const stem = tuneStem(work.fileName, title, headings.length);
  const name = `${stem}.${kind}`;
  notify("download", { text: `Making ${name}…` });
  try {
    const { output, losses } = await taskRunner.call("exportTune", { work, kind, stem });
    save(name, output);
    dismiss("download");
    if (losses.length > 0) {
      notify("download", { text: `${name} differs from what you hear: ${losses.join("; ")}.` });
    }
  } catch (error) {
    notifyError("download", `${name} could not be made`, error);
  }
}

function saveSource({ work, build, headings }: Session): void {
  const format = build?.format ?? "abc";
  const isZip = format === "musicxml" && work.source[0] === "P".charCodeAt(0);
  const stem = fileStem(work.fileName, headings[0]?.title ?? "");
  save(`${stem}.${isZip ? "mxl" : SOURCE_EXTENSIONS[format]}`, work.source);
}

function save(name: string, content: BlobPart): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
}
