// Names downloads as the `fife` command names its outputs, with nothing that a file system would refuse or obey.

const MAX_STEM_LENGTH = 60;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)\p{N})$/iu;

/** A file's only tune is named after the file, and any other after its title. */
export function tuneStem(fileName: string, title: string, tuneCount: number): string {
  return tuneCount > 1 ? titleStem(title) : fileStem(fileName, title);
}

/** The name of the whole source, without its extension. */
export function fileStem(fileName: string, title: string): string {
  return joinWords(fileName.replace(/\.[^.]*$/, ""), /[\p{L}\p{M}\p{N}_]+/gu) || titleStem(title);
}

function titleStem(title: string): string {
  return joinWords(title.toLowerCase().replace(/['’]/g, ""), /[\p{L}\p{M}\p{N}]+/gu) || "tune";
}

function joinWords(text: string, word: RegExp): string {
  const joined = [...(text.match(word) ?? []).join("-")].slice(0, MAX_STEM_LENGTH).join("").replace(/-$/, "");
  return WINDOWS_DEVICE.test(joined) ? `${joined}-tune` : joined;
}
