/*
 * The fife player. Generated from the Rust source by `UPDATE=1 cargo test`.
 *
 * Nothing here allocates, blocks or keeps global state. Each pointer must be null or point at what
 * its type says. Calls on one player must not overlap: take the audio lock around them. A function
 * whose cargo feature was left out is not in the library.
 */

#ifndef FIFE_H
#define FIFE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// On an Arm microcontroller each enum is one byte in the library and under gcc, but would be four
// under Clang or with `-fno-short-enums`.
#if defined(__GNUC__) && defined(__arm__) && defined(__ELF__) && !defined(__unix__)
#define FIFE_ENUM_LAYOUT __attribute__((__packed__))
#else
#define FIFE_ENUM_LAYOUT
#endif

// For `passes`: loop until stopped.
#define FIFE_ENDLESS 0

// On any target, a player fits in `FIFE_BASE_BYTES` plus `FIFE_VOICE_BYTES` for each voice.
#define FIFE_BASE_BYTES 5632

#define FIFE_VOICE_BYTES 832

// Enough memory for a player with the default eight voices. `fife_player_size` may be much less.
#define FIFE_PLAYER_BYTES (FIFE_BASE_BYTES + (8 * FIFE_VOICE_BYTES))

// The length of a quarter note in the unit of positions.
#define FIFE_BEAT 4096

// The result of a call. Later versions may add errors.
typedef enum FIFE_ENUM_LAYOUT FifeStatus {
  FIFE_STATUS_OK = 0,
  // A pointer is null.
  FIFE_STATUS_NULL = 1,
  // A number is out of range, or a player or a track is not initialised.
  FIFE_STATUS_BAD_ARGUMENT = 2,
  // The memory for the player is too small.
  FIFE_STATUS_TOO_SMALL = 3,
  // The player was called from its own callback.
  FIFE_STATUS_BUSY = 4,
  // The track has no such cue, part or stream.
  FIFE_STATUS_NOT_FOUND = 5,
  // The bytes do not start as a fife blob does.
  FIFE_STATUS_NOT_A_BLOB = 6,
  // The blob has a format version that this library cannot read.
  FIFE_STATUS_UNKNOWN_VERSION = 7,
  // The blob is cut short or corrupt.
  FIFE_STATUS_DAMAGED = 8,
  // The blob needs a cargo feature that this library was built without.
  FIFE_STATUS_MISSING_FEATURES = 9,
} FifeStatus;

// What a `FifeEvent` reports. Later versions may add kinds.
typedef enum FIFE_ENUM_LAYOUT FifeEventKind {
  // `value` is the beat's number in its bar, from 1.
  FIFE_EVENT_KIND_BEAT,
  // `value` is the bar's number, from 1.
  FIFE_EVENT_KIND_BAR,
  // `name` is the cue's name.
  FIFE_EVENT_KIND_CUE,
  // `value` is the part's letter.
  FIFE_EVENT_KIND_PART,
  // `value` is the MIDI note.
  FIFE_EVENT_KIND_NOTE_START,
  // `value` is the MIDI note.
  FIFE_EVENT_KIND_NOTE_END,
  // The music has returned to the start of its loop.
  FIFE_EVENT_KIND_LOOP,
  // A queued track or a jump takes over.
  FIFE_EVENT_KIND_SWITCHED,
  // The music has reached its end, or has faded out.
  FIFE_EVENT_KIND_FINISHED,
  // `value` is the effect's handle.
  FIFE_EVENT_KIND_EFFECT_FINISHED,
} FifeEventKind;

// When a queued track or a jump takes effect.
typedef enum FIFE_ENUM_LAYOUT FifeWhen {
  FIFE_WHEN_NOW,
  FIFE_WHEN_BEAT,
  FIFE_WHEN_BAR,
  // At the end of the track, or of this pass through its loop.
  FIFE_WHEN_END,
} FifeWhen;

// The oscillator of a `FifeInstrument`.
typedef enum FIFE_ENUM_LAYOUT FifeWaveform {
  FIFE_WAVEFORM_PULSE,
  FIFE_WAVEFORM_TRIANGLE,
  FIFE_WAVEFORM_SAW,
  FIFE_WAVEFORM_NOISE,
  FIFE_WAVEFORM_SHORT_NOISE,
  FIFE_WAVEFORM_SINE,
  // The samples that the callback of `fife_set_source` supplies.
  FIFE_WAVEFORM_SUPPLIED,
} FifeWaveform;

