// The notes and bars of a tune as they are played. Positions are in beats, which are quarter notes.

import type { Music } from "fife";
import { lastAtOrBefore } from "./search.js";

/** `reach` is the latest end of this note and all before it, which lets a binary search find held notes. */
const NOTE_KEYS = ["beat", "beats", "reach", "pitch", "layer", "drum", "bar", "start", "end"] as const;
const BAR_KEYS = ["beat", "time", "bar", "pass"] as const;

export type TimelineNote = Record<(typeof NOTE_KEYS)[number], number>;
export type TimelineBar = Record<(typeof BAR_KEYS)[number], number>;

/** A timeline as it leaves a worker. A million notes as objects would stall the page that receives them. */
export interface PackedTimeline {
  notes: Float64Array;
  bars: Float64Array;
  beats: number;
  seconds: number;
}

/** The player counts in whole ticks, so it may report a place just short of the bar line that it was sent to. */
const TOLERANCE_BEATS = 1e-3;

export function packTimeline({ notes, bars, beats, seconds }: Music): PackedTimeline {
  let reach = 0;
  const rows = notes.map(({ beat, beats, pitch, layer, drum, bar, start, end }) => {
    reach = Math.max(reach, beat + beats);
    return { beat, beats, reach, pitch, layer, drum: Number(drum), bar, start, end };
  });
  const someBars = bars.length > 0 ? bars : [{ beat: 0, time: 0, bar: 1, pass: 1 }];
  return { notes: pack(NOTE_KEYS, rows), bars: pack(BAR_KEYS, someBars), beats, seconds };
}

function pack<Key extends string>(keys: readonly Key[], rows: Record<Key, number>[]): Float64Array {
  const numbers = new Float64Array(rows.length * keys.length);
  let at = 0;
  for (const row of rows) {
    for (const key of keys) {
      numbers[at++] = row[key];
    }
  }
  return numbers;
}

/** Rows of numbers in one array. */
class Table<Key extends string> {
  readonly length: number;
  readonly #keys: readonly Key[];
  readonly #numbers: Float64Array;

  constructor(keys: readonly Key[], numbers: Float64Array) {
    this.length = numbers.length / keys.length;
    this.#keys = keys;
    this.#numbers = numbers;
  }

  /** A function from a row's index to one of its numbers. */
  column(key: Key): (index: number) => number {
    const offset = this.#keys.indexOf(key);
    return (index) => this.#numbers[index * this.#keys.length + offset] ?? 0;
  }

  row(index: number): Record<Key, number> {
    const row = {} as Record<Key, number>;
    this.#keys.forEach((key, offset) => {
      row[key] = this.#numbers[index * this.#keys.length + offset] ?? 0;
    });
    return row;
  }

  /** The last row whose `key` is at most `value`, or -1. */
  search(key: Key, value: number): number {
    return lastAtOrBefore(this.length, this.column(key), value);
  }
}

export class Timeline {
  readonly packed: PackedTimeline;
  readonly notes: Table<keyof TimelineNote>;
  /** There is at least one. */
  readonly bars: Table<keyof TimelineBar>;

  constructor(packed: PackedTimeline) {
    this.packed = packed;
    this.notes = new Table(NOTE_KEYS, packed.notes);
    this.bars = new Table(BAR_KEYS, packed.bars);
  }

  barIndexAt(beat: number): number {
    return Math.max(0, this.bars.search("beat", beat + TOLERANCE_BEATS));
  }

  barAt(beat: number): TimelineBar {
    return this.bars.row(this.barIndexAt(beat));
  }

  /** Where the bar at `index` ends. */
  barEnd(index: number): { beat: number; time: number } {
    const { beats, seconds } = this.packed;
    return index + 1 < this.bars.length ? this.bars.row(index + 1) : { beat: beats, time: seconds };
  }

  /** The index of a written bar on this pass, or failing that on its last pass. -1 if it is never played. */
  findBar(bar: number, pass = 1): number {
    const [barOf, passOf] = [this.bars.column("bar"), this.bars.column("pass")];
    let found = -1;
    for (let index = 0; index < this.bars.length; index++) {
      if (barOf(index) === bar && passOf(index) <= pass) {
        found = index;
      }
    }
    return found;
  }

  /** The place here that is as far into the same written bar as `beat` is in `earlier`. If that bar has gone, 0. */
  samePlace(earlier: Timeline, beat: number): number {
    const old = earlier.barAt(beat);
    const index = this.findBar(old.bar, old.pass);
    if (index < 0 || beat === 0) {
      return 0;
    }
    const start = this.bars.row(index).beat;
    const place = start + (beat - old.beat);
    return place < this.barEnd(index).beat ? place : start;
  }

  secondsAt(beat: number): number {
    const index = this.barIndexAt(beat);
    const [start, end] = [this.bars.row(index), this.barEnd(index)];
    const share = end.beat > start.beat ? (beat - start.beat) / (end.beat - start.beat) : 0;
    return start.time + Math.min(1, Math.max(0, share)) * (end.time - start.time);
  }

  /** The first `limit` notes that sound at some time from `from` to `to`. */
  notesBetween(from: number, to: number, limit: number): TimelineNote[] {
    const [beatOf, lengthOf] = [this.notes.column("beat"), this.notes.column("beats")];
    const last = this.notes.search("beat", to);
    const found: TimelineNote[] = [];
    for (let index = this.notes.search("reach", from) + 1; index <= last && found.length < limit; index++) {
      if (beatOf(index) + lengthOf(index) > from) {
        found.push(this.notes.row(index));
      }
    }
    return found;
  }

  /** The start of the bar of the note that is written nearest to `offset` in the text. */
  barStartNear(offset: number): number {
    const [startOf, endOf] = [this.notes.column("start"), this.notes.column("end")];
    const distance = (index: number) => Math.max(startOf(index) - offset, offset - endOf(index), 0);
    let nearest = 0;
    for (let index = 1; index < this.notes.length; index++) {
      nearest = distance(index) < distance(nearest) ? index : nearest;
    }
    return this.barAt(this.notes.row(nearest).beat).beat;
  }
}

/** Whether a note stands in `text` as a note. Those of the accompaniment point at a chord symbol or a whole bar. */
export function isWritten({ start, end }: TimelineNote, text: string): boolean {
  return /^([\^_=][\^_\d/]*)?[A-Ga-g][,']*[\d/]*$/.test(text.slice(start, end));
}
