// Drives a review page in Chromium: `node drive.js REVIEW [SCREENSHOTS]`. system/browser.rs makes the page.
// Its first tune has bars of two seconds, and a second bar that the old version lacks.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const [folder, screenshots] = process.argv.slice(2);
const browser = await puppeteer.launch({ executablePath: "/usr/bin/chromium", args: ["--no-sandbox"], pipe: true });
const page = await browser.newPage();
/** @type {string[]} */
const faults = [];
page.on("console", (message) => faults.push(message.text()));
page.on("pageerror", (error) => faults.push(String(error)));
page.on("dialog", (dialog) => faults.push(`a script ran: ${dialog.message()}`) && dialog.dismiss());
page.on("request", (request) => /^(file|data):/.test(request.url()) || faults.push(request.url()));

const HEARD = "article.current .take:not([hidden]) audio";
const audio = () =>
  page.$eval(HEARD, (it) => ({ time: it.currentTime, paused: it.paused, file: it.getAttribute("src") }));
const roll = () => page.$eval("article.current canvas.roll", (canvas) => canvas.toDataURL());

/** @param {number} time */
const playsPast = async (time) =>
  page.waitForFunction((it, time) => it && it.currentTime > time, {}, await page.$(HEARD), time);

/** @param {string} file @param {number} time */
async function isAt(file, time) {
  const now = await audio();
  assert.equal(now.file, file);
  assert.ok(Math.abs(now.time - time) < 0.05, `${now.time} is not ${time}`);
}

/** @param {string} selector @param {number} share */
async function clickAcross(selector, share) {
  const box = await (await page.$(selector))?.boundingBox();
  assert.ok(box);
  await page.mouse.click(box.x + share * box.width, box.y + box.height / 2);
}

async function listen() {
  await page.click("article .play");
  await playsPast(0.2);
  const drawn = await roll();
  await playsPast((await audio()).time + 0.3);
  assert.notEqual(await roll(), drawn, "the playhead stands still");
  await page.click("article .play");
  assert.ok((await audio()).paused);

  await clickAcross("article .cycles", 0.5);
  await isAt("a-tune.wav", 5);
  await clickAcross("article .wave", 0.25);
  await isAt("a-tune.wav", 2.5);
  await clickAcross("article .roll", 0.7);
  await isAt("a-tune.wav", 7);
  const asNew = await roll();
  await page.keyboard.press("b");
  await isAt("baseline/a-tune.wav", 5);
  assert.notEqual(await roll(), asNew);
  await page.keyboard.press("ArrowLeft");
  await isAt("baseline/a-tune.wav", 2);
  await page.click("article [data-side='0']");
  await isAt("a-tune.wav", 4);
  await page.keyboard.press("n");
  await isAt("a-tune.wav", 2);

  await page.click("article .changes button");
  await playsPast(2.1);
  await page.keyboard.press("b");
  await playsPast(2.3);
  await page.keyboard.press("j");
  await page.keyboard.press("Space");
  await playsPast(0.1);
  assert.equal(await page.$$eval("audio", (all) => all.filter((it) => !it.paused).length), 1);
  await page.keyboard.press("Space");
}

async function look() {
  await page.type("#filter", "<script>");
  const shown = await page.$$eval("article:not([hidden]) h2", (all) => all.map((it) => it.textContent));
  assert.deepEqual(shown, ["</script><script>alert(1)</script>"]);
  await page.reload();
  const backgrounds = new Set();
  for (const [name, width, scheme] of /** @type {const} */ ([["desktop", 1100, "light"], ["phone", 360, "dark"]])) {
    await page.setViewport({ width, height: 760 });
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} scrolls sideways`);
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    if (screenshots) await page.screenshot({ path: `${screenshots}/${name}.png` });
  }
  assert.equal(backgrounds.size, 2);
}

try {
  await page.setViewport({ width: 1100, height: 760 });
  await page.goto(pathToFileURL(`${folder}/index.html`).href);
  await listen();
  await look();
  assert.deepEqual(faults, []);
} finally {
  await browser.close();
}
