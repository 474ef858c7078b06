// What the user works on: a source, and the settings that go with it.

import type { Device } from "fife";

/** The editor's text, or the bytes of a MusicXML, MIDI or `.fife` file. */
export type Source = string | Uint8Array<ArrayBuffer>;

export interface Work {
  /** The name of the file that it was opened from, or empty. */
  fileName: string;
  source: Source;
  settings: Settings;
}

export interface Settings {
  /** The chosen tune's place in the file, from 0. */
  tune: number;
  loops: boolean;
  device: DeviceSettings;
  voices: VoiceSettings[];
}

export interface DeviceSettings {
  /** The `N` of a `Player<N>`, or null for as many as the tune can use. */
  voices: number | null;
  rate: number;
  stereo: boolean;
  core: boolean;
}

export interface VoiceSettings {
  tune: number;
  id: string;
  /** What it plays in place of its written instrument. */
  instrument: string | null;
  isMuted: boolean;
  isSoloed: boolean;
}

export const RATES = [8_000, 11_025, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
export const VOICE_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64];
const DEFAULT_RATE = 44_100;
const MAX_VOICE_SETTINGS = 4_096;
const MAX_NAME_LENGTH = 255;

/** The device as the package takes it. */
export function playerOf({ voices, rate, stereo }: DeviceSettings): Device {
  return { voices: voices ?? undefined, rate, stereo };
}

/** A work from storage or a link, where `details` may hold anything. What is missing or wrong takes its default. */
export function readWork(details: unknown, source: Source): Work {
  const { fileName, settings } = fieldsOf(details);
  const { tune, loops, device, voices } = fieldsOf(settings);
  return {
    fileName: readName(fileName) ?? "",
    source,
    settings: {
      tune: readIndex(tune),
      loops: loops === true,
      device: readDevice(device),
      voices: Array.isArray(voices) ? voices.slice(0, MAX_VOICE_SETTINGS).map(readVoice) : [],
    },
  };
}

function readDevice(value: unknown): DeviceSettings {
  const { voices, rate, stereo, core } = fieldsOf(value);
  return {
    voices: VOICE_COUNTS.find((count) => count === voices) ?? null,
    rate: RATES.find((known) => known === rate) ?? DEFAULT_RATE,
    stereo: stereo !== false,
    core: core === true,
  };
}

function readVoice(value: unknown): VoiceSettings {
  const { tune, id, instrument, isMuted, isSoloed } = fieldsOf(value);
  return {
    tune: readIndex(tune),
    id: readName(id) ?? "",
    instrument: readName(instrument),
    isMuted: isMuted === true,
    isSoloed: isSoloed === true,
  };
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

function readIndex(value: unknown): number {
  return typeof value === "number" && Number.isSafeInteger(value) && value > 0 ? value : 0;
}

function readName(value: unknown): string | null {
  return typeof value === "string" ? value.slice(0, MAX_NAME_LENGTH) : null;
}
