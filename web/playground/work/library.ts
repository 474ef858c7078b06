// Keeps every work that has been open, so that opening another loses nothing.
//
// Changes go to the database shortly after they are made. A work that cannot be written stays in memory. When
// two tabs change one work, the second to save makes a copy.

import { Emitter } from "../emitter.js";
import { deleteEntry, type Entry, listSummaries, readEntry, type Summary, writeEntry } from "./database.js";
import { readWork, type Work } from "./work.js";

const SAVE_DELAY_MS = 300;
/** How many works are kept that were only looked at. */
const MAX_UNCHANGED_WORKS = 12;
/** The key in `sessionStorage`, which belongs to one tab and outlasts a reload. */
const BOOKMARK_KEY = "fife-playground";

/** Which work a tab had open. A write to the database may not finish as a page closes, so unsaved changes are here too. */
interface Bookmark {
  id: string;
  /** `source` is null for a file that is not text. Only its settings change, so the database has its bytes. */
  unsaved?: { summary: Summary; work: Omit<Work, "source"> & { source: string | null }; known: string[] };
}

export class Library extends Emitter<"failed" | "recovered" | "copied"> {
  /** The entries whose latest change is not in the database. */
  readonly #unsaved = new Set<Entry>();
  /** The revisions of an entry that this tab has read or written last, and so may overwrite. */
  readonly #known = new WeakMap<Entry, string[]>();
  #current: Entry | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #saving = Promise.resolve();
  /** Whether a change that the user made could not be written. */
  #hasFailed = false;

  constructor() {
    super();
    addEventListener("pagehide", () => this.#leave());
    document.addEventListener("visibilitychange", () => this.#leave());
    addEventListener("beforeunload", (event) => {
      if (this.#hasFailed) {
        event.preventDefault();
      }
    });
  }

  get current(): Entry | undefined {
    return this.#current;
  }

  /** The work that this tab had open, or else the latest one. */
  async restore(): Promise<Entry | undefined> {
    const bookmark = readBookmark();
    const marked = bookmark && (await this.read(bookmark.id));
    const source = bookmark?.unsaved?.work.source ?? marked?.work.source;
    if (bookmark?.unsaved && source !== undefined) {
      const { summary, work, known } = bookmark.unsaved;
      const entry = { summary, work: readWork(work, source) };
      this.#known.set(entry, known);
      this.#unsaved.add(entry);
      return entry;
    }
    return marked ?? (await this.read((await this.list())[0]?.id ?? ""));
  }

  /** Newest first. */
  async list(): Promise<Summary[]> {
    const stored = await listSummaries().catch(() => []);
    const all = [...stored, ...[...this.#unsaved].map((entry) => entry.summary)];
    const latest = new Map(all.map((summary) => [summary.id, summary]));
    return [...latest.values()].sort((first, second) => second.time - first.time);
  }

  async read(id: string): Promise<Entry | undefined> {
    const inMemory = [...this.#unsaved].find((entry) => entry.summary.id === id);
    const entry = inMemory ?? (await readEntry(id).catch(() => undefined));
    if (entry && !inMemory) {
      this.#known.set(entry, [entry.summary.revision]);
    }
    return entry;
  }

  /** An entry for a work that is new here. */
  create(work: Work): Entry {
    const summary = { id: randomId(), revision: randomId(), title: "", size: 0, time: 0, isChanged: false };
    return { summary, work };
  }

  /** Makes `entry` the one that {@link update} changes. */
  select(entry: Entry): void {
    this.#current = entry;
    this.#touch(entry, {});
    this.#flush();
  }

  update(work: Work): void {
    if (this.#current) {
      this.#current.work = work;
      this.#touch(this.#current, { revision: randomId(), isChanged: true });
    }
  }

  setTitle(title: string): void {
    if (this.#current && this.#current.summary.title !== title) {
      this.#touch(this.#current, { title });
    }
  }

  /** Deletes a work. Returns it, for {@link putBack}. */
  async remove(id: string): Promise<Entry | undefined> {
    await this.#saving;
    const entry = await this.read(id);
    if (entry) {
      this.#unsaved.delete(entry);
      await deleteEntry(entry.summary).catch(() => undefined);
    }
    return entry;
  }

  putBack(entry: Entry): void {
    this.#touch(entry, { time: entry.summary.time });
  }

  #touch(entry: Entry, change: Partial<Summary>): void {
    entry.summary = { ...entry.summary, size: entry.work.source.length, time: Date.now(), ...change };
    this.#unsaved.add(entry);
    this.#timer ??= setTimeout(() => this.#flush(), SAVE_DELAY_MS);
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#saving = this.#saving.then(async () => {
      let hasFailed = false;
      for (const entry of [...this.#unsaved]) {
        await this.#save(entry).catch(() => {
          hasFailed ||= entry.summary.isChanged;
        });
      }
      await this.#prune().catch(() => undefined);
      this.#writeBookmark();
      if (hasFailed !== this.#hasFailed) {
        this.#hasFailed = hasFailed;
        this.emit(hasFailed ? "failed" : "recovered");
      }
    });
  }

  async #save(entry: Entry): Promise<void> {
    const { summary, work } = entry;
    const known = [...(this.#known.get(entry) ?? []), summary.revision];
    this.#known.set(entry, known);
    if (await writeEntry({ summary, work }, known)) {
      this.#known.set(entry, [summary.revision]);
      if (entry.summary === summary) {
        this.#unsaved.delete(entry);
      }
    } else {
      entry.summary = { ...entry.summary, id: randomId() };
      await this.#save(entry);
      this.emit("copied");
    }
  }

  /** Deletes unchanged works that are old, or that have been opened again since. */
  async #prune(): Promise<void> {
    const kept = new Set<string>();
    for (const summary of (await listSummaries()).filter(({ isChanged }) => !isChanged)) {
      const likeness = `${summary.size} ${summary.title}`;
      if (kept.size < MAX_UNCHANGED_WORKS && !kept.has(likeness)) {
        kept.add(likeness);
      } else if (summary.id !== this.#current?.summary.id) {
        await deleteEntry(summary);
      }
    }
  }

  #leave(): void {
    this.#writeBookmark();
    if (this.#unsaved.size > 0) {
      this.#flush();
    }
  }

  #writeBookmark(): void {
    const entry = this.#current;
    if (!entry) {
      return;
    }
    const bookmark: Bookmark = { id: entry.summary.id };
    try {
      sessionStorage.setItem(BOOKMARK_KEY, JSON.stringify(bookmark));
      if (this.#unsaved.has(entry)) {
        const work = { ...entry.work, source: typeof entry.work.source === "string" ? entry.work.source : null };
        bookmark.unsaved = { summary: entry.summary, work, known: this.#known.get(entry) ?? [] };
        sessionStorage.setItem(BOOKMARK_KEY, JSON.stringify(bookmark));
      }
    } catch {
      // The storage is full or forbidden. The database is the main copy, and its failures are reported.
    }
  }
}

function readBookmark(): Bookmark | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(BOOKMARK_KEY) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** `crypto.randomUUID` is missing from a page that is served over plain HTTP. */
function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}
