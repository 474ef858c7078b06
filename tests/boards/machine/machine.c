#include "machine.h"

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_EXIT_EXTENDED = 0x20 };
enum { MODE_WRITE_BINARY = 5, APPLICATION_EXIT = 0x20026 };
enum { TOTAL_SAMPLES = 64000, BUFFER_SAMPLES = 500 };
enum { STATUS_RETURNED = 98, STATUS_FAULT = 99 };

int main(void);
/* From machine.ld. QEMU starts with zeros in RAM, and loads initialised data there itself. */
extern uint32_t stack_bottom[], stack_top[];

static uintptr_t semihost(uintptr_t operation, const uintptr_t *arguments) {
#ifdef __arm__
    register uintptr_t first __asm__("r0") = operation;
    register const uintptr_t *second __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(first) : "r"(second) : "memory");
#else
    register uintptr_t first __asm__("a0") = operation;
    register const uintptr_t *second __asm__("a1") = arguments;
    __asm__ volatile(".balign 16; .option push; .option norvc; slli x0, x0, 31; ebreak; srai x0, x0, 7; .option pop"
                     : "+r"(first) : "r"(second) : "memory");
#endif
    return first;
}

void machine_exit(int status) {
    const uintptr_t arguments[] = {APPLICATION_EXIT, (uintptr_t)status};
    for (;;) semihost(SYS_EXIT_EXTENDED, arguments);
}

void machine_play(int16_t sample) {
    static const char name[] = "samples.raw";
    static int16_t buffer[BUFFER_SAMPLES];
    static uintptr_t file, count;
    if (count == 0) file = semihost(SYS_OPEN, (uintptr_t[]){(uintptr_t)name, MODE_WRITE_BINARY, sizeof name - 1});
    buffer[count++ % BUFFER_SAMPLES] = sample;
    if (count % BUFFER_SAMPLES == 0) semihost(SYS_WRITE, (uintptr_t[]){file, (uintptr_t)buffer, sizeof buffer});
    if (count == TOTAL_SAMPLES) machine_exit(0);
}

size_t machine_stack_used(void) {
    volatile uint32_t *word = stack_bottom;
    while (*word == 0) word++;
    const size_t used = (uintptr_t)stack_top - (uintptr_t)word;
    /* Clears what is free again, up to a margin for this function's own frame. */
    while ((uintptr_t)word < (uintptr_t)__builtin_frame_address(0) - 64) *word++ = 0;
    return used;
}

/* A C library's own definitions, with which the archive must not clash. */
void *memset(void *to, int byte, size_t size) {
    while (size--) ((volatile char *)to)[size] = (char)byte;
    return to;
}

void *memcpy(void *to, const void *from, size_t size) {
    while (size--) ((volatile char *)to)[size] = ((const char *)from)[size];
    return to;
}

void run_main(void) {
    main();
    machine_exit(STATUS_RETURNED);
}

#ifdef __arm__
static void on_fault(void) {
    machine_exit(STATUS_FAULT);
}

/* The FPU stays off, so a float instruction in the archive would fault. */
__attribute__((section(".start"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {run_main, on_fault, on_fault}};
#else
__asm__(".pushsection .start, \"ax\"; la sp, stack_top; j run_main; .popsection");
#endif
