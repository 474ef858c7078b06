// Drives the playground in Chromium. Each test gets a browser profile of its own, and fails if the page throws,
// logs an error or asks for anything outside its folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { launchChromium, PACKAGE, serve, temporaryFolder } from "./helpers.js";

const TIMEOUT_MS = 120_000;
const RECORDER = `registerProcessor("recorder", class extends AudioWorkletProcessor {
  process([channels]) {
    if (channels.length > 0) this.port.postMessage(channels);
    return true;
  }
});`;

export const scratch = temporaryFolder();
const site = join(scratch, "site");
execFileSync(process.execPath, [join(PACKAGE, "scripts/site.js")]);
cpSync(join(PACKAGE, "site"), site, { recursive: true });
writeFileSync(join(site, "recorder.js"), RECORDER);
export const address = await serve(site);
const browser = await launchChromium();
after(() => browser.close());

/** Runs in the page. It records each node that is connected to the speakers into `recording`, from its first sound. */
function tapSpeakers() {
  const { addModule } = Worklet.prototype;
  const { connect } = AudioNode.prototype;
  Worklet.prototype.addModule = async function (url) {
    await addModule.call(this, "recorder.js");
    await addModule.call(this, url);
  };
  AudioNode.prototype.connect = function (target) {
    const recording = { rate: this.context.sampleRate, channels: 0, samples: [] };
    globalThis.recording = recording;
    const recorder = new AudioWorkletNode(this.context, "recorder");
    recorder.port.onmessage = ({ data: channels }) => {
      recording.channels = channels.length;
      for (let frame = 0; frame < channels[0].length; frame++) {
        const samples = channels.map((channel) => channel[frame] * 32_768);
        if (recording.samples.length > 0 || samples.some(Boolean)) {
          recording.samples.push(...samples);
        }
      }
    };
    connect.call(connect.call(this, recorder), target);
    return connect.call(this, target);
  };
}

export class Playground {
  constructor(context, page, faults) {
    Object.assign(this, { context, page, faults });
  }