// A player. It must not be moved or copied, and needs no freeing.
typedef struct FifePlayer FifePlayer;

// Something that happened while a buffer was rendered. Later versions may add fields at the end.
typedef struct FifeEvent {
  // The frame of the buffer at which the event happened.
  size_t offset;
  // A cue's name in UTF-8, of `name_length` bytes and with no terminating zero.
  const char *name;
  size_t name_length;
  uint32_t value;
  // A note's layer.
  uint32_t layer;
  enum FifeEventKind kind;
} FifeEvent;

// Receives each event during a render. A call to the player from here returns `FIFE_STATUS_BUSY`,
// so record what to do, and do it after the render.
typedef void (*FifeListener)(void *user, const struct FifeEvent *event);

// A song or an effect. It may be copied, and need not outlive the calls that take it.
typedef struct FifeTrack {
  uint64_t opaque[16];
} FifeTrack;

// How an effect or a live note is played. Null stands for `{128, 100, 0, 0}`.
typedef struct FifeSound {
  // From 0 to 255. A sound never takes a voice from a sound of higher priority.
  uint32_t priority;
  // From 0 to 100.
  uint32_t volume;
  // From -100 on the left to 100 on the right.
  int32_t pan;
  // The transposition, from -12,700 to 12,700.
  int32_t cents;
} FifeSound;

// The sound of a live note. `duty` and `sustain` are in percent, and the times in milliseconds.
typedef struct FifeInstrument {
  // A `FifeWaveform`.
  uint32_t wave;
  uint32_t duty;
  uint32_t attack;
  uint32_t decay;
  uint32_t sustain;
  uint32_t release;
} FifeInstrument;

// A callback that writes the next `count` mono samples.
typedef void (*FifeSource)(void *user, int16_t *samples, size_t count);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Pauses the music. Effects and live notes continue.
enum FifeStatus fife_pause(struct FifePlayer *player);

// Resumes the music after a pause.
enum FifeStatus fife_resume(struct FifePlayer *player);

// Writes to `answer` whether the music is paused.
enum FifeStatus fife_is_paused(struct FifePlayer *player, bool *answer);

// Sets the volume of the music alone, from 0 to 100.
enum FifeStatus fife_set_music_volume(struct FifePlayer *player, uint32_t percent);

// Fades the music's volume to `percent`, from 0 to 100. A time of 0 sets it at once.
enum FifeStatus fife_fade_music(struct FifePlayer *player, uint32_t percent, uint32_t milliseconds);

// Fades the music out and stops it, both tracks of a cross-fade included.
enum FifeStatus fife_fade_out(struct FifePlayer *player, uint32_t milliseconds);

// Sets the tempo to 7 to 1,600 percent of the written one.
enum FifeStatus fife_set_speed(struct FifePlayer *player, uint32_t percent);

// Sets the speed so that the current tempo becomes `bpm` quarter notes a minute. Written changes
// of tempo keep their proportions.
enum FifeStatus fife_set_bpm(struct FifePlayer *player, uint32_t bpm);

// Transposes the music, except its drums, by -12,700 to 12,700 cents.
enum FifeStatus fife_set_transpose(struct FifePlayer *player, int32_t cents);

// Sets a layer's volume, from 0 to 100. A layer is one of the tune's voices, counted from 0.
enum FifeStatus fife_set_layer_volume(struct FifePlayer *player, size_t layer, uint32_t percent);

// Fades a layer's volume to `percent`. A time of 0 sets the volume at once.
enum FifeStatus fife_fade_layer(struct FifePlayer *player,
                                size_t layer,
                                uint32_t percent,
                                uint32_t milliseconds);

// Mutes or unmutes a layer.
enum FifeStatus fife_set_layer_muted(struct FifePlayer *player, size_t layer, bool is_muted);

// Writes frames of 1 or 2 channels, and calls `listener` with `user` for each event, in order.
enum FifeStatus fife_render_with_events(struct FifePlayer *player,
                                        int16_t *samples,
                                        size_t frames,
                                        uint32_t channels,
                                        FifeListener listener,
                                        void *user);

// Starts a track as the music. A track that marks a loop loops endlessly.
enum FifeStatus fife_play(struct FifePlayer *player, const struct FifeTrack *track);

