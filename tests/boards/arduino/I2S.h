// What the sketch uses of arduino-pico's I2S library.
#pragma once
#include "Arduino.h"

struct I2S {
    constexpr explicit I2S(PinMode) {}
    bool setBCLK(uint8_t) { return true; }
    bool setDATA(uint8_t) { return true; }
    bool setBitsPerSample(int bits) { return bits == 16; }
    bool begin(long rate) { return rate == 32000; }
    void write16(int16_t left, int16_t right) {
        const int16_t frame[] = {left, right};
        play_frames(frame, sizeof frame);
    }
};
