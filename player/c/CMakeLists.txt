# The fife player for CMake projects: the target fife::fife, and the function fife_add_tune.
# In a checkout it builds the library with cargo. In a package it links an archive from lib/.
# The manual is docs/c.md.
cmake_minimum_required(VERSION 3.21...3.31)
project(fife LANGUAGES C)

set(FIFE_VOICES 8 CACHE STRING "The player's synth voices")
set(FIFE_FEATURES default CACHE STRING "The player's cargo features, as a list; empty for the core player")
set(FIFE_ARCHIVE "" CACHE FILEPATH "A prebuilt library to link, in place of building one")
set(FIFE_RUST_TARGET "" CACHE STRING "The library's Rust target, if it cannot be told from the toolchain")
set(FIFE_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
option(FIFE_ISOLATE "Hide Rust's runtime symbols in a library that is built for Linux or bare metal" ON)
find_program(FIFE_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH DOC "The cargo command")

include(cmake/rust_target.cmake)
include(cmake/library.cmake)
include(cmake/tunes.cmake)

_fife_add_library()
