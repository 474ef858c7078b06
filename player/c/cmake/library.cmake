# Defines the target fife::fife, from a prebuilt archive or by running cargo.

# Sets `out` to the package's archive for `rust_target`.
function(_fife_find_archive out rust_target file_name)
    set(lib "${PROJECT_SOURCE_DIR}/lib")
    string(REPLACE "-linux-gnu" "-linux-musl" musl_target "${rust_target}")
    foreach(candidate IN ITEMS "${rust_target}" "${musl_target}")
        if(EXISTS "${lib}/${candidate}/${file_name}")
            set(${out} "${lib}/${candidate}/${file_name}" PARENT_SCOPE)
            return()
        endif()
    endforeach()
    file(GLOB present RELATIVE "${lib}" "${lib}/*")
    list(JOIN present ", " present)
    if(NOT rust_target)
        set(rust_target "an unknown target")
    endif()
    message(FATAL_ERROR "This package of fife is for ${present}, but the build is for ${rust_target}. "
        "Use another package or a checkout, or choose one of these with FIFE_RUST_TARGET.")
endfunction()

# Adds the target fife_build, which makes the archive with cargo, and sets `out` to its path.
function(_fife_build_archive out rust_target file_name)
    if(NOT FIFE_CARGO)
        message(FATAL_ERROR "fife needs cargo to build its library. Install Rust, or set FIFE_CARGO. "
            "Without Rust, use a prebuilt package of fife, or set FIFE_ARCHIVE.")
    endif()
    if(NOT rust_target AND CMAKE_CROSSCOMPILING)
        message(FATAL_ERROR "fife cannot tell the Rust target of ${CMAKE_SYSTEM_NAME} on "
            "${CMAKE_SYSTEM_PROCESSOR}. Set FIFE_RUST_TARGET to one from `rustc --print target-list`.")
    endif()
    if(NOT rust_target AND APPLE)
        message(FATAL_ERROR "fife builds for one of CMAKE_OSX_ARCHITECTURES at a time. For a universal "
            "program, join two of its libraries with lipo, and set FIFE_ARCHIVE.")
    endif()

    # For Linux on Linux, cargo knows better than CMake whether the C library is glibc or musl.
    set(is_native FALSE)
    if(NOT FIFE_RUST_TARGET AND NOT CMAKE_CROSSCOMPILING AND rust_target MATCHES "^$|64-unknown-linux-")
        set(is_native TRUE)
    endif()
    if(is_native)
        set(target_option "")
        set(built "${FIFE_CARGO_TARGET_DIR}/release/${file_name}")
    else()
        set(target_option "--target=${rust_target}")
        set(built "${FIFE_CARGO_TARGET_DIR}/${rust_target}/release/${file_name}")
    endif()

    # Cargo runs on every build, since only it knows whether the sources have changed. The copy
    # keeps its time unless they have.
    set(copy "${PROJECT_BINARY_DIR}/${file_name}")
    list(JOIN FIFE_FEATURES "," features)
    add_custom_target(fife_build
        COMMAND "${CMAKE_COMMAND}" -E env --unset=CARGO_BUILD_TARGET "FIFE_VOICES=${FIFE_VOICES}"
            ${FIFE_CARGO} build --locked --release ${target_option}
            --no-default-features "--features=${features}" "--target-dir=${FIFE_CARGO_TARGET_DIR}"
        COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}" "${copy}"
        BYPRODUCTS "${copy}"
        WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
        COMMENT "Building the fife player"
        USES_TERMINAL VERBATIM)
    set(${out} "${copy}" PARENT_SCOPE)
endfunction()

# Adds the target fife_isolate, which runs isolate.cmake on `archive`, and sets `out` to the result.
function(_fife_isolate_archive out rust_target archive)
    set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/isolate.cmake")
    set(isolated "${PROJECT_BINARY_DIR}/isolated/libfife.a")
    add_custom_command(OUTPUT "${isolated}"
        COMMAND "${CMAKE_COMMAND}" "-DINPUT=${archive}" "-DOUTPUT=${isolated}" "-DRUST_TARGET=${rust_target}"
            "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}" -P "${script}"
        DEPENDS "${archive}" "${script}"
        VERBATIM)
    add_custom_target(fife_isolate DEPENDS "${isolated}")
    add_dependencies(fife_isolate fife_build)
    set(${out} "${isolated}" PARENT_SCOPE)
endfunction()

function(_fife_add_library)
    if(NOT FIFE_VOICES MATCHES "^[1-9][0-9]*$")
        message(FATAL_ERROR "FIFE_VOICES must be a number from 1, not `${FIFE_VOICES}`.")
    endif()
    _fife_rust_target(rust_target)
    set(file_name libfife.a)
    if(rust_target MATCHES "-msvc$")
        set(file_name fife.lib)
    endif()

    add_library(fife_player STATIC IMPORTED GLOBAL)
    add_library(fife::fife ALIAS fife_player)
    if(FIFE_ARCHIVE)
        get_filename_component(archive "${FIFE_ARCHIVE}" ABSOLUTE BASE_DIR "${CMAKE_SOURCE_DIR}")
        if(NOT EXISTS "${archive}")
            message(FATAL_ERROR "FIFE_ARCHIVE names ${archive}, which does not exist.")
        endif()
    elseif(NOT EXISTS "${PROJECT_SOURCE_DIR}/Cargo.toml")
        if(NOT FIFE_VOICES EQUAL 8 OR NOT FIFE_FEATURES STREQUAL "default")
            message(FATAL_ERROR "The prebuilt fife has 8 voices and the default features. "
                "To set FIFE_VOICES or FIFE_FEATURES, build it from a checkout.")
        endif()
        _fife_find_archive(archive "${rust_target}" ${file_name})
    else()
        _fife_build_archive(archive "${rust_target}" ${file_name})
        add_dependencies(fife_player fife_build)
        if(FIFE_ISOLATE AND rust_target MATCHES "-none-|-unknown-linux-")
            _fife_isolate_archive(archive "${rust_target}" "${archive}")
            add_dependencies(fife_player fife_isolate)
        endif()
    endif()

    # What Rust's standard library calls, on the systems where the archive holds part of it.
    set(system_libraries "")
    if(WIN32)
        set(system_libraries ntdll userenv ws2_32 dbghelp)
    elseif(CMAKE_SYSTEM_NAME MATCHES "^Linux$|BSD$")
        set(system_libraries pthread ${CMAKE_DL_LIBS})
    endif()
    set_target_properties(fife_player PROPERTIES
        IMPORTED_LOCATION "${archive}"
        INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}"
        INTERFACE_COMPILE_DEFINITIONS "FIFE_VOICES=${FIFE_VOICES}"
        INTERFACE_LINK_LIBRARIES "${system_libraries}"
        FIFE_VOICES "${FIFE_VOICES}")
endfunction()
