// The calls that the live and the offline player share. Each becomes a command for an `Engine`.

import type { Bytes } from "../types.js";
import { toBytes } from "../wasm.js";
import type { Command, Engine, Report, Status } from "./engine.js";
import { EVENT_NAMES, eventFields, type PlayerEvents, splitEvents } from "./events.js";
import { Sound, type SoundOptions } from "./sound.js";

/** When a transition happens: at once, at the next beat or bar line, or at the end of the track or its loop. */
export type When = (typeof WHENS)[number];
/** A wave for a live note, or the first instrument of a blob's layer. */
export type Instrument = (typeof WAVES)[number] | { blob: Bytes; layer?: number };

// The index of each word is its code in the WebAssembly.
const WHENS = ["now", "beat", "bar", "end"] as const;
const WAVES = ["pulse", "triangle", "saw", "noise", "shortNoise", "sine"] as const;
const BLOB_PROBLEMS = [
  undefined,
  "these bytes are not a fife blob; compile the tune first",
  "the blob is of a newer format; update fife",
  "the blob is damaged; build it again from its source",
];

/**
 * The methods of the Rust `Player`. Volumes are from 0 to 1, times are in seconds, and positions are in beats,
 * which are quarter notes whatever the meter. A number out of range is taken as the nearest in range.
 *
 * A method that takes a blob copies it, and throws if it is not valid. The copy is freed when it stops sounding.
 */
export abstract class Controls {
  readonly sampleRate: number;
  /** Checks blobs on the calling thread, so that a bad one throws where it was passed. */
  readonly #checker: Engine;
  readonly #listeners = new Map<keyof PlayerEvents, Set<(event: never) => void>>();
  /** The effects that have not finished. */
  readonly #effects = new Map<number, Sound>();
  #lastSoundId = 0;
  #commands = 0;
  #status: Status = { position: 0, seconds: 0, isPlaying: false, isPaused: false, isSilent: true };

  /** @internal */
  protected constructor(checker: Engine, sampleRate: number) {
    this.#checker = checker;
    this.sampleRate = sampleRate;
  }

  /** @internal */
  protected abstract deliver(command: Command): void;

  /** Where the music is, in beats. */
  get position(): number {
    return this.#status.position;
  }

  /** The same place, in seconds at the written tempo. */
  get seconds(): number {
    return this.#status.seconds;
  }

  /** Whether the music has started, is not paused, and has not ended. */
  get isPlaying(): boolean {
    return this.#status.isPlaying;
  }

  get isPaused(): boolean {
    return this.#status.isPaused;
  }

  /** Whether the music, the effects and every tail have died away. */
  get isSilent(): boolean {
    return this.#status.isSilent;
  }

