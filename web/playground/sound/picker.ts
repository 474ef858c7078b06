// The dialog in which a voice is recast. Each instrument is heard as it is selected, and only Use changes the tune.

import type { Preset } from "fife";
import { taskRunner } from "../compiler/clients.js";
import { byId, element, setText } from "../page/dom.js";
import { messageOf, shortened } from "../page/format.js";
import type { Session } from "../session.js";
import type { Auditioner } from "./audition.js";

/** The compiler takes no more from one tune. */
const MAX_DEFINITIONS = 1_000;

export class InstrumentPicker {
  readonly #session: Session;
  readonly #auditioner: Auditioner;
  readonly #dialog = byId("picker", HTMLDialogElement);
  readonly #list = byId("picker-list", HTMLElement);
  readonly #filter = byId("picker-filter", HTMLInputElement);
  readonly #use = byId("picker-use", HTMLButtonElement);
  #presets: Preset[] | undefined;
  #ids: string[] = [];
  #selected = "";

  constructor(session: Session, auditioner: Auditioner) {
    this.#session = session;
    this.#auditioner = auditioner;
    this.#filter.oninput = () => this.#applyFilter();
    this.#filter.onkeydown = (event) => {
      if (event.key === "Enter" || event.key === "ArrowDown") {
        event.preventDefault();
        const first = this.#list.querySelector<HTMLInputElement>("label:not([hidden]) input");
        first?.focus();
        first?.click();
      }
    };
    this.#list.onkeydown = (event) => {
      if (event.key === "Enter") {
        event.preventDefault();
        this.#use.click();
      }
    };
    this.#use.onclick = () => this.#recast(this.#selected);
    byId("picker-written", HTMLButtonElement).onclick = () => this.#recast(null);
    this.#dialog.onclose = () => auditioner.stop();
    session.on("opened", () => this.#dialog.close());
  }

  async open(layer: number): Promise<void> {
    const channel = this.#session.channels[layer];
    if (!channel) {
      return;
    }
    this.#ids = channel.ids;
    this.#filter.value = "";
    this.#select("");
    setText(byId("picker-title", HTMLElement), `Instrument for ${shortened(channel.name, 40)}`);
    byId("picker-written", HTMLButtonElement).hidden = channel.instrument === null;
    this.#list.replaceChildren("Loading…");
    this.#dialog.showModal();
    try {
      this.#presets ??= await taskRunner.call("listPresets", undefined);
      this.#fill(this.#presets, layer, channel.instrument ?? channel.layer.instruments[0]?.name);
    } catch (error) {
      this.#list.replaceChildren(`The instruments could not be listed: ${messageOf(error)}`);
    }
  }

  #fill(presets: Preset[], layer: number, current: string | undefined): void {
    const own = new Set(this.#auditioner.definitions.slice(0, MAX_DEFINITIONS).map(({ name }) => name));
    const groups = new Map<string, string[]>(own.size > 0 ? [["Defined in this tune", [...own]]] : []);
    for (const { name, family, features } of presets.filter((preset) => !own.has(preset.name))) {
      const kind = features.length === 0 ? "Chip sounds of the core player" : "Synth presets";
      const title = family ? `General MIDI: ${family.replaceAll("-", " ")}` : kind;
      groups.set(title, [...(groups.get(title) ?? []), name]);
    }
    const choice = (name: string) => {
      const radio = element("input", { type: "radio", name: "instrument", value: name, checked: name === current });
      // The arrow keys click too, and a second click plays the sound again.
      radio.onclick = () => {
        this.#select(name);
        void this.#auditioner.play(name, layer);
      };
      return element("label", {}, radio, shortened(name, 40));
    };
    const fieldset = ([title, names]: [string, string[]]) =>
      element("fieldset", {}, element("legend", {}, title), ...names.map(choice));
    this.#list.replaceChildren(...[...groups].map(fieldset));
    this.#applyFilter();
    this.#list.querySelector(":checked")?.scrollIntoView({ block: "center" });
  }

  #applyFilter(): void {
    const words = this.#filter.value.toLowerCase().split(/[\s-]+/);
    for (const group of this.#list.querySelectorAll("fieldset")) {
      const labels = [...group.querySelectorAll("label")];
      for (const label of labels) {
        const text = `${label.textContent} ${group.firstChild?.textContent}`.toLowerCase();
        label.hidden = !words.every((word) => text.includes(word));
      }
      group.hidden = labels.every((label) => label.hidden);
    }
  }

  #select(name: string): void {
    this.#selected = name;
    this.#use.disabled = name === "";
    this.#use.textContent = `Use ${shortened(name, 30)}`.trim();
  }

  #recast(instrument: string | null): void {
    this.#dialog.close();
    this.#session.configureVoices(this.#ids, { instrument });
  }
}
