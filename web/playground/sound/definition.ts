// Finds and rewrites `%%fife define` lines, leaving the rest of each line as the user wrote it.

import type { TextRange } from "fife";
import type { TuneRanges } from "../work/tunebook.js";

export interface Definition extends TextRange {
  name: string;
  /** From the start of its line, or the `I:` of an inline field, to the end of its last `+:` line. */
  text: string;
}

/** Where a sound's definition is or will go. `text` and `suffix` take the place of the range. */
export interface Draft extends TextRange {
  text: string;
  suffix: string;
}

const OWN_LINE = /^[ \t>]*(?:%%|I:[ \t]*)fife[ \t]+define[ \t]+("[^"\n]*"|[^\s=%"]+).*(?:\n[ \t>]*\+:.*)*/gm;
const INLINE = /(?<=\[)I:[ \t]*fife[ \t]+define[ \t]+("[^"\n]*"|[^\s=%"\]]+)[^\]\n]*/g;
/**
 * A comment, the `%%` that starts a directive, or a setting with the space before it. The look-behinds keep a long
 * word or a long run of spaces from taking quadratic time.
 */
const TOKEN = /%%(?=fife)|%.*|(?<![ \t])([ \t]*)(?<![\w#-])([\w#-]+)\s*=\s*(?:"[^"\n]*"|[^\s%]+)/g;

/** The definitions that a tune can use, in order. A later one replaces an earlier one of its name. */
export function findDefinitions(text: string, { fileHeader, tune }: TuneRanges): Definition[] {
  const within = ({ start, end }: TextRange, pattern: RegExp) =>
    [...text.slice(start, end).matchAll(pattern)].map((match) => ({
      name: (match[1] ?? "").replaceAll('"', ""),
      text: match[0],
      start: start + match.index,
      end: start + match.index + match[0].length,
    }));
  const all = [...within(fileHeader, OWN_LINE), ...within(tune, OWN_LINE), ...within(tune, INLINE)];
  return all.sort((first, second) => first.start - second.start);
}

/**
 * The definition of the sound called `name`. A built-in sound gets a new one under its own name, which every
 * voice that played it then plays. That goes at the end of the tune's header.
 */
export function draftDefinition(text: string, ranges: TuneRanges, name: string): Draft {
  const own = findDefinitions(text, ranges).findLast((found) => found.name.toLowerCase() === name.toLowerCase());
  if (own) {
    return { ...own, suffix: "" };
  }
  const tune = text.slice(ranges.tune.start, ranges.tune.end);
  const keyLine = tune.search(/^[ \t>]*K:/m);
  const firstMusicLine = tune.search(/^(?![ \t>]*([A-Za-z+]:|%|$))/m);
  const start = ranges.tune.start + Math.max(0, keyLine >= 0 ? keyLine : firstMusicLine);
  return { start, end: start, text: `%%fife define ${name} from=${name}`, suffix: "\n" };
}

export function hasSetting(definition: string, parameter: string): boolean {
  return settingsOf(definition, parameter).length > 0;
}

/** Changes the last setting of `parameter`, which is the one that counts, or adds one before any comment. */
export function withSetting(definition: string, parameter: string, value: string): string {
  const setting = `${parameter}=${value}`;
  const last = settingsOf(definition, parameter).at(-1);
  if (last) {
    return definition.slice(0, last.index) + last[1] + setting + definition.slice(last.index + last[0].length);
  }
  const final = [...definition.matchAll(TOKEN)].at(-1);
  const isComment = final && !final[2] && final[0] !== "%%" && final.index + final[0].length === definition.length;
  const before = definition.slice(0, isComment ? final.index : undefined).trimEnd();
  return `${before} ${setting}${definition.slice(before.length)}`;
}

export function withoutSetting(definition: string, parameter: string): string {
  return definition.replace(TOKEN, (token, _space, name) => (name === parameter ? "" : token));
}

function settingsOf(definition: string, parameter: string): RegExpExecArray[] {
  return [...definition.matchAll(TOKEN)].filter((token) => token[2] === parameter);
}
