/* Calls the library from C, with good and bad arguments. tests/tests/system/c.rs builds this with a
 * song.h that holds "C [I:fife cue turn] E" at 60 quarters a minute. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "fife.h"
#include "song.h"

enum { RATE = 8000 };
#define OK(call) assert((call) == FIFE_STATUS_OK)
#define FAILS(status, call) assert((call) == FIFE_STATUS_##status)

static int16_t samples[2 * RATE];
static size_t cue_offset;

static void on_event(void *player, const FifeEvent *event) {
    FAILS(BUSY, fife_stop(player));
    if (event->kind == FIFE_EVENT_KIND_CUE && event->name_length == 4 && memcmp(event->name, "turn", 4) == 0) {
        cue_offset = event->offset;
    }
}

static void supply(void *calls, int16_t *out, size_t count) {
    for (size_t at = 0; at < count; at++) out[at] = (*(int *)calls)++ % 20 < 10 ? 9000 : -9000;
}

/* Renders a second, and returns the peak of its second half. `side` is 0 for left and 1 for right. */
static int peak(FifePlayer *player, int side) {
    int largest = 0;
    OK(fife_render_stereo(player, samples, RATE));
    for (int at = RATE + side; at < 2 * RATE; at += 2) largest = abs(samples[at]) > largest ? abs(samples[at]) : largest;
    return largest;
}

int main(void) {
    static unsigned char memory[FIFE_PLAYER_BYTES + 1];
    FifePlayer *player;
    FAILS(NULL, fife_player_init(NULL, sizeof memory, RATE, &player));
    FAILS(NULL, fife_player_init(memory, sizeof memory, RATE, NULL));
    FAILS(TOO_SMALL, fife_player_init(memory, fife_player_size() - 1, RATE, &player));
    FAILS(BAD_ARGUMENT, fife_player_init(memory, sizeof memory, 1, &player));
    OK(fife_player_init(memory + 1, fife_player_size(), RATE, &player));

    FifeTrack song;
    FAILS(DAMAGED, fife_track_init(&song, song_fife, sizeof song_fife - 1));
    FAILS(NOT_A_BLOB, fife_track_init(&song, song_fife + 1, sizeof song_fife - 1));
    FAILS(BAD_ARGUMENT, fife_play(player, &song));
    OK(fife_track_init(&song, song_fife, sizeof song_fife));
    FAILS(NULL, fife_play(NULL, &song));
    FAILS(NULL, fife_play(player, NULL));
    FAILS(NULL, fife_render(player, NULL, 1));
    FAILS(NULL, fife_is_playing(player, NULL));
    FAILS(BAD_ARGUMENT, fife_set_volume(player, 101));
    FAILS(BAD_ARGUMENT, fife_queue(player, &song, 99, 0));
    FAILS(BAD_ARGUMENT, fife_render_with_events(player, samples, 1, 3, on_event, player));

    uint32_t number, handle;
    bool answer;
    OK(fife_play(player, &song));
    OK(fife_render_with_events(player, samples, RATE + 5, 1, on_event, player));
    assert(cue_offset == RATE);
    OK(fife_seek(player, FIFE_BEAT / 2));
    OK(fife_time(player, &number));
    assert(number == 500 || number == 499);
    FAILS(NOT_FOUND, fife_jump(player, "boss", FIFE_WHEN_NOW));
    OK(fife_jump(player, "turn", FIFE_WHEN_BEAT));
    OK(fife_pause(player));
    assert(peak(player, 0) == 0);

    FifeSound left = {.priority = 1, .volume = 100, .pan = -100};
    OK(fife_play_effect(player, &song, &left, &handle));
    assert(peak(player, 1) == 0 && peak(player, 0) > 5000);
    OK(fife_cut(player, handle));

    int calls = 0;
    FifeInstrument supplied = {.wave = FIFE_WAVEFORM_SUPPLIED, .sustain = 100};
    OK(fife_set_source(player, supply, &calls));
    OK(fife_note_on(player, &supplied, 60, NULL, &handle));
    assert(peak(player, 1) > 8000 && calls == RATE);
    OK(fife_release(player, handle));
    assert(peak(player, 0) == 0);
    OK(fife_is_silent(player, &answer));
    assert(answer);

    OK(fife_sample_rate(player, &number));
    assert(number == RATE);
    OK(fife_track_has_marker(&song, "turn", &answer));
    assert(answer);
    OK(fife_track_has_marker(&song, "boss", &answer));
    assert(!answer);
    OK(fife_track_has_full_sound(&song, &answer));
    assert(answer);
    FAILS(NULL, fife_track_has_full_sound(&song, NULL));
    FAILS(NULL, fife_track_has_marker(&song, NULL, &answer));
    FAILS(BAD_ARGUMENT, fife_track_has_marker(&song, "\xff", &answer));
    FAILS(BAD_ARGUMENT, fife_set_music_volume(player, 101));
    FAILS(BAD_ARGUMENT, fife_set_layer_volume(player, 0, 101));
    FAILS(BAD_ARGUMENT, fife_cross_fade(player, &song, 99, 10));

    /* Calls that fail leave the echo in place. */
    static int16_t line[100];
    int16_t *taken;
    OK(fife_set_echo(player, line, 100, 50, 50));
    FAILS(NULL, fife_set_echo(player, NULL, 100, 50, 50));
    FAILS(BAD_ARGUMENT, fife_set_echo(player, line, SIZE_MAX, 50, 50));
    FAILS(BAD_ARGUMENT, fife_set_echo(player, line, 100, 101, 50));
    OK(fife_take_echo(player, &taken));
    assert(taken == line);
    OK(fife_take_echo(player, &taken));
    assert(taken == NULL);

    /* The same holds for the reverb. */
    static int16_t room[1000];
    OK(fife_set_reverb(player, room, 1000, 25, 1500, 50));
    FAILS(NULL, fife_set_reverb(player, NULL, 1000, 25, 1500, 50));
    FAILS(BAD_ARGUMENT, fife_set_reverb(player, room, SIZE_MAX, 25, 1500, 50));
    FAILS(BAD_ARGUMENT, fife_set_reverb(player, room, 255, 25, 1500, 50));
    FAILS(BAD_ARGUMENT, fife_set_reverb(player, room, 1000, 101, 1500, 50));
    FAILS(BAD_ARGUMENT, fife_set_reverb(player, room, 1000, 25, 99, 50));
    FAILS(BAD_ARGUMENT, fife_set_reverb(player, room, 1000, 25, 20001, 50));
    FAILS(BAD_ARGUMENT, fife_set_reverb(player, room, 1000, 25, 1500, 101));
    OK(fife_take_reverb(player, &taken));
    assert(taken == room);
    OK(fife_set_reverb(player, room, 1000, 25, 1500, 50));
    OK(fife_set_reverb(player, NULL, 0, 0, 0, 0));
    OK(fife_take_reverb(player, &taken));
    assert(taken == NULL);
    return 0;
}
