// The list of diagnostics under the editor.

import type { Diagnostic } from "fife";
import { byId, element, setText } from "../page/dom.js";
import { counted } from "../page/format.js";
import type { Session } from "../session.js";
import type { Editor } from "./editor.js";
import { describe } from "./marks.js";

export function connectProblems(session: Session, editor: Editor): void {
  const status = byId("status", HTMLElement);
  const list = byId("problems", HTMLElement);

  const item = (diagnostic: Diagnostic) => {
    const hasLines = session.build?.format === "abc" || session.build?.format === "musicxml";
    const place = element("span", { className: "place" }, hasLines ? `Line ${diagnostic.line}` : diagnostic.severity);
    const row = element(session.text === null ? "div" : "button", {}, place, describe(diagnostic));
    row.onclick = session.text === null ? null : () => editor.select(diagnostic);
    return element("li", { className: diagnostic.severity, title: `${diagnostic.severity}: ${diagnostic.code}` }, row);
  };

  session.on(["opened", "changed", "built"], () => {
    byId("source", HTMLElement).ariaBusy = String(session.isCompiling);
  });
  session.on(["opened", "built"], () => {
    const { build, failure } = session;
    setText(status, summary(session));
    status.className = failure || build?.counts.error ? "error" : build?.counts.warning ? "warning" : "";
    setText(byId("compile-time", HTMLElement), build ? `compiled in ${build.milliseconds.toFixed(0)} ms` : "");
    list.replaceChildren(...(build?.diagnostics ?? []).map(item));
  });
}

function summary({ build, failure, version }: Session): string {
  if (!build) {
    return failure ? `The compiler failed: ${failure}` : "Compiling…";
  }
  const counts = Object.entries(build.counts).filter(([, count]) => count > 0);
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  return [
    counts.map(([severity, count]) => counted(count, severity)).join(", ") || "No problems",
    total > build.diagnostics.length ? `The first ${build.diagnostics.length} are shown` : "",
    !build.tune && version ? "Playback keeps the last good version" : "",
  ]
    .filter(Boolean)
    .join(". ");
}
