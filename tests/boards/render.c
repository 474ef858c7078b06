/* Plays song.h at 32,000 Hz on a bare machine. The tune has the cue "turn" after one second. An exit
 * status other than 0 is the line of the check that failed. */
#include "fife.h"
#include "machine.h"
#include "song.h"

#define CHECK(condition) ((condition) ? (void)0 : machine_exit(__LINE__))

enum { RATE = 32000, BLOCK = 125, MAX_INIT_STACK_BYTES = 7168, MAX_STACK_BYTES = 2048 };
static uint32_t played, cue_sample, bars;

static void on_event(void *user, const FifeEvent *event) {
    (void)user;
    /* A compiler that made the enum four bytes would read the same value. */
    uint32_t wide_kind;
    __builtin_memcpy(&wide_kind, (const char *)event + offsetof(FifeEvent, kind), sizeof wide_kind);
    CHECK(wide_kind == event->kind && event->kind <= FIFE_EVENT_KIND_EFFECT_FINISHED);
    if (event->kind == FIFE_EVENT_KIND_BAR) CHECK(event->value == ++bars);
    if (event->kind == FIFE_EVENT_KIND_CUE) cue_sample = played + event->offset;
}

int main(void) {
    static unsigned char memory[FIFE_PLAYER_BYTES];
    static int16_t samples[BLOCK];
    static FifeTrack song;
    FifePlayer *player;
    CHECK(fife_player_init(memory, sizeof memory, RATE, &player) == FIFE_STATUS_OK);
    CHECK(machine_stack_used() <= MAX_INIT_STACK_BYTES);
    CHECK(fife_track_init(&song, song_fife, sizeof song_fife - 1) == FIFE_STATUS_DAMAGED);
    CHECK(fife_track_init(&song, song_fife, sizeof song_fife) == FIFE_STATUS_OK);
    CHECK(fife_play(player, &song) == FIFE_STATUS_OK);

    /* The low byte of 256 would be a valid value. */
    static const uint32_t out_of_range[] = {7, 255, 256, UINT32_MAX};
    for (size_t at = 0; at < sizeof out_of_range / sizeof *out_of_range; at++) {
        const FifeInstrument instrument = {out_of_range[at], 50, 1, 1, 100, 1};
        CHECK(fife_note_on(player, &instrument, 60, NULL, NULL) == FIFE_STATUS_BAD_ARGUMENT);
        CHECK(fife_queue(player, &song, out_of_range[at], 0) == FIFE_STATUS_BAD_ARGUMENT);
        CHECK(fife_jump(player, "turn", out_of_range[at]) == FIFE_STATUS_BAD_ARGUMENT);
    }

    for (;; played += BLOCK) {
        CHECK(fife_render_with_events(player, samples, BLOCK, 1, on_event, NULL) == FIFE_STATUS_OK);
        if (played == 2 * RATE - BLOCK) {
            CHECK(cue_sample == RATE && bars > 0);
            CHECK(machine_stack_used() <= MAX_STACK_BYTES);
        }
        for (int at = 0; at < BLOCK; at++) machine_play(samples[at]);
    }
}
