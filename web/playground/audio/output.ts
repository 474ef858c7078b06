// An audio context and a player that match the chosen device.

import { Player } from "fife/player";
import type { DeviceSettings } from "../work/work.js";

export class Output {
  readonly player: Promise<Player>;
  readonly #device: DeviceSettings;
  readonly #context: AudioContext;

  /** Browsers let sound start only from a click or a key, so make this and call {@link wake} in its handler. */
  constructor(device: DeviceSettings) {
    this.#device = device;
    this.#context = new AudioContext({ sampleRate: device.rate });
    this.player = Player.create(this.#context, { voices: device.voices ?? undefined, stereo: device.stereo });
  }

  matches({ voices, rate, stereo }: DeviceSettings): boolean {
    return voices === this.#device.voices && rate === this.#device.rate && stereo === this.#device.stereo;
  }

  /** A phone suspends the context for a call, or when the page is hidden. */
  wake(): void {
    this.#context.resume().catch(() => undefined);
  }

  async close(): Promise<void> {
    (await this.player.catch(() => undefined))?.close();
    await this.#context.close();
  }
}
