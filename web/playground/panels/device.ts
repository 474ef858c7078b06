// The Device panel: the player to compile for and to hear, and what the tune costs on it.

import type { Cycles } from "fife";
import { cycleCounter } from "../compiler/clients.js";
import { byId, setText } from "../page/dom.js";
import { counted, formatNumber, messageOf } from "../page/format.js";
import { showTab } from "../page/tabs.js";
import type { Session } from "../session.js";
import { type DeviceSettings, playerOf, RATES, VOICE_COUNTS } from "../work/work.js";

/** Counting renders the whole tune, so it waits for a pause in the typing. */
const COUNT_DELAY_MS = 300;
/** The size of player that cycles are counted for, if none is chosen and the tune needs no more. */
const DEFAULT_VOICES = 8;

export function connectDevice(session: Session): void {
  const voices = byId("device-voices", HTMLSelectElement);
  const rate = byId("device-rate", HTMLSelectElement);
  const output = byId("device-output", HTMLSelectElement);
  const player = byId("device-player", HTMLSelectElement);
  voices.append(...VOICE_COUNTS.map((count) => new Option(String(count))));
  rate.append(...RATES.map((hertz) => new Option(`${hertz / 1_000} kHz`, String(hertz))));

  byId("device-settings", HTMLElement).onchange = () => {
    const device = {
      voices: voices.value ? Number(voices.value) : null,
      rate: Number(rate.value),
      stereo: output.value === "stereo",
      core: player.value === "core",
    };
    session.configure({ device });
  };
  byId("cost", HTMLButtonElement).onclick = () => showTab("device");

  session.on("opened", () => {
    const { device } = session.settings;
    voices.value = String(device.voices ?? "");
    rate.value = String(device.rate);
    output.value = device.stereo ? "stereo" : "mono";
    player.value = device.core ? "core" : "full";
  });

  let timer: ReturnType<typeof setTimeout> | undefined;
  session.on("version", () => {
    const { version } = session;
    const { device } = session.settings;
    // A blob is already built, and the player here has every feature.
    player.disabled = version?.format === "blob";
    clearTimeout(timer);
    cycleCounter.cancel();
    showFigures(session, device, undefined);
    if (version) {
      timer = setTimeout(async () => {
        const request = { blob: version.blob, device: playerOf(device) };
        const outcome = await cycleCounter.callLatest("cycles", request).catch(messageOf);
        if (outcome !== undefined) {
          showFigures(session, device, outcome);
        }
      }, COUNT_DELAY_MS);
    }
  });
}

/** `outcome` is undefined while the cycles are being counted, and a message if that failed. */
function showFigures({ version }: Session, device: DeviceSettings, outcome: Cycles | string | undefined): void {
  const show = (id: string, text: string) => setText(byId(id, HTMLElement), text);
  const cycles = typeof outcome === "object" ? outcome : undefined;
  const pending = version && outcome === undefined ? "…" : "–";
  const megahertz = cycles ? ((cycles.worstBlock * device.rate) / 1e6).toFixed(1) : pending;
  show("bytes", version ? formatNumber(version.blob.length) : "–");
  show("mean-cycles", cycles ? formatNumber(cycles.mean) : pending);
  show("worst-cycles", cycles ? formatNumber(cycles.worstBlock) : pending);
  show("megahertz", megahertz);

  const isCore = device.core && version?.format !== "blob";
  const limits = [device.voices && counted(device.voices, "voice"), isCore && "core"];
  const cost = [version && counted(version.blob.length, "byte"), version && `${megahertz} MHz`, ...limits];
  show("cost", cost.filter(Boolean).join(" · ") || "Device");
  if (!version) {
    show("device-note", "");
    return;
  }
  const size = device.voices ?? Math.max(DEFAULT_VOICES, version.voices);
  const { features, optionalFeatures } = version;
  const sentences = [
    typeof outcome === "string"
      ? `The cycles could not be counted: ${outcome}.`
      : `The cycles are those of a Player<${size}> on a Cortex-M0+.`,
    `The tune holds ${counted(version.voices, "note")} at once, and needs`,
    features.length > 0 ? `the features ${features.join(", ")}.` : "only the core player.",
    optionalFeatures.length > 0 ? `Its full sound also takes ${optionalFeatures.join(", ")}.` : "",
  ];
  show("device-note", sentences.join(" ").trim());
}
