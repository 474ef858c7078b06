// The parts of abcjs's parsed music that the layout reads. abcjs's own declarations leave most of them out.

export interface Item {
  el_type: string;
  /** The kind of a bar line, a clef or a meter. */
  type?: string | undefined;
  startChar?: number | undefined;
  endChar?: number | undefined;
  /** In whole notes. */
  duration?: number;
  pitches?: { pitch: number; accidental?: string }[];
  rest?: { type: string; text?: number };
  decoration?: string[];
  gracenotes?: unknown[];
  lyric?: { syllable: string }[];
  chord?: { name: string }[];
  accidentals?: { acc: string; note: string; verticalPos: number }[];
  /** For a clef, the pitch of its first ledger line below the staff, in steps from middle C. */
  verticalPos?: number;
  /** The label of the ending that a bar line starts. */
  startEnding?: string | undefined;
  endEnding?: boolean | undefined;
  /** The direction of stems from here on. */
  direction?: string;
  /** A CSS class that the text asks for. */
  extraClass?: string | undefined;
}

export type Sign = Omit<Item, "el_type">;

export interface Signs {
  clef?: Sign | undefined;
  key?: Sign | undefined;
  meter?: Sign | undefined;
}

export type Extent = "start" | "continue" | "end";

export interface Joins {
  brace?: Extent;
  bracket?: Extent;
  connectBarLines?: Extent;
}

export interface Staff extends Signs, Joins {
  voices: Item[][];
  /** The name of each voice. */
  title?: string[] | undefined;
  barNumber?: string | undefined;
}

/** A system of staves, or a line of text. */
export interface Line {
  staff?: Staff[];
  subtitle?: unknown;
  text?: unknown;
  /** What the layout adds to a system: each measure's place, and the index of its last item in the top voice. */
  measures?: (Place & { lastItem: number })[];
}

/** Where a measure is in the played music. */
export interface Place {
  /** Its written bar. */
  bar: number;
  /** Where it starts, if it only completes that bar, as the upbeat after a repeat sign does. */
  beat?: number | undefined;
}

/** What is engraved at one time. */
export interface PageContent {
  /** The title and the other fields that are printed above the music. */
  metaText: Record<string, unknown>;
  lines: Line[];
}

export interface Page {
  /** Its written bars. */
  bars: number[];
  /** A {@link PageContent} as JSON, or null if it is too dense to engrave without stalling the page. */
  json: string | null;
}
