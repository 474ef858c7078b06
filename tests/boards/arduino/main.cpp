// Builds the sketch as Arduino does: as C++, after Arduino.h.
#include "Arduino.h"
#include "PlayTune.ino"

extern "C" int main() {
    setup();
    for (;;) loop();
}
