// Makes a system, in the form that abcjs engraves, from a range of measures.

import type { MeasureRange } from "./line-breaks.js";
import type { Measure, Voice } from "./measures.js";
import type { Item, Line, Place, Sign, Staff } from "./model.js";
import type { StaffPlan } from "./staves.js";

/** The two halves of a bar line that belongs partly to the measure after it. */
const HALVES: Record<string, [closing: string, opening: string]> = {
  bar_left_repeat: ["bar_thin", "bar_left_repeat"],
  bar_dbl_repeat: ["bar_right_repeat", "bar_left_repeat"],
};

/** `places` has one for each measure of the tune. */
export function makeSystem(plans: StaffPlan[], range: MeasureRange, places: Place[], showsNames: boolean): Line {
  const present = plans.filter(({ voices }) => voices.some((voice) => voice.measures.length > range.from));
  const made = present.map((plan) => makeStaff(plan, range, showsNames && range.from === 0));
  const [top] = made;
  // Each voice may have the same section labels and tempos, which belong above the system only.
  for (const { staff } of made) {
    const isKept = (item: Item) => item.el_type !== "part" && item.el_type !== "tempo";
    staff.voices = staff.voices.map((items, index) =>
      staff === top?.staff && index === 0 ? items : items.filter(isKept),
    );
  }
  if (top && range.from > 0 && places[range.from]?.beat === undefined) {
    // abcjs lifts a number clear of the treble clef only if it is wide.
    top.staff.barNumber = String(places[range.from]?.bar).padEnd(3, "\u00a0");
  }
  return {
    staff: made.map(({ staff }) => staff),
    measures: top?.lastItems.map((lastItem, index) => ({ bar: 0, ...places[range.from + index], lastItem })) ?? [],
  };
}

function makeStaff(plan: StaffPlan, range: MeasureRange, showsNames: boolean): { staff: Staff; lastItems: number[] } {
  const voices = plan.voices.filter((voice) => voice.measures.length > range.from);
  const first = voices[0]?.measures[range.from];
  const layers = voices.flatMap((voice) => {
    const count = Math.max(...voice.measures.slice(range.from, range.to).map((measure) => measure.layers.length));
    return Array.from({ length: count }, (_, layer) => ({ voice, layer }));
  });
  const made = layers.map(({ voice, layer }, index) => {
    const stem = { el_type: "stem", direction: layers.length === 1 ? "auto" : index % 2 ? "down" : "up" };
    return makeLayer(voice, layer, range, stem);
  });
  const staff: Staff = {
    ...plan.joins,
    clef: first?.signs.clef,
    key: first?.changes.key ?? withoutNaturals(first?.signs.key),
    meter: first?.changes.meter,
    title: showsNames ? layers.map(({ voice, layer }) => (layer === 0 ? nameOf(voice) : "")) : undefined,
    voices: made.map(({ items }) => items),
  };
  return { staff, lastItems: made[0]?.lastItems ?? [] };
}

function makeLayer(voice: Voice, layer: number, { from, to }: MeasureRange, stem: Item) {
  const items: Item[] = [stem];
  const lastItems: number[] = [];
  const before = voice.measures[from - 1]?.layers[0]?.at(-1);
  const opening = before && splitBarLine(before).opening;
  if (opening) {
    items.push(opening);
  }
  voice.measures.slice(from, to).forEach((measure, index) => {
    const own = layerItems(measure, layer);
    const last = items.at(-1);
    if (own[0]?.el_type === "bar" && last?.el_type === "bar") {
      items[items.length - 1] = joinBarLines(last, own[0]);
      own.shift();
    }
    for (const [el_type, sign] of index > 0 ? Object.entries(measure.changes) : []) {
      if (sign) {
        items.push({ ...sign, el_type });
      }
    }
    for (const item of own) {
      items.push(item);
    }
    lastItems.push(items.length - 1);
  });
  const last = items.at(-1);
  if (last && to < voice.measures.length) {
    items[items.length - 1] = splitBarLine(last).closing;
  }
  return { items, lastItems };
}

/** An overlay takes the bar lines of the main layer, and where it is silent the main layer's rhythm, unseen. */
function layerItems({ layers }: Measure, layer: number): Item[] {
  const [main = []] = layers;
  if (layer === 0) {
    return [...main];
  }
  const barLine = (item: Item | undefined) => (item?.el_type === "bar" ? [{ el_type: "bar", type: item.type }] : []);
  const unseen = (note: Item) => ({ ...note, ...UNSEEN });
  const notes = layers[layer] ?? main.filter((item) => item.el_type === "note").map(unseen);
  return [...barLine(main[0]), ...notes, ...barLine(main.at(-1))];
}

/** Leaves a note its length and its tuplet, and nothing that is drawn. */
const UNSEEN: object = {
  rest: { type: "invisible" },
  ...Object.fromEntries(
    ["pitches", "chord", "lyric", "decoration", "gracenotes", "startBeam", "endBeam", "startSlur", "endSlur"].map(
      (name) => [name, undefined],
    ),
  ),
};

/** At the end of a system, the start of a repeat or of an ending moves to the next one. */
function splitBarLine(item: Item): { closing: Item; opening?: Item } {
  const halves = HALVES[item.type ?? ""];
  if (item.el_type !== "bar" || !(halves || item.startEnding)) {
    return { closing: item };
  }
  const [closing, opening] = halves ?? [item.type, "bar_invisible"];
  return {
    closing: { ...item, type: closing, startEnding: undefined },
    opening: { el_type: "bar", type: opening, startEnding: item.startEnding },
  };
}

/** Within a system, the bar line that ended a written line and the one that started the next are one. */
function joinBarLines(closing: Item, opening: Item): Item {
  const startsRepeat = opening.type === "bar_left_repeat";
  const repeat = closing.type === "bar_right_repeat" ? "bar_dbl_repeat" : "bar_left_repeat";
  return {
    ...opening,
    ...closing,
    type: startsRepeat ? repeat : closing.type,
    startEnding: opening.startEnding ?? closing.startEnding,
    endEnding: closing.endEnding ?? opening.endEnding,
  };
}

function withoutNaturals(key: Sign | undefined): Sign | undefined {
  return key && { ...key, accidentals: (key.accidentals ?? []).filter(({ acc }) => acc !== "natural") };
}

function nameOf({ name, id }: Voice): string {
  return (name ?? (/^\d+$/.test(id) ? "" : id)).slice(0, 24);
}
