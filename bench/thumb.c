/* Runs ARMv6-M code, and counts cycles as a Cortex-M0+ with a one-cycle multiplier and no wait states
   takes them. m0.py builds and calls it. Instruction formats are named as in the architecture manual. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { SP = 13, LR = 14, PC = 15 };
/* A jump below this address returns to the caller of `run`. */
enum { CODE_START = 0x100 };

/* `Cpu` in m0.py has the same fields. */
struct cpu {
    uint32_t r[16];
    uint64_t cycles;
    /* `cycles` at the first store to the watched bytes. The caller sets it to zero to watch again. */
    uint64_t first_store;
    uint8_t *memory;
    uint32_t memory_bytes, watch_start, watch_bytes;
    bool negative, zero, carry, overflow;
    /* Set by an undefined instruction, or an access that is unaligned or outside the memory. */
    bool has_faulted;
};

#define INLINE static inline __attribute__((always_inline))

INLINE bool can_access(struct cpu *cpu, uint32_t address, uint32_t bytes) {
    if (address % bytes == 0 && address >= CODE_START && address < cpu->memory_bytes) return true;
    cpu->has_faulted = true;
    return false;
}

/* Each access takes a cycle on top of its instruction's own. The host must be little-endian. */
INLINE uint32_t load(struct cpu *cpu, uint32_t address, uint32_t bytes) {
    uint32_t value = 0;
    cpu->cycles++;
    if (can_access(cpu, address, bytes)) memcpy(&value, cpu->memory + address, bytes);
    return value;
}

INLINE void store(struct cpu *cpu, uint32_t address, uint32_t bytes, uint32_t value) {
    cpu->cycles++;
    if (address - cpu->watch_start < cpu->watch_bytes && !cpu->first_store) cpu->first_store = cpu->cycles;
    if (can_access(cpu, address, bytes)) memcpy(cpu->memory + address, &value, bytes);
}

/* Refilling the pipeline takes a cycle. */
INLINE void jump(struct cpu *cpu, uint32_t address) {
    cpu->cycles++;
    cpu->r[PC] = address & ~1u;
}

INLINE uint32_t set_sign_flags(struct cpu *cpu, uint32_t value) {
    cpu->negative = value >> 31;
    cpu->zero = value == 0;
    return value;
}

INLINE uint32_t add(struct cpu *cpu, uint32_t left, uint32_t right, bool carry) {
    uint64_t sum = (uint64_t)left + right + carry;
    cpu->carry = sum >> 32;
    cpu->overflow = ((left ^ (uint32_t)sum) & (right ^ (uint32_t)sum)) >> 31;
    return set_sign_flags(cpu, sum);
}

INLINE uint32_t subtract(struct cpu *cpu, uint32_t left, uint32_t right) { return add(cpu, left, ~right, true); }

INLINE int32_t sign_extend(uint32_t value, int bits) { return (int32_t)(value << (32 - bits)) >> (32 - bits); }

INLINE uint32_t shift_left(struct cpu *cpu, uint32_t value, uint32_t amount) {
    uint64_t wide = (uint64_t)value << (amount < 33 ? amount : 33);
    if (amount) cpu->carry = wide >> 32 & 1;
    return set_sign_flags(cpu, wide);
}

/* `value` is extended with its sign for an arithmetic shift, and with zeros for a logical one. */
INLINE uint32_t shift_right(struct cpu *cpu, int64_t value, uint32_t amount) {
    if (amount > 33) amount = 33;
    if (amount) cpu->carry = value >> (amount - 1) & 1;
    return set_sign_flags(cpu, value >> amount);
}

INLINE uint32_t rotate_right(struct cpu *cpu, uint32_t value, uint32_t amount) {
    value = value >> (amount & 31) | value << (-amount & 31);
    if (amount) cpu->carry = value >> 31;
    return set_sign_flags(cpu, value);
}

INLINE bool holds(const struct cpu *cpu, uint32_t condition) {
    bool is_met;
    switch (condition >> 1) {
    case 0: is_met = cpu->zero; break;
    case 1: is_met = cpu->carry; break;
    case 2: is_met = cpu->negative; break;
    case 3: is_met = cpu->overflow; break;
    case 4: is_met = cpu->carry && !cpu->zero; break;
    case 5: is_met = cpu->negative == cpu->overflow; break;
    default: is_met = cpu->negative == cpu->overflow && !cpu->zero;
    }
    return is_met != (condition & 1);
}

