// Lays a tune out as pages for abcjs to engrave. This runs in a worker, and a page is small enough for
// the main thread to draw, so neither a long score nor odd text can stall the editor.

import { itemAt } from "../search.js";
import { isWritten, type PackedTimeline, Timeline } from "../timeline.js";
import type { TuneRanges } from "../work/tunebook.js";
import { breakLines } from "./line-breaks.js";
import { readVoice, type Voice } from "./measures.js";
import type { Line, Page, PageContent, Place } from "./model.js";
import { planStaves } from "./staves.js";
import { makeSystem } from "./systems.js";
import { splitVoices } from "./voice-texts.js";

export interface Score {
  text: string;
  ranges: TuneRanges;
  packed: PackedTimeline;
}

// The time to engrave grows with the length of a page's JSON, in which a note takes about 130 characters.
const FULL_PAGE_LENGTH = 80_000;
const MAX_PAGE_LENGTH = 250_000;
/** Below this width, the names of the voices would take too much of the first system. */
const MIN_NAMED_WIDTH = 560;
const MAX_TEXT_LENGTH = 200;
const MAX_NUMBERS = new Map(Object.entries({ verticalPos: 50, stafflines: 10, duration: 64 }));
const PRINTED_FIELDS = ["title", "composer", "rhythm", "origin", "tempo"];

export function layOut({ score, width }: { score: Score; width: number }): Page[] {
  const split = splitVoices(score.text, score.ranges);
  const all = split.voices.map((voice) => readVoice(voice, split.voices.length > 1));
  const plans = planStaves(
    all.filter((voice) => voice.measures.length > 0),
    split.score,
  );
  const voices = plans.flatMap((plan) => plan.voices);
  const places = placeMeasures(voices, score);

  const pages: { lines: Line[]; length: number }[] = [];
  for (const range of breakLines(voices, width)) {
    const prose = voices[0]?.measures[range.from]?.prose ?? [];
    const lines = [...prose, makeSystem(plans, range, places, plans.length > 1 && width >= MIN_NAMED_WIDTH)];
    const { length } = JSON.stringify(lines, bounded);
    const last = pages.at(-1);
    if (last && last.length + length <= FULL_PAGE_LENGTH) {
      last.lines = last.lines.concat(lines);
      last.length += length;
    } else {
      pages.push({ lines, length });
    }
  }
  return pages.map(({ lines }, index) => {
    const content: PageContent = { lines, metaText: index === 0 ? printedFields(voices[0]?.metaText ?? {}) : {} };
    const json = JSON.stringify(content, bounded);
    return {
      bars: lines.flatMap((line) => line.measures?.map(({ bar }) => bar) ?? []),
      json: json.length <= MAX_PAGE_LENGTH ? json : null,
    };
  });
}

/** The compiler's number for each measure, from the notes written in it. A measure of rests follows its neighbour. */
function placeMeasures(voices: Voice[], { text, packed }: Score): Place[] {
  const notes = new Timeline(packed).notesBetween(0, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY);
  // The search below finds the last of a note's passes in this order, which is the first to be played. On a later
  // pass a pickup has the number of the bar that it completes.
  const written = notes
    .filter((note) => isWritten(note, text))
    .sort((first, second) => first.start - second.start || second.beat - first.beat);
  const firstNote = (voice: Voice, index: number) => {
    for (const { startChar = 0, endChar = 0, pitches } of voice.measures[index]?.layers[0] ?? []) {
      const note = itemAt(written, endChar - 1);
      if (pitches && note && note.start >= startChar) {
        return [note];
      }
    }
    return [];
  };
  const count = Math.max(0, ...voices.map((voice) => voice.measures.length));
  const found = Array.from({ length: count }, (_, index) => voices.flatMap((voice) => firstNote(voice, index))[0]);
  const firstKnown = found.findIndex((note) => note !== undefined);
  let bar = Math.max(0, (found[firstKnown]?.bar ?? 0) - firstKnown) - 1;
  return found.map((note) => {
    const completesBar = note?.bar === bar;
    bar = note?.bar ?? bar + 1;
    return { bar, beat: completesBar ? note.beat : undefined };
  });
}

/** Bounds what a few characters can ask abcjs to draw: ledger lines, staff lines, text and the size of fonts. */
function bounded(key: string, value: unknown): unknown {
  const limit = MAX_NUMBERS.get(key);
  if (typeof value === "number" && limit) {
    return Math.max(-limit, Math.min(limit, value));
  }
  return typeof value === "string" ? value.slice(0, MAX_TEXT_LENGTH) : /^fonts?$/.test(key) ? undefined : value;
}

function printedFields(metaText: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(PRINTED_FIELDS.map((name) => [name, metaText[name]]));
}
