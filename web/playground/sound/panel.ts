// The Sound panel. Its controls rewrite the chosen sound's `%%fife define` line, and the text stays the only copy.

import type { Instrument } from "fife";
import type { Editor, Rewrite } from "../editor/editor.js";
import { byId, element, setText } from "../page/dom.js";
import { shortened } from "../page/format.js";
import { showTab } from "../page/tabs.js";
import type { Session } from "../session.js";
import type { Auditioner } from "./audition.js";
import { type Control, createControl } from "./controls.js";
import { type Draft, draftDefinition, hasSetting, withoutSetting, withSetting } from "./definition.js";
import { GROUPS, hasEffect, PARAMETERS, type Parameter, type SoundSettings } from "./parameters.js";

interface Sound extends Instrument {
  /** The layers that play it. */
  layers: number[];
}

/** One drag of a control. Each step starts from the definition as it was before the drag. */
interface Gesture {
  draft: Draft;
  settings: SoundSettings;
  rewrite: Rewrite;
}

export class SoundPanel {
  readonly #session: Session;
  readonly #editor: Editor;
  readonly #auditioner: Auditioner;
  readonly #menu = byId("sound-name", HTMLSelectElement);
  readonly #controls = new Map<Parameter, Control>();
  #sounds: Sound[] = [];
  #sound: Sound | undefined;
  #gesture: Gesture | undefined;

  constructor(session: Session, editor: Editor, auditioner: Auditioner) {
    this.#session = session;
    this.#editor = editor;
    this.#auditioner = auditioner;
    const listener = { change: this.#change.bind(this), release: this.#release.bind(this) };
    for (const { title, parameters } of GROUPS) {
      const group = element("fieldset", {}, element("legend", {}, title));
      for (const parameter of parameters) {
        const control = createControl(parameter, listener);
        this.#controls.set(parameter, control);
        group.append(control.row);
      }
      byId("sound-controls", HTMLElement).append(group);
    }
    this.#menu.onchange = () => this.#show(this.#sounds[this.#menu.selectedIndex]);
    byId("sound-hear", HTMLButtonElement).onclick = () => this.#hear();
    session.on(["opened", "built"], () => this.#list());
  }

  /** Shows the panel, with the first sound of a layer. */
  open(layer: number): void {
    this.#show(this.#sounds.find((sound) => sound.layers.includes(layer)));
    showTab("sound");
  }

  canEdit(layer: number): boolean {
    return this.#sounds.some((sound) => sound.layers.includes(layer));
  }

  #list(): void {
    const { version, text, channels } = this.#session;
    const layers = text !== null && version?.format === "abc" ? version.layers : [];
    const byName = new Map<string, Sound>();
    layers.forEach(({ instruments }, layer) => {
      for (const instrument of instruments.filter(({ settings }) => "wave" in settings)) {
        const earlier = byName.get(instrument.name)?.layers ?? [];
        byName.set(instrument.name, { ...instrument, layers: [...earlier, layer] });
      }
    });
    this.#sounds = [...byName.values()];
    const options = this.#sounds.map(({ name, layers: players }) => {
      const voices = players.map((layer) => channels[layer]?.name).join(", ");
      return new Option(shortened(`${name} (${voices})`), name);
    });
    this.#menu.replaceChildren(...options);
    this.#show(byName.get(this.#sound?.name ?? "") ?? this.#sounds[0]);
  }

  #show(sound: Sound | undefined): void {
    const { text, tuneRanges } = this.#session;
    this.#sound = sound;
    byId("sound-editor", HTMLElement).hidden = !sound;
    setText(byId("sound-note", HTMLElement), this.#note());
    if (!sound || text === null) {
      return;
    }
    this.#menu.value = sound.name;
    const draft = draftDefinition(text, tuneRanges, sound.name);
    const line = draft.end > draft.start ? draft.text : "A slider writes its line into the tune.";
    setText(byId("sound-line", HTMLElement), shortened(line, 400));
    if (!this.#gesture && !this.#session.isCompiling) {
      for (const [{ name }, control] of this.#controls) {
        control.show(sound.settings, hasSetting(draft.text, name));
      }
    }
  }

  #note(): string {
    const { text, version, settings } = this.#session;
    if (this.#sound) {
      return settings.device.core ? "The controls show the nearest sound that the core player can make." : "";
    }
    if (version?.format === "musicxml") {
      return "The sliders write into ABC text. Choose Edit as ABC first, or recast the voices.";
    }
    return text === null ? "The sliders write into ABC text, and this file has none." : "There is no sound to edit.";
  }

  #change(parameter: Parameter, value: string | null): void {
    const { text, tuneRanges } = this.#session;
    if (!this.#sound || text === null) {
      return;
    }
    if (!this.#gesture) {
      const draft = draftDefinition(text, tuneRanges, this.#sound.name);
      this.#gesture = { draft, settings: this.#sound.settings, rewrite: this.#editor.rewrite(draft) };
    }
    const { draft, settings, rewrite } = this.#gesture;
    rewrite.write(changed(draft.text, settings, parameter.name, value) + draft.suffix);
  }

  #release(): void {
    if (this.#gesture) {
      this.#gesture.rewrite.finish();
      this.#gesture = undefined;
      this.#show(this.#sound);
      if (!this.#auditioner.isMusicPlaying) {
        this.#hear();
      }
    }
  }

  #hear(): void {
    if (this.#sound) {
      void this.#auditioner.play(this.#sound.name, this.#sound.layers[0] ?? 0);
    }
  }
}

/** The definition with one setting changed or removed, and without those that then have no effect. */
function changed(definition: string, before: SoundSettings, name: string, value: string | null): string {
  const { [name]: _old, ...others } = before;
  const after = value === null ? others : { ...others, [name]: value };
  const idle = PARAMETERS.filter((parameter) => hasEffect(parameter, before) && !hasEffect(parameter, after));
  const edited = value === null ? withoutSetting(definition, name) : withSetting(definition, name, value);
  return idle.reduce((text, parameter) => withoutSetting(text, parameter.name), edited);
}
