// The tabs of the Voices, Sound and Device panels, with the keys of the ARIA tabs pattern.

import { byId } from "./dom.js";

const NAMES = ["voices", "sound", "device"] as const;
type TabName = (typeof NAMES)[number];

export function showTab(chosen: TabName): void {
  for (const name of NAMES) {
    const tab = byId(`${name}-tab`, HTMLButtonElement);
    tab.ariaSelected = String(name === chosen);
    tab.tabIndex = name === chosen ? 0 : -1;
    byId(`${name}-panel`, HTMLElement).hidden = name !== chosen;
  }
  byId(`${chosen}-tab`, HTMLButtonElement).focus();
}

export function connectTabs(): void {
  NAMES.forEach((name, index) => {
    const tab = byId(`${name}-tab`, HTMLButtonElement);
    tab.onclick = () => showTab(name);
    tab.onkeydown = (event) => {
      const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (next !== undefined) {
        event.preventDefault();
        showTab(NAMES.at(next % NAMES.length) ?? name);
      }
    };
  });
}
