// The browser's store of works, in IndexedDB. Summaries are kept apart, so that listing reads no sources.

import { readWork, type Work } from "./work.js";

export interface Summary {
  id: string;
  /** Changes with each save, which shows a tab that another one has saved since. */
  revision: string;
  title: string;
  /** The length of the source. */
  size: number;
  /** When it was last opened or changed, as `Date.now` gives it. */
  time: number;
  /** Whether the user has changed it. Only they delete such a work. */
  isChanged: boolean;
}

export interface Entry {
  summary: Summary;
  work: Work;
}

const STORES = ["summaries", "works"];
/** Some browsers never answer a request to open, and the page must start all the same. */
const MAX_OPEN_MS = 10_000;

let connection: Promise<IDBDatabase> | undefined;

/** Newest first. */
export async function listSummaries(): Promise<Summary[]> {
  const { summaries } = await begin("readonly");
  return (await resultOf<Summary[]>(summaries.getAll())).sort((first, second) => second.time - first.time);
}

export async function readEntry(id: string): Promise<Entry | undefined> {
  const { summaries, works } = await begin("readonly");
  const [summary, work] = await Promise.all([
    resultOf<Summary | undefined>(summaries.get(id)),
    resultOf<Work | undefined>(works.get(id)),
  ]);
  return summary && work && { summary, work: readWork(work, work.source) };
}

/** Writes the entry and returns true, unless the stored one has a revision other than those in `known`. */
export async function writeEntry({ summary, work }: Entry, known: string[]): Promise<boolean> {
  const { summaries, works } = await begin("readwrite");
  const stored = await resultOf<Summary | undefined>(summaries.get(summary.id));
  if (stored && !known.includes(stored.revision)) {
    return false;
  }
  works.put(work, summary.id);
  summaries.put(summary, summary.id);
  await completionOf(works.transaction);
  return true;
}

/** Deletes the entry, unless it has been saved again since `summary` was read. */
export async function deleteEntry({ id, revision }: Summary): Promise<void> {
  const { summaries, works } = await begin("readwrite");
  if ((await resultOf<Summary | undefined>(summaries.get(id)))?.revision === revision) {
    summaries.delete(id);
    works.delete(id);
    await completionOf(works.transaction);
  }
}

async function begin(mode: IDBTransactionMode): Promise<{ summaries: IDBObjectStore; works: IDBObjectStore }> {
  connection ??= connect();
  try {
    const transaction = (await connection).transaction(STORES, mode);
    return { summaries: transaction.objectStore("summaries"), works: transaction.objectStore("works") };
  } catch (error) {
    // The browser closes the connection when the site's data is cleared. The next call opens a new one.
    connection = undefined;
    throw error;
  }
}

async function connect(): Promise<IDBDatabase> {
  const request = indexedDB.open("fife-playground", 1);
  request.onupgradeneeded = () => {
    for (const name of STORES) {
      request.result.createObjectStore(name);
    }
  };
  const timeout = new Promise<never>((_, reject) => {
    setTimeout(() => reject(new Error("its storage does not answer")), MAX_OPEN_MS);
  });
  return Promise.race([resultOf(request), timeout]);
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function completionOf(transaction: IDBTransaction): Promise<void> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error ?? new Error("the write was stopped"));
  });
}
