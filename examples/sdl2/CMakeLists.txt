cmake_minimum_required(VERSION 3.21)
project(play LANGUAGES C)

# fife's CMakeLists.txt is at the top of a package, and in player/c of a checkout.
if(EXISTS "${PROJECT_SOURCE_DIR}/../../fife.h")
    add_subdirectory(../.. fife)
else()
    add_subdirectory(../../player/c fife)
endif()
find_package(SDL2 REQUIRED)

add_executable(play play.c)
target_link_libraries(play PRIVATE SDL2::SDL2)
fife_add_tune(play song.abc)
