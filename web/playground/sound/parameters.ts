// The parameters that the Sound panel has controls for. docs/instruments.md describes them all.

/** An instrument's settings as the compiler writes them, each in the base unit of its kind. */
export type SoundSettings = Record<string, string>;

interface Common {
  name: string;
  label: string;
  /** Whether it means anything for the instrument's wave. If not, its control is hidden. */
  suits?: (waves: string[]) => boolean;
  /** Whether the other settings let it be heard. If not, its control is disabled. */
  isActive?: (settings: SoundSettings) => boolean;
}

export interface Slider extends Common {
  unit: "" | "ms" | "dB" | "cents" | "Hz";
  /** The values at which the slider stops, in rising order. */
  stops: number[];
  /** The value when it is not set: a number, another parameter's, or null if it is then off. */
  fallback: number | string | null;
}

export interface Choice extends Common {
  /** The first is the default. */
  words: string[];
}

export type Parameter = Slider | Choice;

function evenStops(min: number, max: number, step: number): number[] {
  return Array.from({ length: Math.round((max - min) / step) + 1 }, (_, index) => tidy(min + index * step));
}

/** Ten stops in each power of ten, so that a slider is as fine for 5 ms as for 5 s. */
function logStops(min: number, max: number): number[] {
  const decade = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
  const all = [0.1, 1, 10, 100, 1_000, 10_000].flatMap((power) => decade.map((stop) => tidy(stop * power)));
  return all.filter((stop) => stop >= min && stop <= max);
}

function tidy(value: number): number {
  return Number(value.toFixed(4));
}

const TIMES = [0, 1, 2, 3, 4, ...logStops(5, 10_000)];
const SHARES = evenStops(0, 1, 0.05);

const time = (name: string, label: string, fallback: number): Slider => ({
  name,
  label,
  unit: "ms",
  stops: TIMES,
  fallback,
});
const plain = (name: string, label: string, fallback: Slider["fallback"], stops = SHARES): Slider => ({
  name,
  label,
  unit: "",
  stops,
  fallback,
});

const isPulse = (waves: string[]) => waves.includes("pulse");
const isFm = (waves: string[]) => waves[0] === "fm";
const isTable = (waves: string[]) => waves[0] === "harmonics";
const anyOf =
  (...names: string[]) =>
  (settings: SoundSettings) =>
    names.some((name) => Number.parseFloat(settings[name] ?? "0") !== 0);
const hasLfo = anyOf("vibrato", "tremolo", "duty-depth");
const hasFilter = (settings: SoundSettings) => "cutoff" in settings || "cutoff-interval" in settings;

export const GROUPS: { title: string; parameters: Parameter[] }[] = [
  {
    title: "Tone",
    parameters: [
      { name: "wave", label: "Wave", words: ["pulse", "triangle", "saw", "sine", "fm", "noise", "short-noise"] },
      { ...plain("duty", "Duty", 0.5, evenStops(0.025, 0.975, 0.025)), suits: isPulse },
      { ...plain("ratio", "Ratio", 1, [0.25, ...evenStops(0.5, 4, 0.1), ...evenStops(4.5, 16, 0.5)]), suits: isFm },
      { ...plain("index", "Index", 1, evenStops(0, 12, 0.2)), suits: isFm },
      { ...plain("feedback", "Feedback", 0, evenStops(0, 4, 0.1)), suits: isFm },
      { ...time("mod-decay", "Mod decay", 0), suits: isFm },
      { ...plain("mod-sustain", "Mod sustain", 1), suits: isFm },
      { ...plain("brightness", "Brightness", 1), suits: isTable },
      { ...plain("end-brightness", "Fades to", "brightness"), suits: isTable },
      { ...plain("noise", "Breath", 0, [0, ...logStops(1, 100).map((stop) => tidy(stop / 200))]), suits: isTable },
      {
        name: "detune",
        label: "Detune",
        unit: "cents",
        stops: evenStops(0, 50, 1),
        fallback: 0,
        suits: (waves) => waves.length > 1 || isTable(waves),
      },
      { name: "cutoff", label: "Cutoff", unit: "Hz", stops: logStops(100, 20_000), fallback: null },
      { ...plain("resonance", "Resonance", 0.7, evenStops(0.5, 8, 0.1)), isActive: hasFilter },
    ],
  },
  {
    title: "Envelope",
    parameters: [
      time("attack", "Attack", 2),
      time("decay", "Decay", 0),
      plain("sustain", "Sustain", 1),
      time("release", "Release", 5),
      { name: "curve", label: "Curve", words: ["linear", "exponential"] },
      { name: "level", label: "Level", unit: "dB", stops: evenStops(-30, 12, 0.5), fallback: 0 },
      plain("pan", "Pan", 0, evenStops(-1, 1, 0.1)),
    ],
  },
  {
    title: "Movement",
    parameters: [
      { name: "vibrato", label: "Vibrato", unit: "cents", stops: evenStops(0, 100, 2), fallback: 0 },
      plain("tremolo", "Tremolo", 0),
      { ...plain("duty-depth", "Duty depth", 0, evenStops(0, 0.5, 0.025)), suits: isPulse },
      { name: "lfo-rate", label: "Rate", unit: "Hz", stops: evenStops(0.5, 20, 0.5), fallback: 5.5, isActive: hasLfo },
      { ...time("lfo-delay", "Delay", 0), isActive: hasLfo },
      { name: "sweep", label: "Sweep", unit: "cents", stops: evenStops(-3_600, 3_600, 100), fallback: 0 },
      {
        ...time("sweep-time", "Sweep time", 200),
        stops: TIMES.slice(1),
        isActive: anyOf("sweep", "duty-sweep", "cutoff-sweep"),
      },
      time("glide", "Glide", 0),
    ],
  },
];

export const PARAMETERS = GROUPS.flatMap((group) => group.parameters);

export function suits(parameter: Parameter, settings: SoundSettings): boolean {
  return parameter.suits?.((settings.wave ?? "pulse").split("+")) ?? true;
}

/** Whether setting `parameter` changes the sound. If not, the compiler warns of it. */
export function hasEffect(parameter: Parameter, settings: SoundSettings): boolean {
  return suits(parameter, settings) && (parameter.isActive?.(settings) ?? true);
}

/** Null if it is off. */
export function sliderValue({ name, fallback }: Slider, settings: SoundSettings): number | null {
  const written = settings[name];
  if (written !== undefined) {
    return Number.parseFloat(written);
  }
  const other = PARAMETERS.find((parameter) => parameter.name === fallback);
  return other && "stops" in other ? sliderValue(other, settings) : (fallback as number | null);
}
