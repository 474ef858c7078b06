// The open work and what it compiles to. Every view reads its state from here, and changes it through here.

import type { Heading } from "fife";
import type { Build, BuiltTune } from "./compiler/build.js";
import { editCompiler } from "./compiler/clients.js";
import { Emitter } from "./emitter.js";
import { messageOf } from "./page/format.js";
import { Timeline } from "./timeline.js";
import { type Channel, channelsOf, type VoiceChange, withVoiceChange } from "./work/mix.js";
import { type TuneRanges, tuneRanges } from "./work/tunebook.js";
import { readWork, type Settings, type Source, type Work } from "./work/work.js";

/** A version of a tune that compiled, with the source that its notes point into. */
export interface Version extends BuiltTune {
  source: Source;
  format: Build["format"];
  headings: Heading[];
  timeline: Timeline;
}

/** A change of the text. */
export interface Edit {
  text: string;
  /** Where the user typed, or null if a control made the change. */
  cursor: number | null;
  /** Where an offset of the old text is in the new one. */
  mapOffset(offset: number): number;
}

/** From this length on, compiling waits for a pause in the typing. */
const LONG_TEXT_LENGTH = 200_000;
const LONG_TEXT_DELAY_MS = 300;

/**
 * - `opened`: another work has taken this one's place.
 * - `changed`: its text or settings have changed.
 * - `built`: `build` or `failure` is up to date with the work.
 * - `version`: `version` has changed.
 */
export class Session extends Emitter<"opened" | "changed" | "built" | "version"> {
  work: Work = readWork({}, "");
  build: Build | null = null;
  /** Why the compiler itself failed, if it did. */
  failure: string | null = null;
  /** The latest version of the chosen tune that had no error. */
  version: Version | null = null;
  /** The file's tunes, which keep their places in the text between builds. */
  headings: Heading[] = [];
  isCompiling = false;
  #cursor: number | null = null;
  #timer: ReturnType<typeof setTimeout> | undefined;

  get settings(): Settings {
    return this.work.settings;
  }

  /** The editor's text, or null while a file that is not text is open. */
  get text(): string | null {
    return typeof this.work.source === "string" ? this.work.source : null;
  }

  get tuneRanges(): TuneRanges {
    return tuneRanges(this.text ?? "", this.headings, this.settings.tune);
  }

  get title(): string {
    return this.headings[this.settings.tune]?.title ?? "";
  }

  get channels(): Channel[] {
    return channelsOf(this.version?.layers ?? [], this.settings);
  }

  open(work: Work): void {
    this.work = work;
    this.build = null;
    this.failure = null;
    this.headings = [];
    this.#cursor = null;
    this.#setVersion(null);
    this.#compileAfter(0);
    this.emit("opened");
  }

  edit({ text, cursor, mapOffset }: Edit): void {
    this.work = { ...this.work, source: text };
    this.headings = this.headings.map((heading) => ({ ...heading, start: mapOffset(heading.start) }));
    this.#cursor = cursor;
    this.#compileAfter(text.length < LONG_TEXT_LENGTH ? 0 : LONG_TEXT_DELAY_MS);
    this.emit("changed");
  }

  configure(change: Partial<Settings>): void {
    const before = compiledSettings(this.settings);
    this.work = { ...this.work, settings: { ...this.settings, ...change } };
    if (change.tune !== undefined) {
      this.#cursor = null;
    }
    if (compiledSettings(this.settings) !== before) {
      this.#compileAfter(0);
    }
    this.emit("changed");
  }

  configureVoices(ids: string[], change: VoiceChange): void {
    this.configure({ voices: withVoiceChange(this.settings, ids, change) });
  }

  #compileAfter(delayMs: number): void {
    this.isCompiling = true;
    clearTimeout(this.#timer);
    editCompiler.cancel();
    if (delayMs > 0) {
      this.#timer = setTimeout(() => this.#compile(), delayMs);
    } else {
      void this.#compile();
    }
  }

  async #compile(): Promise<void> {
    const { work } = this;
    const outcome = await editCompiler.callLatest("build", { work, cursor: this.#cursor }).catch(messageOf);
    if (outcome === undefined) {
      return;
    }
    this.isCompiling = false;
    if (typeof outcome === "string") {
      this.build = null;
      this.failure = outcome;
    } else {
      this.#accept(outcome, work.source);
    }
    this.emit("built");
  }

  #accept(build: Build, source: Source): void {
    const { format, headings, index, tune } = build;
    this.build = build;
    this.failure = null;
    this.headings = headings;
    if (index !== this.settings.tune) {
      this.work = { ...this.work, settings: { ...this.settings, tune: index } };
      this.emit("changed");
    }
    if (tune) {
      this.#setVersion({ ...tune, source, format, headings, timeline: new Timeline(tune.packed) });
    } else if (this.version && this.version.index !== index) {
      this.#setVersion(null);
    }
  }

  #setVersion(version: Version | null): void {
    this.version = version;
    this.emit("version");
  }
}

/** The settings that the compiler reads, in a form that can be compared. */
function compiledSettings({ tune, device, voices }: Settings): string {
  const recast = voices.filter((voice) => voice.instrument !== null);
  return JSON.stringify([tune, device, recast.map((voice) => `${voice.tune} ${voice.id} ${voice.instrument}`).sort()]);
}
