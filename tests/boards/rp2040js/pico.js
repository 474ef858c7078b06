// A Raspberry Pi Pico in rp2040js, with what that emulator lacks for these programs.
import assert from "node:assert/strict";
import { Simulator } from "rp2040js";

const FLASH_START = 0x1000_0000;
/** The second-stage bootloader, which ends with its CRC-32. The vector table follows it. */
const BOOT2_BYTES = 256;
const HARD_FAULT = 3;

/** The CRC that the boot ROM checks: CRC-32/MPEG-2. @param {Uint8Array} bytes */
function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  }
  return crc >>> 0;
}

export class Pico {
  #simulator = new Simulator();
  chip = this.#simulator.rp2040;
  clock = this.#simulator.clock;

  /** @param {Uint8Array} image The contents of the flash. */
  constructor(image) {
    const { chip } = this;
    chip.flash.set(image);

    // rp2040js comes without the boot ROM. So this checks the bootloader as the ROM would, and then
    // skips both, which set up the flash chip and jump through the vector table.
    const crcAt = BOOT2_BYTES - 4;
    assert.equal(chip.readUint32(FLASH_START + crcAt), crc32(image.subarray(0, crcAt)), "boot2 has a wrong CRC");
    chip.core.VTOR = FLASH_START + BOOT2_BYTES;
    chip.core.SP = chip.readUint32(chip.core.VTOR);
    chip.core.PC = chip.readUint32(chip.core.VTOR + 4) & ~1;

    chip.logger = {
      debug() {},
      // rp2040js only logs SEV, with which Embassy's executor keeps its next WFE from sleeping.
      info(_, message) {
        if (message === "SEV") chip.core.eventRegistered = true;
      },
      warn: (part, message) => console.error(`${part}: ${message}`),
      error: (part, message) => assert.fail(`${part}: ${message}`),
    };
    this.#clockPio();
  }

  /** rp2040js runs PIO on the host's timer. This steps the first state machine at its divider's rate. */
  #clockPio() {
    const [pio] = this.chip.pio;
    const [machine] = pio.machines;
    // The chip resets with its output shift register empty, but rp2040js with it full.
    machine.restart();
    const period = () => ((machine.clockDivInt + machine.clockDivFrac / 256) * 1e9) / this.chip.clkSys;
    const alarm = this.clock.createAlarm(() => {
      machine.step();
      pio.checkChangedPins();
      if (machine.enabled) alarm.schedule(period());
    });
    pio.run = () => alarm.schedule(period());
  }

  /** Runs until this time since reset. @param {number} seconds */
  runUntil(seconds) {
    const { chip, clock } = this;
    const { core } = chip;
    while (clock.nanos < seconds * 1e9) {
      if (core.waiting) {
        const before = clock.nanos;
        clock.tick(clock.nanosToNextAlarm);
        assert.ok(!core.waiting || clock.nanos > before || clock.nanosToNextAlarm > 0, "nothing will wake the core");
      } else {
        clock.tick((core.executeInstruction() * 1e9) / chip.clkSys);
        if (core.IPSR === HARD_FAULT || core.PC < FLASH_START) assert.fail(`crashed at ${core.PC.toString(16)}`);
      }
    }
  }
}
