// Applies the settings of written voices to the layers of a blob.

import type { Layer } from "fife";
import type { Settings, VoiceSettings } from "./work.js";

export type VoiceChange = Partial<Pick<VoiceSettings, "instrument" | "isMuted" | "isSoloed">>;

export interface Channel extends Required<VoiceChange> {
  layer: Layer;
  /** What the page calls it. */
  name: string;
  /** The written voices in the layer. */
  ids: string[];
  isHeard: boolean;
}

export function channelsOf(layers: Layer[], settings: Settings): Channel[] {
  // A tune with more voices than the device has some of them merged into a layer such as `Flute+Oboe`.
  const mayBeMerged = layers.length === settings.device.voices;
  const channels = layers.map((layer) => {
    const ids = mayBeMerged ? layer.id.split("+") : [layer.id];
    const voices = ids.map((id) => voiceOf(settings, id));
    return {
      layer,
      name: /^\d+$/.test(layer.id) ? (layer.name ?? `Voice ${layer.id}`) : layer.id,
      ids,
      instrument: voices.find((voice) => voice.instrument !== null)?.instrument ?? null,
      isMuted: voices.every((voice) => voice.isMuted),
      isSoloed: voices.some((voice) => voice.isSoloed),
    };
  });
  const hasSolo = channels.some((channel) => channel.isSoloed);
  return channels.map((channel) => ({ ...channel, isHeard: hasSolo ? channel.isSoloed : !channel.isMuted }));
}

/** The settings of every voice, after a change to some in the chosen tune. Voices with no setting are left out. */
export function withVoiceChange(settings: Settings, ids: string[], change: VoiceChange): VoiceSettings[] {
  const others = settings.voices.filter((voice) => voice.tune !== settings.tune || !ids.includes(voice.id));
  const changed = ids.map((id) => ({ ...voiceOf(settings, id), ...change }));
  return [...others, ...changed.filter((voice) => voice.instrument !== null || voice.isMuted || voice.isSoloed)];
}

function voiceOf({ voices, tune }: Settings, id: string): VoiceSettings {
  const found = voices.find((voice) => voice.tune === tune && voice.id === id);
  return found ?? { tune, id, instrument: null, isMuted: false, isSoloed: false };
}
