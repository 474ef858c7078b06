// `fife/player`: plays blobs. It does not load the compiler.

import { loadWasm, type WasmSource } from "../wasm.js";
import { Controls } from "./controls.js";
import { type Command, Engine, MAX_BLOCK_FRAMES, type Report } from "./engine.js";

export type { WasmSource } from "../wasm.js";
export type { Controls, Instrument, When } from "./controls.js";
export type { NoteEvent, PlayerEvent, PlayerEvents } from "./events.js";
export type { Sound, SoundOptions } from "./sound.js";

export interface PlayerOptions {
  /** Sounds exactly as a `Player<N>` of this size does, from 1 to 255. By default no tune runs out of voices. */
  voices?: number | undefined;
  /** Two channels, which is the default, or one. */
  stereo?: boolean | undefined;
  /** The address or the bytes of `fife/player.wasm`, if a bundler has not copied it. */
  wasm?: WasmSource | undefined;
}

export interface LivePlayerOptions extends PlayerOptions {
  /** Where the sound goes: the context's destination by default, or with null nowhere yet. */
  destination?: AudioNode | null | undefined;
  /** The address of `fife/worklet.js`, if a bundler has not copied it. */
  worklet?: URL | string | undefined;
}

/** Plays in an AudioWorklet, at its context's sample rate. Calls that are made together take effect at one sample. */
export class Player extends Controls {
  readonly node: AudioWorkletNode;
  readonly #outbox: Command[] = [];
  readonly #syncs: (() => void)[] = [];

  static async create(context: BaseAudioContext, options: LivePlayerOptions = {}): Promise<Player> {
    if (!context.audioWorklet) {
      throw new Error("fife: this page has no AudioWorklet; serve it over HTTPS or from localhost");
    }
    const [{ wasm, engine }] = await Promise.all([
      loadEngine(options),
      context.audioWorklet.addModule(options.worklet ?? new URL("./worklet.js", import.meta.url)),
    ]);
    const node = new AudioWorkletNode(context, "fife", {
      numberOfInputs: 0,
      outputChannelCount: [channelCount(options)],
      processorOptions: { wasm },
    });
    const player = new Player(engine, node);
    player.send(startCommand(context.sampleRate, options));
    if (options.destination !== null) {
      node.connect(options.destination ?? context.destination);
    }
    return player;
  }

  private constructor(checker: Engine, node: AudioWorkletNode) {
    super(checker, node.context.sampleRate);
    this.node = node;
    node.port.onmessage = ({ data }: MessageEvent<Report | null>) =>
      data ? this.receive(data) : this.#syncs.shift()?.();
  }

  /** Waits until the worklet has every call so far. Use it before `OfflineAudioContext.startRendering`. */
  sync(): Promise<void> {
    return new Promise((resolve) => {
      this.#syncs.push(resolve);
      this.send(["sync", []]);
    });
  }

  /** Ends the worklet. The player cannot be used again. */
  close(): void {
    this.node.port.postMessage(null);
    this.node.port.close();
    this.node.disconnect();
    for (const resolve of this.#syncs.splice(0)) {
      resolve();
    }
  }

  /** @internal */
  protected deliver(command: Command): void {
    // One message for all the calls of a task, so that no block is rendered between a `play` and its `seek`.
    if (this.#outbox.push(command) === 1) {
      queueMicrotask(() => this.node.port.postMessage(this.#outbox.splice(0)));
    }
  }
}

/** The same player with no audio device, for Node, a worker or a test. It renders when it is asked to. */
export class OfflinePlayer extends Controls {
  readonly channels: number;
  readonly #engine: Engine;
  #frames = 0;

  static async create(sampleRate: number, options: PlayerOptions = {}): Promise<OfflinePlayer> {
    const start = startCommand(sampleRate, options);
    const player = new OfflinePlayer((await loadEngine(options)).engine, sampleRate, channelCount(options));
    player.send(start);
    return player;
  }

  private constructor(engine: Engine, sampleRate: number, channels: number) {
    super(engine, sampleRate);
    this.#engine = engine;
    this.channels = channels;
  }

  /** The next frames. In stereo their samples alternate, left first. Listeners are called before it returns. */
  render(frames: number): Int16Array<ArrayBuffer> {
    const samples = new Int16Array(frames * this.channels);
    for (let done = 0; done < frames; done += MAX_BLOCK_FRAMES) {
      const count = Math.min(MAX_BLOCK_FRAMES, frames - done);
      samples.set(this.#engine.render(count, this.channels), done * this.channels);
      const report = this.#engine.report(this.#frames / this.sampleRate);
      this.#frames += count;
      this.receive(report);
    }
    return samples;
  }

  /** @internal */
  protected deliver(command: Command): void {
    this.#engine.run(command);
    this.receive({ ...this.#engine.report(0), events: new Uint32Array() });
  }
}

async function loadEngine(options: PlayerOptions): Promise<{ wasm: Uint8Array; engine: Engine }> {
  const wasm = await loadWasm(options.wasm ?? new URL("./player.wasm", import.meta.url));
  return { wasm, engine: new Engine((await WebAssembly.instantiate(wasm)).instance) };
}

function channelCount({ stereo = true }: PlayerOptions): number {
  return stereo ? 2 : 1;
}

function startCommand(sampleRate: number, { voices = 255 }: PlayerOptions): Command {
  checkRange("the sample rate", sampleRate, 4_000, 192_000);
  checkRange("`voices`", voices, 1, 255);
  return ["start", [sampleRate, voices]];
}

function checkRange(subject: string, value: number, min: number, max: number): void {
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`fife: ${subject} must be a whole number from ${min} to ${max}`);
  }
}
