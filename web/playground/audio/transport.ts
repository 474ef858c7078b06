// Plays the session's tune, and keeps the place through edits, pauses and changes of device.

import type { Player, Sound } from "fife/player";
import { Emitter } from "../emitter.js";
import { dismiss, notifyError } from "../page/notices.js";
import type { Session, Version } from "../session.js";
import type { TimelineNote } from "../timeline.js";
import { Output } from "./output.js";

/** More notes than anyone could follow at once. */
const MAX_SHOWN_NOTES = 256;

/** `moved` comes with each frame while it plays, and whenever the place or the state changes. */
export class Transport extends Emitter<"moved"> {
  /** Whether the user wants to hear the tune. The sound follows once the player and the tune are ready. */
  isPlaying = false;
  readonly #session: Session;
  #output: Output | undefined;
  /** The output's player, once it has loaded. */
  #player: Player | undefined;
  #version: Version | null = null;
  /** Whether the player has the tune, and so knows the place. */
  #isStarted = false;
  #restingBeat = 0;
  #preview: Sound | undefined;
  #frame = 0;

  constructor(session: Session) {
    super();
    this.#session = session;
    session.on("opened", () => this.stop());
    session.on("version", () => this.#follow(session.version));
    session.on("changed", () => this.#applySettings());
    session.on("built", () => session.version || this.stop());
  }

  get beat(): number {
    return this.#isStarted && this.#player ? this.#player.position : this.#restingBeat;
  }

  /** The notes that are heard now, by a timeline that need not be the session's. */
  soundingNotes(timeline = this.#version?.timeline): TimelineNote[] {
    return this.#isStarted && timeline ? timeline.notesBetween(this.beat, this.beat, MAX_SHOWN_NOTES) : [];
  }

  play(): void {
    this.isPlaying = true;
    void this.prepare().then(() => this.#start());
    this.#animate();
  }

  pause(): void {
    this.isPlaying = false;
    this.#halt();
    this.#animate();
  }

  toggle(): void {
    if (this.isPlaying) {
      this.pause();
    } else {
      this.play();
    }
  }

  stop(): void {
    this.pause();
    this.seek(0);
  }

  seek(beat: number): void {
    this.#restingBeat = beat;
    if (this.#isStarted) {
      this.#player?.seek(beat);
    }
    this.emit("moved");
  }

  playFrom(beat: number): void {
    this.seek(beat);
    this.play();
  }

  /** Goes to the start of the bar that is played `count` bars after this one. */
  stepBars(count: number): void {
    const timeline = this.#version?.timeline;
    if (timeline) {
      const index = Math.max(0, Math.min(timeline.bars.length - 1, timeline.barIndexAt(this.beat) + count));
      this.seek(timeline.bars.row(index).beat);
    }
  }

  /** Plays a blob over the music, in place of the last one. */
  async preview(blob: Uint8Array): Promise<void> {
    await this.prepare();
    this.stopPreview();
    this.#preview = this.#player?.playEffect(blob);
  }

  stopPreview(): void {
    this.#preview?.cut();
    this.#preview = undefined;
  }

  /** Makes the player for the chosen device. Call it in the handler of the click or key that asks for sound. */
  async prepare(): Promise<void> {
    const { device } = this.#session.settings;
    let output = this.#output;
    try {
      if (!output?.matches(device)) {
        this.#closeOutput();
        output = new Output(device);
        this.#output = output;
      }
      output.wake();
      const player = await output.player;
      if (output === this.#output && !this.#player) {
        this.#player = player;
        // The event may be from before a seek that has started the tune again.
        player.on("finished", () => this.#isStarted && !this.#player?.isPlaying && this.stop());
        dismiss("audio");
      }
    } catch (error) {
      if (!this.#output || output === this.#output) {
        this.#closeOutput();
        this.pause();
        notifyError("audio", "The sound could not start", error);
      }
    }
  }

  #closeOutput(): void {
    this.#halt();
    void this.#output?.close();
    this.#output = undefined;
    this.#player = undefined;
    this.#preview = undefined;
  }

  #start(): void {
    if (this.isPlaying && !this.#isStarted && this.#player && this.#version) {
      this.#player.play(this.#version.blob);
      if (this.#restingBeat > 0) {
        this.#player.seek(this.#restingBeat);
      }
      this.#isStarted = true;
      this.#applySettings();
    }
  }

  #halt(): void {
    if (this.#isStarted) {
      this.#restingBeat = this.beat;
      this.#isStarted = false;
      this.#player?.stop();
    }
  }

  /** Goes on in a new version of the tune from the same written bar, or starts another tune from the top. */
  #follow(next: Version | null): void {
    const earlier = this.#version;
    this.#version = next;
    if (earlier && next?.index === earlier.index) {
      const beat = this.beat;
      this.#restingBeat = next.timeline.samePlace(earlier.timeline, beat);
      if (this.#isStarted && !areEqual(earlier.blob, next.blob)) {
        this.#player?.replace(next.blob, this.#restingBeat - beat);
      }
      this.#applySettings();
    } else {
      this.#halt();
      this.#restingBeat = 0;
      this.#start();
    }
    // The views take the new version first.
    queueMicrotask(() => this.emit("moved"));
  }

  #applySettings(): void {
    const { settings, channels } = this.#session;
    if (this.isPlaying && !this.#output?.matches(settings.device)) {
      this.play();
    } else if (this.#isStarted) {
      this.#player?.setLooping(settings.loops ? Number.POSITIVE_INFINITY : 1);
      channels.forEach(({ isHeard }, layer) => {
        this.#player?.setLayerMuted(layer, !isHeard);
      });
    }
  }

  #animate(): void {
    cancelAnimationFrame(this.#frame);
    if (this.isPlaying) {
      this.#frame = requestAnimationFrame(() => this.#animate());
    }
    this.emit("moved");
  }
}

function areEqual(first: Uint8Array, second: Uint8Array): boolean {
  return first.length === second.length && first.every((byte, index) => byte === second[index]);
}
