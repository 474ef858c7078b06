// Opens works from files, links, examples and the library. The one that was open stays in the library.

import { taskRunner } from "./compiler/clients.js";
import { shortened } from "./page/format.js";
import { dismiss, notify, notifyError } from "./page/notices.js";
import type { Session } from "./session.js";
import type { Entry } from "./work/database.js";
import { FIRST_EXAMPLE } from "./work/examples.js";
import type { Library } from "./work/library.js";
import { fromFragment, holdsWork } from "./work/link.js";
import { readWork, type Source, type Work } from "./work/work.js";

/** The compiler's limit on any file. One byte more is read of a larger file, so that the compiler refuses it. */
const MAX_FILE_BYTES = 64 << 20;

export class Opener {
  readonly #session: Session;
  readonly #library: Library;
  /** Counts the requests to open, so that a slow one does not replace a later one. */
  #requests = 0;

  constructor(session: Session, library: Library) {
    this.#session = session;
    this.#library = library;
    session.on("changed", () => library.update(session.work));
    session.on("built", () => library.setTitle(shortened(titleOf(session))));
    library.on("recovered", () => dismiss("storage"));
    library.on("failed", () => {
      const text = "This browser cannot save your work: its storage is full or turned off. Download it to keep it.";
      notify("storage", { text, isError: true });
    });
    library.on("copied", () => {
      notify("open", { text: "Another tab has changed this work too. Both versions are kept under Recent." });
    });
  }

  /** Opens the link in the address, or else the work that was open last, or else an example. */
  async start(): Promise<void> {
    const restored = await this.#library.restore();
    if (restored) {
      this.#show(restored);
    }
    await this.#followLink();
    if (!this.#library.current) {
      this.#show(this.#library.create(readWork({}, FIRST_EXAMPLE)));
    }
    addEventListener("hashchange", () => this.#followLink());
  }

  openText(text: string): void {
    this.#requests++;
    this.#open(this.#library.create(this.#onSameDevice("", text)));
  }

  async openFiles([file, ...others]: File[]): Promise<void> {
    if (file) {
      const note = others.length > 0 ? "Only the first of the files was opened." : "";
      await this.#load(`${shortened(file.name)} was not opened`, async () => {
        const bytes = new Uint8Array(await file.slice(0, MAX_FILE_BYTES + 1).arrayBuffer());
        const source = await taskRunner.call("readFile", bytes);
        return { entry: this.#library.create(this.#onSameDevice(file.name, source)), note };
      });
    }
  }

  async openRecent(id: string): Promise<void> {
    await this.#load("It was not opened", async () => {
      const entry = await this.#library.read(id);
      if (!entry) {
        throw new Error("it is no longer in this browser's storage.");
      }
      return { entry };
    });
  }

  /** Opens the score as a new work in ABC. */
  async convertToAbc(): Promise<void> {
    const { fileName, source } = this.#session.work;
    await this.#load("The score was not converted", async () => {
      const { text, losses } = await taskRunner.call("notate", source);
      const work = this.#onSameDevice(fileName.replace(/\.[^.]*$/, ".abc"), text);
      return { entry: this.#library.create(work), note: losses.length > 0 ? `As ABC, ${losses.join("; ")}.` : "" };
    });
  }

  async #followLink(): Promise<void> {
    const fragment = location.hash;
    if (holdsWork(fragment)) {
      // Otherwise a reload would open the link again, in place of the edits made since.
      history.replaceState(null, "", location.pathname + location.search);
      await this.#load("The link was not opened", async () => {
        const work = await fromFragment(fragment);
        const source = typeof work.source === "string" ? work.source : await taskRunner.call("readFile", work.source);
        return { entry: this.#library.create({ ...work, source: withPlainLineEnds(source) }) };
      });
    }
  }

  /** If `read` fails, only a message changes. `failure` starts it. */
  async #load(failure: string, read: () => Promise<{ entry: Entry; note?: string }>): Promise<void> {
    const request = ++this.#requests;
    try {
      const { entry, note } = await read();
      if (request === this.#requests) {
        this.#open(entry, note);
      }
    } catch (error) {
      notifyError("open", failure, error);
    }
  }

  #open(entry: Entry, note = ""): void {
    const earlier = this.#library.current?.summary;
    this.#show(entry);
    if (earlier?.isChanged && earlier.id !== entry.summary.id) {
      const text = `${note} Your work on “${earlier.title || "Untitled"}” is kept under Recent.`.trim();
      notify("open", { text, action: { label: "Go back", run: () => this.openRecent(earlier.id) } });
    } else if (note) {
      notify("open", { text: note });
    } else {
      dismiss("open");
    }
  }

  #show(entry: Entry): void {
    this.#library.select(entry);
    this.#session.open(entry.work);
  }

  /** A developer tries one file after another on the same device. */
  #onSameDevice(fileName: string, source: Source): Work {
    const { device, loops } = this.#session.settings;
    return readWork({ fileName, settings: { device, loops } }, withPlainLineEnds(source));
  }
}

/** The editor has only `\n`, and the compiler's offsets must be the editor's. */
function withPlainLineEnds(source: Source): Source {
  return typeof source === "string" ? source.replace(/\r\n?/g, "\n") : source;
}

function titleOf({ headings, work }: Session): string {
  const title = headings[0]?.title;
  return headings.length > 1 ? work.fileName || `${title} and others` : title || work.fileName;
}
