// What the sketch uses of the I2S library in version 3 of Espressif's core.
#pragma once
#include "Arduino.h"

enum i2s_mode_t { I2S_MODE_STD };
enum i2s_data_bit_width_t { I2S_DATA_BIT_WIDTH_16BIT };
enum i2s_slot_mode_t { I2S_SLOT_MODE_STEREO };

struct I2SClass {
    void setPins(int8_t, int8_t, int8_t) {}
    bool begin(i2s_mode_t, uint32_t rate, i2s_data_bit_width_t, i2s_slot_mode_t) { return rate == 32000; }
    void write(const uint8_t *bytes, size_t size) { play_frames(bytes, size); }
};
