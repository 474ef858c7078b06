// The AudioWorklet processor. It runs each command before the next block, and reports back.

import { type Command, Engine } from "./engine.js";

declare const currentTime: number;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: typeof FifeProcessor): void;

/** With no events or commands to report, the position is sent this often, in seconds. */
const REPORT_INTERVAL = 0.02;

class FifeProcessor extends AudioWorkletProcessor {
  readonly #engine: Engine;
  #isOpen = true;
  #nextReport = 0;

  constructor({ processorOptions }: { processorOptions: { wasm: Uint8Array<ArrayBuffer> } }) {
    super();
    // Some browsers cannot pass a compiled module to a worklet, so it gets the bytes.
    this.#engine = new Engine(new WebAssembly.Instance(new WebAssembly.Module(processorOptions.wasm)));
    this.port.onmessage = ({ data }: MessageEvent<Command[] | null>) => {
      this.#isOpen = data !== null;
      for (const command of data ?? []) {
        this.#engine.run(command);
        if (command[0] === "sync") {
          this.port.postMessage(null);
        }
      }
      this.#nextReport = 0;
    };
  }

  process(_inputs: Float32Array[][], [channels = []]: Float32Array[][]): boolean {
    const samples = this.#engine.render(channels[0]?.length ?? 0, channels.length);
    channels.forEach((output, channel) => {
      for (let frame = 0; frame < output.length; frame++) {
        output[frame] = (samples[frame * channels.length + channel] ?? 0) / 32_768;
      }
    });
    if (currentTime >= this.#nextReport || this.#engine.hasEvents) {
      this.#nextReport = currentTime + REPORT_INTERVAL;
      this.port.postMessage(this.#engine.report(currentTime));
    }
    return this.#isOpen;
  }
}

registerProcessor("fife", FifeProcessor);
