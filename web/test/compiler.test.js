// The compiler in Node, against the command.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { compile, contents, cycles, FifeError, instruments, render, toAbc, toCHeader, toMidi, toWav } from "fife";
import { CORPUS, fife, firstDifference, readCorpus, samplesOf } from "./helpers.js";

const SCALE = "X:1\nT:Scale\nL:1/4\nK:C\nCDEF|GABc|]\n";
const BOOK = `${SCALE}\nX:1\nT:Scale\nL:1/4\nK:G\nGABc|]\n\nX:7\nT:Broken\nK:C\n%%fife instrument nothing\nCDEF|]\n`;
const CAVERN = {
  bank: readCorpus("cavern/bank.toml").toString(),
  samples: { "drip.wav": readCorpus("cavern/drip.wav"), "string.wav": readCorpus("cavern/string.wav") },
};

const blobOf = async (input, options) => Buffer.from((await compile(input, options))[0].blob);

test("every tune of the corpus has the command's blob and samples", async () => {
  const files = readdirSync(CORPUS, { recursive: true }).filter((name) => /\.(abc|musicxml)$/.test(name));
  assert.ok(files.length > 10);
  for (const file of files) {
    const blob = await blobOf(readCorpus(file), CAVERN);
    assert.deepEqual(blob, fife(["build", file, "--bank", "cavern/bank.toml", "-o", "-"]), file);
    const wav = fife(["render", "-", "--rate", "22050", "-o", "-"], blob);
    assert.equal(firstDifference(await render(blob, { rate: 22050 }), samplesOf(wav)), -1, file);
  }
});

test("each compiling option does what its flag does", async () => {
  const text = 'X:1\nL:1/8\nK:G\n"G"GABc d2^c2|"C"ecec "D"d4|"G"G8|]\n';
  const usual = await blobOf(text);
  const [{ layers }] = await compile(text);
  for (const [options, flags] of [
    [{ core: true, instruments: "violin" }, "--core --instrument violin"],
    [{ instruments: { [layers[0].id]: "trumpet" } }, `--instrument ${layers[0].id}=trumpet`],
    [{ plain: true }, "--plain"],
    [{ noChords: true }, "--no-chords"],
    [{ voices: 2 }, "--voices 2"],
    [{ swing: "3:2" }, "--swing=3:2"],
    [{ loopBars: "2..3" }, "--loop-bars 2..3"],
    [{ dialect: "lotro" }, "--dialect lotro"],
    [{ fitCycles: 260, stereo: true, rate: 32000 }, "--fit-cycles 260 --stereo --rate 32000"],
  ]) {
    const blob = await blobOf(text, options);
    assert.deepEqual(blob, fife(["build", "-", ...flags.split(" "), "-o", "-"], text), flags);
    assert.notDeepEqual(blob, usual, flags);
  }
});

test("each rendering option does what its flag does", async () => {
  const blob = await blobOf(SCALE.replace("CDEF", "[CEG]DEF"), { instruments: "violin" });
  for (const [options, flags] of [
    [{}, []],
    [{ stereo: true, rate: 8000, voices: 2 }, ["--stereo", "--rate=8000", "--voices=2"]],
    [{ loops: 2, fade: 1.5 }, ["--loops=2", "--fade=1.5s"]],
    [{ seamless: true }, ["--seamless"]],
    [{ reverb: true }, ["--reverb"]],
  ]) {
    const wav = fife(["render", "-", ...flags, "-o", "-"], blob);
    assert.ok(wav.equals(await toWav(blob, options)), String(flags));
    assert.equal(firstDifference(await render(blob, options), samplesOf(wav)), -1, String(flags));
  }
});

test("MIDI goes out and comes in as it does with the command", async () => {
  const file = "arrangements/night-patrol.abc";
  const { output: midi } = await toMidi(readCorpus(file));
  assert.deepEqual(Buffer.from(midi), fife(["convert", file, "--to", "midi", "-o", "-"]));
  assert.equal((await contents(midi)).format, "midi");
  assert.deepEqual(await blobOf(midi, { voices: 8 }), fife(["build", "-", "--voices=8", "-o", "-"], midi));
});

test("a score converts to the command's ABC", async () => {
  const { output } = await toAbc(readCorpus("paper-boats.musicxml"));
  assert.equal(output, fife(["convert", "paper-boats.musicxml", "-o", "-"]).toString());
});

test("a blob has the command's cycles, and a C header with its bytes", async () => {
  const blob = await blobOf(readCorpus("skyward-run.abc"));
  const expected = JSON.parse(fife(["info", "-", "--json", "--voices=6", "--stereo"], blob)).cycles;
  const counted = await cycles(blob, { voices: 6, stereo: true });
  assert.deepEqual(counted, { mean: expected.mean, worstBlock: expected.worst_block });
  const array = (await toCHeader(blob, "my song")).split("my_song_fife[")[1].split("}")[0];
  assert.deepEqual(Buffer.from(array.match(/0x../g).map(Number)), blob);
});

