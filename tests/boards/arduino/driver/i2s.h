// What the sketch uses of the I2S driver in version 2 of Espressif's core.
#pragma once
#include "Arduino.h"

enum i2s_mode_t { I2S_MODE_MASTER = 1, I2S_MODE_TX = 4 };
enum { I2S_BITS_PER_SAMPLE_16BIT, I2S_CHANNEL_FMT_RIGHT_LEFT, I2S_COMM_FORMAT_STAND_I2S };
enum { ESP_OK = 0, I2S_NUM_0 = 0, I2S_PIN_NO_CHANGE = -1, portMAX_DELAY = INT32_MAX };

struct i2s_config_t {
    i2s_mode_t mode;
    int sample_rate, bits_per_sample, channel_format, communication_format, dma_buf_count, dma_buf_len;
    bool tx_desc_auto_clear;
};

struct i2s_pin_config_t {
    int mck_io_num, bck_io_num, ws_io_num, data_out_num, data_in_num;
};

inline int i2s_driver_install(int, const i2s_config_t *config, int, void *) {
    return config->sample_rate != 32000;
}

inline int i2s_set_pin(int, const i2s_pin_config_t *) {
    return ESP_OK;
}

inline void i2s_write(int, const void *bytes, size_t size, size_t *written, uint32_t) {
    play_frames(bytes, size);
    *written = size;
}
