// The events of a player, and their decoding from the words that `wasm/player/src/events.rs` writes.

import type { Sound } from "./sound.js";

export interface PlayerEvent {
  /** When it is heard, on the clock of `AudioContext.currentTime`. An offline player counts from 0. */
  time: number;
}

export interface NoteEvent extends PlayerEvent {
  layer: number;
  /** A MIDI number, with a fraction for a microtone. */
  pitch: number;
  /** From 0 to 1. */
  volume: number;
}

export interface PlayerEvents {
  /** A beat of the meter, counted from 1 in its bar: 6/8 has two. */
  beat: PlayerEvent & { beat: number };
  /** A bar starts. Played bars count from 1, after any pickup. */
  bar: PlayerEvent & { bar: number };
  /** A `%%fife cue`. */
  cue: PlayerEvent & { name: string };
  /** The part with this `P:` label starts for the first time. */
  part: PlayerEvent & { name: string };
  noteStart: NoteEvent;
  noteEnd: NoteEvent;
  /** The track goes back to the start of its loop. */
  loop: PlayerEvent;
  /** A queued track or a jump takes over. */
  switched: PlayerEvent;
  /** The track has reached its end, or has faded out. */
  finished: PlayerEvent;
  /** An effect has ended, and its sound has died away. */
  effectFinished: PlayerEvent & { sound: Sound };
}

/** The index of a name is its code. */
export const EVENT_NAMES = [
  "beat",
  "bar",
  "cue",
  "part",
  "noteStart",
  "noteEnd",
  "loop",
  "switched",
  "finished",
  "effectFinished",
] as const satisfies (keyof PlayerEvents)[];

/** An event as it is stored: its code, its frame in the block, a count, and that many words. */
export interface RawEvent {
  name: keyof PlayerEvents;
  frame: number;
  values: number[];
}

export function* splitEvents(words: Uint32Array): Generator<RawEvent> {
  for (let at = 0; at < words.length; ) {
    const [code = 0, frame = 0, count = 0] = words.subarray(at);
    const name = EVENT_NAMES[code];
    at += 3 + count;
    if (name) {
      yield { name, frame, values: [...words.subarray(at - count, at)] };
    }
  }
}

/** The fields of an event, apart from its time and its sound. */
export function eventFields({ name, values }: RawEvent): object {
  const [first = 0, pitch = 0, volume = 0] = values;
  switch (name) {
    case "beat":
    case "bar":
      return { [name]: first };
    case "cue":
    case "part":
      return { name: values.map((value) => String.fromCodePoint(value)).join("") };
    case "noteStart":
    case "noteEnd":
      return { layer: first, pitch: pitch / 256, volume: volume / 127 };
    default:
      return {};
  }
}
