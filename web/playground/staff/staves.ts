// Puts voices on staves, as a `%%score` line asks.

import type { Voice } from "./measures.js";
import type { Joins } from "./model.js";

export interface StaffPlan {
  voices: Voice[];
  joins: Joins;
}

/** `(a b)` share a staff, and `{ }` and `[ ]` join staves. A voice that `score` leaves out gets a staff below. */
export function planStaves(voices: Voice[], score: string): StaffPlan[] {
  const unplaced = new Map(voices.map((voice) => [voice.id, voice]));
  const staves: StaffPlan[] = [];
  const opened = { "(": -1, "{": 0, "[": 0 };
  for (const [token] of score.matchAll(/[(){}[\]]|[^\s(){}[\]|*]+/g)) {
    const voice = unplaced.get(token);
    if (token === "(" || token === "{" || token === "[") {
      opened[token] = staves.length;
    } else if (token === ")") {
      opened["("] = -1;
    } else if (token === "}" || token === "]") {
      join(staves.slice(opened[token === "}" ? "{" : "["]), token === "}" ? "brace" : "bracket");
    } else if (voice) {
      unplaced.delete(token);
      const shared = staves[opened["("]];
      shared ? shared.voices.push(voice) : staves.push({ voices: [voice], joins: {} });
    }
  }
  return [...staves, ...[...unplaced.values()].map((voice) => ({ voices: [voice], joins: {} }))];
}

function join(staves: StaffPlan[], kind: "brace" | "bracket"): void {
  if (staves.length > 1) {
    staves.forEach(({ joins }, index) => {
      joins[kind] = index === 0 ? "start" : index === staves.length - 1 ? "end" : "continue";
      if (kind === "brace") {
        joins.connectBarLines = joins[kind];
      }
    });
  }
}
