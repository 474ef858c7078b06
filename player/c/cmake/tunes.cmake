# fife_add_tune(<target> <tune> [NAME <name>] [BANK <file>...] [CORE] [VOICES <n>] [RATE <hz>] [STEREO]
#               [FIT_CYCLES <n>] [MAX_CYCLES <n>] [MAX_BYTES <n>] [MAX_VOICES <n>] [DENY_WARNINGS]
#               [OPTIONS <argument>...] [DEPENDS <file>...])
#
# Compiles a tune to the header <name>.h, which defines the array <name>_fife, and links <target> with
# fife::fife. The name defaults to that of the tune's file.

# Sets `out` to the `fife` command for the build machine: FIFE_COMMAND, or one on the PATH, or else one
# that the target fife_command builds from the checkout.
function(_fife_command out)
    get_filename_component(compiler "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../../compiler" ABSOLUTE)
    find_program(FIFE_COMMAND fife NO_CMAKE_FIND_ROOT_PATH DOC "The fife command, which compiles tunes")
    if(FIFE_COMMAND)
        # A name with no folder is looked up, since the tunes depend on the command's file.
        find_program(_fife_command_file "${FIFE_COMMAND}" HINTS "${CMAKE_SOURCE_DIR}" NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
        if(NOT _fife_command_file)
            message(FATAL_ERROR "FIFE_COMMAND names ${FIFE_COMMAND}, which is not a program.")
        endif()
        set(${out} "${_fife_command_file}" PARENT_SCOPE)
        return()
    endif()
    if(NOT FIFE_CARGO OR NOT EXISTS "${compiler}/src/bin/fife")
        message(FATAL_ERROR "fife_add_tune needs the `fife` command. Put it on the PATH, or set FIFE_COMMAND.")
    endif()

    set(target_dir "${FIFE_CARGO_TARGET_DIR}/command")
    set(command "${target_dir}/release/fife")
    if(CMAKE_HOST_WIN32)
        string(APPEND command .exe)
    endif()
    if(NOT TARGET fife_command)
        message(STATUS "No `fife` command was found, so cargo will build it. Set FIFE_COMMAND to skip that.")
        add_custom_target(fife_command
            COMMAND "${CMAKE_COMMAND}" -E env --unset=CARGO_BUILD_TARGET
                ${FIFE_CARGO} build --locked --release --bin=fife "--target-dir=${target_dir}"
            BYPRODUCTS "${command}"
            WORKING_DIRECTORY "${compiler}"
            COMMENT "Building the fife command"
            USES_TERMINAL VERBATIM)
    endif()
    set(${out} "${command}" PARENT_SCOPE)
endfunction()

# Appends to the list `out` the command's option for each keyword that fife_add_tune was given.
function(_fife_append_options out)
    foreach(keyword IN LISTS ARGN)
        string(TOLOWER "--${keyword}" option)
        string(REPLACE "_" "-" option "${option}")
        if(keyword IN_LIST switches)
            if(arg_${keyword})
                list(APPEND ${out} "${option}")
            endif()
        elseif(DEFINED arg_${keyword})
            list(APPEND ${out} "${option}=${arg_${keyword}}")
        endif()
    endforeach()
    set(${out} "${${out}}" PARENT_SCOPE)
endfunction()

# Lets `target` include the headers in `folder`.
function(_fife_include_tunes target folder)
    if(NOT MSVC AND "${CMAKE_C_COMPILER_ID} ${CMAKE_CXX_COMPILER_ID}" MATCHES "GNU|Clang")
        # With -I, a tune called signal.abc would hide <signal.h>.
        target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C,CXX,OBJC,OBJCXX>:-iquote${folder}>")
    else()
        target_include_directories(${target} PRIVATE "${folder}")
    endif()
endfunction()

function(fife_add_tune target tune)
    set(switches CORE STEREO DENY_WARNINGS)
    set(values NAME VOICES RATE FIT_CYCLES MAX_CYCLES MAX_BYTES MAX_VOICES)
    cmake_parse_arguments(PARSE_ARGV 2 arg "${switches}" "${values}" "BANK;OPTIONS;DEPENDS")
    if(DEFINED arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "fife_add_tune takes one tune, and does not know `${arg_UNPARSED_ARGUMENTS}`.")
    endif()
    if(arg_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "fife_add_tune needs a value after ${arg_KEYWORDS_MISSING_VALUES}.")
    endif()
    if(NOT TARGET ${target})
        message(FATAL_ERROR "There is no target `${target}`. Call fife_add_tune after add_executable.")
    endif()

    get_filename_component(tune "${tune}" ABSOLUTE)
    if(NOT DEFINED arg_NAME)
        get_filename_component(arg_NAME "${tune}" NAME_WLE)
    endif()
    # Names are compared in lower case, as some file systems do.
    string(TOLOWER "${arg_NAME}" folded_name)
    string(MD5 name_hash "${folded_name}")
    string(SUBSTRING "${name_hash}" 0 8 name_hash)
    set(tune_target "fife_tune_${target}_${name_hash}")
    if(TARGET ${tune_target} OR folded_name STREQUAL "fife")
        message(FATAL_ERROR "`${target}` already has a header called ${arg_NAME}.h. Give ${tune} another NAME.")
    endif()

    get_target_property(player_voices fife_player FIFE_VOICES)
    if(NOT DEFINED arg_VOICES AND NOT player_voices EQUAL 8)
        set(arg_VOICES ${player_voices})
    endif()
    set(sources "${tune}")
    set(options ${arg_OPTIONS})
    foreach(bank IN LISTS arg_BANK)
        get_filename_component(bank "${bank}" ABSOLUTE)
        list(APPEND sources "${bank}")
        list(APPEND options "--bank=${bank}")
    endforeach()
    _fife_append_options(options CORE VOICES RATE STEREO FIT_CYCLES)

    _fife_command(fife)
    set(budgets "")
    set(check "")
    _fife_append_options(budgets MAX_CYCLES MAX_BYTES MAX_VOICES DENY_WARNINGS)
    if(budgets)
        set(check COMMAND "${fife}" check "${tune}" ${options} ${budgets})
    endif()

    set(folder "${CMAKE_CURRENT_BINARY_DIR}/fife_tunes/${target}")
    set(header "${folder}/${arg_NAME}.h")
    set(depfile "${folder}/${name_hash}.d")
    add_custom_command(OUTPUT "${header}"
        ${check}
        COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
        COMMAND "${fife}" build "${tune}" ${options} -o "${header}"
        COMMAND "${CMAKE_COMMAND}" "-DSOURCES=${sources}" "-DHEADER=${header}" "-DDEPFILE=${depfile}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/sample_depfile.cmake"
        DEPENDS ${sources} ${arg_DEPENDS} "${fife}"
        DEPFILE "${depfile}"
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
        COMMENT "Compiling the tune ${arg_NAME}.h"
        VERBATIM)
    # A target of its own lets this be called from another folder than the one that made `target`.
    add_custom_target(${tune_target} DEPENDS "${header}")
    if(TARGET fife_command)
        add_dependencies(${tune_target} fife_command)
    endif()
    add_dependencies(${target} ${tune_target})
    _fife_include_tunes(${target} "${folder}")

    # target_link_libraries would force the caller's own calls to use keywords, or not to.
    set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES fife::fife)
    get_target_property(type ${target} TYPE)
    if(type MATCHES "^(STATIC|OBJECT)_LIBRARY$")
        set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES "$<LINK_ONLY:fife::fife>")
    endif()
endfunction()
