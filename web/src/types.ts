// The options and results of the compiler. `wasm/compiler/src/` reads and writes the same shapes as JSON.

/** ABC or MusicXML as text, or the bytes of an ABC, MusicXML, MIDI or `.fife` file. */
export type Input = string | Bytes;

export type Bytes = ArrayBufferView | ArrayBuffer;

/** The player that a tune is compiled, rendered or counted for. */
export interface Device {
  /** The `N` of a `Player<N>`, from 1 to 255. Compiling thins a tune to fit it. */
  voices?: number | undefined;
  /** Samples a second, from 4,000 to 192,000. The default is 44,100 for rendering, and 22,050 for cycles. */
  rate?: number | undefined;
  /** Two channels instead of one. */
  stereo?: boolean | undefined;
}

/** The compiling options of the `fife` command. */
export interface CompileOptions extends Device {
  /** Takes only the tunes with this `X:` number or title. */
  tune?: number | string | undefined;
  /** Takes only the tune at this place in the file, from 0. */
  index?: number | undefined;
  /** Takes only these parts of a score, or these voices of a tune. */
  parts?: string[] | undefined;
  /** One instrument for every voice, or an instrument for each voice that is named. */
  instruments?: string | Record<string, string> | undefined;
  /** The TOML text of a bank of instruments, or of several. */
  bank?: string | string[] | undefined;
  /** The WAV files that instruments name, such as `drums/kick.wav`. */
  samples?: Record<string, Bytes> | undefined;
  /** Uses the nearest sounds of the core player, so that the blob needs no cargo feature. */
  core?: boolean | undefined;
  /** Plays the notes as notated, with nothing that a performer would add. */
  plain?: boolean | undefined;
  /** Leaves chord symbols silent. */
  noChords?: boolean | undefined;
  /** `"on"`, `"off"` or a ratio such as `"3:2"`. */
  swing?: string | undefined;
  /** Loops from a written bar, as in `"9"`, or through a second one, as in `"9..16"`. */
  loopBars?: string | undefined;
  dialect?: "standard" | "lotro" | "starbound" | "tinybit" | undefined;
  /** Simplifies the tune until its worst block takes a Cortex-M0+ this many cycles a sample. */
  fitCycles?: number | undefined;
  /** Fills {@link Tune.notes} and {@link Tune.bars}, for an editor. */
  listNotes?: boolean | undefined;
}

/** The options of `fife render`. */
export interface RenderOptions extends Device {
  /** Plays the loop, or the whole tune if it marks none, this many times. */
  loops?: number | undefined;
  /** Then goes on looping while it fades out, for this many seconds. */
  fade?: number | undefined;
  /** Renders one pass that joins up with itself. */
  seamless?: boolean | undefined;
  /** Adds the player's reverb. */
  reverb?: boolean | undefined;
  /** Mutes every layer but this one. */
  solo?: number | undefined;
}

/** A range of the source's text, in UTF-16 code units, as JavaScript indexes a string. It is empty in a MIDI file. */
export interface TextRange {
  start: number;
  end: number;
}

export interface Diagnostic extends TextRange {
  severity: "error" | "warning" | "note";
  /** A stable name, such as `unknown-key`. */
  code: string;
  message: string;
  /** What to do. */
  hint: string | null;
  /** The line and column of `start`, from 1. */
  line: number;
  column: number;
  /** Which text of {@link CompileOptions.bank} the place is in, or null for the input. */
  bank: number | null;
}

/** A tune's identity. Its range is that of its first line. */
export interface Heading extends TextRange {
  /** Its place in the file, from 0. */
  index: number;
  /** The number after `X:`. */
  number: number | null;
  /** Empty if the tune has none. */
  title: string;
}

export type Tune = CompiledTune | FailedTune;

export interface CompiledTune extends Heading, Music {
  /** The bytes of a `.fife` file. */
  blob: Uint8Array<ArrayBuffer>;
  /** The warnings and notes of the file and of this tune. */
  diagnostics: Diagnostic[];
}

/** A tune with an error. It also stands for a file in which no tune could be read. */
export interface FailedTune extends Heading, Partial<Record<keyof Music, undefined>> {
  blob: null;
  diagnostics: Diagnostic[];
}

/** What a blob holds. A beat is a quarter note, whatever the meter. */
export interface Music {
  /** The length, once through. */
  seconds: number;
  beats: number;
  /** The marked loop, in beats. */
  loop: { start: number; end: number } | null;
  /** The streams, in the order that the player's layer controls count them. */
  layers: Layer[];
  /** The `N` that a `Player<N>` needs to play every note. */
  voices: number;
  /** The cargo features of `fife-player` that the blob needs. */
  features: string[];
  /** The further features that give it its full sound. */
  optionalFeatures: string[];
  /** Every note in time order, with {@link CompileOptions.listNotes}. */
  notes: Note[];
  /** Every bar in time order, with {@link CompileOptions.listNotes}. */
  bars: Bar[];
}

export interface Layer {
  /** The id after `V:`. {@link CompileOptions.instruments} takes it. */
  id: string;
  name: string | null;
  /** The instruments that it plays on. A blob does not name them. */
  instruments: Instrument[];
}

export interface Instrument {
  name: string;
  /** The parameters of a `%%fife define` line that makes it. A drum kit has none. */
  settings: Record<string, string>;
}

export interface Preset extends Instrument {
  /** Its General MIDI family, such as `brass` or `drums`. */
  family: string | null;
  /** The cargo features of `fife-player` that it needs in order to sound as defined. */
  features: string[];
}

/** One note as it is played. Its text is the note, or the chord symbol that it comes from. */
export interface Note extends TextRange {
  layer: number;
  /** The bar's number as written. A pickup is bar 0. */
  bar: number;
  /** The start and the length, in beats. */
  beat: number;
  beats: number;
  /** The start and the length, in seconds. */
  time: number;
  duration: number;
  /** A MIDI number, with a fraction for a microtone. */
  pitch: number;
  /** From 0 to 1. */
  volume: number;
  drum: boolean;
}

/** One bar as it is played. */
export interface Bar {
  /** Its number as written. A pickup is bar 0. */
  bar: number;
  /** How many times this written bar has been reached, from 1. */
  pass: number;
  beat: number;
  time: number;
}

/** What a file holds. */
export interface Contents {
  format: "abc" | "musicxml" | "midi" | "blob";
  /** The decoded text, which the ranges of tunes, notes and diagnostics index. It is empty for MIDI and a blob. */
  text: string;
  tunes: Heading[];
}

/** A tune's cost on a Cortex-M0+, in cycles a sample. */
export interface Cycles {
  mean: number;
  worstBlock: number;
}

/** A converted tune. Its diagnostics include what the conversion loses. */
export interface Converted<T> {
  output: T;
  diagnostics: Diagnostic[];
}
