// The parts of the playground that need no page: definitions, file names, the timeline and the staff layout.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { compile, contents } from "fife";
import { PACKAGE, temporaryFolder } from "./helpers.js";

const MODULES = [
  "sound/definition",
  "sound/parameters",
  "staff/layout",
  "timeline",
  "work/file-names",
  "work/tunebook",
];
const outfile = join(temporaryFolder(), "logic.mjs");
const source = [...MODULES, "work/work"].map((name) => `export * from "./${name}.ts";`).join("\n");
await build({
  stdin: { contents: source, resolveDir: join(PACKAGE, "playground") },
  bundle: true,
  format: "esm",
  outfile,
});
const logic = await import(pathToFileURL(outfile));

async function scoreOf(text, index = 0) {
  const [tune] = await compile(text, { index, listNotes: true });
  return {
    text,
    ranges: logic.tuneRanges(text, (await contents(text)).tunes, index),
    packed: logic.packTimeline(tune),
  };
}

async function systemsOf(text, width = 800) {
  const pages = logic.layOut({ score: await scoreOf(text), width });
  return pages.flatMap((page) => JSON.parse(page.json).lines).filter((line) => line.staff);
}

test("a setting is changed in place, or added before a comment", () => {
  for (const [before, after] of [
    ["%%fife define a", "%%fife define a duty=0.2"],
    ["%%fife define a  duty = 1/4  wave=pulse", "%%fife define a  duty=0.2  wave=pulse"],
    ["%%fife define a duty=0.1 duty=0.3", "%%fife define a duty=0.1 duty=0.2"],
    ["%%fife define a duty-depth=0.1 % duty=0.9", "%%fife define a duty-depth=0.1 duty=0.2 % duty=0.9"],
    ["%%fife define a % thin\n+: duty=0.1 decay=1s", "%%fife define a % thin\n+: duty=0.2 decay=1s"],
    ['%%fife define a sample="x duty=1.wav"', '%%fife define a sample="x duty=1.wav" duty=0.2'],
  ]) {
    assert.equal(logic.withSetting(before, "duty", "0.2"), after);
  }
  assert.equal(
    logic.withoutSetting("%%fife define a duty=0.1 wave=saw % duty=1", "duty"),
    "%%fife define a wave=saw % duty=1",
  );
});

test("the definition that is edited is the one that the chosen tune plays", async () => {
  const text = [
    "%%fife define shared wave=saw\n",
    "X:1\n%%fife define lead wave=sine\nK:C\nC|\n",
    "X:2\n%%fife define lead wave=saw\nK:C\n[I:fife define Lead wave=pulse] C|\n",
  ].join("\n");
  const { ranges } = await scoreOf(text, 1);
  const textOf = (name) => logic.draftDefinition(text, ranges, name).text;
  assert.equal(textOf("lead"), "I:fife define Lead wave=pulse");
  assert.equal(textOf("shared"), "%%fife define shared wave=saw");
  assert.equal(textOf("harp"), "%%fife define harp from=harp");
  assert.equal(logic.draftDefinition(text, ranges, "harp").start, text.lastIndexOf("K:C"));
});

test("a new definition reaches the voices of default, General MIDI and accompanying sounds", async () => {
  for (const programs of ["", "%%MIDI program 40\n%%MIDI chordprog 24\n"]) {
    const text = `X:1\n${programs}K:C\n"C"C8|`;
    const [{ layers }] = await compile(text);
    assert.equal(layers.length, 3);
    for (const [index, { instruments }] of layers.entries()) {
      const draft = logic.draftDefinition(text, logic.tuneRanges(text, [], 0), instruments[0].name);
      const line = logic.withSetting(draft.text, "attack", "123ms") + draft.suffix;
      const [edited] = await compile(text.slice(0, draft.start) + line + text.slice(draft.end));
      assert.deepEqual(edited.layers[index].instruments[0].settings, { ...instruments[0].settings, attack: "123ms" });
    }
  }
});

test("the compiler takes both ends of every control without a warning", async () => {
  const bases = { "pulse-lead": { wave: "pulse" }, bell: { wave: "fm" }, violin: { wave: "harmonics" } };
  const active = { vibrato: "10cents", sweep: "100cents", cutoff: "900Hz" };
  const common = Object.entries(active).map((setting) => setting.join("="));
  for (const parameter of logic.PARAMETERS) {
    const base = Object.keys(bases).find((name) => logic.hasEffect(parameter, { ...bases[name], ...active }));
    const ends = parameter.words ?? [parameter.stops[0], parameter.stops.at(-1)].map((stop) => stop + parameter.unit);
    for (const value of ends) {
      const definition = `%%fife define a from=${base} ${common.join(" ")} ${parameter.name}=${value}`;
      const [{ diagnostics }] = await compile(`X:1\n${definition}\nK:C\nC|`, { instruments: "a" });
      assert.deepEqual(diagnostics, [], definition);
    }
  }
});

test("file names are plain words", () => {
  for (const [fileName, title, tunes, stem] of [
    ["Level_1.abc", "Anything", 1, "Level_1"],
    ["book.abc", "The Miller's Café, No. 2", 2, "the-millers-café-no-2"],
    ["", "../../etc\\x\u202e.exe\0", 1, "etc-x-exe"],
    ["", "CON", 1, "con-tune"],
    ["...", "?", 1, "tune"],
    ["", "a".repeat(500), 1, "a".repeat(60)],
  ]) {
    assert.equal(logic.tuneStem(fileName, title, tunes), stem);
  }
});

