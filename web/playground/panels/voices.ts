// The Voices panel: a row for each layer, to mute it, solo it, recast it or edit its sound.

import { button, byId, element, layerColour, replaceKeepingFocus } from "../page/dom.js";
import { shortened } from "../page/format.js";
import type { Session } from "../session.js";
import type { SoundPanel } from "../sound/panel.js";
import type { InstrumentPicker } from "../sound/picker.js";
import type { Channel } from "../work/mix.js";

export function connectVoices(session: Session, picker: InstrumentPicker, sounds: SoundPanel): void {
  const reset = byId("reset-voices", HTMLButtonElement);
  reset.onclick = () => {
    const { voices, tune } = session.settings;
    session.configure({ voices: voices.filter((voice) => voice.tune !== tune) });
    byId("voices-tab", HTMLElement).focus();
  };

  const row = (channel: Channel, layer: number) => {
    const name = shortened(channel.name);
    const toggle = (text: string, setting: "isMuted" | "isSoloed") =>
      button(text, () => session.configureVoices(channel.ids, { [setting]: !channel[setting] }), {
        id: `${text.toLowerCase()}-${layer}`,
        className: "toggle",
        ariaLabel: `${text} ${name}`,
        ariaPressed: String(channel[setting]),
      });
    const instrument = button(instrumentOf(channel), () => picker.open(layer), {
      id: `instrument-${layer}`,
      className: channel.instrument ? "instrument recast" : "instrument",
      ariaLabel: `Instrument of ${name}: ${instrumentOf(channel)}`,
      ariaHasPopup: "dialog",
      hidden: session.version?.format === "blob",
    });
    const edit = button("Edit", () => sounds.open(layer), {
      id: `edit-sound-${layer}`,
      className: "quiet",
      ariaLabel: `Edit the sound of ${name}`,
      disabled: !sounds.canEdit(layer),
      hidden: session.text === null,
    });
    const made = element(
      "li",
      { className: channel.isHeard ? "" : "silent" },
      element("span", { className: "name", title: name }, name),
      toggle("Mute", "isMuted"),
      toggle("Solo", "isSoloed"),
      instrument,
      edit,
    );
    made.style.setProperty("--colour", `var(${layerColour(layer)})`);
    return made;
  };

  let shown = "";
  session.on(["opened", "changed", "built"], () => {
    const { channels, settings, version } = session;
    reset.hidden = !settings.voices.some((voice) => voice.tune === settings.tune);
    const signature = JSON.stringify([channels, version?.format, channels.map((_, layer) => sounds.canEdit(layer))]);
    if (signature !== shown) {
      shown = signature;
      replaceKeepingFocus(byId("voices", HTMLElement), channels.map(row));
    }
  });
}

function instrumentOf({ instrument, layer }: Channel): string {
  const [first, ...others] = layer.instruments;
  const written = others.length > 0 ? `${first?.name} +${others.length}` : first?.name;
  return shortened(instrument ?? written ?? "none");
}