INLINE void data_processing(struct cpu *cpu, uint32_t op) {
    uint32_t *rd = &cpu->r[op & 7], rm = cpu->r[op >> 3 & 7];
    switch (op >> 6 & 15) {
    case 0: *rd = set_sign_flags(cpu, *rd & rm); break;
    case 1: *rd = set_sign_flags(cpu, *rd ^ rm); break;
    case 2: *rd = shift_left(cpu, *rd, rm & 255); break;
    case 3: *rd = shift_right(cpu, *rd, rm & 255); break;
    case 4: *rd = shift_right(cpu, (int32_t)*rd, rm & 255); break;
    case 5: *rd = add(cpu, *rd, rm, cpu->carry); break;
    case 6: *rd = add(cpu, *rd, ~rm, cpu->carry); break;
    case 7: *rd = rotate_right(cpu, *rd, rm & 255); break;
    case 8: set_sign_flags(cpu, *rd & rm); break;
    case 9: *rd = subtract(cpu, 0, rm); break;
    case 10: subtract(cpu, *rd, rm); break;
    case 11: add(cpu, *rd, rm, false); break;
    case 12: *rd = set_sign_flags(cpu, *rd | rm); break;
    case 13: *rd = set_sign_flags(cpu, *rd * rm); break;
    case 14: *rd = set_sign_flags(cpu, *rd & ~rm); break;
    default: *rd = set_sign_flags(cpu, ~rm);
    }
}

/* An instruction reads the PC as its own address plus four. */
INLINE uint32_t read_register(const struct cpu *cpu, uint32_t index) { return cpu->r[index] + 2 * (index == PC); }

INLINE void special_data_and_branch(struct cpu *cpu, uint32_t op) {
    uint32_t d = (op & 7) | (op >> 4 & 8), value = read_register(cpu, op >> 3 & 15);
    switch (op >> 8 & 3) {
    case 0: value += read_register(cpu, d); break;
    case 1: subtract(cpu, cpu->r[d], value); return;
    case 2: break;
    default:
        if (op & 0x80) cpu->r[LR] = cpu->r[PC] | 1;
        d = PC;
    }
    if (d == PC) jump(cpu, value);
    else cpu->r[d] = value;
}

INLINE void transfer_at_register_offset(struct cpu *cpu, uint32_t op) {
    uint32_t *rt = &cpu->r[op & 7], address = cpu->r[op >> 3 & 7] + cpu->r[op >> 6 & 7];
    switch (op >> 9 & 7) {
    case 0: store(cpu, address, 4, *rt); break;
    case 1: store(cpu, address, 2, *rt); break;
    case 2: store(cpu, address, 1, *rt); break;
    case 3: *rt = (int8_t)load(cpu, address, 1); break;
    case 4: *rt = load(cpu, address, 4); break;
    case 5: *rt = load(cpu, address, 2); break;
    case 6: *rt = load(cpu, address, 1); break;
    default: *rt = (int16_t)load(cpu, address, 2);
    }
}

/* Both take a bit for each register, and return the address after the last. */
INLINE uint32_t store_multiple(struct cpu *cpu, uint32_t address, uint32_t list) {
    for (; list; list &= list - 1, address += 4) store(cpu, address, 4, cpu->r[__builtin_ctz(list)]);
    return address;
}

INLINE uint32_t load_multiple(struct cpu *cpu, uint32_t address, uint32_t list) {
    for (; list; list &= list - 1, address += 4) cpu->r[__builtin_ctz(list)] = load(cpu, address, 4);
    return address;
}

INLINE void miscellaneous(struct cpu *cpu, uint32_t op) {
    uint32_t *rd = &cpu->r[op & 7], rm = cpu->r[op >> 3 & 7], *sp = &cpu->r[SP], list = op & 255;
    switch (op >> 6 & 63) {
    case 0 ... 1: *sp += 4 * (op & 127); break;
    case 2 ... 3: *sp -= 4 * (op & 127); break;
    case 8: *rd = (int16_t)rm; break;
    case 9: *rd = (int8_t)rm; break;
    case 10: *rd = (uint16_t)rm; break;
    case 11: *rd = (uint8_t)rm; break;
    case 16 ... 23: /* push */
        list |= (op >> 8 & 1) << LR;
        *sp -= 4 * __builtin_popcount(list);
        store_multiple(cpu, *sp, list);
        break;
    case 40: *rd = __builtin_bswap32(rm); break;
    case 41: *rd = (rm >> 8 & 0x00FF00FF) | (rm << 8 & 0xFF00FF00); break;
    case 43: *rd = (int16_t)__builtin_bswap16(rm); break;
    case 48 ... 55: /* pop */
        *sp = load_multiple(cpu, *sp, list | (op >> 8 & 1) << PC);
        if (op & 0x100) jump(cpu, cpu->r[PC]);
        break;
    case 60: break; /* nop */
    default: cpu->has_faulted = true;
    }
}

