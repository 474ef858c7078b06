// What the tests share: the corpus, the `fife` command, a static server and Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { after } from "node:test";
import puppeteer from "puppeteer-core";

export const PACKAGE = resolve(import.meta.dirname, "..");
export const CORPUS = resolve(PACKAGE, "../corpus");
const FIFE = process.env.FIFE ?? resolve(PACKAGE, "../target/release/fife");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export const readCorpus = (name) => readFileSync(join(CORPUS, name));

/** The standard output of the command. */
export function fife(args, input) {
  return execFileSync(FIFE, args, { input, cwd: CORPUS, maxBuffer: 1 << 30, stdio: "pipe" });
}

/** The samples of a WAV file that fife wrote. */
export function samplesOf(wav) {
  const start = wav.indexOf("data") + 8;
  return new Int16Array(new Uint8Array(wav.subarray(start, start + wav.readUInt32LE(start - 4))).buffer);
}

/** The index of the first difference, or -1. A failed `deepEqual` would print millions of samples. */
export function firstDifference(actual, expected) {
  const index = expected.findIndex((value, index) => value !== actual[index]);
  return index < 0 && actual.length !== expected.length ? expected.length : index;
}

/** A folder that is removed after the tests. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fife-"));
  after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Serves `folder` under a nested path, with no header but the type of text files. Returns its address. */
export async function serve(folder) {
  const prefix = "/some/folder/";
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    try {
      const file = pathname.startsWith(prefix) && join(folder, pathname.slice(prefix.length) || "index.html");
      const body = readFileSync(file);
      response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  server.unref();
  return `http://127.0.0.1:${server.address().port}${prefix}`;
}

/** The `chromium` on the PATH, or the browser that CHROMIUM names. */
export function launchChromium() {
  return puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    // Chromium's sandbox refuses to run as root.
    args: process.getuid?.() === 0 ? ["--no-sandbox"] : [],
    pipe: true,
    timeout: 120_000,
  });
}
