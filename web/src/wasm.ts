// Loads a WebAssembly file, in a browser or in Node.

import type { Bytes } from "./types.js";

/** The address of a `.wasm` file, or its bytes. */
export type WasmSource = URL | string | Bytes;

interface NodeProcess {
  getBuiltinModule?(name: "node:fs"): { readFileSync(file: URL | string): Uint8Array<ArrayBuffer> };
}

export async function loadWasm(source: WasmSource): Promise<Uint8Array<ArrayBuffer>> {
  if (typeof source !== "string" && !(source instanceof URL)) {
    return toBytes(source, "the WebAssembly").slice();
  }
  // Node cannot fetch a file. An import of `node:fs` would make bundlers fail, so it is looked up here.
  const files = (globalThis as { process?: NodeProcess }).process?.getBuiltinModule?.("node:fs");
  if (files && !/^(https?|data|blob):/.test(String(source))) {
    return new Uint8Array(files.readFileSync(String(source).startsWith("file:") ? new URL(source) : source));
  }
  const response = await fetch(source);
  const bytes = new Uint8Array(await response.arrayBuffer());
  // A development server may answer an unknown address with its index page.
  if (!response.ok || String.fromCharCode(...bytes.subarray(0, 4)) !== "\0asm") {
    throw new Error(`fife: there is no WebAssembly at ${source}; serve that file, or pass its address as \`wasm\``);
  }
  return bytes;
}

/** A view of `value`, which JavaScript callers may have got wrong. `subject` names it in the error. */
export function toBytes(value: Bytes | null, subject: string): Uint8Array {
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  if (value && Object.prototype.toString.call(value) === "[object ArrayBuffer]") {
    return new Uint8Array(value);
  }
  const hint = value === null ? "; a tune with an error has no blob, so read its `diagnostics`" : "";
  throw new TypeError(`fife: ${subject} must be a Uint8Array or an ArrayBuffer${hint}`);
}