/* `bl` is the only instruction of two halfwords that the player has. */
INLINE void branch_with_link(struct cpu *cpu, uint32_t first) {
    uint32_t second = load(cpu, cpu->r[PC], 2), sign = first >> 10 & 1, next = cpu->r[PC] + 2;
    uint32_t top = sign << 2 | !((second >> 13 & 1) ^ sign) << 1 | !((second >> 11 & 1) ^ sign);
    cpu->has_faulted |= (second & 0xD000) != 0xD000;
    cpu->r[LR] = next | 1;
    jump(cpu, next + sign_extend(top << 22 | (first & 0x3FF) << 12 | (second & 0x7FF) << 1, 25));
}

INLINE void execute(struct cpu *cpu, uint32_t op) {
    uint32_t *r = cpu->r, *rd = &r[op & 7], *high_rd = &r[op >> 8 & 7], rn = r[op >> 3 & 7];
    uint32_t imm5 = op >> 6 & 31, imm8 = op & 255;
    switch (op >> 11) {
    case 0: *rd = shift_left(cpu, rn, imm5); break;
    case 1: *rd = shift_right(cpu, rn, imm5 ? imm5 : 32); break;
    case 2: *rd = shift_right(cpu, (int32_t)rn, imm5 ? imm5 : 32); break;
    case 3: {
        uint32_t operand = op & 0x400 ? imm5 & 7 : r[imm5 & 7];
        *rd = op & 0x200 ? subtract(cpu, rn, operand) : add(cpu, rn, operand, false);
        break;
    }
    case 4: *high_rd = set_sign_flags(cpu, imm8); break;
    case 5: subtract(cpu, *high_rd, imm8); break;
    case 6: *high_rd = add(cpu, *high_rd, imm8, false); break;
    case 7: *high_rd = subtract(cpu, *high_rd, imm8); break;
    case 8:
        if (op & 0x400) special_data_and_branch(cpu, op);
        else data_processing(cpu, op);
        break;
    case 9: *high_rd = load(cpu, (read_register(cpu, PC) & ~3u) + 4 * imm8, 4); break;
    case 10 ... 11: transfer_at_register_offset(cpu, op); break;
    case 12: store(cpu, rn + 4 * imm5, 4, *rd); break;
    case 13: *rd = load(cpu, rn + 4 * imm5, 4); break;
    case 14: store(cpu, rn + imm5, 1, *rd); break;
    case 15: *rd = load(cpu, rn + imm5, 1); break;
    case 16: store(cpu, rn + 2 * imm5, 2, *rd); break;
    case 17: *rd = load(cpu, rn + 2 * imm5, 2); break;
    case 18: store(cpu, r[SP] + 4 * imm8, 4, *high_rd); break;
    case 19: *high_rd = load(cpu, r[SP] + 4 * imm8, 4); break;
    case 20: *high_rd = (read_register(cpu, PC) & ~3u) + 4 * imm8; break;
    case 21: *high_rd = r[SP] + 4 * imm8; break;
    case 22 ... 23: miscellaneous(cpu, op); break;
    case 24: *high_rd = store_multiple(cpu, *high_rd, imm8); break;
    case 25: {
        uint32_t end = load_multiple(cpu, *high_rd, imm8);
        /* A base that is in the list keeps the value that was loaded. */
        if (!(imm8 >> (op >> 8 & 7) & 1)) *high_rd = end;
        break;
    }
    case 26 ... 27:
        if ((op >> 8 & 15) >= 14) cpu->has_faulted = true;
        else if (holds(cpu, op >> 8 & 15)) jump(cpu, read_register(cpu, PC) + 2 * sign_extend(op, 8));
        break;
    case 28: jump(cpu, read_register(cpu, PC) + 2 * sign_extend(op, 11)); break;
    case 30: branch_with_link(cpu, op); break;
    default: cpu->has_faulted = true;
    }
}

/* Runs until the code jumps below CODE_START, faults, or has taken `max_cycles`. */
void run(struct cpu *caller_cpu, uint64_t max_cycles) {
    /* A copy cannot alias the memory, so the compiler keeps its fields in registers. */
    struct cpu cpu = *caller_cpu;
    uint64_t end = cpu.cycles + max_cycles;
    while (cpu.r[PC] >= CODE_START && !cpu.has_faulted && cpu.cycles < end) {
        /* The cycle of this fetch is the one that every instruction takes. */
        uint32_t op = load(&cpu, cpu.r[PC], 2);
        cpu.r[PC] += 2;
        execute(&cpu, op);
    }
    *caller_cpu = cpu;
}
