// Plays a tune, endlessly if it marks a loop, and prints each bar's number. output.h has the wiring for each board.
//
// To play a tune of your own, run this in the sketch's folder:
//   fife build song.abc -o song.h
#include <fife.h>

#include "output.h"
#include "song.h"

static unsigned char memory[FIFE_PLAYER_BYTES];
static FifePlayer *player;
static uint32_t new_bar;

// This runs inside a render, so it only records the event.
static void on_event(void *, const FifeEvent *event) {
    if (event->kind == FIFE_EVENT_KIND_BAR) new_bar = event->value;
}

void setup() {
    Serial.begin(115200);
    FifeTrack song;
    FifeStatus status = fife_player_init(memory, sizeof memory, SAMPLE_RATE, &player);
    if (status == FIFE_STATUS_OK) status = fife_track_init(&song, song_fife, sizeof song_fife);
    if (status == FIFE_STATUS_OK) status = fife_play(player, &song);
    if (status == FIFE_STATUS_OK && begin_output()) return;

    for (;; delay(1000)) {
        Serial.print(status == FIFE_STATUS_OK ? "the output did not start: " : "fife failed with status ");
        Serial.println((int)status);
    }
}

// The output holds only a few milliseconds of sound, so keep the rest of this function short.
void loop() {
    int16_t samples[BLOCK_SAMPLES];
    fife_render_with_events(player, samples, BLOCK_SAMPLES, 1, on_event, nullptr);
    for (int16_t sample : samples) write_sample(sample);

    if (new_bar != 0) {
        Serial.println((int)new_bar);
        new_bar = 0;
    }
}
