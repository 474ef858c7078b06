// Runs a Pico's firmware, and prints what its pins did as JSON:
//   node capture.js FLASH_IMAGE pwm|i2s SECONDS PRESS_SECONDS
// The button goes down at PRESS_SECONDS. player/firmware/README.md has the pins.
import { readFileSync } from "node:fs";
import { GPIOPinState } from "rp2040js";
import { Pico } from "./pico.js";

const PINS = { button: 15, pwm: 18, bitClock: 18, wordClock: 19, data: 20, led: 25 };

/**
 * @typedef {object} Capture
 * @property {number[]} values Each pulse's width in cycles, or each 16-bit word, left first.
 * @property {number} start When the first value ended, in seconds.
 * @property {number} end When the last value ended.
 * @property {number[]} flashes When the LED came on.
 */

const [image, wiring, seconds, pressSeconds] = process.argv.slice(2);
const pico = new Pico(readFileSync(image));
const { gpio } = pico.chip;
/** @type {Capture} */
const capture = { values: [], start: 0, end: 0, flashes: [] };

const now = () => pico.clock.nanos / 1e9;
/** @param {number} pin */
const isHigh = (pin) => gpio[pin].value === GPIOPinState.High;

/** @param {number} pin @param {() => void} listener */
const onRise = (pin, listener) => gpio[pin].addListener((state) => state === GPIOPinState.High && listener());

/** @param {number} value @param {number} time */
function record(value, time) {
  if (capture.values.push(value) === 1) capture.start = time;
  capture.end = time;
}

function decodePwm() {
  let rise = 0;
  gpio[PINS.pwm].addListener((state, before) => {
    if (state === GPIOPinState.High) rise = now();
    else if (before === GPIOPinState.High) record(Math.round((now() - rise) * pico.chip.clkSys), rise);
  });
}

/** A receiver of Philips I2S, in which the word clock changes one bit before a word ends, and is low for the left. */
function decodeI2s() {
  let word = 0;
  let wasRight = false;
  onRise(PINS.bitClock, () => {
    word = (word << 1) | Number(isHigh(PINS.data));
    if (isHigh(PINS.wordClock) !== wasRight) record((word << 16) >> 16, now());
    wasRight = isHigh(PINS.wordClock);
  });
}

if (wiring === "pwm") decodePwm();
else decodeI2s();
onRise(PINS.led, () => capture.flashes.push(now()));

// rp2040js does not apply the pull-up to an input.
gpio[PINS.button].setInputValue(true);
pico.runUntil(Number(pressSeconds));
gpio[PINS.button].setInputValue(false);
pico.runUntil(Number(seconds));
console.log(JSON.stringify(capture));
