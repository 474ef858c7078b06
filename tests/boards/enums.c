/* Uses the enums of fife.h as a program written for release 0.1.0 may, in C or C++. */
#include "fife.h"

#define STATIC_ASSERT(name, condition) typedef char name[(condition) ? 1 : -1]
#define ASSERT_LAYOUT(type) STATIC_ASSERT(layout_of_##type, sizeof(type) == ENUM_BYTES && __alignof__(type) == ENUM_BYTES)
ASSERT_LAYOUT(FifeStatus);
ASSERT_LAYOUT(FifeEventKind);
ASSERT_LAYOUT(FifeWhen);
ASSERT_LAYOUT(FifeWaveform);
STATIC_ASSERT(place_of_kind, offsetof(FifeEvent, kind) == 3 * sizeof(size_t) + 8);
STATIC_ASSERT(size_of_event, sizeof(FifeEvent) == 4 * sizeof(size_t) + 8);

__attribute__((format(printf, 1, 2))) int print(const char *format, ...);

int use_enums(FifePlayer *player, enum FifeWhen when, FifeWaveform wave, const struct FifeEvent *event, int number) {
    enum FifeStatus (*stop)(struct FifePlayer *) = fife_stop;
    enum FifeStatus status = fife_jump(player, "turn", when);
    const FifeStatus *pointer = &status;
    const enum FifeEventKind *kind = &event->kind;
    const FifeInstrument instrument = {wave, 50, 1, 1, 100, 1};
    const int numbers[] = {*pointer, *kind, stop(player)};
    print("%d %u", status, event->kind);

    /* An enumerator that only sets the size would draw a warning here. */
    switch (when) {
    case FIFE_WHEN_NOW:
    case FIFE_WHEN_BEAT:
    case FIFE_WHEN_BAR:
    case FIFE_WHEN_END:
        break;
    }
#if ENUM_BYTES == 1 || defined(__cplusplus)
    /* In C this has always drawn a warning where enums are four bytes. */
    if (number == status) return 0;
#endif
    return numbers[0] + number + (event->value == event->kind) + (instrument.wave == FIFE_WAVEFORM_SAW);
}
