// The playground as a musician uses it: typing, listening, mixing and shaping sounds.

import assert from "node:assert/strict";
import { compile, cycles, render } from "fife";
import { fife, firstDifference, readCorpus } from "./helpers.js";
import { pageTest } from "./playground-page.js";

const [A3, A4, E5, A5] = [220, 440, 659.26, 880];
/** Bars of 24 seconds, so that the playback stays in one while a test works. */
const SLOW = "X:1\nT:Slow\nM:4/4\nL:1/4\nQ:1/4=10\n%%fife instrument sine\nK:C\n";

/** Asserts that a recording is the start of what `render` gives. */
async function assertRendered({ samples, channels }, blob, device) {
  const rendered = await render(blob, device);
  const firstSound = rendered.findIndex(Boolean);
  const start = firstSound - (firstSound % channels);
  assert.ok(samples.some((sample) => Math.abs(sample) > 2_000));
  assert.equal(firstDifference(samples, rendered.subarray(start, start + samples.length)), -1);
}

pageTest("the example plays with one click, and the views follow it", async (playground) => {
  const roll = () => playground.page.$eval("#roll-canvas", (canvas) => canvas.toDataURL());
  await playground.engraved();
  const resting = await roll();
  await playground.click("#play");
  await playground.until(() => Number(document.querySelector(".measure.current")?.dataset.bar) > 0);
  await playground.until(() => document.querySelector("#sheet .sounding") && document.querySelector(".abc-sounding"));
  assert.notEqual(await roll(), resting);
  const [{ blob }] = await compile(readCorpus("tinkers-hornpipe.abc"));
  await assertRendered(await playground.recorded(0.5), blob, { stereo: true });
});

pageTest("a mistake is marked with its hint, and once mended the tune plays", async (playground) => {
  await playground.click("#new");
  await playground.page.focus(".cm-content");
  await playground.press("Control+a");
  await playground.page.keyboard.type("X:1\nL:1/4\nK:G\n%%fife instrument flutte\nGABc d4|");
  await playground.compiled();
  assert.deepEqual(await playground.textsOf(".cm-lintRange-error"), ["flutte"]);
  assert.match(await playground.textOf("#status"), /^1 error/);
  assert.match(await playground.textOf("#problems"), /Line 4.*no instrument flutte.*flute/);
  await playground.page.hover(".cm-lintRange-error");
  await playground.shows(".cm-tooltip .hint", /flute/);

  await playground.click("#problems button");
  await playground.page.keyboard.type("flute");
  await playground.compiled();
  assert.equal(await playground.textOf("#status"), "No problems");
  assert.deepEqual(await playground.textsOf(".cm-lintRange"), []);
  await playground.press("Control+Enter");
  const blob = fife(["build", "-", "-o", "-"], await playground.text());
  await assertRendered(await playground.recorded(1), blob, { stereo: true });
});

pageTest(
  "an edit is heard from the same bar, and an error leaves the last good version playing",
  async (playground) => {
    await playground.paste(`${SLOW}C4|D4|A4|F4|`);
    await playground.engraved();
    await playground.click('.measure[data-bar="3"]');
    await playground.hears([A4]);

    // The bars before it become shorter, so the same beat would now be in the last bar.
    await playground.paste(`${SLOW}[M:2/4]C2|D2|[M:4/4]e4|F4|`);
    await playground.hears([E5], [A4]);
    assert.equal(await playground.textOf("#bar"), "Bar 3");

    await playground.paste(`${SLOW}%%fife instrument none-such\nC4|D4|a4|F4|`);
    assert.match(await playground.textOf("#status"), /1 error.*last good version/);
    await playground.page.evaluate(() => globalThis.recording.samples.splice(0));
    await playground.hears([E5], [A5]);
    assert.equal(await playground.textOf("#bar"), "Bar 3");
  },
);

