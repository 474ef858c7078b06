// Chooses which measures share a system. Widths are in the pixels of abcjs's drawing, and are estimates.

import type { Voice } from "./measures.js";
import type { Item } from "./model.js";

/** From the first measure up to the one after the last. */
export interface MeasureRange {
  from: number;
  to: number;
}

const SIGNS_WIDTH = 80;
const BAR_LINE_WIDTH = 14;
const NOTE_WIDTH = 16;
const MIN_MEASURE_WIDTH = 64;
const ACCIDENTAL_WIDTH = 8;
const GRACE_NOTE_WIDTH = 9;
const LETTER_WIDTH = 7.5;
/** Written lines are joined only if that leaves this much of a system free. */
const JOINED_SHARE = 0.7;

/** Keeps the top voice's written lines, but joins short ones and cuts long ones into even parts. */
export function breakLines(voices: Voice[], systemWidth: number): MeasureRange[] {
  const count = Math.max(0, ...voices.map((voice) => voice.measures.length));
  // The left edge of each measure, if all were on one line.
  const edges = [0];
  for (let index = 0; index < count; index++) {
    const widths = voices.flatMap((voice) => voice.measures[index]?.layers.map(layerWidth) ?? []);
    edges.push((edges[index] ?? 0) + widths.reduce((most, width) => Math.max(most, width), MIN_MEASURE_WIDTH));
  }
  const widthOf = (from: number, to: number) => (edges[to] ?? 0) - (edges[from] ?? 0);
  const room = systemWidth - SIGNS_WIDTH;
  const hasProse = (index: number) => (voices[0]?.measures[index]?.prose.length ?? 0) > 0;

  const systems: MeasureRange[] = [];
  for (let from = 0, to = 1; to <= count; to++) {
    if (to === count || voices[0]?.measures[to]?.startsLine || hasProse(to)) {
      const last = systems.at(-1);
      if (last && !hasProse(from) && widthOf(last.from, to) <= room * JOINED_SHARE) {
        last.to = to;
      } else {
        cutEvenly({ from, to }, widthOf, room, systems);
      }
      from = to;
    }
  }
  return systems;
}

function cutEvenly(
  line: MeasureRange,
  widthOf: (from: number, to: number) => number,
  room: number,
  out: MeasureRange[],
) {
  for (let from = line.from; from < line.to; ) {
    const remaining = widthOf(from, line.to);
    const target = remaining / Math.ceil(remaining / room);
    const miss = (to: number) => Math.abs(widthOf(from, to) - target);
    let to = from + 1;
    while (to < line.to && widthOf(from, to + 1) <= room && miss(to + 1) <= miss(to)) {
      to++;
    }
    out.push({ from, to });
    from = to;
  }
}

function layerWidth(items: Item[]): number {
  return items.reduce((sum, item) => sum + (item.el_type === "note" ? noteWidth(item) : BAR_LINE_WIDTH), 0);
}

function noteWidth({ pitches = [], gracenotes = [], lyric = [] }: Item): number {
  const accidental = pitches.some((pitch) => pitch.accidental) ? ACCIDENTAL_WIDTH : 0;
  const letters = lyric.reduce((most, { syllable }) => Math.max(most, syllable.length + 1), 0);
  return Math.max(NOTE_WIDTH + accidental + gracenotes.length * GRACE_NOTE_WIDTH, letters * LETTER_WIDTH);
}