  /** Calls `listener` with each event of one kind. Returns a function that stops that. */
  on<Name extends keyof PlayerEvents>(name: Name, listener: (event: PlayerEvents[Name]) => void): () => void {
    const code = codeOf(EVENT_NAMES, name);
    const listeners = this.#listeners.get(name) ?? new Set();
    this.#listeners.set(name, listeners.add(listener));
    this.send(["listen", [code, 1]]);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) {
        this.send(["listen", [code, 0]]);
      }
    };
  }

  /** Starts a blob as the music. One that marks a loop plays endlessly. */
  play(blob: Bytes): void {
    this.send(["play", [], this.#checked(blob)], { position: 0, seconds: 0, ...STARTED });
  }

  /**
   * Changes to another version of the music without losing the place, which moves by `shift` beats. It stays
   * paused or stopped if it was.
   */
  replace(blob: Bytes, shift = 0): void {
    this.send(["replace", [shift], this.#checked(blob)], { position: Math.max(0, this.position + shift) });
  }

  stop(): void {
    this.send(["stop", []], { isPlaying: false, isPaused: false });
  }

  pause(): void {
    this.send(["pause", []], { isPlaying: false, isPaused: this.isPlaying || this.isPaused });
  }

  resume(): void {
    this.send(["resume", []], { isPlaying: this.isPlaying || this.isPaused, isPaused: false });
  }

  /** How many times the music plays its loop, or the whole of it if it marks none. `Infinity` is endless. */
  setLooping(times: number): void {
    this.send(["set_looping", [times]]);
  }

  /** Loops from `start` to `end`, in place of the music's own loop. */
  setLoop(start: number, end: number, times = Number.POSITIVE_INFINITY): void {
    this.send(["set_loop", [start, end, times]]);
  }

  seek(position: number): void {
    this.send(["seek", [position]], { position });
  }

  seekTime(seconds: number): void {
    this.send(["seek_time", [seconds]], { seconds });
  }

  /** Changes to another blob, with no gap. */
  queue(blob: Bytes, when: When = "end"): void {
    this.send(["queue", [codeOf(WHENS, when)], this.#checked(blob)], { isPlaying: !this.isPaused });
  }

  crossFade(blob: Bytes, seconds: number, when: When = "now"): void {
    this.send(["cross_fade", [codeOf(WHENS, when), seconds], this.#checked(blob)], { isPlaying: !this.isPaused });
  }

  /** Goes to a cue or a `P:` label. An unknown name changes nothing: ask {@link hasMarker}. */
  jump(name: string, when: When = "bar"): void {
    this.send(["jump", [codeOf(WHENS, when)], new TextEncoder().encode(name)]);
  }

  /** Whether a blob has a cue or a `P:` label of this name. */
  hasMarker(blob: Bytes, name: string): boolean {
    const [bytes, text] = [this.#checked(blob), new TextEncoder().encode(name)];
    const both = new Uint8Array(bytes.length + text.length);
    both.set(bytes);
    both.set(text, bytes.length);
    return this.#checker.run(["has_marker", [bytes.length], both]) !== 0;
  }

  /** The volume of everything. */
  setVolume(volume: number): void {
    this.send(["set_volume", [volume]]);
  }

  /** The volume of the music alone, reached over `seconds`. */
  setMusicVolume(volume: number, seconds = 0): void {
    this.send(["set_music_volume", [volume, seconds]]);
  }

  /** Fades the music out, and then stops it. */
  fadeOut(seconds: number): void {
    this.send(["fade_out", [seconds]]);
  }

  /** The tempo as a multiple of the written one, in steps of 0.01. The pitch stays. */
  setSpeed(factor: number): void {
    this.send(["set_speed", [factor]]);
  }

  /** Sets the speed that gives this many quarter notes a minute here. */
  setBpm(bpm: number): void {
    this.send(["set_bpm", [bpm]]);
  }

  setTranspose(semitones: number): void {
    this.send(["set_transpose", [semitones]]);
  }

  /** The volume of one layer, counted from 0, reached over `seconds`. */
  setLayerVolume(layer: number, volume: number, seconds = 0): void {
    this.send(["set_layer_volume", [layer, volume, seconds]]);
  }

  setLayerMuted(layer: number, isMuted: boolean): void {
    this.send(["set_layer_muted", [layer, Number(isMuted)]]);
  }

  /** Plays a blob over the music. */
  playEffect(blob: Bytes, options: SoundOptions = {}): Sound {
    const sound = this.#startSound("play_effect", [], options, this.#checked(blob));
    this.#effects.set(this.#lastSoundId, sound);
    return sound;
  }

  /** Starts a note at a MIDI number. It is held until its `release`. */
  noteOn(instrument: Instrument, pitch: number, options: SoundOptions = {}): Sound {
    return typeof instrument === "string"
      ? this.#startSound("wave_on", [codeOf(WAVES, instrument), pitch], options)
      : this.#startSound("note_on", [instrument.layer ?? 0, pitch], options, this.#checked(instrument.blob));
  }

  /** Fades out every effect and live note at once. */
  cutAll(): void {
    this.send(["cut_all", []]);
  }

  /** How many voices the music can always have, whatever the effects need. */
  reserveVoices(voices: number): void {
    this.send(["reserve_voices", [voices]]);
  }

  /** Keeps only the top `bits` bits of each sample, from 1 to 15. Any other number turns it off. */
  setBitcrush(bits: number): void {
    this.send(["set_bitcrush", [bits]]);
  }

  /**
   * `expected` is the status that holds until the engine has reported on the command.
   * @internal
   */
  protected send(command: Command, expected: Partial<Status> = {}): void {
    if (command[1].some((value) => typeof value !== "number" || Number.isNaN(value))) {
      throw new TypeError("fife: an argument that must be a number is not one");
    }
    this.#commands++;
    Object.assign(this.#status, expected);
    this.deliver(command);
  }

  /**
   * Takes the status, unless commands are still on their way, and calls the listeners.
   * @internal
   */
  protected receive({ commands, time, status, events }: Report): void {
    if (commands >= this.#commands) {
      this.#status = status;
    }
    for (const raw of splitEvents(events)) {
      const event = { time: time + raw.frame / this.sampleRate, ...eventFields(raw) };
      if (raw.name === "effectFinished") {
        const [id = 0] = raw.values;
        Object.assign(event, { sound: this.#effects.get(id) });
        this.#effects.delete(id);
      }
      for (const listener of [...(this.#listeners.get(raw.name) ?? [])]) {
        listener(event as never);
      }
    }
  }

  #startSound(name: string, args: number[], options: SoundOptions, bytes?: Uint8Array): Sound {
    const { volume = 1, pan = 0, pitch = 0, priority = 128 } = options;
    const id = ++this.#lastSoundId;
    this.send([name, [id, ...args, volume, pan, pitch, priority], bytes], { isSilent: false });
    return new Sound(id, (command) => this.send(command));
  }

  #checked(blob: Bytes): Uint8Array {
    const bytes = new Uint8Array(toBytes(blob, "a blob"));
    const problem = BLOB_PROBLEMS[this.#checker.run(["check", [], bytes])];
    if (problem) {
      throw new Error(`fife: ${problem}`);
    }
    return bytes;
  }
}

const STARTED = { isPlaying: true, isPaused: false, isSilent: false };

function codeOf<Word extends string>(words: readonly Word[], word: Word): number {
  const code = words.indexOf(word);
  if (code < 0) {
    throw new TypeError(`fife: \`${word}\` is not one of ${words.join(", ")}`);
  }
  return code;
}
