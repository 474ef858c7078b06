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

// For `passes`: loop until stopped.
#define FIFE_ENDLESS 0

// With `FIFE_VOICE_BYTES` for each voice, memory that is enough on any target.
#define FIFE_BASE_BYTES 5120

#define FIFE_VOICE_BYTES 640

// Enough for the default eight voices. `fife_player_size` may be much less.
#define FIFE_PLAYER_BYTES (FIFE_BASE_BYTES + (8 * FIFE_VOICE_BYTES))

// A quarter note, in the units of positions.
#define FIFE_BEAT 4096

// What a call did. Later versions may add errors.
typedef enum FifeStatus {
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
  FIFE_STATUS_NOT_A_BLOB = 6,
  FIFE_STATUS_UNKNOWN_VERSION = 7,
  // The blob is cut short or corrupt.
  FIFE_STATUS_DAMAGED = 8,
  // The blob needs a cargo feature that this library was built without.
  FIFE_STATUS_MISSING_FEATURES = 9,
} FifeStatus;

// Later versions may add kinds.
typedef enum FifeEventKind {
  // `value` counts from 1 in the bar.
  FIFE_EVENT_KIND_BEAT,
  // `value` counts from 1.
  FIFE_EVENT_KIND_BAR,
  FIFE_EVENT_KIND_CUE,
  // `value` is its letter.
  FIFE_EVENT_KIND_PART,
  // `value` is the MIDI note.
  FIFE_EVENT_KIND_NOTE_START,
  FIFE_EVENT_KIND_NOTE_END,
  FIFE_EVENT_KIND_LOOP,
  // A queued track or a jump takes over.
  FIFE_EVENT_KIND_SWITCHED,
  FIFE_EVENT_KIND_FINISHED,
  // `value` is its handle.
  FIFE_EVENT_KIND_EFFECT_FINISHED,
} FifeEventKind;

// When the music changes over.
typedef enum FifeWhen {
  FIFE_WHEN_NOW,
  FIFE_WHEN_BEAT,
  FIFE_WHEN_BAR,
  // Of the track, or of this pass through its loop.
  FIFE_WHEN_END,
} FifeWhen;

typedef enum FifeWaveform {
  FIFE_WAVEFORM_PULSE,
  FIFE_WAVEFORM_TRIANGLE,
  FIFE_WAVEFORM_SAW,
  FIFE_WAVEFORM_NOISE,
  FIFE_WAVEFORM_SHORT_NOISE,
  FIFE_WAVEFORM_SINE,
  // The samples of `fife_set_source`.
  FIFE_WAVEFORM_SUPPLIED,
} FifeWaveform;

// A player. It must not be moved or copied, and needs no freeing.
typedef struct FifePlayer FifePlayer;

// Later versions may add fields at the end.
typedef struct FifeEvent {
  // The frame of the buffer at which it happened.
  size_t offset;
  // A cue's name in UTF-8, with no zero after it.
  const char *name;
  size_t name_length;
  uint32_t value;
  // A note's layer.
  uint32_t layer;
  enum FifeEventKind kind;
} FifeEvent;

// It must not call the player: note what to do, and do it after the render.
typedef void (*FifeListener)(void *user, const struct FifeEvent *event);

// A song or an effect. It may be copied, and need not outlive the calls that take it.
typedef struct FifeTrack {
  uint64_t opaque[16];
} FifeTrack;

// How an effect or a live note is played. Null stands for `{128, 100, 0, 0}`.
typedef struct FifeSound {
  // From 0 to 255. A sound never takes a voice from a higher one.
  uint32_t priority;
  // From 0 to 100.
  uint32_t volume;
  // From -100 on the left to 100 on the right.
  int32_t pan;
  int32_t cents;
} FifeSound;

// The sound of a live note. Times are in milliseconds, and shares in percent.
typedef struct FifeInstrument {
  // A `FifeWaveform`.
  uint32_t wave;
  uint32_t duty;
  uint32_t attack;
  uint32_t decay;
  uint32_t sustain;
  uint32_t release;
} FifeInstrument;

// Writes the next `count` mono samples.
typedef void (*FifeSource)(void *user, int16_t *samples, size_t count);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Holds the music where it is.
enum FifeStatus fife_pause(struct FifePlayer *player);

// Goes on after a pause.
enum FifeStatus fife_resume(struct FifePlayer *player);

// Whether the music is paused.
enum FifeStatus fife_is_paused(struct FifePlayer *player, bool *answer);

// Takes the music's volume to `percent`. A time of 0 sets it.
enum FifeStatus fife_fade_music(struct FifePlayer *player, uint32_t percent, uint32_t milliseconds);

// Fades this track out and stops it.
enum FifeStatus fife_fade_out(struct FifePlayer *player, uint32_t milliseconds);

// Sets the tempo to 7 to 1,600 percent of the written one.
enum FifeStatus fife_set_speed(struct FifePlayer *player, uint32_t percent);

// Sets the speed that gives so many quarter notes a minute at this place.
enum FifeStatus fife_set_bpm(struct FifePlayer *player, uint32_t bpm);

// Moves the music's pitch, but not its drums.
enum FifeStatus fife_set_transpose(struct FifePlayer *player, int32_t cents);

// Takes one of the tune's voices, counted from 0, to `percent`. A time of 0 sets it.
enum FifeStatus fife_fade_layer(struct FifePlayer *player,
                                size_t layer,
                                uint32_t percent,
                                uint32_t milliseconds);

