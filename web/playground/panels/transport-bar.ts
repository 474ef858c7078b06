// Play, stop, loop and the position, with their keys.

import type { Transport } from "../audio/transport.js";
import { byId, setText } from "../page/dom.js";
import { formatTime } from "../page/format.js";
import type { Session } from "../session.js";

export function connectTransportBar(session: Session, transport: Transport): void {
  const play = byId("play", HTMLButtonElement);
  const loop = byId("loop", HTMLButtonElement);
  const slider = byId("position", HTMLInputElement);
  const toggle = () => (session.version || session.isCompiling) && transport.toggle();

  play.onclick = toggle;
  byId("stop", HTMLButtonElement).onclick = () => transport.stop();
  loop.onclick = () => session.configure({ loops: !session.settings.loops });
  slider.oninput = () => transport.seek(session.version?.timeline.bars.row(slider.valueAsNumber).beat ?? 0);

  session.on(["opened", "changed", "built"], () => {
    loop.ariaPressed = String(session.settings.loops);
    play.disabled = !session.version && !session.isCompiling;
    slider.disabled = !session.version;
  });
  transport.on("moved", () => {
    const { version } = session;
    const timeline = version?.timeline;
    const { bar = 0, pass = 1 } = timeline?.barAt(transport.beat) ?? {};
    const place = !timeline ? "" : bar === 0 ? "Pickup" : `Bar ${bar}`;
    play.dataset.state = transport.isPlaying ? "playing" : "resting";
    setText(byId("play-label", HTMLElement), transport.isPlaying ? "Pause" : "Play");
    setText(byId("bar", HTMLElement), place);
    const time = `${formatTime(timeline?.secondsAt(transport.beat) ?? 0)} / ${formatTime(version?.seconds ?? 0)}`;
    setText(byId("time", HTMLElement), time);
    slider.max = String((timeline?.bars.length ?? 1) - 1);
    slider.valueAsNumber = timeline?.barIndexAt(transport.beat) ?? 0;
    slider.ariaValueText = pass > 1 ? `${place}, pass ${pass}` : place;
  });

  addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, shiftKey, altKey, target } = event;
    const isInView = target instanceof HTMLElement && (target.id === "staff" || target.id === "roll");
    const viewKeys: Record<string, () => void> = {
      " ": toggle,
      Enter: toggle,
      ArrowLeft: () => transport.stepBars(-1),
      ArrowRight: () => transport.stepBars(1),
      Home: () => transport.seek(0),
    };
    const commandAction = key === "Enter" && !shiftKey ? toggle : undefined;
    const plainAction = isInView || (target === document.body && key === " ") ? viewKeys[key] : undefined;
    const action = ctrlKey || metaKey ? commandAction : plainAction;
    if (action && !altKey) {
      event.preventDefault();
      action();
    }
  });
}
