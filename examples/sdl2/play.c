/* Plays a tune through SDL2. In this folder:
 *
 *   cmake -B build && cmake --build build && build/play
 */
#define SDL_MAIN_HANDLED /* The program has its own main, and does not link SDL2main. */
#include <SDL.h>
#include <stdio.h>

#include "fife.h"
#include "song.h"

enum { RATE = 44100 };

/* SDL calls this on its audio thread. */
static void audio_callback(void *player, Uint8 *stream, int bytes) {
    fife_render_stereo(player, (int16_t *)stream, (size_t)bytes / (2 * sizeof(int16_t)));
}

int main(void) {
    static unsigned char memory[FIFE_PLAYER_BYTES];
    FifePlayer *player;
    FifeTrack song;
    FifeStatus status = fife_player_init(memory, sizeof memory, RATE, &player);
    if (status == FIFE_STATUS_OK) status = fife_track_init(&song, song_fife, sizeof song_fife);
    if (status == FIFE_STATUS_OK) status = fife_play(player, &song);
    if (status != FIFE_STATUS_OK) {
        fprintf(stderr, "fife failed with status %d\n", status);
        return 1;
    }
    fife_set_looping(player, 1); /* One pass, even if the tune marks a loop. */

    SDL_SetMainReady();
    SDL_AudioSpec spec = {.freq = RATE, .format = AUDIO_S16SYS, .channels = 2, .samples = 1024, .callback = audio_callback, .userdata = player};
    SDL_AudioDeviceID device = SDL_Init(SDL_INIT_AUDIO) == 0 ? SDL_OpenAudioDevice(NULL, 0, &spec, NULL, 0) : 0;
    if (device == 0) {
        fprintf(stderr, "cannot open the sound device: %s\n", SDL_GetError());
        return 1;
    }
    SDL_PauseAudioDevice(device, 0);
    for (bool is_silent = false; !is_silent && !SDL_QuitRequested(); SDL_Delay(50)) {
        /* Calls on one player must not overlap, so hold off the audio callback. */
        SDL_LockAudioDevice(device);
        fife_is_silent(player, &is_silent);
        SDL_UnlockAudioDevice(device);
    }
    SDL_CloseAudioDevice(device);
    SDL_Quit();
    return 0;
}
