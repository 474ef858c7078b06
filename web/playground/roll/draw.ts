// Draws the visible part of a piano roll. Sizes are in CSS pixels.

import { layerColour } from "../page/dom.js";
import type { Timeline, TimelineNote } from "../timeline.js";

/** The pitches of a tune, as MIDI numbers. */
export interface Compass {
  low: number;
  high: number;
  /** The keys of its drums in rising order. Each has a row under the pitches. */
  drums: number[];
}

export interface Scene {
  timeline: Timeline;
  compass: Compass;
  width: number;
  height: number;
  /** The beat at the right edge of the keyboard. */
  firstBeat: number;
  pixelsPerBeat: number;
  playhead: number;
  isPlaying: boolean;
  /** Whether each layer is heard. */
  heard: boolean[];
  /** The value of one of the page's CSS variables. */
  colour(name: string): string;
}

export const KEYBOARD_WIDTH = 30;
const RULER_HEIGHT = 20;
const MIN_PITCH_ROWS = 24;
const MIN_LABEL_GAP = 34;
const MAX_DRAWN_NOTES = 6_000;
const MAX_DRAWN_BARS = 500;
const BLACK_KEYS = [1, 3, 6, 8, 10];

export function compassOf({ notes }: Timeline): Compass {
  const [pitchOf, isDrum] = [notes.column("pitch"), notes.column("drum")];
  const [pitches, drums] = [new Set<number>(), new Set<number>()];
  for (let index = 0; index < notes.length; index++) {
    (isDrum(index) ? drums : pitches).add(Math.round(pitchOf(index)));
  }
  const [low, high] = pitches.size > 0 ? [Math.min(...pitches), Math.max(...pitches)] : [60, 60];
  const margin = Math.max(2, Math.ceil((MIN_PITCH_ROWS - (high - low)) / 2));
  return { low: low - margin, high: high + margin, drums: [...drums].sort((first, second) => first - second) };
}

export function drawRoll(pen: CanvasRenderingContext2D, scene: Scene): void {
  const { timeline, compass, width, height, firstBeat, pixelsPerBeat, playhead, colour } = scene;
  const pitchRows = compass.high - compass.low + 1;
  const rowHeight = (height - RULER_HEIGHT) / (pitchRows + (compass.drums.length > 0 ? compass.drums.length + 2 : 0));
  const drumsTop = RULER_HEIGHT + pitchRows * rowHeight;
  const lastBeat = firstBeat + (width - KEYBOARD_WIDTH) / pixelsPerBeat;
  const xOf = (beat: number) => KEYBOARD_WIDTH + (beat - firstBeat) * pixelsPerBeat;
  const yOf = (pitch: number) => RULER_HEIGHT + (compass.high - pitch) * rowHeight;
  const fill = (name: string, x: number, y: number, across: number, down: number) => {
    pen.fillStyle = colour(name);
    pen.fillRect(x, y, across, down);
  };
  const label = (text: string, x: number, y: number) => {
    pen.fillStyle = colour("--faint-text");
    pen.fillText(text, x, y);
  };
  const pitches = Array.from({ length: pitchRows }, (_, row) => compass.low + row);

  const drawGrid = () => {
    fill("--surface", 0, 0, width, height);
    for (const pitch of pitches.filter((pitch) => BLACK_KEYS.includes(pitch % 12))) {
      fill("--stripe", 0, yOf(pitch), width, rowHeight);
    }
    fill("--line", 0, RULER_HEIGHT - 1, width, 1);
    fill("--line", 0, Math.round(drumsTop), width, 1);
    const current = timeline.barIndexAt(playhead);
    const currentLeft = xOf(timeline.bars.row(current).beat);
    fill("--current-bar", currentLeft, 0, xOf(timeline.barEnd(current).beat) - currentLeft, height);
    const first = timeline.barIndexAt(firstBeat);
    let labelled = Number.NEGATIVE_INFINITY;
    for (let index = first; index <= Math.min(timeline.barIndexAt(lastBeat), first + MAX_DRAWN_BARS); index++) {
      const { beat, bar } = timeline.bars.row(index);
      const x = Math.round(xOf(beat));
      fill("--line", x, 0, 1, height);
      // A pickup has no number.
      if (bar > 0 && x - labelled >= MIN_LABEL_GAP) {
        label(String(bar), x + 5, RULER_HEIGHT / 2);
        labelled = x;
      }
    }
    fill("--line", Math.round(xOf(timeline.packed.beats)), 0, 2, height);
  };

  const drawNote = ({ beat, beats, pitch, drum, layer }: TimelineNote) => {
    const isHeard = scene.heard[layer] ?? true;
    const isSounding = scene.isPlaying && isHeard && beat <= playhead && playhead < beat + beats;
    const drumRow = compass.drums.length - compass.drums.indexOf(Math.round(pitch));
    const y = drum ? drumsTop + drumRow * rowHeight : yOf(pitch);
    const length = Math.max(2, (drum ? Math.min(beats, 0.2) : beats) * pixelsPerBeat - 1);
    const thickness = Math.max(3, rowHeight - 1) + (isSounding ? 3 : 0);
    pen.globalAlpha = !isHeard ? 0.15 : isSounding ? 1 : 0.8;
    pen.fillStyle = colour(layerColour(layer));
    pen.beginPath();
    pen.roundRect(xOf(beat) + 1, y + (rowHeight - thickness) / 2, length, thickness, 2);
    pen.fill();
    pen.globalAlpha = 1;
  };

  const drawKeyboard = () => {
    fill("--surface", 0, 0, KEYBOARD_WIDTH, height);
    fill("--line", KEYBOARD_WIDTH - 1, 0, 1, height);
    for (const pitch of pitches.filter((pitch) => pitch % 12 === 0)) {
      label(`C${pitch / 12 - 1}`, 6, Math.min(height - 6, yOf(pitch) + rowHeight / 2));
    }
    if (compass.drums.length > 0) {
      label("Kit", 6, (drumsTop + height) / 2);
    }
  };

  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  drawGrid();
  timeline.notesBetween(firstBeat, lastBeat, MAX_DRAWN_NOTES).forEach(drawNote);
  fill("--accent", xOf(playhead), 0, 2, height);
  drawKeyboard();
}