test("places count UTF-16 code units, as a string does", async () => {
  for (const start of ["", "\ufeff"]) {
    const text = `${start}X:1\r\nT:Caffè 🎻\r\nL:1/4\r\nK:C\r\n"^é🎻"CD[K:Q]E F|]\r\n`;
    const [{ title, diagnostics, notes }] = await compile(text, { listNotes: true });
    assert.equal(title, "Caffè 🎻");
    const [{ start: from, end, line, column, hint }] = diagnostics;
    assert.deepEqual([text.slice(from, end), line, column], ["Q", 5, 12]);
    assert.ok(hint);
    assert.deepEqual(
      notes.map((note) => [text.slice(note.start, note.end), note.pitch, note.beat]),
      [60, 62, 64, 65].map((pitch, index) => ["CDEF"[index], pitch, index]),
    );
  }
});

test("a file's bytes are decoded, and a string is not decoded again", async () => {
  const latin1 = Buffer.from(SCALE.replace("Scale", "Échelle"), "latin1");
  assert.equal((await compile(latin1))[0].title, "Échelle");
  assert.match((await contents(latin1)).text, /T:Échelle/);
  const score = readCorpus("paper-boats.musicxml").toString().replace(/utf-8/i, "ISO-8859-1");
  assert.equal((await compile(score.replace("Paper", "Papiér")))[0].title, "Papiér Boats");
});

test("one bad tune of a book leaves the others their own blobs", async () => {
  const tunes = await compile(`X:9\nK:C\n\n${BOOK}`);
  assert.deepEqual(
    tunes.map((tune) => tune.beats),
    [undefined, 8, 4, undefined],
  );
  assert.equal(tunes[0].blob, null);
  assert.equal((await compile(tunes[2].blob))[0].beats, 4);
  assert.equal(tunes[3].diagnostics[0].severity, "error");
});

test("a tune is chosen by its number, title or index", async () => {
  const { tunes } = await contents(BOOK);
  assert.deepEqual(
    tunes.map(({ number, title }) => `${number} ${title}`),
    ["1 Scale", "1 Scale", "7 Broken"],
  );
  assert.equal((await compile(BOOK, { tune: "scale" })).length, 2);
  assert.equal((await compile(BOOK, { tune: 1, index: 1 }))[0].beats, 4);
  assert.equal((await compile(BOOK, { tune: 5 }))[0].diagnostics[0].code, "no-such-tune");
});

test("bad input gives one tune with an error, and the next call works", async () => {
  const blob = await blobOf(SCALE);
  for (const [input, code] of [
    ["", "no-notes"],
    [new Uint8Array([1, 2, 3, 4, 5]), "not-text"],
    [blob.subarray(0, 20), "bad-blob"],
    [new Uint8Array(70 << 20).fill(65), "limit-exceeded"],
  ]) {
    const tunes = await compile(input);
    assert.deepEqual([tunes.length, tunes[0].blob, tunes[0].diagnostics[0].code], [1, null, code]);
  }
  const [{ diagnostics }] = await compile(SCALE, { bank: ["", "[lead]\nwave = 'sqare'\n"] });
  assert.deepEqual([diagnostics[0].bank, diagnostics[0].line], [1, 2]);
  assert.equal((await compile(blob, { plain: true }))[0].diagnostics[0].code, "already-built");
  assert.deepEqual(await blobOf(SCALE), blob);
});

test("a programmer's mistake throws, and says what to do", async () => {
  const blob = await blobOf(SCALE);
  await assert.rejects(compile(SCALE, { voice: 8 }), /`voice` is not one of the options here: .*voices/);
  await assert.rejects(compile(SCALE, { voices: 0 }), /`voices` must be a whole number from 1 to 255/);
  await assert.rejects(render(blob, { rate: Number.NaN }), /`rate` must be/);
  await assert.rejects(render(null), /read its `diagnostics`/);
  await assert.rejects(render(blob.subarray(1)), FifeError);
  await assert.rejects(render(blob, { loops: 65535 }), /limit of 1 GiB/);
  await assert.rejects(toAbc(blob), /no notation/);
});

test("calls that overlap do not disturb each other", async () => {
  const keys = ["C", "G", "Eb", "F#"];
  const together = await Promise.all(keys.map((key) => blobOf(SCALE.replace("K:C", `K:${key}`))));
  for (const [index, key] of keys.entries()) {
    assert.deepEqual(together[index], fife(["build", "-", "-o", "-"], SCALE.replace("K:C", `K:${key}`)));
  }
});

test("an instrument's settings define it again", async () => {
  const presets = await instruments();
  assert.equal(presets.filter((preset) => preset.family).length, 128 + 47);
  const { name, settings } = presets.find((preset) => !preset.family && preset.settings.decay);
  const definition = Object.entries(settings).map(([key, value]) => `${key}=${value}`);
  const text = SCALE.replace("K:C", `%%fife define mine ${definition.join(" ")}\nK:C`);
  assert.deepEqual(await blobOf(text, { instruments: "mine" }), await blobOf(SCALE, { instruments: name }));
});
