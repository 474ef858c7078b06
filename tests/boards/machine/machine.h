/* A bare QEMU machine, which talks to the host by semihosting. */
#ifndef MACHINE_H
#define MACHINE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Appends to samples.raw. The program exits with status 0 at its 64,000th sample. */
void machine_play(int16_t sample);

__attribute__((noreturn)) void machine_exit(int status);

/* The most bytes of stack that the program has used since the last call. */
size_t machine_stack_used(void);

#ifdef __cplusplus
}
#endif
#endif
