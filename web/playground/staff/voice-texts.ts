// Splits a tune into one ABC text for each voice.
//
// abcjs lets a key, a meter or a unit length leak from the end of one voice into the next, and needs every voice
// to break its lines alike. Parsing each voice alone avoids both.

import type { TextRange } from "fife";
import { itemAt } from "../search.js";
import type { TuneRanges } from "../work/tunebook.js";

/** A line for abcjs, and where it starts in the source. */
interface Piece {
  text: string;
  offset: number;
}

export class VoiceText {
  readonly id: string;
  /** Its first `V:` fields, which go in the header. */
  readonly declarations: Piece[] = [];
  readonly body: Piece[] = [];
  /** The tune's header before its `K:` field, and from there on. */
  readonly #header: Header;

  constructor(id: string, header: Header) {
    this.id = id;
    this.#header = header;
  }

  get namesClef(): boolean {
    const pieces = [...this.#header.fromKey, ...this.declarations, ...this.body];
    return pieces.some(({ text }) => /(^|\[)(K:|V:\s*\S+\s)[^\]"]*(clef=|treble|bass|alto|tenor|perc)/.test(text));
  }

  /** The text, and a function from its offsets to the source's. */
  join(clef?: "bass"): { text: string; sourceOffset: (offset: number) => number } {
    const added = (text: string): Piece => ({ text, offset: 0 });
    const { beforeKey, fromKey } = this.#header;
    const pieces = [
      added("X:1"),
      ...beforeKey,
      ...this.declarations,
      ...(clef ? [added(`V:${this.id} clef=${clef}`)] : []),
      ...(fromKey.length > 0 ? fromKey : [added("K:C")]),
      ...this.body,
    ];
    let length = 0;
    const placed = pieces.map(({ text, offset }) => {
      const start = length;
      length += text.length + 1;
      return { start, shift: offset - start };
    });
    return {
      text: pieces.map((piece) => piece.text).join("\n"),
      sourceOffset: (offset) => offset + (itemAt(placed, offset)?.shift ?? 0),
    };
  }
}

interface Header {
  beforeKey: Piece[];
  fromKey: Piece[];
}

const FIELD = /^[A-Za-z+]:(?![|:])/;
/** The only directives that abcjs gets. The rest lay out a printed page, or hold SVG, PostScript or scripts. */
const KEPT_DIRECTIVE = /^%%(text|center)\s/;
const STAVES_DIRECTIVE = /^(?:%%|I:\s*)(?:score|staves)\s(.*)/;

/** The voices in order of first mention, and the argument of any `%%score`. */
export function splitVoices(source: string, { fileHeader, tune }: TuneRanges): { voices: VoiceText[]; score: string } {
  const defaults = [...linesOf(source, fileHeader)].filter(({ text }) => /^[LMUm]:/.test(text));
  const header: Header = { beforeKey: defaults, fromKey: [] };
  const voices = new Map<string, VoiceText>();
  let current: VoiceText | undefined;
  let score = "";

  const voiceCalled = (id: string) => {
    const voice = voices.get(id) ?? new VoiceText(id, header);
    voices.set(id, voice);
    return voice;
  };
  const mention = (field: Piece) => {
    const [id = "1", properties] = field.text.slice("V:".length).trim().split(/\s+/);
    const voice = voiceCalled(id);
    if (properties) {
      (voice.body.length > 0 ? voice.body : voice.declarations).push(field);
    }
    return voice;
  };
  const addToBody = (piece: Piece) => {
    if (piece.text.trim()) {
      current ??= voices.values().next().value ?? voiceCalled("1");
      current.body.push(FIELD.test(piece.text) ? piece : { ...piece, text: withoutRestsInChords(piece.text) });
    }
  };

  for (const line of linesOf(source, tune)) {
    const { text, offset } = line;
    score = STAVES_DIRECTIVE.exec(text)?.[1] ?? score;
    if (/^([XI]:|%)/.test(text) && !(KEPT_DIRECTIVE.test(text) && current)) {
      continue;
    }
    if (text.startsWith("V:")) {
      const voice = mention(line);
      current = current || header.fromKey.length > 0 ? voice : undefined;
    } else if (FIELD.test(text) && !current) {
      (text.startsWith("K:") || header.fromKey.length > 0 ? header.fromKey : header.beforeKey).push(line);
    } else {
      let from = 0;
      for (const inline of FIELD.test(text) ? [] : text.replace(/%.*/, "").matchAll(/\[(V:[^\]]*)\]/g)) {
        addToBody({ text: text.slice(from, inline.index), offset: offset + from });
        current = mention({ text: inline[1] ?? "", offset: offset + inline.index + 1 });
        from = inline.index + inline[0].length;
      }
      addToBody({ text: text.slice(from), offset: offset + from });
    }
  }
  return { voices: [...voices.values()].filter((voice) => voice.body.length > 0), score };
}

/** abcjs reads no rest in a chord. `[G8z4]` moves on after its rest, so it becomes `[G]4`, padded to keep offsets. */
function withoutRestsInChords(music: string): string {
  return music.replace(/\[([A-Ga-g^_=,'\d/-]+)[xz]([\d/]*)\](?![\d/])/g, (chord, notes: string, length: string) =>
    `[${notes.replace(/[\d/]/g, "")}]${length}`.padEnd(chord.length),
  );
}

/** The lines of a range, without indentation, mail quoting, blank lines, `%%begin` blocks or continued directives. */
function* linesOf(source: string, { start, end }: TextRange): Generator<Piece> {
  let isInBlock = false;
  let followsDirective = false;
  for (const line of source.slice(start, end).matchAll(/^([ \t>]*)(.*)/gm)) {
    const [, indent = "", text = ""] = line;
    followsDirective = text.startsWith("+:") ? followsDirective : /^(%%|I:)/.test(text);
    isInBlock = text.startsWith("%%begin") || (isInBlock && !text.startsWith("%%end"));
    if (text && !isInBlock && !(followsDirective && text.startsWith("+:"))) {
      yield { text, offset: start + line.index + indent.length };
    }
  }
}
