// The compiler's jobs other than edits. They run in a worker, and throw a tune's first error.

import {
  type CompiledTune,
  type CompileOptions,
  compile,
  contents,
  type Diagnostic,
  FifeError,
  toAbc,
  toCHeader,
  toMidi,
  toWav,
} from "fife";
import { type PackedTimeline, packTimeline } from "../timeline.js";
import { playerOf, type Source, type Work } from "../work/work.js";
import { optionsFor } from "./build.js";

export type ExportKind = "fife" | "h" | "wav" | "mid";

/** A score as ABC, with the notes of that text. */
export interface Notation {
  text: string;
  packed: PackedTimeline;
  /** What ABC cannot hold of the score. */
  losses: string[];
}

/** The source to keep for a file: text for ABC, and otherwise its bytes. ABC opens with mistakes, to be mended. */
export async function readFile(bytes: Uint8Array<ArrayBuffer>): Promise<Source> {
  const { format, text, tunes } = await contents(bytes);
  const looksLikeAbc = format === "abc" && tunes.length > 0 && /^[ \t>]*[XK]:/m.test(text);
  if (!looksLikeAbc) {
    const results = await compile(bytes);
    if (results.every((tune) => tune.blob === null)) {
      throw located(results[0].diagnostics, format === "musicxml");
    }
  }
  return format === "abc" ? text : bytes;
}

export async function notate(source: Source): Promise<Notation> {
  const { output, diagnostics } = await toAbc(source);
  const tune = await compileOne(output, { listNotes: true });
  return { text: output, packed: packTimeline(tune), losses: lossesIn(diagnostics) };
}

interface Export {
  work: Work;
  kind: ExportKind;
  /** Names the array of a C header. */
  stem: string;
}

/** The file that the command writes, and what its format cannot hold of the tune. */
export async function exportTune({ work, kind, stem }: Export) {
  const options = await optionsFor(await contents(work.source), work.settings);
  if (kind === "mid") {
    const { output, diagnostics } = await toMidi(work.source, options);
    return { output, losses: lossesIn(diagnostics) };
  }
  const { blob } = await compileOne(work.source, options);
  const writers = {
    fife: async () => blob,
    h: async () => new TextEncoder().encode(await toCHeader(blob, stem)),
    wav: () => toWav(blob, playerOf(work.settings.device)),
  };
  return { output: await writers[kind](), losses: [] };
}

function lossesIn(diagnostics: Diagnostic[]): string[] {
  return diagnostics.filter(({ code }) => code === "unfaithful").map(({ message }) => message);
}

interface Audition {
  instrument: string;
  /** The tune's `%%fife define` lines. */
  definitions: string;
  /** A MIDI number near which to play. */
  pitch: number;
  core: boolean;
}

/** A blob of a short phrase on one instrument. */
export async function audition({ instrument, definitions, pitch, core }: Audition): Promise<Uint8Array> {
  // The phrase lies around G above middle C, which is 67.
  const octave = Math.max(-3, Math.min(2, Math.round((pitch - 67) / 12)));
  const text = `X:1\nL:1/8\nQ:1/4=132\n${definitions}\nK:C octave=${octave}\nCEGc G4|\n`;
  return (await compileOne(text, { instruments: instrument, core })).blob;
}

async function compileOne(source: Source, options: CompileOptions): Promise<CompiledTune> {
  const [tune] = await compile(source, options);
  if (tune.blob === null) {
    throw new FifeError(tune.diagnostics);
  }
  return tune;
}

function located(diagnostics: Diagnostic[], hasLines: boolean): Error {
  const { message } = new FifeError(diagnostics);
  const line = diagnostics.find(({ severity }) => severity === "error")?.line;
  return new Error(hasLines && line ? `line ${line}: ${message}` : message);
}
