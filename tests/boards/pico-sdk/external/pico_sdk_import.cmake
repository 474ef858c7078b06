# Stands in for the Pico SDK's file of this name. It chooses the compiler and its flags as the SDK
# does, but links for a QEMU machine with the same core.
get_filename_component(PICO_SDK_PATH "${CMAKE_CURRENT_LIST_DIR}/.." ABSOLUTE)
if(PICO_BOARD STREQUAL "pico2")
    set(PICO_PLATFORM rp2350-arm-s CACHE STRING "")
else()
    set(PICO_PLATFORM rp2040 CACHE STRING "")
endif()
set(CMAKE_TOOLCHAIN_FILE "${PICO_SDK_PATH}/toolchain.cmake")

function(pico_sdk_init)
    set(machine "${PICO_SDK_PATH}/../machine")
    if(PICO_PLATFORM STREQUAL "rp2040")
        set(memory --defsym=FLASH=0,--defsym=RAM=0x20000000)
    else()
        set(memory --defsym=FLASH=0x10000000,--defsym=RAM=0x38000000)
    endif()
    # The SDK's libraries add their sources to the program.
    add_library(pico_stdlib INTERFACE)
    target_sources(pico_stdlib INTERFACE "${machine}/machine.c")
    target_include_directories(pico_stdlib INTERFACE "${machine}" "${PICO_SDK_PATH}/include")
    target_compile_options(pico_stdlib INTERFACE -ffreestanding -Wall -Wextra -Werror)
    target_link_options(pico_stdlib INTERFACE -nostdlib "LINKER:--gc-sections,--fatal-warnings,${memory}" "-T${machine}/machine.ld")
    target_link_libraries(pico_stdlib INTERFACE gcc)
    add_library(hardware_pwm INTERFACE)
endfunction()

function(pico_add_extra_outputs target)
endfunction()
