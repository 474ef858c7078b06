# Rewrites cargo's ELF archive as one object that defines only the functions of fife.h.
#
#   cmake -DINPUT=… -DOUTPUT=… -DRUST_TARGET=… -DLINKER=… -DOBJCOPY=… -DAR=… -P isolate.cmake
#
# The tools may be GNU's or LLVM's. Cargo's archive also defines memcpy, the routines of libgcc and
# part of libm, which a program would then take in place of its own, and symbols that clash with a
# second Rust library. Here a partial link binds the player to its copies, which are then made local.
cmake_minimum_required(VERSION 3.21...3.31)

set(work "${OUTPUT}.work")
file(REMOVE_RECURSE "${work}")
file(MAKE_DIRECTORY "${work}")
macro(run)
    execute_process(COMMAND ${ARGV} WORKING_DIRECTORY "${work}" COMMAND_ERROR_IS_FATAL ANY)
endmacro()

file(READ "${CMAKE_CURRENT_LIST_DIR}/../fife.h" header)
string(REGEX MATCHALL "fife_[a-z0-9_]+\\(" functions "${header}")
list(TRANSFORM functions REPLACE "\\(" "")
list(TRANSFORM functions PREPEND "--undefined=" OUTPUT_VARIABLE link_options)

set(strip_options --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd)
if(RUST_TARGET MATCHES "-none-")
    list(APPEND link_options --gc-sections)
    # Nothing unwinds, and the tables could pull in libgcc's unwinder.
    list(APPEND strip_options "--remove-section=.ARM.exidx*" --remove-section=.eh_frame)
    # If one object has this note, GNU ld warns of each that lacks it, as a bare-metal libgcc does.
    list(APPEND strip_options --remove-section=.note.GNU-stack)
    # Arm's attributes state a float ABI, and the linker refuses a mix. No float crosses fife.h and the
    # code uses no float register, so it suits them all. RISC-V's name extensions that older linkers refuse.
    list(APPEND strip_options --remove-section=.ARM.attributes --remove-section=.riscv.attributes)
endif()
if(RUST_TARGET MATCHES "^riscv32")
    list(APPEND link_options -m elf32lriscv)
endif()

# With LTO, all but the runtime's routines are in one member. lld needs that as a file of its own.
run("${OBJCOPY}" ${strip_options} "${INPUT}" stripped.a)
run("${AR}" t stripped.a OUTPUT_VARIABLE members)
string(REGEX MATCH "fife[-.][^\r\n]*\\.o" player "${members}")
run("${AR}" x stripped.a "${player}")
run("${LINKER}" -r ${link_options} "${player}" stripped.a -o linked.o)

# Without its section groups, the object's now local data cannot be discarded for another library's.
run("${OBJCOPY}" ${strip_options} --remove-section=.group --wildcard "--keep-global-symbol=fife_*" linked.o fife.o)
run("${AR}" rcsD libfife.a fife.o)
file(RENAME "${work}/libfife.a" "${OUTPUT}")
file(REMOVE_RECURSE "${work}")
