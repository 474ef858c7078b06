// A work as the fragment of a link, which browsers do not send to the server.
//
// After `#tune=` comes a zlib stream in URL-safe base64. It holds a line of JSON, and then the source's bytes.

import { readWork, type Work } from "./work.js";

const PREFIX = "#tune=";
/** The most that a link may unpack to. Deflate can grow a thousandfold, so the link's length is no bound. */
const MAX_UNPACKED_BYTES = 4 << 20;
/** Firefox takes no longer address. */
const MAX_FRAGMENT_LENGTH = 1_000_000;
/** The stream is fed this much at a time, so that it stops soon after passing the bound. */
const CHUNK_BYTES = 1_024;

export function holdsWork(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export async function toFragment({ source, ...details }: Work): Promise<string> {
  const whole = new Blob([JSON.stringify({ ...details, isText: typeof source === "string" }), "\n", source]);
  if (whole.size <= MAX_UNPACKED_BYTES) {
    const packed = await new Response(whole.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
    const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
    if (base64.length <= MAX_FRAGMENT_LENGTH) {
      return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
    }
  }
  throw new Error("this tune is too large for a link. Download it, and send the file.");
}

export async function fromFragment(fragment: string): Promise<Work> {
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = await unpack(Uint8Array.from(binary, (character) => character.charCodeAt(0)));
    const lineEnd = bytes.indexOf("\n".charCodeAt(0));
    const details = JSON.parse(new TextDecoder().decode(bytes.subarray(0, Math.max(0, lineEnd))));
    const source = bytes.slice(lineEnd + 1);
    return readWork(details, details.isText ? new TextDecoder().decode(source) : source);
  } catch (error) {
    throw error instanceof TooLarge ? error : new Error("it is damaged or cut short. Ask for the whole link again.");
  }
}

class TooLarge extends Error {}

async function unpack(packed: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  let fed = 0;
  const input = new ReadableStream<BufferSource>({
    pull(stream) {
      if (fed < packed.length) {
        stream.enqueue(packed.subarray(fed, fed + CHUNK_BYTES));
        fed += CHUNK_BYTES;
      } else {
        stream.close();
      }
    },
  });
  const reader = input.pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MAX_UNPACKED_BYTES) {
      await reader.cancel();
      throw new TooLarge(`it unpacks to more than the limit of ${MAX_UNPACKED_BYTES >> 20} MiB.`);
    }
    chunks.push(next.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
