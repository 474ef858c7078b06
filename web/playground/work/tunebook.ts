// Finds one tune in the text of a tunebook.

import type { Heading, TextRange } from "fife";

/** The parts of the text that a tune is compiled from. */
export interface TuneRanges {
  fileHeader: TextRange;
  tune: TextRange;
}

/** A tune runs up to the next one, so that text which is being typed at its end belongs to it. */
export function tuneRanges(text: string, headings: Heading[], index: number): TuneRanges {
  return {
    fileHeader: { start: 0, end: headings[0]?.start ?? 0 },
    tune: { start: headings[index]?.start ?? 0, end: headings[index + 1]?.start ?? text.length },
  };
}

/** A file that holds only this tune. */
export function excerpt(text: string, { fileHeader, tune }: TuneRanges): string {
  return text.slice(fileHeader.start, fileHeader.end) + text.slice(tune.start, tune.end);
}
