# Chooses the Rust target that matches the C toolchain.

# Sets `out` to the target for a microcontroller, or to "" if the toolchain names no known core.
# Each is a soft-float target. The player has no floats, and isolate.cmake makes its archive link
# under any of Arm's float ABIs.
function(_fife_microcontroller_target out)
    # The last -mcpu counts, as it does for the compiler.
    set(core "${CMAKE_SYSTEM_PROCESSOR}")
    if(CMAKE_C_FLAGS MATCHES ".*-mcpu=([a-z0-9-]+)")
        set(core "${CMAKE_MATCH_1}")
    endif()

    if(PICO_PLATFORM STREQUAL "rp2350-riscv" OR IDF_TARGET MATCHES "^esp32[ch]")
        set(target riscv32imc-unknown-none-elf)
    elseif(PICO_PLATFORM STREQUAL "rp2040" OR core MATCHES "^cortex-m(0|0plus|1|23)$")
        set(target thumbv6m-none-eabi)
    elseif(PICO_PLATFORM MATCHES "^rp2350" OR core MATCHES "^cortex-m[47]$")
        # The RP2350's Cortex-M33 has the DSP extension, and so every instruction of a Cortex-M4.
        set(target thumbv7em-none-eabi)
    elseif(core MATCHES "^cortex-m(3|33|35p|52|55|85)$")
        set(target thumbv7m-none-eabi)
    else()
        set(target "")
    endif()
    set(${out} "${target}" PARENT_SCOPE)
endfunction()

# Sets `out` to the target for a desktop system, or to "" if it is not a common one.
function(_fife_desktop_target out)
    set(processor "${CMAKE_SYSTEM_PROCESSOR}")
    if(APPLE AND CMAKE_OSX_ARCHITECTURES)
        set(processor "${CMAKE_OSX_ARCHITECTURES}")
    elseif(MSVC)
        set(processor "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
    endif()
    string(TOLOWER "${processor}" processor)

    set(${out} "" PARENT_SCOPE)
    if(processor MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
        set(arch aarch64)
    elseif(processor MATCHES "^(x86_64|amd64|x64|x86|i.86)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
        set(arch x86_64)
    elseif(processor MATCHES "^(x86_64|amd64|x86|i.86)$")
        set(arch i686)
    else()
        return()
    endif()

    if(CMAKE_SYSTEM_NAME STREQUAL "Darwin")
        set(${out} ${arch}-apple-darwin PARENT_SCOPE)
    elseif(MINGW)
        set(${out} ${arch}-pc-windows-gnu PARENT_SCOPE)
    elseif(WIN32)
        set(${out} ${arch}-pc-windows-msvc PARENT_SCOPE)
    elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
        set(${out} ${arch}-unknown-linux-gnu PARENT_SCOPE)
    endif()
endfunction()

# Sets `out` to the Rust target of this build, or to "" if that is unknown.
function(_fife_rust_target out)
    set(target "${FIFE_RUST_TARGET}")
    if(NOT target)
        _fife_microcontroller_target(target)
    endif()
    if(NOT target)
        _fife_desktop_target(target)
    endif()
    set(${out} "${target}" PARENT_SCOPE)
endfunction()