test("settings from a link are checked", () => {
  const settings = { tune: -1, device: { voices: 1e9, rate: "9", core: 1 }, voices: [null, { id: {}, instrument: 3 }] };
  const voice = { tune: 0, id: "", instrument: null, isMuted: false, isSoloed: false };
  const { settings: defaults } = logic.readWork(null, "");
  assert.deepEqual(logic.readWork({ settings }, "").settings, { ...defaults, voices: [voice, voice] });
});

test("the place is kept by written bar and pass", async () => {
  const timelineOf = async (music) => new logic.Timeline((await scoreOf(`X:1\nM:4/4\nL:1/4\nK:C\n${music}`)).packed);
  const earlier = await timelineOf("|:C4|D4:|E4|");
  const secondPassOfD = 13;
  assert.equal((await timelineOf("G|:C4|D4:|E4|")).samePlace(earlier, secondPassOfD), 14);
  assert.equal((await timelineOf("C4|D4|E4|")).samePlace(earlier, secondPassOfD), 5);
  assert.equal((await timelineOf("C4|")).samePlace(earlier, secondPassOfD), 0);
});

test("measures have the compiler's numbers, through a pickup, rests and endings", async () => {
  const systems = await systemsOf("X:1\nM:4/4\nL:1/4\nK:C\nG|:C4|z4|\n  > E4|1F4:|2G4|]");
  const bars = systems.flatMap(({ measures }) => measures.map(({ bar }) => bar));
  assert.deepEqual(bars, [0, 1, 2, 3, 4, 5]);
});

test("a pickup keeps its number when it is repeated, and an upbeat starts where it is played", async () => {
  const systems = await systemsOf("X:1\nM:4/4\nL:1/4\nK:C\n|:G|C4|D3:|E|F4|]");
  const places = systems.flatMap(({ measures }) => measures.map(({ bar, beat }) => [bar, beat]));
  assert.deepEqual(places, [
    [0, undefined],
    [1, undefined],
    [2, undefined],
    [2, 16],
    [3, undefined],
  ]);
});

test("what abcjs would misread is mended: a rest in a chord, an open hairpin, and a note far off the staff", async () => {
  const [{ staff }] = await systemsOf(`X:1\nM:2/4\nL:1/4\nK:C treble\n!<(![G2z] !f!A|C${",".repeat(500)}2|`);
  const notes = staff[0].voices[0].filter((item) => item.el_type === "note");
  assert.deepEqual(
    notes.map(({ duration, decoration, pitches }) => [duration, decoration, pitches[0].verticalPos]),
    [
      [0.25, ["crescendo("], 4],
      [0.25, ["crescendo)", "f"], 5],
      [0.5, undefined, -50],
    ],
  );
});

test("a few characters cannot ask abcjs for endless drawing", async () => {
  const text = `X:1\nK:C stafflines=999999\nC[I:gchordfont x 999999]"^${"w".repeat(9_999)}"D|`;
  const [{ json }] = logic.layOut({ score: await scoreOf(text), width: 800 });
  assert.match(json, /"stafflines":10\b/);
  assert.doesNotMatch(json, /999999|w{201}/);
});

test("voices line up, whatever their line breaks, keys and units", async () => {
  const text = "X:1\nM:2/4\nL:1/4\n%%score {a b}\nK:G\nV:a\nGA|\nK:F\nL:1/8\nB4|\nc4|\nV:b\nZ2|G,,2|";
  const [{ staff }, ...others] = await systemsOf(text);
  assert.equal(others.length, 0);
  const summary = staff.map(({ clef, key, brace, voices }) => ({
    signs: [clef.type, key.root, brace],
    lengths: voices[0].filter((item) => item.el_type === "note").map((note) => note.duration),
    keyChanges: voices[0].filter((item) => item.el_type === "key").map((change) => change.root),
  }));
  assert.deepEqual(summary, [
    { signs: ["treble", "G", "start"], lengths: [0.25, 0.25, 0.5, 0.5], keyChanges: ["F"] },
    { signs: ["bass", "G", "end"], lengths: [0.5, 0.5, 0.5], keyChanges: [] },
  ]);
  const { startChar, endChar } = staff[1].voices[0].findLast((item) => item.pitches);
  assert.equal(text.slice(startChar, endChar), "G,,2");
});

test("a narrow system carries the clef, the key and a repeat sign over to the next", async () => {
  const bar = "CDEF GABc cBAG FEDC";
  const systems = await systemsOf(`X:1\nM:4/4\nL:1/16\nK:C\n${bar}|[K:D clef=alto]${bar}|:${bar}:|`, 400);
  const starts = systems.map(({ staff: [{ clef, key, voices }] }) => [clef.type, key.root, voices[0][1].type]);
  assert.deepEqual(starts, [
    ["treble", "C", undefined],
    ["alto", "D", undefined],
    ["alto", "D", "bar_left_repeat"],
  ]);
  // Under the alto clef, F sharp is in the top space and C sharp on the middle line.
  assert.deepEqual(
    systems[1].staff[0].key.accidentals.map(({ verticalPos }) => verticalPos),
    [9, 6],
  );
});
