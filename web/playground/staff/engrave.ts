// Draws one page with abcjs, and finds its notes and bars in the drawing. It is loaded on demand, as abcjs is large.

import abcjs from "abcjs";
import type { TextRange } from "fife";
import type { Item, Line, PageContent } from "./model.js";

export interface Engraving {
  /** In the order of the text. */
  notes: (TextRange & { shapes: SVGElement[] })[];
  /** A box behind each measure. `data-bar` and `data-beat` have its `Place`. */
  measures: SVGRectElement[];
}

/** What abcjs adds to an item and to a line as it draws them. */
interface DrawnItem extends Item {
  abselem?: { x: number; elemset?: SVGElement[] };
}
interface DrawnLine extends Line {
  staffGroup?: { startx: number; w: number; staffs: { absoluteY: number }[] };
}

const MARGIN = 12;
const SYSTEM_GAP_POINTS = 56;
/** A measure's box reaches this far above and below middle C of a treble staff, which is abcjs's `absoluteY`. */
const BOX_ABOVE = 52;
const BOX_BELOW = 6;
const FONTS = {
  titlefont: "Georgia,serif 18",
  subtitlefont: "Georgia,serif 13",
  composerfont: "Georgia,serif 11 italic",
  infofont: "Georgia,serif 11 italic",
  tempofont: "Georgia,serif 11",
  voicefont: "Georgia,serif 11",
  measurefont: "Georgia,serif 9 italic",
  repeatfont: "Georgia,serif 10",
  textfont: "Georgia,serif 12",
  vocalfont: "Georgia,serif 11",
  gchordfont: "sans-serif 10",
  annotationfont: "Georgia,serif 10 italic",
};

export function engrave(sheet: HTMLElement, json: string, width: number): Engraving {
  const content: PageContent = JSON.parse(json);
  const fonts = Object.entries(FONTS).map(([name, font]) => `%%${name} ${font.replace(/^\S+/, '"$&"')}\n`);
  // abcjs only engraves what it has just parsed, so it parses an empty tune, whose content is then replaced.
  abcjs.renderAbc(sheet, `X:1\n%%staffsep ${SYSTEM_GAP_POINTS}\n${fonts.join("")}K:C\n`, {
    afterParsing: (tune) => Object.assign(tune, content),
    responsive: "resize",
    staffwidth: width - 2 * MARGIN,
    paddingleft: MARGIN,
    paddingright: MARGIN,
    paddingtop: MARGIN,
    selectTypes: false,
    ariaLabel: "",
  });
  const measures = content.lines.flatMap(measureBoxes);
  sheet.querySelector("svg")?.prepend(...measures);
  const items: DrawnItem[] = content.lines.flatMap((line) => line.staff?.flatMap((staff) => staff.voices.flat()) ?? []);
  const notes = items
    .filter((item) => item.pitches)
    .map(({ startChar = 0, endChar = 0, abselem }) => ({
      start: startChar,
      end: endChar,
      shapes: abselem?.elemset ?? [],
    }));
  return { notes: notes.sort((first, second) => first.start - second.start), measures };
}

function measureBoxes({ staff, staffGroup, measures = [] }: DrawnLine): SVGRectElement[] {
  if (!staffGroup) {
    return [];
  }
  const items: DrawnItem[] = staff?.[0]?.voices[0] ?? [];
  const top = (staffGroup.staffs[0]?.absoluteY ?? 0) - BOX_ABOVE;
  const bottom = (staffGroup.staffs.at(-1)?.absoluteY ?? 0) + BOX_BELOW;
  let left = staffGroup.startx;
  return measures.map(({ bar, beat = "", lastItem }, index) => {
    const right = index + 1 < measures.length ? (items[lastItem]?.abselem?.x ?? left) : staffGroup.w;
    const box = document.createElementNS("http://www.w3.org/2000/svg", "rect");
    const attributes = { x: left, y: top, width: Math.max(0, right - left), height: bottom - top, rx: 3 };
    for (const [name, value] of Object.entries({
      ...attributes,
      class: "measure",
      "data-bar": bar,
      "data-beat": beat,
    })) {
      box.setAttribute(name, String(value));
    }
    left = right;
    return box;
  });
}
