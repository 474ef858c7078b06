// The staff notation. It shows one page at a time, follows the playback, and plays from a bar that is clicked.

import type { Transport } from "../audio/transport.js";
import { taskRunner } from "../compiler/clients.js";
import { byId, layerColour, setText } from "../page/dom.js";
import { Follower } from "../page/follower.js";
import { messageOf } from "../page/format.js";
import { itemAt } from "../search.js";
import type { Session, Version } from "../session.js";
import { isWritten, Timeline } from "../timeline.js";
import { tuneRanges } from "../work/tunebook.js";
import type { Source } from "../work/work.js";
import { WorkerClient } from "../workers/client.js";
import type { Engraving } from "./engrave.js";
import type { Score } from "./layout.js";
import type { Page } from "./model.js";
import type { LayoutOperations } from "./worker.js";

interface Layout {
  score: Score;
  /** The notes of `score.text`. For MusicXML those are not the session's, but their beats are the same. */
  timeline: Timeline;
  pages: Page[];
  width: number;
  engrave: typeof import("./engrave.js").engrave;
}

const DELAY_MS = 150;
const MAX_LAYOUT_SECONDS = 60;
/** The narrowest drawing. On a phone it is scaled down to fit, so that a system still holds a few bars. */
const MIN_DRAWING_WIDTH = 460;
const MAX_DRAWING_WIDTH = 1_200;
/** abcjs draws larger than a pane needs. */
const SCALE = 0.82;
/** The pixels left above a system that is scrolled to, for its high notes and chord symbols. */
const HEADROOM = 36;

