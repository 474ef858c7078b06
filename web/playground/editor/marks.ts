// Marks in the text: the compiler's diagnostics, and the notes that are sounding.

import { setDiagnostics } from "@codemirror/lint";
import { type EditorState, StateEffect, StateField, type TransactionSpec } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Diagnostic, TextRange } from "fife";
import { element, withCode } from "../page/dom.js";

export function markDiagnostics(state: EditorState, diagnostics: Diagnostic[]): TransactionSpec {
  const marks = diagnostics.map((diagnostic) => ({
    from: Math.min(diagnostic.start, state.doc.length),
    to: Math.min(diagnostic.end, state.doc.length),
    severity: diagnostic.severity === "note" ? ("info" as const) : diagnostic.severity,
    message: diagnostic.message,
    renderMessage: () => describe(diagnostic),
  }));
  return setDiagnostics(state, marks);
}

/** A diagnostic's message, and under it the hint. */
export function describe({ message, hint }: Diagnostic): HTMLElement {
  return element(
    "span",
    { className: "diagnostic" },
    element("span", { className: "message" }, ...withCode(message)),
    hint ? element("span", { className: "hint" }, ...withCode(hint)) : "",
  );
}

const SOUNDING = Decoration.mark({ class: "abc-sounding" });

export const setSounding = StateEffect.define<TextRange[]>();

export const soundingMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, transaction) {
    const ranges = transaction.effects.find((effect) => effect.is(setSounding))?.value as TextRange[] | undefined;
    const replaced = ranges?.map(({ start, end }) => SOUNDING.range(start, end));
    return replaced ? Decoration.set(replaced, true) : marks.map(transaction.changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});
