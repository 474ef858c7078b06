// What the sketch uses of every Arduino core.
#pragma once
#include "machine.h"

enum PinMode { INPUT, OUTPUT };
enum { A0 = 14 };

// The sketch prints text only when it has failed.
static struct {
    void begin(long) {}
    void print(const char *) { machine_exit(1); }
    void println(int) {}
} Serial __attribute__((unused));

inline void delay(uint32_t) {}

inline uint32_t micros() {
    static uint32_t now;
    return now += 16;
}

inline void analogWriteResolution(int) {}

inline void analogWrite(int, int level) {
    machine_play((int16_t)level);
}

// Plays stereo frames, whose sides must be equal.
inline void play_frames(const void *bytes, size_t size) {
    const int16_t *samples = (const int16_t *)bytes;
    for (size_t at = 0; at < size / sizeof *samples; at += 2) {
        if (samples[at] != samples[at + 1]) machine_exit(2);
        machine_play(samples[at]);
    }
}
