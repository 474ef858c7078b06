// One row of the Sound panel: a label, a slider or a menu, its value, and a button that removes the setting.

import { button, element } from "../page/dom.js";
import {
  type Choice,
  hasEffect,
  type Parameter,
  type Slider,
  type SoundSettings,
  sliderValue,
  suits,
} from "./parameters.js";

export interface ControlListener {
  /** The control has moved to `value`, or with null has been reset. */
  change(parameter: Parameter, value: string | null): void;
  /** The user has let go of it. */
  release(): void;
}

export interface Control {
  row: HTMLElement;
  /** `isWritten` says whether the definition in the text sets the parameter. */
  show(settings: SoundSettings, isWritten: boolean): void;
}

interface Input {
  parts: [HTMLInputElement | HTMLSelectElement, ...HTMLElement[]];
  show(settings: SoundSettings): void;
}

export function createControl(parameter: Parameter, listener: ControlListener): Control {
  const change = (value: string | null) => listener.change(parameter, value);
  const { parts, show } = "stops" in parameter ? sliderInput(parameter, change) : choiceInput(parameter, change);
  const [input] = parts;
  input.id = `sound-${parameter.name}`;
  // A slider that is dragged back to where it began sends no `change`.
  for (const name of ["change", "pointerup", "blur"]) {
    input.addEventListener(name, () => listener.release());
  }
  const removeSetting = () => {
    change(null);
    listener.release();
    input.focus();
  };
  const title = `Reset ${parameter.label.toLowerCase()}`;
  const reset = button("×", removeSetting, { className: "quiet reset", title, ariaLabel: title });
  const label = element("label", { htmlFor: input.id, title: parameter.name }, parameter.label);
  const row = element("div", { className: "control" }, label, ...parts, reset);
  return {
    row,
    show(settings, isWritten) {
      row.hidden = !suits(parameter, settings);
      input.disabled = !hasEffect(parameter, settings);
      reset.disabled = !isWritten;
      show(settings);
    },
  };
}

function sliderInput(slider: Slider, change: (value: string) => void): Input {
  const { stops, unit } = slider;
  const input = element("input", { type: "range", min: "0", max: String(stops.length - 1) });
  const reading = element("span", { className: "reading", ariaHidden: "true" });
  const showValue = (value: number | null) => {
    reading.textContent = value === null ? "off" : `${value} ${unit}`.trim();
    input.ariaValueText = reading.textContent;
  };
  input.oninput = () => {
    const value = stops[input.valueAsNumber] ?? 0;
    showValue(value);
    change(`${value}${unit}`);
  };
  return {
    parts: [input, reading],
    show(settings) {
      const value = sliderValue(slider, settings);
      const distances = stops.map((stop) => Math.abs(stop - (value ?? Math.max(...stops))));
      input.valueAsNumber = distances.indexOf(Math.min(...distances));
      showValue(value);
    },
  };
}

function choiceInput({ name, words }: Choice, change: (value: string) => void): Input {
  const select = element("select", { oninput: () => change(select.value) });
  return {
    parts: [select],
    show(settings) {
      // The instrument may have a wave that needs data of its own, or a mixture of waves.
      const value = settings[name] ?? words[0] ?? "";
      select.replaceChildren(...[...new Set([...words, value])].map((word) => new Option(word)));
      select.value = value;
    },
  };
}
