// The playground's entry point, which connects its parts.
//
// A `Session` holds the open work and compiles it in a worker. A `Transport` plays it. The editor, the views and the
// panels listen to those two, and an `Opener` moves works between the session and the `Library`.

import { Transport } from "./audio/transport.js";
import { Editor } from "./editor/editor.js";
import { connectProblems } from "./editor/problems.js";
import { Opener } from "./opener.js";
import { byId } from "./page/dom.js";
import { connectTabs } from "./page/tabs.js";
import { connectDevice } from "./panels/device.js";
import { connectDownloads } from "./panels/downloads.js";
import { connectOpenMenus } from "./panels/open-menus.js";
import { connectShare } from "./panels/share.js";
import { connectSourcePane } from "./panels/source.js";
import { connectTransportBar } from "./panels/transport-bar.js";
import { connectVoices } from "./panels/voices.js";
import { RollView } from "./roll/view.js";
import { Session } from "./session.js";
import { Auditioner } from "./sound/audition.js";
import { SoundPanel } from "./sound/panel.js";
import { InstrumentPicker } from "./sound/picker.js";
import { StaffView } from "./staff/view.js";
import { Library } from "./work/library.js";

const session = new Session();
const library = new Library();
const transport = new Transport(session);
const opener = new Opener(session, library);
const editor = new Editor(session, transport);
const auditioner = new Auditioner(session, transport);

new StaffView(session, transport);
new RollView(session, transport);
connectTabs();
connectTransportBar(session, transport);
connectSourcePane(session, editor);
connectProblems(session, editor);
connectVoices(session, new InstrumentPicker(session, auditioner), new SoundPanel(session, editor, auditioner));
connectDevice(session);
connectDownloads(session);
connectShare(session);
connectOpenMenus(opener, library);

byId("help", HTMLButtonElement).onclick = () => byId("help-dialog", HTMLDialogElement).showModal();
for (const dialog of document.querySelectorAll("dialog")) {
  // A dialog has no padding, so a press on the element itself is on its backdrop.
  dialog.onpointerdown = ({ target }) => target === dialog && dialog.close();
}

await opener.start();
// Until now there was no work for typed text to belong to.
document.body.inert = false;