// Silences one of the tune's voices, or brings it back.
enum FifeStatus fife_set_layer_muted(struct FifePlayer *player, size_t layer, bool is_muted);

// Writes frames of 1 or 2 channels, and tells `listener` of each event in turn.
enum FifeStatus fife_render_with_events(struct FifePlayer *player,
                                        int16_t *samples,
                                        size_t frames,
                                        uint32_t channels,
                                        FifeListener listener,
                                        void *user);

// Starts a track as the music. One that marks a loop loops endlessly.
enum FifeStatus fife_play(struct FifePlayer *player, const struct FifeTrack *track);

// Stops the music.
enum FifeStatus fife_stop(struct FifePlayer *player);

// Sets how often the music goes round its loop: up to 65,535 times, or `FIFE_ENDLESS`.
enum FifeStatus fife_set_looping(struct FifePlayer *player, uint32_t passes);

// Sets the volume of all output, from 0 to 100.
enum FifeStatus fife_set_volume(struct FifePlayer *player, uint32_t percent);

// Whether music has started, is not paused, and has not reached its written end.
enum FifeStatus fife_is_playing(struct FifePlayer *player, bool *answer);

// Whether only zeros will follow.
enum FifeStatus fife_is_silent(struct FifePlayer *player, bool *answer);

// Writes the next mono samples.
enum FifeStatus fife_render(struct FifePlayer *player, int16_t *samples, size_t count);

// Writes the next frames, each a left sample and a right.
enum FifeStatus fife_render_stereo(struct FifePlayer *player, int16_t *samples, size_t frames);

// Writes the next mono samples in offset binary, in which silence is 128.
enum FifeStatus fife_render_u8(struct FifePlayer *player, uint8_t *samples, size_t count);

// Keeps 1 to 15 bits of each sample, or with 0, all.
enum FifeStatus fife_set_bitcrush(struct FifePlayer *player, uint32_t bits);

// Adds an echo that is `count` samples late, with levels in percent. The player keeps `line`
// until the next call. A count of 0 ends the echo.
enum FifeStatus fife_set_echo(struct FifePlayer *player,
                              int16_t *line,
                              size_t count,
                              uint32_t level,
                              uint32_t feedback);

// One layer's amplitude, out of 32,768.
enum FifeStatus fife_layer_level(struct FifePlayer *player, size_t layer, uint32_t *level);

// The largest sample since the last call, out of 32,768.
enum FifeStatus fife_take_peak(struct FifePlayer *player, uint32_t *peak);

// How many notes have lost their voice, or found none.
enum FifeStatus fife_stolen_notes(struct FifePlayer *player, uint32_t *count);

// The bytes that a player needs, at any alignment.
size_t fife_player_size(void);

// Makes a silent player in `size` bytes of `memory`, at 4,000 to 192,000 samples a second.
enum FifeStatus fife_player_init(void *memory,
                                 size_t size,
                                 uint32_t sample_rate,
                                 struct FifePlayer **player);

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

// Ends a sound, and lets it die away. A stale handle does nothing.
enum FifeStatus fife_release(struct FifePlayer *player, uint32_t handle);

// Ends a sound within a few milliseconds.
enum FifeStatus fife_cut(struct FifePlayer *player, uint32_t handle);

// Cuts every effect and live note.
enum FifeStatus fife_cut_all(struct FifePlayer *player);

// Changes a sound's volume.
enum FifeStatus fife_set_sound_volume(struct FifePlayer *player, uint32_t handle, uint32_t percent);

// Moves a sound to so far from its written pitch.
enum FifeStatus fife_set_sound_pitch(struct FifePlayer *player, uint32_t handle, int32_t cents);

// Moves a sound between the speakers.
enum FifeStatus fife_set_sound_pan(struct FifePlayer *player, uint32_t handle, int32_t pan);

// Whether a sound is playing, or has yet to die away.
enum FifeStatus fife_is_sounding(struct FifePlayer *player, uint32_t handle, bool *answer);

// Sets how many voices the music can always have.
enum FifeStatus fife_reserve_voices(struct FifePlayer *player, size_t voices);

// Checks a blob. Its bytes are not copied, and must stay unchanged for as long as a player has
// the track as its music, even stopped, or sounds any of its notes.
enum FifeStatus fife_track_init(struct FifeTrack *track, const uint8_t *blob, size_t size);

// The place of the next sample, in 1/`FIFE_BEAT` of a quarter note.
enum FifeStatus fife_position(struct FifePlayer *player, uint32_t *position);

// The same place as a time at the written tempo.
enum FifeStatus fife_time(struct FifePlayer *player, uint32_t *milliseconds);

// Goes to a position in the track last played.
enum FifeStatus fife_seek(struct FifePlayer *player, uint32_t position);

// Goes to a time in the track last played.
enum FifeStatus fife_seek_time(struct FifePlayer *player, uint32_t milliseconds);

// Has `track` follow at a `FifeWhen`, with a cross-fade unless its time is 0.
enum FifeStatus fife_queue(struct FifePlayer *player,
                           const struct FifeTrack *track,
                           uint32_t when,
                           uint32_t milliseconds);

// Goes on from the cue or part of this name, at a `FifeWhen`.
enum FifeStatus fife_jump(struct FifePlayer *player, const char *name, uint32_t when);

// Loops the music from one position to a later one.
enum FifeStatus fife_set_loop(struct FifePlayer *player,
                              uint32_t start,
                              uint32_t end,
                              uint32_t passes);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FIFE_H */
