// Plays a short phrase on an instrument, in the range of the voice that it is meant for.

import type { Transport } from "../audio/transport.js";
import { taskRunner } from "../compiler/clients.js";
import { notifyError } from "../page/notices.js";
import type { Session } from "../session.js";
import { type Definition, findDefinitions } from "./definition.js";

const MIDDLE_G = 67;
/** How many of the tune's first notes tell a voice's range. */
const MAX_SAMPLED_NOTES = 5_000;

export class Auditioner {
  readonly #session: Session;
  readonly #transport: Transport;
  #requests = 0;

  constructor(session: Session, transport: Transport) {
    this.#session = session;
    this.#transport = transport;
  }

  get isMusicPlaying(): boolean {
    return this.#transport.isPlaying;
  }

  /** The sounds that the chosen tune defines. */
  get definitions(): Definition[] {
    return findDefinitions(this.#session.text ?? "", this.#session.tuneRanges);
  }

  async play(instrument: string, layer: number): Promise<void> {
    const request = ++this.#requests;
    void this.#transport.prepare();
    try {
      const blob = await taskRunner.call("audition", {
        instrument,
        definitions: this.definitions.map(({ text }) => text).join("\n"),
        pitch: this.#medianPitch(layer),
        core: this.#session.settings.device.core,
      });
      if (request === this.#requests) {
        await this.#transport.preview(blob);
      }
    } catch (error) {
      notifyError("audio", "The sound could not be played", error);
    }
  }

  stop(): void {
    this.#requests++;
    this.#transport.stopPreview();
  }

  #medianPitch(layer: number): number {
    const notes = this.#session.version?.timeline.notesBetween(0, Number.POSITIVE_INFINITY, MAX_SAMPLED_NOTES) ?? [];
    const pitches = notes.filter((note) => note.layer === layer && !note.drum).map((note) => note.pitch);
    return pitches.sort((first, second) => first - second)[pitches.length >> 1] ?? MIDDLE_G;
  }
}
