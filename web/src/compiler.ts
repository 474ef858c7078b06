// Calls the compiler's WebAssembly. A call passes a list of buffers each way, of which the first is JSON.

import type { Bytes, Diagnostic, Input } from "./types.js";
import { loadWasm, toBytes, type WasmSource } from "./wasm.js";

/** The functions of `wasm/compiler/src/lib.rs`. */
interface Exports {
  memory: WebAssembly.Memory;
  add_input(length: number): number;
  run(): number;
  output_address(index: number): number;
  output_length(index: number): number;
  clear(): void;
}

type Operation = "compile" | "render" | "wav" | "cHeader" | "midi" | "abc" | "cycles" | "contents" | "instruments";

type Reply<T> = { value: T } | { badInput: Diagnostic[] } | { badOption: string };

/** An instance's memory never shrinks, so one that has grown past this many bytes is replaced. */
const MAX_KEPT_MEMORY = 256 << 20;
/** More than any reader accepts. A larger input is cut here, and still gets the reader's own error. */
const MAX_INPUT_BYTES = (256 << 20) + 1;

/** A blob or a tune that a function cannot work on. */
export class FifeError extends Error {
  override name = "FifeError";
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const first = diagnostics.find((diagnostic) => diagnostic.severity === "error");
    super(first?.hint ? `${first.message} (${first.hint})` : first?.message);
    this.diagnostics = diagnostics;
  }
}

let compiled: Promise<WebAssembly.Module> | undefined;
let idle: Exports | undefined;

/**
 * Loads the compiler. Every function does so when it must, so call this only to load it early, or to give
 * the address of `fife/compiler.wasm` if a bundler has not copied it.
 */
export async function init(options: { wasm?: WasmSource } = {}): Promise<void> {
  await compiledModule(options.wasm);
}

function compiledModule(source?: WasmSource): Promise<WebAssembly.Module> {
  if (!compiled || source) {
    const loading = loadWasm(source ?? new URL("./compiler.wasm", import.meta.url)).then((bytes) =>
      WebAssembly.compile(bytes),
    );
    compiled = loading;
    // After a failure, the next call tries again.
    loading.catch(() => {
      compiled = compiled === loading ? undefined : compiled;
    });
  }
  return compiled;
}

export async function call<T>(
  operation: Operation,
  input: Input | null,
  allOptions: object,
): Promise<{ value: T; buffers: Uint8Array<ArrayBuffer>[] }> {
  const { samples = {}, ...options }: { samples?: Record<string, Bytes> } = allOptions;
  const encoder = new TextEncoder();
  const isText = typeof input === "string";
  // JSON would turn NaN into null, which means the default. As text, it gets an error.
  const request = JSON.stringify({ operation, isText, options, samples: Object.keys(samples) }, (_, value) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
  const inputs = [
    encoder.encode(request),
    isText ? encoder.encode(input) : toBytes(input, "the input"),
    ...Object.entries(samples).map(([name, bytes]) => toBytes(bytes, `the sample ${name}`)),
  ];
  const module = await compiledModule();
  // The instance is given back only after success, since a trap leaves its heap in an unknown state.
  const reused = idle;
  idle = undefined;
  const wasm = reused ?? ((await WebAssembly.instantiate(module)).exports as unknown as Exports);
  const [json, ...buffers] = exchange(wasm, inputs);
  if (wasm.memory.buffer.byteLength <= MAX_KEPT_MEMORY) {
    idle = wasm;
  }
  const reply: Reply<T> = JSON.parse(new TextDecoder().decode(json));
  if ("badInput" in reply) {
    throw new FifeError(reply.badInput);
  }
  if ("badOption" in reply) {
    throw new TypeError(`fife: ${reply.badOption}`);
  }
  return { value: reply.value, buffers };
}

function exchange(wasm: Exports, inputs: Uint8Array[]): Uint8Array<ArrayBuffer>[] {
  // The memory may move in any call, and an address above 2 GiB arrives as a negative number.
  const view = (address: number, length: number) => new Uint8Array(wasm.memory.buffer, address >>> 0, length >>> 0);
  for (const whole of inputs) {
    const input = whole.subarray(0, MAX_INPUT_BYTES);
    view(wasm.add_input(input.length), input.length).set(input);
  }
  const outputs = Array.from({ length: wasm.run() }, (_, index) =>
    view(wasm.output_address(index), wasm.output_length(index)).slice(),
  );
  wasm.clear();
  return outputs;
}
