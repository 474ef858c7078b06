# Writes a depfile that makes a tune's header depend on the WAV files that the tune and its banks name.
#
#   cmake "-DSOURCES=tune;bank…" -DHEADER=… -DDEPFILE=… -P sample_depfile.cmake
cmake_minimum_required(VERSION 3.21...3.31)

# `sample=kick.wav` in a tune, or `sample = "wav/kick.wav"` in a bank.
set(setting "(sample|harmonics-from)\"?[ \t]*=[ \t]*(\"[^\"]+\"|'[^']+'|[^] \t\r<]+)")

set(files ${SOURCES})
foreach(source IN LISTS SOURCES)
    get_filename_component(folder "${source}" DIRECTORY)
    file(STRINGS "${source}" lines REGEX "${setting}" ENCODING UTF-8)
    string(REPLACE ";" " " text "${lines}")
    string(REGEX MATCHALL "${setting}" settings "${text}")
    foreach(found IN LISTS settings)
        string(REGEX REPLACE "^[^=]*=[ \t]*[\"']?|[\"']$" "" name "${found}")
        get_filename_component(file "${name}" ABSOLUTE BASE_DIR "${folder}")
        if(EXISTS "${file}")
            list(APPEND files "${file}")
        endif()
    endforeach()
endforeach()

set(paths "${HEADER}" ${files})
list(TRANSFORM paths REPLACE "([ #])" "\\\\\\1")
list(TRANSFORM paths REPLACE "\\$" "$$")
list(POP_FRONT paths output)
list(JOIN paths " " inputs)
file(WRITE "${DEPFILE}" "${output}: ${inputs}\n")
