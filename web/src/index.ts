// The compiler and the offline renderer. They run on the calling thread, so a page should use a worker.

import { call } from "./compiler.js";
import type {
  Bytes,
  CompileOptions,
  Contents,
  Converted,
  Cycles,
  Device,
  Diagnostic,
  Input,
  Preset,
  RenderOptions,
  Tune,
} from "./types.js";

export { FifeError, init } from "./compiler.js";
export type * from "./types.js";
export type { WasmSource } from "./wasm.js";

/**
 * Compiles each tune of a file, or opens a blob. Bad music does not throw: its tune has a null `blob`, and
 * an error among its `diagnostics`. There is always at least one tune.
 */
export async function compile(input: Input, options: CompileOptions = {}): Promise<[Tune, ...Tune[]]> {
  const { value, buffers } = await call<Tune[]>("compile", input, options);
  const blobs = buffers.values();
  const tunes = value.map((tune) => ({ ...tune, blob: tune.layers ? blobs.next().value : null }));
  return tunes as [Tune, ...Tune[]];
}

/**
 * The samples that `fife render` gives. In stereo they alternate, left first.
 *
 * Each function that takes a blob throws a {@link FifeError} for a damaged one, and a `TypeError` for the null of a
 * tune that failed.
 */
export async function render(blob: Bytes | null, options: RenderOptions = {}): Promise<Int16Array<ArrayBuffer>> {
  return new Int16Array((await callForBytes("render", blob, options)).output.buffer);
}

/** The WAV file that `fife render` writes. */
export async function toWav(blob: Bytes | null, options: RenderOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return (await callForBytes("wav", blob, options)).output;
}

/** A C header that holds the blob as the array `NAME_fife`. */
export async function toCHeader(blob: Bytes | null, name: string): Promise<string> {
  return (await call<string>("cHeader", blob, { name })).value;
}

/** The first chosen tune as a MIDI file. */
export function toMidi(input: Input, options: CompileOptions = {}): Promise<Converted<Uint8Array<ArrayBuffer>>> {
  return callForBytes("midi", input, options);
}

/** The first chosen tune of an ABC or MusicXML file, as standard ABC. */
export async function toAbc(input: Input, options: CompileOptions = {}): Promise<Converted<string>> {
  return (await call<Converted<string>>("abc", input, options)).value;
}

/** A blob's cost on a Cortex-M0+, as `fife info` gives it. */
export async function cycles(blob: Bytes | null, device: Device = {}): Promise<Cycles> {
  return (await call<Cycles>("cycles", blob, device)).value;
}

/** Decodes a file, and lists its tunes without compiling them. */
export async function contents(input: Input): Promise<Contents> {
  return (await call<Contents>("contents", input, {})).value;
}

/** The built-in instruments and those of `bank` by name, and then the General MIDI ones in order. */
export async function instruments(options: Pick<CompileOptions, "bank" | "samples"> = {}): Promise<Preset[]> {
  return (await call<Preset[]>("instruments", "", options)).value;
}

async function callForBytes(
  operation: "render" | "wav" | "midi",
  input: Input | null,
  options: object,
): Promise<Converted<Uint8Array<ArrayBuffer>>> {
  const { value, buffers } = await call<Diagnostic[]>(operation, input, options);
  return { output: buffers[0] ?? new Uint8Array(), diagnostics: value };
}
