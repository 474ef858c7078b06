// What goes into the playground and comes out of it: files, downloads, links, and the browser's storage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { CORPUS, fife, readCorpus } from "./helpers.js";
import { address, pageTest, scratch } from "./playground-page.js";

const MINE = "X:1\nT:My Own\nK:D\nDFA d2|";
const BOOK = "L:1/4\n\nX:1\nT:First\nK:C\nCDEF|\n\nX:1\nT:The Miller's Café\nK:G\nGABc|d4|\n\nX:3\nT:Third\nK:D\nD4|\n";
const MIDI = fife(["convert", "arrangements/harbour-rag.abc", "--to", "midi", "-o", "-"]);

const blobOf = (input, ...options) => fife(["build", "-", "-o", "-", ...options], input);
const isShown = (playground, selector) => playground.page.$eval(selector, (element) => element.checkVisibility());

async function recentTitles(playground) {
  await playground.click("#recent");
  await playground.page.waitForSelector("#recent-menu[open]");
  return playground.textsOf("#recent-list b");
}

/** Waits until the database holds this source. */
function isStored(playground, size) {
  const holds = (size) =>
    new Promise((resolve) => {
      indexedDB.open("fife-playground").onsuccess = ({ target: { result: database } }) => {
        database.transaction("summaries").objectStore("summaries").getAll().onsuccess = ({ target }) => {
          database.close();
          resolve(target.result.some((summary) => summary.size === size && summary.title));
        };
      };
    });
  return playground.until(holds, size);
}

pageTest("each kind of file opens, and compiles as the command compiles it", async (playground) => {
  const score = readCorpus("paper-boats.musicxml");
  const blob = blobOf(readCorpus("skyward-run.abc"));
  const latin1 = Buffer.from("X:1\r\nT:Café\r\nK:C\r\nCDEF|\r\n", "latin1");
  const files = [
    { name: "old.abc", bytes: latin1, blob: blobOf(latin1), hasText: true, hasStaff: true },
    { name: "rag.mid", bytes: MIDI, blob: blobOf(MIDI), hasText: false, hasStaff: false },
    { name: "run.fife", bytes: blob, blob, hasText: false, hasStaff: false },
    { name: "boats.musicxml", bytes: score, blob: blobOf(score), hasText: false, hasStaff: true },
  ];
  for (const file of files) {
    await playground.drop(file.name, file.bytes);
    await playground.engraved();
    assert.equal(await playground.textOf("#status"), "No problems", file.name);
    assert.equal(
      await playground.text(),
      file.hasText ? "X:1\nT:Café\nK:C\nCDEF|\n" : "Type or paste ABC here, or drop a file.",
    );
    assert.equal(await isShown(playground, "#editor"), file.hasText);
    assert.equal((await playground.page.$("#sheet .measure")) !== null, file.hasStaff);
    const colours = await playground.page.$eval("#roll-canvas", (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(40, 30, canvas.width - 40, canvas.height - 30);
      return new Set(new Uint32Array(data.buffer)).size;
    });
    assert.ok(colours > 10, `${file.name} has no notes on its roll`);
    assert.deepEqual(await playground.download("fife"), { name: file.name.replace(/\w+$/, "fife"), bytes: file.blob });
  }

  await playground.click('.measure[data-bar="2"]');
  await playground.page.waitForSelector("#sheet .sounding");
  await playground.click("#edit-as-abc");
  await playground.shows("#source-name", /^boats\.abc$/);
  const abc = fife(["convert", "paper-boats.musicxml", "--to", "abc", "-o", "-"]);
  assert.deepEqual(await playground.download("source"), { name: "boats.abc", bytes: abc });

  await (await playground.page.$("#file")).uploadFile(join(CORPUS, "lantern-road.abc"));
  await playground.shows("#sheet", /The Lantern Road/);
});

pageTest("a tune of a tunebook is picked, and downloads as the command writes it", async (playground) => {
  await playground.drop("book.abc", BOOK);
  assert.deepEqual(await playground.textsOf("#tune option"), ["1. First", "1. The Miller's Café", "3. Third"]);
  await playground.page.select("#tune", "1");
  await playground.shows("#sheet", /Miller/);
  await playground.chooseDevice({ voices: 2, rate: 8_000, player: "core" });

  const options = ["--tune", "The Miller's Café", "--voices", "2", "--core"];
  const commands = { fife: ["build"], h: ["build"], wav: ["render", "--rate", "8000", "--stereo"], mid: ["convert"] };
  for (const [kind, command] of Object.entries(commands)) {
    const name = `the-millers-café.${kind}`;
    fife([...command, "-", "-o", join(scratch, name), ...options], BOOK);
    assert.deepEqual(await playground.download(kind), { name, bytes: readFileSync(join(scratch, name)) });
  }

  await playground.page.focus(".cm-content");
  await playground.press("Control+End");
  await playground.shows("#sheet", /Third/);
});

