// The messages above the panes. Each topic shows its latest one, until that is dismissed.

import { button, byId, element, withCode } from "./dom.js";
import { messageOf, shortened } from "./format.js";

type Topic = "open" | "storage" | "audio" | "download";

interface Notice {
  text: string;
  isError?: boolean;
  action?: { label: string; run: () => void };
}

const MAX_NOTICE_LENGTH = 600;
const shown = new Map<Topic, HTMLElement>();

export function notify(topic: Topic, { text, isError = false, action }: Notice): void {
  dismiss(topic);
  const notice = element(
    "div",
    { className: isError ? "notice error" : "notice", role: isError ? "alert" : "status" },
    element("p", {}, ...withCode(shortened(text, MAX_NOTICE_LENGTH))),
    action ? button(action.label, action.run, { className: "action" }) : "",
    button("×", () => dismiss(topic), { className: "quiet", ariaLabel: "Dismiss" }),
  );
  shown.set(topic, notice);
  byId("notices", HTMLElement).append(notice);
}

/** Shows `error` after `lead`, which says what failed. */
export function notifyError(topic: Topic, lead: string, error: unknown): void {
  notify(topic, { text: `${lead}: ${messageOf(error)}`, isError: true });
}

export function dismiss(topic: Topic): void {
  shown.get(topic)?.remove();
  shown.delete(topic);
}
