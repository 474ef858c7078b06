// The player's calls, offline. `package.test.js` plays through a real worklet.

import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, render } from "fife";
import { OfflinePlayer } from "fife/player";
import { firstDifference, readCorpus } from "./helpers.js";

const RATE = 22050;
/** At 120 beats a minute. */
const BEAT = RATE / 2;

async function tune(notes, options) {
  const [{ blob, diagnostics }] = await compile(`X:1\nM:4/4\nL:1/4\nQ:1/4=120\nK:C\n${notes}\n`, {
    instruments: "triangle",
    ...options,
  });
  assert.ok(blob, JSON.stringify(diagnostics));
  return blob;
}

const mono = (options) => OfflinePlayer.create(RATE, { stereo: false, ...options });
const peak = (samples) => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);

/** The MIDI number of the next beat, from the rising zero crossings in its middle. */
function nextPitch(player) {
  const samples = player.render(BEAT).subarray(BEAT >> 2, (3 * BEAT) >> 2);
  const crossings = [...samples.keys()].filter((at) => samples[at - 1] < 0 && samples[at] >= 0);
  const hertz = (RATE * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]);
  return Math.round(69 + 12 * Math.log2(hertz / 440));
}

test("it gives a device's samples", async () => {
  const [{ blob }] = await compile(readCorpus("arrangements/first-snow.abc"));
  for (const device of [{ stereo: true }, { stereo: false, voices: 5 }]) {
    const expected = (await render(blob, { rate: RATE, ...device })).subarray(0, 20 * RATE);
    const player = await OfflinePlayer.create(RATE, device);
    player.play(blob);
    assert.equal(firstDifference(player.render(expected.length / player.channels), expected), -1);
  }
});

test("events come with their times, until the listener is removed", async () => {
  const player = await mono();
  const heard = [];
  const listen = (name) => player.on(name, ({ time, ...rest }) => heard.push([name, time, ...Object.values(rest)]));
  const stopBars = listen("bar");
  ["cue", "finished"].forEach(listen);
  player.on("noteStart", ({ pitch, layer }) => heard.push(["note", pitch, layer]));
  player.play(await tune("C4|\n%%fife cue héros\nD4|E4|]"));
  player.render(5 * BEAT);
  stopBars();
  player.render(8 * BEAT);
  const of = (name) => heard.filter((event) => event[0] === name).map((event) => event.slice(1).join(" "));
  assert.deepEqual(of("bar"), ["0 1", "2 2"]);
  assert.deepEqual(of("cue"), ["2 héros"]);
  assert.deepEqual(of("note"), ["60 0", "62 0", "64 0"]);
  assert.deepEqual(of("finished"), ["6"]);
  assert.equal(player.isPlaying, false);
});

test("seeks, pauses, loops, speed and transposition combine", async () => {
  const player = await mono();
  player.play(await tune("CDEF|GABc|]"));
  player.seek(4);
  assert.equal(nextPitch(player), 67);
  player.pause();
  assert.equal(peak(player.render(BEAT).subarray(BEAT >> 1)), 0);
  assert.deepEqual([player.position, player.seconds, player.isPaused], [5, 2.5, true]);
  player.resume();
  player.setTranspose(-12);
  player.setLoop(5, 7);
  assert.deepEqual([nextPitch(player), nextPitch(player), nextPitch(player)], [57, 59, 57]);
  player.seekTime(0);
  player.setSpeed(2);
  player.render(2 * BEAT);
  assert.ok(Math.abs(player.position - 4) < 0.01);
});

test("transitions wait for their moment", async () => {
  const [low, high] = [await tune("CCCC|\n%%fife cue end\nEEEE|]"), await tune("cccc|]")];
  const player = await mono();
  assert.deepEqual([player.hasMarker(low, "end"), player.hasMarker(high, "end")], [true, false]);
  player.play(low);
  player.render(2 * BEAT + 1);
  player.jump("end", "beat");
  assert.deepEqual([nextPitch(player), nextPitch(player)], [60, 64]);
  player.queue(high, "bar");
  player.render(2 * BEAT);
  assert.deepEqual([nextPitch(player), nextPitch(player)], [64, 72]);
  player.crossFade(low, 0.05);
  assert.equal(nextPitch(player), 60);
  player.fadeOut(0.1);
  player.render(BEAT);
  assert.deepEqual([player.isPlaying, player.isSilent], [false, true]);
});