pageTest("a bad or oversized file gets its diagnostic, and changes nothing", async (playground) => {
  await playground.paste(MINE);
  const files = {
    "photo.png": [readFileSync(join(CORPUS, "../docs/review.png")), /is not text/],
    "letter.txt": ["Dear all, see you on Sunday.", /no notes/],
    "cut.mid": [MIDI.subarray(0, 8), /no whole header/],
    "cut.fife": [blobOf(MINE).subarray(0, 20), /cut short/],
    "cut.musicxml": [readCorpus("paper-boats.musicxml").subarray(0, 900), /line \d+: .*XML/],
    "huge.abc": [Buffer.alloc(17 << 20, "X:1\nK:C\nCDEF|\n"), /limit/],
    "vast.xml": [Buffer.alloc(65 << 20, "<a>"), /limit/],
  };
  for (const [name, [content, message]] of Object.entries(files)) {
    await playground.drop(name, content);
    assert.match(await playground.textOf(".notice.error"), message);
    assert.equal(await playground.text(), MINE);
  }
  await playground.drop("mistake.abc", "X:1\n%%fife instrument none-such\nK:C\nC|");
  assert.deepEqual(await playground.textsOf(".cm-lintRange-error"), ["none-such"]);
});

pageTest("opening something else keeps the user's text, with its undo history", async (playground) => {
  await playground.paste(MINE);
  await playground.drop("rag.mid", MIDI);
  await playground.click(".notice .action");
  await playground.shows("#editor", /My Own/);
  assert.equal(await playground.text(), MINE);

  await playground.click("#examples", "#example-list li:nth-child(2) button");
  await playground.shows("#sheet", /Skyward Run/);
  assert.deepEqual(await recentTitles(playground), ["Skyward Run", "My Own", "Harbour Rag"]);
  const remove = "#recent-list li:nth-child(2) .quiet";
  await playground.click(remove);
  await playground.shows(remove, /Undo/);
  await playground.click(remove, "#recent-list li:nth-child(2) button");
  await playground.shows("#editor", /My Own/);
  await playground.page.focus(".cm-content");
  await playground.press("Control+z");
  await playground.shows("#editor", /The Tinker's Lamp/);
});

pageTest("text, settings and a binary file survive a reload", async (playground) => {
  await playground.paste(MINE);
  await playground.page.keyboard.type("A");
  await playground.reload();
  assert.equal(await playground.text(), `${MINE}A`);

  await playground.drop("rag.mid", MIDI);
  await playground.click("#mute-1", "#instrument-0", 'input[value="saw"]', "#picker-use");
  await playground.chooseDevice({ voices: 6, rate: 22_050 });
  const before = await playground.download("fife");
  await isStored(playground, MIDI.length);
  // A change made as the page closes is kept too.
  await playground.page.$eval("#loop", (loop) => addEventListener("beforeunload", () => loop.click()));
  await playground.reload();
  assert.deepEqual(await playground.download("fife"), before);
  assert.notDeepEqual(before.bytes, blobOf(MIDI, "--voices", "6"));
  const pressed = await playground.page.$$eval("[aria-pressed=true]", (all) => all.map(({ id }) => id));
  assert.deepEqual(pressed, ["loop", "mute-1"]);
  assert.equal(await playground.page.$eval("#device-rate", (menu) => menu.value), "22050");
});

pageTest("two tabs that change one work keep both versions", async (first) => {
  await first.paste(MINE);
  await isStored(first, MINE.length);
  const second = await first.newTab();
  assert.equal(await second.text(), MINE);
  const [left, right] = [MINE.replace("My Own", "Left"), MINE.replace("My Own", "Right")];
  await second.paste(right);
  await isStored(second, right.length);
  await first.page.bringToFront();
  await first.paste(left);
  await first.shows(".notice", /Another tab/);
  await first.reload();
  assert.equal(await first.text(), left);
  assert.deepEqual(await recentTitles(first), ["Left", "Right"]);
});

function fillStorage() {
  IDBObjectStore.prototype.put = () => {
    throw new DOMException("The quota has been exceeded.", "QuotaExceededError");
  };
}

pageTest(
  "when the storage is full, the page says so and holds on to the text",
  async (playground) => {
    await playground.paste(MINE);
    await playground.shows(".notice.error", /cannot save your work/);
    await playground.click("#new", ".notice .action");
    await playground.shows("#editor", /My Own/);
    await playground.reload();
    assert.equal(await playground.text(), MINE);
  },
  { prepare: fillStorage },
);

pageTest("a link carries one tune and its settings, and a bad one only gets a message", async (playground) => {
  await playground.drop("book.abc", BOOK);
  await playground.page.select("#tune", "1");
  await playground.compiled();
  await playground.click("#instrument-0", 'input[value="harp"]', "#picker-use");
  await playground.chooseDevice({ player: "core" });
  const shared = await playground.download("fife");
  const link = await playground.shareLink();
  await playground.drop("rag.mid", MIDI);
  const midiLink = await playground.shareLink();
  await playground.click("#new");
  await playground.chooseDevice({ player: "full" });
  await playground.paste(MINE);

  const bomb = deflateSync(`{"isText":true}\n${"z".repeat(50 << 20)}`).toString("base64url");
  const middle = link.length - 40;
  for (const [url, message] of [
    [link.slice(0, -12), /damaged or cut short/],
    [`${address}#tune=${bomb}`, /limit of 4 MiB/],
    [link.slice(0, middle) + (link[middle] === "A" ? "B" : "A") + link.slice(middle + 1), /damaged/],
  ]) {
    await playground.page.goto(url);
    await playground.shows(".notice.error", message);
    assert.equal(await playground.text(), MINE);
  }
  await playground.page.goto(midiLink);
  await playground.shows("#file-facts", /MIDI file.*notes/);

  const visitor = await playground.newTab({ url: link });
  assert.equal(await visitor.text(), "L:1/4\n\nX:1\nT:The Miller's Café\nK:G\nGABc|d4|\n\n");
  assert.deepEqual(await visitor.download("fife"), shared);
  assert.equal(visitor.page.url(), address);
  assert.ok((await recentTitles(visitor)).includes("My Own"));
});

pageTest("text from a file or a link stays text, and the page can reach no other address", async (playground) => {
  const markup = "<img src=x onerror=alert(1)>";
  // The same server, outside the page's folder: the page may load from there, so an escape would be seen.
  const outside = new URL("/outside", address).href;
  const text = [
    "X:1",
    `T:../../${markup}</text><script>alert(2)</script>`,
    `C:<a href="${outside}">link</a>`,
    `%%titlefont "x;background:url(${outside})" 9999`,
    `%%beginsvg\n<svg onload="alert(3)"><image href="${outside}"/></svg>\n%%endsvg`,
    "%%beginjs\nalert(4)\n%%endjs",
    "%%fife define <b>sound</b> wave=saw",
    "%%fife instrument <b>sound</b>",
    `V:<b>id</b> name="${markup}"`,
    "K:C",
    `"^${markup}"!class=notice!C [I:voicecolor url(${outside})]D !<b>sign</b>!E|`,
    `w:<b>la</b> <script>`,
    `%%text ${markup}`,
    "F|\n\nX:2\nT:<b>two</b>\nK:C\nC|",
  ].join("\n");
  await playground.drop(`${markup}.abc`, text);
  const visitor = await playground.newTab({ url: await playground.shareLink() });
  for (const tab of [visitor, playground]) {
    await tab.page.bringToFront();
    await tab.engraved();
    await tab.click("#instrument-0");
    await tab.shows("#picker-list", /<b>sound<\/b>/);
    await tab.press("Escape");
    assert.ok((await recentTitles(tab)).some((title) => title.includes(markup)));
    await tab.press("Escape");
    assert.ok((await tab.textOf("#sheet")).includes(`${markup}</text><script>alert(2)</script>`));
    assert.ok((await tab.page.title()).startsWith(`../../${markup}`));
    const injected = "body script, img[src=x], image, #sheet :is(a, .notice), :is(main, #picker) :not(li, p) > b";
    assert.deepEqual(await tab.textsOf(injected), []);
    assert.ok(!(await tab.page.$eval("#sheet", (sheet) => sheet.innerHTML)).includes("url("));
    assert.equal((await tab.download("h")).name, "img-src-x-onerror-alert-1-text-script-alert-2-script.h");
  }

  // Another name for the test's own server is another origin.
  const blocked = await playground.page.evaluate(
    (url) =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(url).catch(() => undefined);
      }),
    address.replace("127.0.0.1", "localhost"),
  );
  assert.equal(blocked, "connect-src");
  playground.allowFaults(/localhost/);
});