pageTest("a bar is chosen in the roll, by key, and at the cursor", async (playground) => {
  await playground.paste(`${SLOW.replace("=10", "=120")}|:A4|A4|A4|A4:|`);
  const box = await (await playground.page.$("#roll")).boundingBox();
  await playground.page.$eval("#roll", (roll) => {
    const readBar = () => Object.assign(globalThis, { clicked: document.querySelector("#bar").textContent });
    roll.addEventListener("click", readBar);
  });
  // A bar of two seconds is 144 pixels wide.
  await playground.page.mouse.click(box.x + 30 + 2.5 * 144, box.y + 80);
  assert.equal(await playground.page.evaluate(() => globalThis.clicked), "Bar 3");
  await playground.hears([A4]);
  await playground.click("#stop");

  await playground.paste(`${SLOW}A,4|A4|e4|a4|`);
  await playground.press("Control+Shift+Enter");
  await playground.hears([A5]);
  await playground.page.focus("#staff");
  await playground.press("ArrowLeft");
  await playground.hears([E5], [A5]);
  await playground.press("Space");
  await playground.hears([], [E5]);
  await playground.press("ArrowLeft", "Enter");
  await playground.hears([A4]);
  assert.equal(await playground.textOf("#bar"), "Bar 2");
});

pageTest("voices are muted, soloed, heard on another instrument and recast", async (playground) => {
  const text = `${SLOW}V:high\ne4-|e4-|e4-|e4|\nV:low\nA,4-|A,4-|A,4-|A,4|`;
  await playground.paste(text);
  await playground.click("#play");
  await playground.hears([E5, A3]);
  await playground.click("#mute-0");
  await playground.hears([A3], [E5]);
  await playground.click("#solo-0");
  await playground.hears([E5], [A3]);
  await playground.click("#reset-voices");
  await playground.hears([E5, A3]);
  await playground.click("#stop");
  await playground.hears([], [E5, A3]);

  // The phrase ends on the G nearest to the voice. A square wave has a third harmonic, and the sine had none.
  const G3 = 196;
  await playground.click("#instrument-1", 'input[value="square"]');
  await playground.hears([G3, 3 * G3]);
  assert.equal(await playground.textOf("#instrument-1"), "sine");
  await playground.click("#picker-use");
  await playground.shows("#instrument-1", /^square$/);
  const recast = fife(["build", "-", "-o", "-", "--instrument", "low=square"], text);
  assert.deepEqual((await playground.download("fife")).bytes, recast);
});

pageTest("a slider writes the definition as one edit, and the voice plays it", async (playground) => {
  const text = `${SLOW}A4-|A4-|A4-|A4|`;
  await playground.paste(text);
  await playground.click("#play", "#edit-sound-0");
  await playground.hears([A4], [A5]);
  await playground.page.select("#sound-wave", "saw");
  await playground.hears([A4, A5]);
  const defined = text.replace("K:C", "%%fife define sine from=sine wave=saw\nK:C");
  assert.equal(await playground.text(), defined);

  const slider = await playground.page.$("#sound-level");
  await slider.scrollIntoView();
  const { x, y, width, height } = await slider.boundingBox();
  const { mouse } = playground.page;
  await mouse.move(x + 0.6 * width, y + height / 2);
  await mouse.down();
  await mouse.move(x - 10, y + height / 2, { steps: 8 });
  await mouse.up();
  assert.equal(await playground.text(), defined.replace("saw", "saw level=-30dB"));
  await playground.hears([], [A5]);

  await playground.page.focus(".cm-content");
  await playground.press("Control+z");
  assert.equal(await playground.text(), defined);
  await playground.press("Control+z");
  assert.equal(await playground.text(), text);
  await playground.hears([A4], [A5]);
});

