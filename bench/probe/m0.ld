ENTRY(start)
SECTIONS {
    .flash 0x100 : { *(.text*) *(.rodata*) *(.data*) *(.bss*) }
    /DISCARD/ : { *(.ARM.exidx*) }
}
