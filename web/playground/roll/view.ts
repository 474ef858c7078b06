// The piano roll. A canvas stays in view while a wide, empty track gives the pane its scroll bar.

import type { Transport } from "../audio/transport.js";
import { byId } from "../page/dom.js";
import { Follower } from "../page/follower.js";
import type { Session } from "../session.js";
import { type Compass, compassOf, drawRoll, KEYBOARD_WIDTH } from "./draw.js";

const PIXELS_PER_SECOND = 72;
/** Browsers limit an element's width. */
const MAX_TRACK_WIDTH = 8_000_000;
/** The view moves on when the playhead passes this share of it, and puts the playhead at the second. */
const TURNING_SHARE = 0.92;
const LANDING_SHARE = 0.04;

export class RollView {
  readonly #session: Session;
  readonly #transport: Transport;
  readonly #scroller = byId("roll", HTMLElement);
  readonly #canvas = byId("roll-canvas", HTMLCanvasElement);
  readonly #follower = new Follower(this.#scroller);
  readonly #colours = new Map<string, string>();
  #compass: Compass = { low: 0, high: 0, drums: [] };
  #heard: boolean[] = [];
  #pixelsPerBeat = 1;
  #size = { width: 0, height: 0 };
  #followedBeat = 0;

  constructor(session: Session, transport: Transport) {
    this.#session = session;
    this.#transport = transport;
    session.on("version", () => {
      this.#compass = session.version ? compassOf(session.version.timeline) : this.#compass;
      this.#fit();
    });
    session.on(["version", "changed"], () => {
      this.#heard = session.channels.map((channel) => channel.isHeard);
      this.#draw();
    });
    session.on("opened", () => this.#scroller.scrollTo(0, 0));
    transport.on("moved", () => {
      this.#follow();
      this.#draw();
    });
    new ResizeObserver(() => {
      this.#fit();
      this.#draw();
    }).observe(this.#scroller);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => {
      this.#colours.clear();
      this.#draw();
    };
    this.#scroller.onscroll = () => this.#draw();
    this.#canvas.onclick = ({ offsetX }) => this.#playAt(offsetX);
  }

  #fit(): void {
    const { clientWidth: width, clientHeight: height } = this.#scroller;
    const { beats = 0, seconds = 0 } = this.#session.version ?? {};
    const length = Math.max(width - KEYBOARD_WIDTH, Math.min(MAX_TRACK_WIDTH, seconds * PIXELS_PER_SECOND));
    this.#size = { width, height };
    this.#pixelsPerBeat = beats > 0 ? length / beats : 1;
    byId("roll-track", HTMLElement).style.width = `${KEYBOARD_WIDTH + length}px`;
    Object.assign(this.#canvas.style, { width: `${width}px`, height: `${height}px` });
    Object.assign(this.#canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  }

  #follow(): void {
    const { beat, isPlaying } = this.#transport;
    const span = this.#size.width - KEYBOARD_WIDTH;
    const x = beat * this.#pixelsPerBeat;
    const share = (x - this.#scroller.scrollLeft) / span;
    const mayMove = beat !== this.#followedBeat && (!isPlaying || this.#follower.isFollowing);
    this.#followedBeat = beat;
    if (mayMove && (share < 0 || share > TURNING_SHARE)) {
      this.#scroller.scrollLeft = x - span * LANDING_SHARE;
    }
  }

  #draw(): void {
    const pen = this.#canvas.getContext("2d");
    const timeline = this.#session.version?.timeline;
    pen?.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen?.clearRect(0, 0, this.#size.width, this.#size.height);
    if (pen && timeline) {
      drawRoll(pen, {
        ...this.#size,
        timeline,
        compass: this.#compass,
        firstBeat: this.#scroller.scrollLeft / this.#pixelsPerBeat,
        pixelsPerBeat: this.#pixelsPerBeat,
        playhead: this.#transport.beat,
        isPlaying: this.#transport.isPlaying,
        heard: this.#heard,
        colour: (name) => this.#colour(name),
      });
    }
  }

  #colour(name: string): string {
    const colour = this.#colours.get(name) ?? getComputedStyle(this.#canvas).getPropertyValue(name);
    this.#colours.set(name, colour);
    return colour;
  }

  #playAt(x: number): void {
    const timeline = this.#session.version?.timeline;
    if (timeline && x >= KEYBOARD_WIDTH) {
      this.#follower.resume();
      const beat = (this.#scroller.scrollLeft + x - KEYBOARD_WIDTH) / this.#pixelsPerBeat;
      this.#transport.playFrom(timeline.barAt(beat).beat);
    }
  }
}