pageTest("the device is heard exactly, with its bytes and cycles", async (playground) => {
  const name = "arrangements/night-patrol.abc";
  const device = { voices: 4, rate: 16_000, stereo: false };
  await playground.drop("patrol.abc", readCorpus(name));
  await playground.chooseDevice({ voices: 4, rate: 16_000, output: "mono", player: "core" });
  await playground.click("#play");
  const recording = await playground.recorded(1.5);
  assert.deepEqual([recording.rate, recording.channels], [16_000, 1]);
  const blob = fife(["build", name, "-o", "-", "--voices", "4", "--core"]);
  await assertRendered(recording, blob, device);

  const { mean, worstBlock } = await cycles(blob, device);
  const whole = (value) => Math.round(value).toLocaleString("en");
  await playground.shows("#megahertz", /\d/);
  const expected = [whole(blob.length), whole(mean), whole(worstBlock), (worstBlock * 0.016).toFixed(1)];
  assert.deepEqual(await playground.textsOf("#figures b"), expected);

  await playground.chooseDevice({ rate: 22_050 });
  assert.equal((await playground.recorded(0.1)).rate, 22_050);
});

pageTest("a worker that is stuck or has crashed is replaced, and the newest edit wins", async (playground) => {
  const editWorker = async () => {
    for (const worker of playground.page.workers()) {
      if ((await worker.evaluate(() => globalThis.name).catch(() => "")) === "edits") {
        return worker;
      }
    }
    assert.fail("no worker compiles the edits");
  };
  await (await editWorker()).evaluate(() => {
    globalThis.postMessage = () => {
      throw new Error("a crash");
    };
    addEventListener("message", () => reportError(new Error("a crash")));
  });
  await playground.paste("X:1\nT:After a crash\nK:C\nC|");
  assert.equal(await playground.page.title(), "After a crash · fife");

  await (await editWorker()).evaluate(() => {
    globalThis.postMessage = () => {
      for (;;);
    };
  });
  await playground.press("ArrowUp", "ArrowUp", "End");
  await playground.page.keyboard.type(" and a hang");
  await playground.compiled();
  assert.equal(await playground.page.title(), "After a crash and a hang · fife");
  playground.allowFaults(/a crash/);
});

pageTest("a long score is engraved a page at a time, and the page follows the playback", async (playground) => {
  await playground.paste(`X:1\nM:4/4\nL:1/16\nK:C\n${"CDEF GABc cBAG FEDC|".repeat(1_000)}`);
  await playground.engraved();
  assert.match(await playground.textOf("#page-bars"), /^Bars 1–\d\d of 1000$/);
  await playground.page.focus("#position");
  await playground.press("End");
  await playground.shows("#page-bars", /–1000 of 1000$/);
  assert.equal(await playground.page.$eval(".measure.current", (box) => box.dataset.bar), "1000");

  await playground.paste(`X:1\nM:none\nK:C\n${"CDEF".repeat(2_000)}`);
  await playground.shows("#staff-note", /too much for one line/);
});

pageTest("it fits a phone in light and dark, and every control has a name", async (playground) => {
  const { page } = playground;
  const backgrounds = new Set();
  await page.setViewport({ width: 360, height: 640 });
  for (const scheme of ["light", "dark"]) {
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
  }
  assert.equal(backgrounds.size, 2);

  const controls = (node) => [node, ...(node.children ?? []).flatMap(controls)];
  await page.focus("#voices-tab");
  for (const panel of ["voices", "sound", "device"]) {
    assert.equal(await page.$eval("[role=tabpanel]:not([hidden])", (shown) => shown.id), `${panel}-panel`);
    const overflowing = await page.$$eval("html, header, #transport, [role=tabpanel]", (all) =>
      all
        .filter((element) => element.scrollWidth > element.clientWidth)
        .map((element) => element.id || element.tagName),
    );
    assert.deepEqual(overflowing, []);
    const named = controls(await page.accessibility.snapshot()).filter(({ role }) =>
      ["button", "slider", "combobox", "textbox", "tab", "application"].includes(role),
    );
    assert.ok(named.length > 15);
    assert.deepEqual(
      named.filter(({ name }) => !/\w/.test(name)),
      [],
    );
    await playground.press("ArrowRight");
  }
});
