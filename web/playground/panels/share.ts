// The Share dialog, which gives a link that holds the chosen tune and its settings.

import { byId, setText } from "../page/dom.js";
import { counted, messageOf } from "../page/format.js";
import type { Session } from "../session.js";
import { toFragment } from "../work/link.js";
import { excerpt } from "../work/tunebook.js";
import type { Work } from "../work/work.js";

/** Some mail and chat programs cut a longer link. */
const MAX_SAFE_LINK_LENGTH = 2_000;

export function connectShare(session: Session): void {
  const field = byId("link", HTMLInputElement);
  const copy = byId("copy-link", HTMLButtonElement);
  const say = (text: string) => setText(byId("share-note", HTMLElement), text);

  byId("share", HTMLButtonElement).onclick = async () => {
    field.value = "";
    copy.disabled = true;
    say("");
    byId("sharing", HTMLDialogElement).showModal();
    try {
      field.value = location.origin + location.pathname + (await toFragment(sharedWork(session)));
      field.select();
      copy.disabled = false;
      const { length } = field.value;
      say(length > MAX_SAFE_LINK_LENGTH ? `It has ${counted(length, "character")}, so some programs may cut it.` : "");
    } catch (error) {
      say(`There is no link: ${messageOf(error)}`);
    }
  };
  field.onfocus = () => field.select();
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(field.value);
      say("Copied.");
    } catch {
      field.select();
      say("The browser would not copy it. It is selected, so copy it from there.");
    }
  };
}

/** The other tunes of a tunebook are left out. */
function sharedWork({ work, text, headings, tuneRanges }: Session): Work {
  if (text === null || headings.length < 2) {
    return work;
  }
  const { settings } = work;
  const voices = settings.voices
    .filter((voice) => voice.tune === settings.tune)
    .map((voice) => ({ ...voice, tune: 0 }));
  return { fileName: "", source: excerpt(text, tuneRanges), settings: { ...settings, tune: 0, voices } };
}