export class StaffView {
  readonly #session: Session;
  readonly #transport: Transport;
  readonly #worker = new WorkerClient<LayoutOperations>(
    new URL("./layout-worker.js", import.meta.url),
    "layout",
    MAX_LAYOUT_SECONDS,
  );
  readonly #scroller = byId("staff", HTMLElement);
  readonly #sheet = byId("sheet", HTMLElement);
  readonly #follower = new Follower(this.#scroller);
  #converted: { source: Source; score: Promise<Score> } | undefined;
  #layout: Layout | undefined;
  #pageIndex = 0;
  #engraving: Engraving | undefined;
  /** What the sheet shows, so that an edit elsewhere does not redraw it. */
  #drawn = "";
  #currentBar: number | undefined;
  #lit: SVGElement[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #requests = 0;

  constructor(session: Session, transport: Transport) {
    this.#session = session;
    this.#transport = transport;
    session.on("version", () => this.#schedule());
    session.on("built", () => {
      this.#sheet.classList.toggle("outdated", !session.build?.tune);
      if (!session.version) {
        this.#clear("The notation appears once the tune has no errors.");
      }
    });
    transport.on("moved", () => this.#follow());
    new ResizeObserver(() => this.#layout && this.#layout.width !== this.#width && this.#schedule()).observe(
      this.#scroller,
    );
    this.#sheet.onclick = ({ target }) => target instanceof SVGElement && this.#playMeasure(target.dataset);
    byId("previous-page", HTMLButtonElement).onclick = () => this.#turnTo(this.#pageIndex - 1);
    byId("next-page", HTMLButtonElement).onclick = () => this.#turnTo(this.#pageIndex + 1);
  }

  get #width(): number {
    // Rounding keeps a scroll bar that comes or goes from asking for a new layout.
    const width = Math.round(this.#scroller.offsetWidth / SCALE / 20) * 20;
    return Math.max(MIN_DRAWING_WIDTH, Math.min(MAX_DRAWING_WIDTH, width));
  }

  #schedule(): void {
    const { version } = this.#session;
    const request = ++this.#requests;
    clearTimeout(this.#timer);
    this.#worker.cancel();
    const hasNotation = version?.format === "abc" || version?.format === "musicxml";
    byId("staff-pane", HTMLElement).hidden = version !== null && !hasNotation;
    this.#scroller.ariaBusy = String(hasNotation);
    if (!hasNotation) {
      this.#clear("");
      return;
    }
    if (!this.#layout) {
      this.#clear("Engraving…");
    }
    const run = async () => {
      const outcome = await this.#layOut(version, request).catch(messageOf);
      if (request === this.#requests && outcome !== undefined) {
        typeof outcome === "string"
          ? this.#clear(`The notation could not be drawn: ${outcome}`)
          : this.#accept(outcome);
        this.#scroller.ariaBusy = "false";
      }
    };
    this.#timer = setTimeout(run, this.#layout ? DELAY_MS : 0);
  }

  async #layOut(version: Version, request: number): Promise<Layout | undefined> {
    const width = this.#width;
    const [score, { engrave }] = await Promise.all([this.#scoreOf(version), import("./engrave.js")]);
    const pages = request === this.#requests ? await this.#worker.callLatest("layOut", { score, width }) : undefined;
    return pages && { score, timeline: new Timeline(score.packed), pages, width, engrave };
  }

  async #scoreOf({ source, format, headings, index, packed }: Version): Promise<Score> {
    if (format === "abc" && typeof source === "string") {
      return { text: source, ranges: tuneRanges(source, headings, index), packed };
    }
    if (this.#converted?.source !== source) {
      const score = taskRunner
        .call("notate", source)
        .then(({ text, packed }) => ({ text, packed, ranges: tuneRanges(text, [], 0) }));
      this.#converted = { source, score };
    }
    return this.#converted.score;
  }

  #accept(layout: Layout): void {
    const isFirst = !this.#layout;
    this.#layout = layout;
    this.#show(isFirst ? 0 : this.#pageIndex);
    if (isFirst) {
      this.#currentBar = undefined;
      this.#scroller.scrollTop = 0;
    }
    this.#follow();
  }

  #clear(note: string): void {
    this.#layout = undefined;
    this.#engraving = undefined;
    this.#erase(note);
    byId("pager", HTMLElement).hidden = true;
  }

  #erase(note: string): void {
    this.#drawn = "";
    this.#sheet.replaceChildren();
    this.#sheet.removeAttribute("style");
    setText(byId("staff-note", HTMLElement), note);
  }

  #turnTo(index: number): void {
    this.#show(index);
    this.#scroller.scrollTop = 0;
    this.#follower.hold();
  }

  #show(wanted: number): void {
    const { pages = [], width = 0, engrave } = this.#layout ?? {};
    this.#pageIndex = Math.max(0, Math.min(pages.length - 1, wanted));
    const page = pages[this.#pageIndex];
    if (!page || !engrave) {
      this.#clear("abcjs finds no notation in this tune.");
      return;
    }
    const bars = `Bars ${page.bars[0] || 1}–${page.bars.at(-1)} of ${pages.at(-1)?.bars.at(-1)}`;
    byId("pager", HTMLElement).hidden = pages.length < 2;
    setText(byId("page-bars", HTMLElement), bars);
    byId("previous-page", HTMLButtonElement).ariaDisabled = String(page === pages[0]);
    byId("next-page", HTMLButtonElement).ariaDisabled = String(page === pages.at(-1));
    if (this.#drawn !== `${width} ${page.json}`) {
      this.#engraving = undefined;
      try {
        if (page.json === null) {
          throw new Error("they hold too much for one line. The piano roll shows them.");
        }
        this.#engraving = engrave(this.#sheet, page.json, width);
        this.#drawn = `${width} ${page.json}`;
        setText(byId("staff-note", HTMLElement), "");
      } catch (error) {
        this.#erase(`These bars could not be drawn: ${messageOf(error)}`);
      }
    }
    this.#markBar();
  }

  #follow(): void {
    if (!this.#layout) {
      return;
    }
    const { timeline, pages, score } = this.#layout;
    const { bar } = timeline.barAt(this.#transport.beat);
    if (bar !== this.#currentBar) {
      this.#currentBar = bar;
      const mayMove = !this.#transport.isPlaying || this.#follower.isFollowing;
      const holder = pages[this.#pageIndex]?.bars.includes(bar)
        ? -1
        : pages.findIndex(({ bars }) => bars.includes(bar));
      if (mayMove && holder >= 0) {
        this.#show(holder);
      }
      const box = this.#markBar();
      if (mayMove && box) {
        this.#reveal(box);
      }
    }
    for (const shape of this.#lit.splice(0)) {
      shape.style.color = "";
      shape.classList.remove("sounding");
    }
    const sounding = this.#transport.soundingNotes(timeline).filter((note) => isWritten(note, score.text));
    // A drum pattern points at a bar, which may be one note. That note's own layer comes earlier, and wins.
    for (const note of sounding.sort((first, second) => second.layer - first.layer)) {
      const drawn = itemAt(this.#engraving?.notes ?? [], note.start);
      for (const shape of drawn && note.start < drawn.end ? drawn.shapes : []) {
        shape.style.color = `var(${layerColour(note.layer)})`;
        shape.classList.add("sounding");
        this.#lit.push(shape);
      }
    }
  }

  /** Shades the current bar, and returns its first box. */
  #markBar(): SVGRectElement | undefined {
    const boxes = this.#engraving?.measures ?? [];
    return boxes.filter((box) => box.classList.toggle("current", box.dataset.bar === String(this.#currentBar)))[0];
  }

  /** Scrolls the pane alone. `scrollIntoView` would also move the page under a user who is typing. */
  #reveal(box: SVGRectElement): void {
    const [inner, outer] = [box.getBoundingClientRect(), this.#scroller.getBoundingClientRect()];
    const visibleHeight = Math.min(inner.bottom, outer.bottom) - Math.max(inner.top, outer.top);
    if (this.#transport.beat === 0) {
      this.#scroller.scrollTop = 0;
    } else if (visibleHeight < Math.min(inner.height - 1, outer.height - 2 * HEADROOM)) {
      this.#scroller.scrollTop += inner.top - outer.top - HEADROOM;
    }
  }

  #playMeasure({ bar, beat }: DOMStringMap): void {
    const timeline = this.#layout?.timeline;
    const index = timeline?.findBar(Number(bar)) ?? -1;
    if (timeline && index >= 0) {
      this.#follower.resume();
      this.#transport.playFrom(beat ? Number(beat) : timeline.bars.row(index).beat);
    }
  }
}