// Stops the music.
enum FifeStatus fife_stop(struct FifePlayer *player);

// Sets how many times the music plays its loop: 1 to 65,535, or `FIFE_ENDLESS`.
enum FifeStatus fife_set_looping(struct FifePlayer *player, uint32_t passes);

// Sets the volume of all output, from 0 to 100.
enum FifeStatus fife_set_volume(struct FifePlayer *player, uint32_t percent);

// Writes to `answer` whether music has started, is not paused, and has not reached its end.
enum FifeStatus fife_is_playing(struct FifePlayer *player, bool *answer);

// Writes to `answer` whether every sound has ended, so that only zeros will be rendered.
enum FifeStatus fife_is_silent(struct FifePlayer *player, bool *answer);

// Writes the next mono samples.
enum FifeStatus fife_render(struct FifePlayer *player, int16_t *samples, size_t count);

// Writes the next frames, each a left sample and a right.
enum FifeStatus fife_render_stereo(struct FifePlayer *player, int16_t *samples, size_t frames);

// Writes the next mono samples in offset binary, in which silence is 128.
enum FifeStatus fife_render_u8(struct FifePlayer *player, uint8_t *samples, size_t count);

// Reduces each sample to 1 to 15 bits. 0 turns the effect off.
enum FifeStatus fife_set_bitcrush(struct FifePlayer *player, uint32_t bits);

// Adds an echo with a delay of `count` samples. `level` and `feedback` are in percent. The player
// uses `line` as its delay line until this or `fife_take_echo` next succeeds. A count of 0 turns
// the echo off. A call that fails leaves any earlier echo as it was.
enum FifeStatus fife_set_echo(struct FifePlayer *player,
                              int16_t *line,
                              size_t count,
                              uint32_t level,
                              uint32_t feedback);

// Ends the echo, which fades out over 64 samples. Its delay line is the caller's again at once.
// Unless `line` is null, writes the address of that line to it, or null if there was no echo.
enum FifeStatus fife_take_echo(struct FifePlayer *player, int16_t **line);

// Adds a reverb. `level` and `damping` are in percent, and `decay_ms`, from 100 to 20,000, is the
// time in which it falls by 60 dB. 25, 1500 and 50 make a small hall, given 0.3 s of samples as
// `memory`. The player uses that until this or `fife_take_reverb` next succeeds. `count` must be at
// least 256, or 0 to turn the reverb off. A call that fails leaves any earlier reverb as it was.
enum FifeStatus fife_set_reverb(struct FifePlayer *player,
                                int16_t *memory,
                                size_t count,
                                uint32_t level,
                                uint32_t decay_ms,
                                uint32_t damping);

// Ends the reverb, which fades out over 64 samples. Its memory is the caller's again at once.
// Unless `memory` is null, writes the address of that memory to it, or null if there was no reverb.
enum FifeStatus fife_take_reverb(struct FifePlayer *player, int16_t **memory);

// Writes one layer's amplitude to `level`. Full scale is 32,768.
enum FifeStatus fife_layer_level(struct FifePlayer *player, size_t layer, uint32_t *level);

// Writes the largest amplitude since the last call to `peak`. Full scale is 32,768.
enum FifeStatus fife_take_peak(struct FifePlayer *player, uint32_t *peak);

// Writes to `count` how many notes have had their voice stolen, or have found no voice.
enum FifeStatus fife_stolen_notes(struct FifePlayer *player, uint32_t *count);

// Returns the bytes that a player needs, at any alignment.
size_t fife_player_size(void);

// Makes a silent player in `size` bytes of `memory`, at 4,000 to 192,000 samples a second, and
// writes its address to `player`.
enum FifeStatus fife_player_init(void *memory,
                                 size_t size,
                                 uint32_t sample_rate,
                                 struct FifePlayer **player);

// Writes the player's sample rate, in Hz.
enum FifeStatus fife_sample_rate(struct FifePlayer *player, uint32_t *sample_rate);

// Plays a track over the music. `sound` and `handle` may be null.
enum FifeStatus fife_play_effect(struct FifePlayer *player,
                                 const struct FifeTrack *track,
                                 const struct FifeSound *sound,
                                 uint32_t *handle);

