/* Makes the calls that standard input lists, and prints what each leads to. tests/tests/system/c_replay.rs writes the
 * list, makes the same calls on the Rust player, and compares. The arguments are the files of the tracks.
 *
 * A line is a call's name, four numbers for its arguments, and the frames to render after it. */
#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "fife.h"

enum { MAX_TRACKS = 8, MAX_BLOB_BYTES = 4096, MAX_FRAMES = 4096, MAX_HANDLES = 256, MAX_ECHO_SAMPLES = 1000 };
enum { MAX_REVERB_SAMPLES = 3000 };
#define OK(call) assert((call) == FIFE_STATUS_OK)
#define IS(call) (strcmp(name, call) == 0)

static const char *const markers[] = {"A", "B", "c", "none"};
static FifePlayer *player;
static FifeTrack tracks[MAX_TRACKS];
static uint32_t handles[MAX_HANDLES];
static size_t handle_count;
static uint32_t source_phase;

static void supply(void *user, int16_t *out, size_t count) {
    uint32_t *phase = user;
    for (size_t at = 0; at < count; at++) out[at] = (*phase)++ % 20 < 10 ? 9000 : -9000;
}

static void print_event(void *user, const FifeEvent *event) {
    (void)user;
    printf(" %zu:%d:%" PRIu32 ":%" PRIu32 ":%.*s", event->offset, (int)event->kind, event->value, event->layer,
           (int)event->name_length, event->name ? event->name : "");
}

static void apply(const char *name, int a, int b, int c, int d) {
    static unsigned char memory[FIFE_PLAYER_BYTES];
    /* Every echo has this one line, so that a new echo reuses the memory of the old. */
    static int16_t echo_line[MAX_ECHO_SAMPLES];
    static int16_t reverb_memory[MAX_REVERB_SAMPLES];
    FifeSound sound = {.priority = c % 3, .volume = c, .pan = d % 101, .cents = d};
    uint32_t handle = handle_count ? handles[a % handle_count] : 0;
    bool answer;
    if (IS("new")) {
        OK(fife_player_init(memory, sizeof memory, a, &player));
        OK(fife_set_source(player, supply, &source_phase));
        handle_count = source_phase = 0;
    } else if (IS("jump")) {
        OK(fife_track_has_marker(&tracks[c], markers[a], &answer));
        printf(" %d %d", answer, fife_jump(player, markers[a], b) == FIFE_STATUS_OK);
    } else if (IS("note_on")) {
        FifeInstrument instrument = {.wave = a, .duty = c, .attack = b, .decay = 2 * b, .sustain = c, .release = 3 * b};
        OK(fife_note_on(player, &instrument, b, &sound, &handles[handle_count++]));
    }
    else if (IS("note_on_from_track")) OK(fife_note_on_from_track(player, &tracks[a], 0, b, &sound, &handles[handle_count++]));
    else if (IS("play_effect")) OK(fife_play_effect(player, &tracks[a], &sound, &handles[handle_count++]));
    else if (IS("play")) OK(fife_play(player, &tracks[a]));
    else if (IS("stop")) OK(fife_stop(player));
    else if (IS("pause")) OK(fife_pause(player));
    else if (IS("resume")) OK(fife_resume(player));
    else if (IS("set_looping")) OK(fife_set_looping(player, a));
    else if (IS("set_volume")) OK(fife_set_volume(player, a));
    else if (IS("set_music_volume")) OK(fife_set_music_volume(player, a));
    else if (IS("fade_music")) OK(fife_fade_music(player, a, b));
    else if (IS("fade_out")) OK(fife_fade_out(player, a));
    else if (IS("set_speed")) OK(fife_set_speed(player, a));
    else if (IS("set_bpm")) OK(fife_set_bpm(player, a));
    else if (IS("set_transpose")) OK(fife_set_transpose(player, a));
    else if (IS("set_layer_volume")) OK(fife_set_layer_volume(player, a, b));
    else if (IS("fade_layer")) OK(fife_fade_layer(player, a, b, c));
    else if (IS("set_layer_muted")) OK(fife_set_layer_muted(player, a, b));
    else if (IS("seek")) OK(fife_seek(player, a));
    else if (IS("seek_time")) OK(fife_seek_time(player, a));
    else if (IS("queue")) OK(fife_queue(player, &tracks[a], b, 0));
    else if (IS("cross_fade")) OK(fife_cross_fade(player, &tracks[a], b, c));
    else if (IS("set_loop")) OK(fife_set_loop(player, a, a + b, c));
    else if (IS("release")) OK(fife_release(player, handle));
    else if (IS("cut")) OK(fife_cut(player, handle));
    else if (IS("cut_all")) OK(fife_cut_all(player));
    else if (IS("set_sound_volume")) OK(fife_set_sound_volume(player, handle, b));
    else if (IS("set_sound_pitch")) OK(fife_set_sound_pitch(player, handle, b));
    else if (IS("set_sound_pan")) OK(fife_set_sound_pan(player, handle, b));
    else if (IS("reserve_voices")) OK(fife_reserve_voices(player, a));
    else if (IS("set_bitcrush")) OK(fife_set_bitcrush(player, a));
    else if (IS("set_echo")) OK(fife_set_echo(player, echo_line, a, b, c));
    else if (IS("take_echo")) OK(fife_take_echo(player, NULL));
    else if (IS("set_reverb")) OK(fife_set_reverb(player, reverb_memory, a, b, c, d));
    else if (IS("take_reverb")) OK(fife_take_reverb(player, NULL));
    else assert(!"an unknown call");
}

