// Parses one voice with abcjs, and cuts it into measures, from which lines of any width can be made.

import abcjs from "abcjs";
import type { Item, Line, Sign, Signs } from "./model.js";
import type { VoiceText } from "./voice-texts.js";

export interface Measure {
  /** The voice's own items, and then those of each `&` overlay. Their offsets are the source's. */
  layers: Item[][];
  /** The clef and the key at its start. */
  signs: Signs;
  /** The signs that change at its start. */
  changes: Signs;
  /** The lines of text before it. */
  prose: Line[];
  /** Whether a written line starts with it. */
  startsLine: boolean;
}

export interface Voice {
  id: string;
  name: string | undefined;
  measures: Measure[];
  /** The fields of the tune's header. */
  metaText: Record<string, unknown>;
}

/** In steps from middle C. A voice that lies lower on average gets the bass clef, if it names none. */
const MIN_TREBLE_PITCH = -1;
const STEPS_PER_OCTAVE = 7;
/** The space above the staff. */
const MAX_ACCIDENTAL_HEIGHT = 11;
const MAX_SPELLED_OUT_RESTS = 2_000;
/** Colours and sizes that the text asks for would not suit the page's theme, and `midi` draws nothing. */
const KEPT_ITEMS = new Set(["note", "bar", "clef", "key", "meter", "tempo", "part"]);

/** `hasOthers` says that other voices stand beside it, so that its bars must line up with theirs. */
export function readVoice(text: VoiceText, hasOthers: boolean): Voice {
  const voice = parse(text, hasOthers);
  const notes = voice.measures.flatMap((measure) => measure.layers.flat()).flatMap((item) => item.pitches ?? []);
  const meanPitch = notes.reduce((sum, { pitch }) => sum + pitch, 0) / notes.length;
  return meanPitch < MIN_TREBLE_PITCH && !text.namesClef ? parse(text, hasOthers, "bass") : voice;
}

function parse(voice: VoiceText, hasOthers: boolean, clef?: "bass"): Voice {
  const { text, sourceOffset } = voice.join(clef);
  const [tune] = abcjs.parseOnly(text);
  const lines = tune.lines as Line[];
  const cutter = new MeasureCutter(hasOthers);
  const place = (item: Item): Item => {
    const startChar = sourceOffset(item.startChar ?? 0);
    const endChar = startChar + (item.endChar ?? 0) - (item.startChar ?? 0);
    return { ...item, startChar, endChar, extraClass: undefined };
  };
  for (const line of lines) {
    const staff = line.staff?.[0];
    if (staff) {
      const layers = staff.voices.map((items) => items.filter((item) => KEPT_ITEMS.has(item.el_type)).map(place));
      cutter.addLine(staff, layers);
    } else if (line.subtitle || line.text) {
      cutter.addProse({ subtitle: line.subtitle, text: line.text });
    }
  }
  const measures = cutter.finish();
  closeHairpins(measures.flatMap((measure) => measure.layers[0] ?? []));
  const name = lines.find((line) => line.staff)?.staff?.[0]?.title?.[0];
  return { id: voice.id, name, measures, metaText: { ...tune.metaText } };
}

