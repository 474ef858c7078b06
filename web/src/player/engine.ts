// One instance of the player's WebAssembly. It also runs in the worklet, which has no TextEncoder or fetch.

/** A function of `wasm/player/src/`, its arguments, and any bytes that it takes from the inbox. */
export type Command = [name: string, args: number[], bytes?: Uint8Array | undefined];

/** What the player has done up to the end of a block. */
export interface Report {
  /** The number of commands that it has run. */
  commands: number;
  /** The time of the block's first frame. */
  time: number;
  status: Status;
  events: Uint32Array;
}

export interface Status {
  position: number;
  seconds: number;
  isPlaying: boolean;
  isPaused: boolean;
  isSilent: boolean;
}

/** The most frames that one call of `render` gives. */
export const MAX_BLOCK_FRAMES = 2048;

export class Engine {
  commands = 0;
  readonly #functions: Record<string, (...args: number[]) => number>;
  readonly #memory: WebAssembly.Memory;

  constructor(instance: WebAssembly.Instance) {
    this.#functions = instance.exports as Record<string, (...args: number[]) => number>;
    this.#memory = instance.exports.memory as WebAssembly.Memory;
  }

  run([name, args, bytes]: Command): number {
    this.commands++;
    if (bytes) {
      const address = this.call("inbox", bytes.length);
      new Uint8Array(this.#memory.buffer).set(bytes, address);
    }
    return this.call(name, ...args);
  }

  call(name: string, ...args: number[]): number {
    return this.#functions[name]?.(...args) ?? 0;
  }

  /** The next interleaved frames. The view lasts until the next call. */
  render(frames: number, channels: number): Int16Array {
    const address = this.call("render", frames, channels);
    return new Int16Array(this.#memory.buffer, address, frames * channels);
  }

  get hasEvents(): boolean {
    return this.call("event_words") > 0;
  }

  report(time: number): Report {
    const events = new Uint32Array(this.#memory.buffer, this.call("event_address"), this.call("event_words"));
    const status = {
      position: this.call("position"),
      seconds: this.call("seconds"),
      isPlaying: this.call("is_playing") !== 0,
      isPaused: this.call("is_paused") !== 0,
      isSilent: this.call("is_silent") !== 0,
    };
    return { commands: this.commands, time, status, events: events.slice() };
  }
}
