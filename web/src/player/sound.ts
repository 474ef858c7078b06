import type { Command } from "./engine.js";

export interface SoundOptions {
  /** From 0 to 1. */
  volume?: number;
  /** From -1 at the left to 1 at the right. */
  pan?: number;
  /** A transposition in semitones, which may have a fraction. */
  pitch?: number;
  /** From 0 to 255, 128 by default. When voices run out, the higher one wins. */
  priority?: number;
}

/** An effect or a live note that has been started. Once it has ended, its methods do nothing. */
export class Sound {
  readonly #id: number;
  readonly #send: (command: Command) => void;

  /** @internal */
  constructor(id: number, send: (command: Command) => void) {
    this.#id = id;
    this.#send = send;
  }

  /** Ends its notes, which die away as their instruments do. */
  release(): void {
    this.#send(["release", [this.#id]]);
  }

  /** Fades it out at once. */
  cut(): void {
    this.#send(["cut", [this.#id]]);
  }

  setVolume(volume: number): void {
    this.#send(["set_sound_volume", [this.#id, volume]]);
  }

  setPitch(semitones: number): void {
    this.#send(["set_sound_pitch", [this.#id, semitones]]);
  }

  setPan(pan: number): void {
    this.#send(["set_sound_pan", [this.#id, pan]]);
  }
}