/* Renders, and prints the events and a hash of the samples. */
static void render(size_t frames) {
    static int16_t samples[2 * MAX_FRAMES];
    uint32_t hash = 0;
    OK(fife_render_with_events(player, samples, frames, 2, print_event, NULL));
    for (size_t at = 0; at < 2 * frames; at++) hash = (hash ^ (uint16_t)samples[at]) * 16777619u;
    printf(" %" PRIu32, hash);
}

static void print_state(void) {
    uint32_t numbers[6];
    bool answers[4];
    OK(fife_position(player, &numbers[0]));
    OK(fife_time(player, &numbers[1]));
    OK(fife_take_peak(player, &numbers[2]));
    OK(fife_layer_level(player, 1, &numbers[3]));
    OK(fife_stolen_notes(player, &numbers[4]));
    OK(fife_sample_rate(player, &numbers[5]));
    OK(fife_is_playing(player, &answers[0]));
    OK(fife_is_paused(player, &answers[1]));
    OK(fife_is_silent(player, &answers[2]));
    OK(fife_is_sounding(player, handle_count ? handles[handle_count - 1] : 0, &answers[3]));
    for (int at = 0; at < 6; at++) printf(" %" PRIu32, numbers[at]);
    for (int at = 0; at < 4; at++) printf(" %d", answers[at]);
}

int main(int count, char **paths) {
    static uint8_t blobs[MAX_TRACKS][MAX_BLOB_BYTES];
    assert(count - 1 <= MAX_TRACKS);
    for (int at = 0; at < count - 1; at++) {
        FILE *file = fopen(paths[at + 1], "rb");
        assert(file);
        OK(fife_track_init(&tracks[at], blobs[at], fread(blobs[at], 1, MAX_BLOB_BYTES, file)));
        fclose(file);
    }
    char name[32];
    int a, b, c, d;
    size_t frames;
    while (scanf("%31s %d %d %d %d %zu", name, &a, &b, &c, &d, &frames) == 6) {
        assert(frames <= MAX_FRAMES && handle_count < MAX_HANDLES);
        printf("%s", name);
        apply(name, a, b, c, d);
        render(frames);
        print_state();
        putchar('\n');
    }
    return 0;
}