  /** `prepare` runs in the page before its own scripts. */
  static async open(context, faults, { url = address, prepare } = {}) {
    const page = await context.newPage();
    page.setDefaultTimeout(TIMEOUT_MS);
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => {
      dialog.type() === "beforeunload" || faults.push(`a script ran: ${dialog.message()}`);
      return dialog.accept();
    });
    page.on("request", (request) => {
      request.url().startsWith(address) || request.url().startsWith("data:") || faults.push(request.url());
    });
    await page.setViewport({ width: 1280, height: 800 });
    await page.evaluateOnNewDocument(tapSpeakers);
    if (prepare) {
      await page.evaluateOnNewDocument(prepare);
    }
    await page.goto(url);
    const playground = new Playground(context, page, faults);
    await playground.compiled();
    return playground;
  }

  /** Another tab of the same profile. */
  newTab(options) {
    return Playground.open(this.context, this.faults, options);
  }

  /** Forgets the faults so far that a test has caused on purpose. */
  allowFaults(pattern) {
    this.faults.splice(0, this.faults.length, ...this.faults.filter((fault) => !pattern.test(fault)));
  }

  until(condition, ...args) {
    return this.page.waitForFunction(condition, { polling: 20 }, ...args);
  }

  /** Waits until the element's text matches. */
  async shows(selector, pattern) {
    const matches = (selector, source) => new RegExp(source).test(document.querySelector(selector)?.textContent ?? "");
    await this.until(matches, selector, pattern.source).catch(async () => {
      assert.match(await this.textOf(selector), pattern);
    });
  }

  compiled() {
    return this.until(() => !document.body.inert && document.querySelector("#source").ariaBusy === "false");
  }

  engraved() {
    return this.until(() => !document.querySelector("[aria-busy=true]"));
  }

  async reload() {
    await this.page.reload();
    await this.compiled();
  }

  textOf(selector) {
    return this.page.$eval(selector, (element) => element.textContent);
  }

  textsOf(selector) {
    return this.page.$$eval(selector, (elements) => elements.map((element) => element.textContent));
  }

  /** The editor's text, if it is short enough for all its lines to be drawn. */
  async text() {
    return (await this.textsOf(".cm-line")).join("\n");
  }

  async click(...selectors) {
    for (const selector of selectors) {
      await this.page.locator(selector).setWaitForStableBoundingBox(false).click();
    }
  }

  /** Presses keys such as `Control+z`. */
  async press(...chords) {
    for (const keys of chords.map((chord) => chord.split("+"))) {
      for (const key of keys) {
        await this.page.keyboard.down(key);
      }
      for (const key of keys.reverse()) {
        await this.page.keyboard.up(key);
      }
    }
  }

  /** Replaces the whole text, as pasting does. */
  async paste(text) {
    await this.page.focus(".cm-content");
    await this.press("Control+a");
    await this.page.$eval(
      ".cm-content",
      (editor, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
      },
      text,
    );
    await this.compiled();
  }

  /** Drags a file from the disk onto the source pane. */
  async drop(name, content) {
    const path = join(mkdtempSync(join(scratch, "drop-")), name);
    writeFileSync(path, content);
    const box = await (await this.page.$("#source")).boundingBox();
    const session = await this.page.createCDPSession();
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, x: box.x + 150, y: box.y + 60, data });
    }
    const isAnswered = (name) =>
      document.querySelector("#source-name").textContent === name ||
      document.querySelector(".notice.error")?.textContent.includes(name);
    await this.until(isAnswered, name);
    await this.compiled();
  }

  /** The name and the bytes of the file that the browser saves. */
  async download(kind) {
    const folder = mkdtempSync(join(scratch, "download-"));
    await this.context.setDownloadBehavior({ policy: "allow", downloadPath: folder });
    await this.click("#download", `#download-${kind}`);
    for (const deadline = Date.now() + TIMEOUT_MS; Date.now() < deadline; await pause(20)) {
      const names = readdirSync(folder);
      const [name] = names;
      if (names.length === 1 && !/^\.|\.crdownload$/.test(name) && existsSync(join(folder, name))) {
        return { name, bytes: readFileSync(join(folder, name)) };
      }
    }
    assert.fail(`no .${kind} file was saved`);
  }

  async shareLink() {
    await this.click("#share");
    await this.until(() => document.querySelector("#link").value);
    const link = await this.page.$eval("#link", (field) => field.value);
    await this.press("Escape");
    return link;
  }

  async chooseDevice(device) {
    await this.click("#device-tab");
    for (const [name, value] of Object.entries(device)) {
      await this.page.select(`#device-${name}`, String(value));
    }
    await this.compiled();
  }

  /** The first `seconds` that the latest player has sent to the speakers, from its first sound. */
  async recorded(seconds) {
    const isLongEnough = (seconds) => {
      const { rate, channels, samples } = globalThis.recording ?? {};
      return samples?.length > seconds * rate * channels;
    };
    await this.until(isLongEnough, seconds);
    return this.page.evaluate((seconds) => {
      const { rate, channels, samples } = globalThis.recording;
      return { rate, channels, samples: samples.slice(0, Math.floor(seconds * rate) * channels) };
    }, seconds);
  }

  /** Waits until the speakers play these frequencies and none of `absent`, measured over the last 100 ms. */
  hears(present, absent = []) {
    const isHeard = (present, absent) => {
      const { rate, channels, samples = [] } = globalThis.recording ?? {};
      const left = samples.slice(-Math.floor(rate / 10) * channels).filter((_, index) => index % channels === 0);
      const amplitude = (hertz) => {
        const sum = (wave) =>
          left.reduce((total, sample, index) => total + sample * wave((2 * Math.PI * hertz * index) / rate), 0);
        return (2 * Math.hypot(sum(Math.sin), sum(Math.cos))) / left.length;
      };
      return present.every((hertz) => amplitude(hertz) > 1_000) && absent.every((hertz) => amplitude(hertz) < 200);
    };
    return this.until(isHeard, present, absent);
  }
}

export function pageTest(name, run, options) {
  test(name, async () => {
    const context = await browser.createBrowserContext();
    const faults = [];
    try {
      await run(await Playground.open(context, faults, options));
    } finally {
      await context.close();
      assert.deepEqual(faults, []);
    }
  });
}
