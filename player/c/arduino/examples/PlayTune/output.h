// Sends mono samples to the board's audio output. Each board defines:
//   SAMPLE_RATE     in Hz
//   BLOCK_SAMPLES   how many samples to render at a time
//   begin_output()  which returns whether it succeeded
//   write_sample()  which waits until the output has room
#pragma once

#include <Arduino.h>

#if defined(ARDUINO_ARCH_RP2040) && !defined(ARDUINO_ARCH_MBED)
// A Pico or Pico 2 with the arduino-pico core, and an I2S amplifier: BCLK on GP18, LRCLK on GP19, DIN on GP20.
#include <I2S.h>

enum { SAMPLE_RATE = 32000, BLOCK_SAMPLES = 64 };
static I2S i2s(OUTPUT);

static bool begin_output() {
    return i2s.setBCLK(18) && i2s.setDATA(20) && i2s.setBitsPerSample(16) && i2s.begin(SAMPLE_RATE);
}

static void write_sample(int16_t sample) {
    i2s.write16(sample, sample);
}

#elif defined(ARDUINO_ARCH_ESP32)
// An ESP32-C3, and an I2S amplifier: BCLK on GPIO4, LRCLK on GPIO5, DIN on GPIO6.
enum { SAMPLE_RATE = 32000, BLOCK_SAMPLES = 64 };

#if ESP_ARDUINO_VERSION_MAJOR >= 3
#include <ESP_I2S.h>

static I2SClass i2s;

static bool begin_output() {
    i2s.setPins(4, 5, 6);
    return i2s.begin(I2S_MODE_STD, SAMPLE_RATE, I2S_DATA_BIT_WIDTH_16BIT, I2S_SLOT_MODE_STEREO);
}

static void write_bytes(uint8_t *bytes, size_t size) {
    i2s.write(bytes, size);
}

#else
#include <driver/i2s.h>

static bool begin_output() {
    i2s_config_t config = {};
    config.mode = (i2s_mode_t)(I2S_MODE_MASTER | I2S_MODE_TX);
    config.sample_rate = SAMPLE_RATE;
    config.bits_per_sample = I2S_BITS_PER_SAMPLE_16BIT;
    config.channel_format = I2S_CHANNEL_FMT_RIGHT_LEFT;
    config.communication_format = I2S_COMM_FORMAT_STAND_I2S;
    config.dma_buf_count = 4;
    config.dma_buf_len = 128;
    config.tx_desc_auto_clear = true;
    i2s_pin_config_t pins = {};
    pins.mck_io_num = I2S_PIN_NO_CHANGE;
    pins.bck_io_num = 4;
    pins.ws_io_num = 5;
    pins.data_out_num = 6;
    pins.data_in_num = I2S_PIN_NO_CHANGE;
    return i2s_driver_install(I2S_NUM_0, &config, 0, nullptr) == ESP_OK && i2s_set_pin(I2S_NUM_0, &pins) == ESP_OK;
}

static void write_bytes(uint8_t *bytes, size_t size) {
    size_t written;
    i2s_write(I2S_NUM_0, bytes, size, &written, portMAX_DELAY);
}
#endif

// Each write takes a lock, so frames are sent a block at a time.
static void write_sample(int16_t sample) {
    static int16_t frames[BLOCK_SAMPLES][2];
    static size_t count;
    frames[count][0] = sample;
    frames[count][1] = sample;
    if (++count == BLOCK_SAMPLES) {
        write_bytes((uint8_t *)frames, sizeof frames);
        count = 0;
    }
}

#elif defined(ARDUINO_ARCH_SAMD)
// A SAMD21 or SAMD51 board, with an amplifier on its DAC at A0. Nothing is buffered, so a sample is late
// whenever rendering takes longer than one. For cleaner sound, feed the DAC from a timer or by DMA.
enum { SAMPLE_RATE = 15625, BLOCK_SAMPLES = 1, SAMPLE_MICROSECONDS = 1000000 / SAMPLE_RATE };
static uint32_t next_sample_time;

static bool begin_output() {
    analogWriteResolution(10);
    next_sample_time = micros();
    return true;
}

static void write_sample(int16_t sample) {
    while ((int32_t)(micros() - next_sample_time) < 0) {}
    next_sample_time += SAMPLE_MICROSECONDS;
    analogWrite(A0, (sample + 32768) >> 6);
}

#else
#error "output.h has no audio output for this board. Add one, as its first comment describes."
#endif
