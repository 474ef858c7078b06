// The text editor. It sends edits to the session, and shows the diagnostics and the playback.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { lintGutter, nextDiagnostic, previousDiagnostic } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import type { TextRange } from "fife";
import type { Transport } from "../audio/transport.js";
import { byId } from "../page/dom.js";
import { itemAt } from "../search.js";
import type { Session } from "../session.js";
import { isWritten } from "../timeline.js";
import { abcLanguage } from "./abc-language.js";
import { markDiagnostics, setSounding, soundingMarks } from "./marks.js";

/** Replaces one range of the text again and again. One undo takes back all of it. */
export interface Rewrite {
  write(text: string): void;
  finish(): void;
}

const CONTROL_EVENT = "input.type.control";
/** How many closed texts keep their undo history. */
const MAX_KEPT_STATES = 8;

export class Editor {
  readonly #session: Session;
  readonly #transport: Transport;
  readonly #view = new EditorView({ parent: byId("editor", HTMLElement) });
  readonly #extensions: Extension;
  #closedStates: EditorState[] = [];
  /** The sounding ranges that are marked, as JSON. */
  #marked = "[]";

  constructor(session: Session, transport: Transport) {
    this.#session = session;
    this.#transport = transport;
    this.#extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      search({ top: true }),
      abcLanguage,
      soundingMarks,
      placeholder("Type or paste ABC here, or drop a file."),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "ABC text" }),
      EditorView.updateListener.of((update) => this.#report(update)),
      keymap.of([
        // The page's own handler plays and pauses.
        { key: "Mod-Enter", run: () => true },
        { key: "Shift-Mod-Enter", run: () => this.#playFromCursor() },
        { key: "F8", run: nextDiagnostic, shift: previousDiagnostic },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
    ];
    session.on("opened", () => this.#load(session.text ?? ""));
    session.on("built", () => {
      const diagnostics = session.text === null ? [] : (session.build?.diagnostics ?? []);
      this.#view.dispatch(markDiagnostics(this.#view.state, diagnostics));
    });
    transport.on("moved", () => this.#markSounding());
  }

  /** Selects a range, and gives the editor the focus. */
  select({ start, end }: TextRange): void {
    const { length } = this.#view.state.doc;
    const selection = { anchor: Math.min(start, length), head: Math.min(end, length) };
    this.#view.dispatch({ selection, scrollIntoView: true });
    this.#view.focus();
  }

  /** Moves the cursor to `offset`, and scrolls it to the top. */
  scrollTo(offset: number): void {
    const anchor = Math.min(offset, this.#view.state.doc.length);
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "start" }) });
  }

  /** Starts a rewrite for a control that is dragged. Any other change of the text ends it. */
  rewrite({ start, end }: TextRange): Rewrite {
    // The history joins adjacent changes that are close in time, so each one claims the time of the first.
    const time = Transaction.time.of(Date.now());
    let { doc } = this.#view.state;
    let to = end;
    this.#view.dispatch({ annotations: isolateHistory.of("full") });
    return {
      write: (insert) => {
        if (doc === this.#view.state.doc && insert !== doc.sliceString(start, to)) {
          this.#view.dispatch({ changes: { from: start, to, insert }, annotations: time, userEvent: CONTROL_EVENT });
          doc = this.#view.state.doc;
          to = start + insert.length;
        }
      },
      finish: () => this.#view.dispatch({ annotations: isolateHistory.of("full") }),
    };
  }

  #load(text: string): void {
    const kept = [this.#view.state, ...this.#closedStates].filter(({ doc }) => doc.length > 0);
    const same = kept.find(({ doc }) => doc.length === text.length && doc.toString() === text);
    this.#closedStates = kept.filter((state) => state !== same).slice(0, MAX_KEPT_STATES);
    this.#view.setState(same ?? EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTop = 0;
    this.#marked = "";
  }

  #report({ state, changes, docChanged, transactions }: ViewUpdate): void {
    const { head, empty } = state.selection.main;
    const has = (event: string) => transactions.some((transaction) => transaction.isUserEvent(event));
    if (docChanged) {
      // The cursor is no guide to a change that a control made, or to the undoing of one.
      const cursor = changes.invertedDesc.touchesRange(head) && !has(CONTROL_EVENT) ? head : null;
      this.#session.edit({ text: state.doc.toString(), cursor, mapOffset: (offset) => changes.mapPos(offset) });
    } else if (has("select") && empty) {
      const tune = itemAt(this.#session.headings, head)?.index;
      if (tune !== undefined && tune !== this.#session.settings.tune) {
        this.#session.configure({ tune });
      }
    }
  }

  #playFromCursor(): boolean {
    const timeline = this.#session.version?.timeline;
    this.#transport.playFrom(timeline?.barStartNear(this.#view.state.selection.main.head) ?? 0);
    return true;
  }

  #markSounding(): void {
    const { version, build, text, isCompiling } = this.#session;
    const isCurrent = text !== null && !isCompiling && build?.tune && version?.format === "abc";
    const notes = isCurrent ? this.#transport.soundingNotes().filter((note) => isWritten(note, text)) : [];
    const ranges = notes.map(({ start, end }) => ({ start, end }));
    const marked = JSON.stringify(ranges);
    if (marked !== this.#marked) {
      this.#marked = marked;
      // This may be reached from the editor's own update, in which it takes no transaction.
      const { doc } = this.#view.state;
      queueMicrotask(() =>
        this.#view.dispatch({ effects: setSounding.of(doc === this.#view.state.doc ? ranges : []) }),
      );
    }
  }
}
