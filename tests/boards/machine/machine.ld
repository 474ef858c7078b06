/* The link's command line defines FLASH and RAM, the machine's two start addresses. */
ENTRY(run_main)
SECTIONS {
    . = FLASH;
    .text : { KEEP(*(.start)) *(.text*) *(.rodata* .srodata*) }
    . = RAM;
    .data : { *(.data* .sdata*) }
    .bss : { *(.bss* .sbss*) }
    stack_bottom = ALIGN(16);
    stack_top = RAM + 64K;
    /DISCARD/ : { *(.ARM.exidx*) }
}