/** A hairpin that is left open ends at the next dynamic. abcjs would draw it to the end of the system. */
function closeHairpins(items: Item[]): void {
  let closing: string | undefined;
  for (const { decoration = [] } of items) {
    if (closing && decoration.includes(closing)) {
      closing = undefined;
    } else if (closing && decoration.some((sign) => /^(p+|f+|m[pf])$/.test(sign))) {
      decoration.unshift(closing);
      closing = undefined;
    }
    closing = decoration.find((sign) => /^(crescendo|diminuendo)\($/.test(sign))?.replace("(", ")") ?? closing;
  }
}

class MeasureCutter {
  readonly #hasOthers: boolean;
  readonly #measures: Measure[] = [];
  readonly #signs: Signs = {};
  #open = emptyMeasure({});

  constructor(hasOthers: boolean) {
    this.#hasOthers = hasOthers;
  }

  addProse(line: Line): void {
    this.#open.prose.push(line);
  }

  addLine(signs: Signs, [main = [], ...overlays]: Item[][]): void {
    // A voice on its own may end a line with no bar line, as chant does.
    if (!this.#hasOthers && this.#hasNotes) {
      this.#close();
    }
    this.#open.startsLine ||= !this.#hasNotes;
    for (const kind of ["clef", "key", "meter"] as const) {
      this.#addSign(kind, signs[kind]);
    }
    // An overlay has the bar lines of the main layer, and invisible rests where it is silent.
    const overlayBars = overlays.map(splitAtBarLines);
    splitAtBarLines(main).forEach((items, index) => {
      overlayBars.forEach((bars, overlay) => {
        const notes = (bars[index] ?? []).filter((item) => item.el_type === "note");
        if (notes.some((note) => note.pitches)) {
          this.#open.layers[overlay + 1] = [...(this.#open.layers[overlay + 1] ?? []), ...notes];
        }
      });
      for (const item of items) {
        this.#addItem(item);
      }
    });
  }

  finish(): Measure[] {
    if (this.#hasNotes) {
      this.#close();
    }
    return this.#measures;
  }

  get #items(): Item[] {
    return this.#open.layers[0] ?? [];
  }

  get #hasNotes(): boolean {
    return this.#items.some((item) => item.el_type === "note");
  }

  #addItem(item: Item): void {
    const kind = item.el_type;
    if (kind === "clef" || kind === "key" || kind === "meter") {
      this.#addSign(kind, item);
    } else if (this.#hasOthers && item.rest?.type.endsWith("multimeasure")) {
      this.#spellOut(item);
    } else {
      this.#items.push(item);
      if (kind === "bar" && this.#hasNotes) {
        this.#close();
      }
    }
  }

  /** Each written line restates the signs, and only a different one is a change. */
  #addSign(kind: keyof Signs, sign: Sign | undefined): void {
    if (!sign) {
      return;
    }
    const isChange = identity(sign) !== identity(this.#signs[kind]);
    this.#signs[kind] = sign;
    this.#signs.key &&= underClef(this.#signs.key, this.#signs.clef);
    if (!this.#hasNotes) {
      this.#open.signs = { ...this.#signs };
      this.#open.changes[kind] = isChange ? this.#signs[kind] : this.#open.changes[kind];
    } else if (isChange) {
      this.#items.push({ ...this.#signs[kind], el_type: kind });
    }
  }

  /** Makes a rest of several bars into one rest for each. */
  #spellOut(rest: Item): void {
    const count = Math.max(1, rest.rest?.text ?? 1);
    const type = rest.rest?.type === "multimeasure" ? "whole" : "invisible";
    for (let bar = 0; bar < Math.min(count, MAX_SPELLED_OUT_RESTS); bar++) {
      if (bar > 0) {
        this.#addItem({ el_type: "bar", type: "bar_thin" });
      }
      this.#items.push({
        ...(bar === 0 && rest),
        el_type: "note",
        rest: { type },
        duration: (rest.duration ?? 1) / count,
      });
    }
  }

  #close(): void {
    this.#measures.push(this.#open);
    this.#open = emptyMeasure(this.#signs);
  }
}

function emptyMeasure(signs: Signs): Measure {
  return { layers: [[]], signs: { ...signs }, changes: {}, prose: [], startsLine: false };
}

/** Each run ends with its bar line. */
function splitAtBarLines(items: Item[]): Item[][] {
  const runs: Item[][] = [[]];
  for (const item of items) {
    runs.at(-1)?.push(item);
    if (item.el_type === "bar") {
      runs.push([]);
    }
  }
  return runs;
}

/** Puts a key's accidentals on the lines of the clef. abcjs places those of an inline `K:` as for the treble clef. */
function underClef(key: Sign, clef: Sign | undefined): Sign {
  const steps = -(clef?.verticalPos ?? 0);
  const shift = steps - STEPS_PER_OCTAVE * Math.round(steps / STEPS_PER_OCTAVE);
  const accidentals = (key.accidentals ?? []).map((accidental) => {
    const height = "CDEFGABcdefgab".indexOf(accidental.note) + shift;
    return { ...accidental, verticalPos: height > MAX_ACCIDENTAL_HEIGHT ? height - STEPS_PER_OCTAVE : height };
  });
  return { ...key, accidentals };
}

/** What a sign means, apart from where it was written and the naturals that cancel an earlier key. */
function identity(sign: Sign | undefined): string {
  const accidentals = sign?.accidentals?.filter(({ acc }) => acc !== "natural");
  const signature = accidentals?.map(({ acc, note }) => acc + note.toLowerCase());
  return JSON.stringify([sign?.type, signature, sign && "value" in sign ? sign.value : null]);
}
