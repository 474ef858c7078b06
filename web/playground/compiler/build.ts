// Compiles the chosen tune of a work with its settings. It runs in a worker.

import {
  type CompiledTune,
  type CompileOptions,
  type Contents,
  compile,
  contents,
  type Diagnostic,
  FifeError,
  type Heading,
  instruments,
  type Preset,
} from "fife";
import { itemAt } from "../search.js";
import { findDefinitions } from "../sound/definition.js";
import { type PackedTimeline, packTimeline } from "../timeline.js";
import { tuneRanges } from "../work/tunebook.js";
import { playerOf, type Settings, type Work } from "../work/work.js";

export interface Build {
  format: Contents["format"];
  headings: Heading[];
  /** The place of the tune that was compiled. */
  index: number;
  /** The most severe first, up to {@link MAX_DIAGNOSTICS}. */
  diagnostics: Diagnostic[];
  counts: Record<Diagnostic["severity"], number>;
  /** Null if the tune has an error. */
  tune: BuiltTune | null;
  /** The time that all this took. */
  milliseconds: number;
}

export interface BuiltTune extends Omit<CompiledTune, "notes" | "bars" | "diagnostics"> {
  packed: PackedTimeline;
}

const MAX_DIAGNOSTICS = 200;

let presets: Preset[] | undefined;

export async function listPresets(): Promise<Preset[]> {
  presets ??= await instruments();
  return presets;
}

/** `cursor` is where the user has just typed. It chooses the tune, unless it is in the file's header. */
export async function build({ work, cursor }: { work: Work; cursor: number | null }): Promise<Build> {
  const startTime = performance.now();
  const file = await contentsOrNothing(work);
  const typedIn = cursor === null ? undefined : itemAt(file.tunes, cursor);
  const index = typedIn?.index ?? Math.max(0, Math.min(work.settings.tune, file.tunes.length - 1));
  const options = await optionsFor(file, { ...work.settings, tune: index });
  const [result] = await compile(work.source, { ...options, listNotes: true });

  // A voice that was recast and then renamed keeps its setting, in case the edit is undone.
  const all = result.diagnostics.filter(({ code }) => !(options.instruments && code === "unknown-voice"));
  const ofSeverity = (wanted: Diagnostic["severity"]) => all.filter(({ severity }) => severity === wanted);
  const [errors, warnings, notes] = [ofSeverity("error"), ofSeverity("warning"), ofSeverity("note")];
  return {
    format: file.format,
    headings: file.tunes,
    index,
    diagnostics: [...errors, ...warnings, ...notes].slice(0, MAX_DIAGNOSTICS),
    counts: { error: errors.length, warning: warnings.length, note: notes.length },
    tune: result.blob ? packTune(result) : null,
    milliseconds: performance.now() - startTime,
  };
}

/** The options of the command that `settings` stand for. */
export async function optionsFor(file: Contents, settings: Settings): Promise<CompileOptions> {
  if (file.format === "blob" || file.tunes.length === 0) {
    return {};
  }
  const options = { index: settings.tune, core: settings.device.core, ...playerOf(settings.device) };
  const recast = settings.voices.filter((voice) => voice.tune === settings.tune && voice.instrument !== null);
  if (recast.length === 0) {
    return options;
  }
  // A voice goes back to its written instrument while the definition of its chosen one is missing.
  const own = findDefinitions(file.text, tuneRanges(file.text, file.tunes, settings.tune));
  const known = new Set([...own, ...(await listPresets())].map(({ name }) => name.toLowerCase()));
  const pairs = recast.map(({ id, instrument }) => [id, instrument ?? ""] as const);
  return { ...options, instruments: Object.fromEntries(pairs.filter(([, name]) => known.has(name.toLowerCase()))) };
}

/** A file that cannot be read has no tunes. Compiling it gives the reason. */
async function contentsOrNothing({ source }: Work): Promise<Contents> {
  try {
    return await contents(source);
  } catch (error) {
    if (error instanceof FifeError) {
      return { format: typeof source === "string" ? "abc" : "blob", text: "", tunes: [] };
    }
    throw error;
  }
}

function packTune(tune: CompiledTune): BuiltTune {
  const { notes: _notes, bars: _bars, diagnostics: _diagnostics, ...facts } = tune;
  return { ...facts, packed: packTimeline(tune) };
}
