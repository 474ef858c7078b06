/* What the manual's recipe uses of the Pico SDK. Waiting runs the PWM interrupt, whose levels are saved. */
#pragma once
#include <stdbool.h>

#include "machine.h"

typedef unsigned int uint;
enum { GPIO_FUNC_PWM, clk_sys };
static void (*pwm_handler)(void);

#define PWM_DEFAULT_IRQ_NUM() 4
#define panic(message) machine_exit(1)

static inline uint32_t clock_get_hz(int clock) { return clock == clk_sys ? 125000000 : 0; }
static inline void gpio_set_function(uint pin, int function) { (void)pin, (void)function; }
static inline uint pwm_gpio_to_slice_num(uint pin) { return pin / 2 % 8; }
static inline void pwm_set_wrap(uint slice, uint16_t top) { (void)slice, (void)top; }
static inline void pwm_set_enabled(uint slice, bool is_on) { (void)slice, (void)is_on; }
static inline void pwm_set_irq_enabled(uint slice, bool is_on) { (void)slice, (void)is_on; }
static inline void pwm_clear_irq(uint slice) { (void)slice; }
static inline void pwm_set_gpio_level(uint pin, uint16_t level) { (void)pin, machine_play((int16_t)level); }
static inline void irq_set_exclusive_handler(uint irq, void (*handler)(void)) { (void)irq, pwm_handler = handler; }
static inline void irq_set_enabled(uint irq, bool is_on) { (void)irq, (void)is_on; }
static inline void tight_loop_contents(void) { pwm_handler(); }