test("another version takes over at the same place, and keeps a pause or a stop", async () => {
  const [first, second] = [await tune("CDEF|GABc|]"), await tune("z4|cdef|gabc'|]")];
  const player = await mono();
  player.play(first);
  player.render(2 * BEAT);
  player.replace(second, 4);
  assert.equal(nextPitch(player), 76);
  player.pause();
  player.replace(first, -4);
  player.render(BEAT);
  assert.deepEqual([player.isPaused, player.position], [true, 3]);
  player.resume();
  assert.equal(nextPitch(player), 65);
  player.stop();
  player.render(BEAT);
  player.replace(second);
  assert.equal(peak(player.render(BEAT)), 0);
  assert.deepEqual([player.isPlaying, player.position], [false, 4]);
});

test("volumes and layers set the level", async () => {
  const blob = await tune("V:1\nc4|c4|]\nV:2\nE4|E4|]");
  const levelAfter = async (change) => {
    const player = await mono();
    player.setLayerMuted(1, true);
    player.play(blob);
    change(player);
    player.render(BEAT);
    assert.equal(nextPitch(player), 72);
    return peak(player.render(BEAT));
  };
  const full = await levelAfter(() => {});
  for (const change of [
    (player) => player.setVolume(0.5),
    (player) => player.setMusicVolume(0.5, 0.2),
    (player) => player.setLayerVolume(0, 0.5),
  ]) {
    assert.ok(Math.abs((await levelAfter(change)) / full - 0.5) < 0.02, String(change));
  }
});

test("effects and live notes follow their handles", async () => {
  const blob = await tune("A4|]");
  const player = await mono();
  const finished = [];
  player.on("effectFinished", ({ sound }) => finished.push(sound));
  const effect = player.playEffect(blob, { pitch: 3 });
  assert.equal(nextPitch(player), 72);
  effect.setPitch(-2);
  assert.equal(nextPitch(player), 67);
  effect.cut();
  player.render(BEAT);
  assert.ok(finished.length === 1 && finished[0] === effect);
  for (const instrument of ["sine", { blob }]) {
    const note = player.noteOn(instrument, 57);
    assert.equal(nextPitch(player), 57);
    note.release();
    player.render(2 * BEAT);
    assert.equal(player.isSilent, true);
  }
  const stereo = await OfflinePlayer.create(RATE);
  stereo.playEffect(blob, { pan: 1 });
  const frames = stereo.render(BEAT).subarray(2000);
  const [left, right] = [0, 1].map((side) => peak(frames.filter((_, index) => index % 2 === side)));
  assert.ok(right > 1000 && left < right / 100);
});

test("blobs that have stopped sounding are freed", async (context) => {
  const instantiate = context.mock.method(WebAssembly, "instantiate");
  const player = await mono();
  const { memory } = (await instantiate.mock.calls[0].result).instance.exports;
  const sizes = [];
  for (let edit = 0; edit < 400; edit++) {
    const blob = await tune(`T:${edit}\nQ:${100 + edit}\nV:1\nc4|]\nV:2\nC,4|]`, { instruments: "violin" });
    player.play(blob);
    assert.ok(peak(player.render(2000)) > 0);
    sizes.push(memory.buffer.byteLength);
  }
  assert.equal(sizes.at(-1), sizes[20]);
});

test("a mistake throws where it is made, and the music plays on", async () => {
  const blob = await tune("A4|]");
  const player = await mono();
  player.play(blob);
  assert.throws(() => player.play(new TextEncoder().encode("X:1\nK:C\nC|]")), /compile the tune first/);
  assert.throws(() => player.playEffect(blob.subarray(0, blob.length - 1)), /damaged/);
  assert.throws(() => player.queue(blob, "later"), /not one of now, beat, bar, end/);
  assert.throws(() => player.setVolume(undefined), TypeError);
  blob.fill(0);
  assert.equal(nextPitch(player), 69);
  await assert.rejects(OfflinePlayer.create(100), /sample rate/);
});
