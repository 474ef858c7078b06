// The packed file, installed in an empty folder: in Node, under TypeScript, and in Chromium with and without a bundler.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import {
  fife,
  firstDifference,
  launchChromium,
  PACKAGE,
  readCorpus,
  samplesOf,
  serve,
  temporaryFolder,
} from "./helpers.js";

const TUNE = "arrangements/night-patrol.abc";
const app = temporaryFolder();
const run = (program, args, cwd = app) => execFileSync(program, args, { cwd, encoding: "utf8" });
const write = (name, text) => writeFileSync(join(app, name), text);

// The package is built already.
const packed = run("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", app], PACKAGE).trim();
write("package.json", '{ "type": "module" }');
run("npm", ["install", "--offline", "--no-audit", "--no-fund", `./${packed}`]);
write("tune.abc", readCorpus(TUNE));

/** The code blocks of the package's README, in one language. */
function readmeExamples(language) {
  const readme = readFileSync(join(app, "node_modules/fife/README.md"), "utf8");
  return [...readme.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map((match) => match[1]);
}

test("the downloads stay within their budgets", (context) => {
  const gzipped = (...files) =>
    files.reduce((sum, file) => sum + gzipSync(readFileSync(join(app, "node_modules/fife/dist", file))).length, 0);
  const [player, compiler] = [gzipped("player.js", "worklet.js", "player.wasm"), gzipped("index.js", "compiler.wasm")];
  context.diagnostic(`gzipped: the player ${player} B, the compiler ${compiler} B`);
  assert.ok(player <= 40_000);
  assert.ok(compiler <= 1_000_000);
});

test("the README's program for Node writes the command's files", () => {
  write("main.js", readmeExamples("js")[0]);
  run(process.execPath, ["main.js"]);
  assert.deepEqual(readFileSync(join(app, "tune.fife")), fife(["build", TUNE, "-o", "-"]));
  assert.ok(readFileSync(join(app, "tune.wav")).equals(fife(["render", TUNE, "--stereo", "-o", "-"])));
});

test("the types accept right calls and refuse wrong ones", () => {
  write(
    "typed.ts",
    `import { compile, render } from "fife";
    import { Player } from "fife/player";
    const [tune] = await compile("X:1", { voices: 8 });
    const samples: Int16Array = await render(tune.blob, { rate: 22050 });
    const player = await Player.create(new AudioContext());
    if (tune.blob) player.setLayerMuted(tune.layers.length - 1, samples.length > 0);
    player.on("cue", (event) => event.name.length);
    // @ts-expect-error
    player.on("beat", (event) => event.name);
    // @ts-expect-error
    await compile("X:1", { voice: 8 });`,
  );
  for (const module of ["nodenext", "preserve"]) {
    const flags = ["--noEmit", "--strict", "--target", "es2022", "--module", module];
    run(process.execPath, [join(PACKAGE, "node_modules/typescript/bin/tsc"), ...flags, "typed.ts"]);
  }
});

test("a page plays the command's samples through the worklet", async (context) => {
  const browser = await launchChromium();
  context.after(() => browser.close());
  const expected = samplesOf(fife(["render", TUNE, "--rate=32000", "--stereo", "--voices=6", "-o", "-"]));
  write("tune.fife", fife(["build", TUNE, "--voices=6", "-o", "-"]));
  write(
    "page.js",
    `import { Player } from "fife/player";
    window.capture = async (compiles) => {
      const load = async (url) => (await fetch(url)).arrayBuffer();
      const blob = compiles
        ? (await (await import("fife")).compile(await load(new URL("./tune.abc", import.meta.url)), { voices: 6 }))[0].blob
        : await load(new URL("./tune.fife", import.meta.url));
      const context = new OfflineAudioContext(2, 96000, 32000);
      const player = await Player.create(context, { voices: 6 });
      const secondBar = new Promise((heard) => player.on("bar", (event) => event.bar === 2 && heard(event.time)));
      player.play(blob);
      await player.sync();
      const audio = await context.startRendering();
      const sides = [audio.getChannelData(0), audio.getChannelData(1)];
      const samples = Array.from({ length: 192000 }, (_, at) => sides[at % 2][at >> 1] * 32768);
      return { samples, secondBar: await secondBar };
    };`,
  );
  const imports = { fife: "./node_modules/fife/dist/index.js", "fife/player": "./node_modules/fife/dist/player.js" };
  const script = '<script type="module" src="./page.js"></script>';
  write("plain.html", `<script type="importmap">${JSON.stringify({ imports })}</script>${script}`);
  write("index.html", script);
  await build({ root: app, base: "./", logLevel: "warn", configFile: false });
  const notes = JSON.parse(fife(["notes", TUNE, "--json"])).notes;
  const address = await serve(app);

  for (const [file, compiles] of [
    ["plain.html", false],
    ["dist/index.html", true],
  ]) {
    const page = await browser.newPage();
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(address + file);
    const { samples, secondBar } = await page.evaluate((compiles) => window.capture(compiles), compiles);
    assert.equal(firstDifference(samples, expected.subarray(0, 192000)), -1, file);
    assert.ok(Math.abs(secondBar - notes.find((note) => note.bar === 2).time) < 1e-4);
    assert.equal(
      requests.some((url) => url.includes("compiler")),
      compiles,
    );
  }
});