// Starts a MIDI note that is held until it is released or cut. `sound` and `handle` may be null.
enum FifeStatus fife_note_on(struct FifePlayer *player,
                             const struct FifeInstrument *instrument,
                             uint32_t note,
                             const struct FifeSound *sound,
                             uint32_t *handle);

// As `fife_note_on`, on the instrument of the first note of one of a track's streams.
enum FifeStatus fife_note_on_from_track(struct FifePlayer *player,
                                        const struct FifeTrack *track,
                                        size_t stream,
                                        uint32_t note,
                                        const struct FifeSound *sound,
                                        uint32_t *handle);

// Sets what `FIFE_WAVEFORM_SUPPLIED` plays. Null is silence.
enum FifeStatus fife_set_source(struct FifePlayer *player, FifeSource source, void *user);

// Ends a sound with its instrument's release. The handle of a finished sound is ignored.
enum FifeStatus fife_release(struct FifePlayer *player, uint32_t handle);

// Ends a sound within a few milliseconds.
enum FifeStatus fife_cut(struct FifePlayer *player, uint32_t handle);

// Cuts every effect and live note.
enum FifeStatus fife_cut_all(struct FifePlayer *player);

// Changes a sound's volume.
enum FifeStatus fife_set_sound_volume(struct FifePlayer *player, uint32_t handle, uint32_t percent);

// Sets a sound's pitch, in cents from its written pitch.
enum FifeStatus fife_set_sound_pitch(struct FifePlayer *player, uint32_t handle, int32_t cents);

// Pans a sound, from -100 on the left to 100 on the right.
enum FifeStatus fife_set_sound_pan(struct FifePlayer *player, uint32_t handle, int32_t pan);

// Writes to `answer` whether a sound is playing or still in its release.
enum FifeStatus fife_is_sounding(struct FifePlayer *player, uint32_t handle, bool *answer);

// Sets how many voices the music can always have, however many effects and live notes play.
enum FifeStatus fife_reserve_voices(struct FifePlayer *player, size_t voices);

// Validates a blob and initialises `track`. The blob is not copied. It must stay unchanged for as
// long as a player has the track as its music, even when stopped, or sounds any of its notes.
enum FifeStatus fife_track_init(struct FifeTrack *track, const uint8_t *blob, size_t size);

// Writes to `answer` whether the track has a cue or a part called `name`, so that a jump to it
// would work. It reads through the track, so it does not suit an audio callback.
enum FifeStatus fife_track_has_marker(const struct FifeTrack *track,
                                      const char *name,
                                      bool *answer);

// Writes to `answer` whether this build of the library has the optional features that give the
// track its full sound. It reads through the track, so it does not suit an audio callback.
enum FifeStatus fife_track_has_full_sound(const struct FifeTrack *track, bool *answer);

// Writes the position of the next sample, in 1/`FIFE_BEAT` of a quarter note.
enum FifeStatus fife_position(struct FifePlayer *player, uint32_t *position);

// Writes the position of the next sample as a time at the written tempo.
enum FifeStatus fife_time(struct FifePlayer *player, uint32_t *milliseconds);

// Seeks to a position in the track last played.
enum FifeStatus fife_seek(struct FifePlayer *player, uint32_t position);

// Seeks to a time in the track last played.
enum FifeStatus fife_seek_time(struct FifePlayer *player, uint32_t milliseconds);

// Queues `track` to replace the music at a `FifeWhen`, with a cross-fade unless `milliseconds` is 0.
enum FifeStatus fife_queue(struct FifePlayer *player,
                           const struct FifeTrack *track,
                           uint32_t when,
                           uint32_t milliseconds);

// Fades from the music into `track` over `milliseconds`, starting at a `FifeWhen`. It is
// `fife_queue` under the name that the Rust player uses.
enum FifeStatus fife_cross_fade(struct FifePlayer *player,
                                const struct FifeTrack *track,
                                uint32_t when,
                                uint32_t milliseconds);

// Jumps to the cue or part called `name`, at a `FifeWhen`.
enum FifeStatus fife_jump(struct FifePlayer *player, const char *name, uint32_t when);

// Loops the music from `start` to the later position `end`, `passes` times or `FIFE_ENDLESS`.
enum FifeStatus fife_set_loop(struct FifePlayer *player,
                              uint32_t start,
                              uint32_t end,
                              uint32_t passes);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FIFE_H */
