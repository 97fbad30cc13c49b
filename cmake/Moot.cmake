# Adds MOOT sources to a CMake target. Copy this file into your project and include it.
#
#   moot_target_sources(<target> <file or folder>... [NAME <name>] [SYMBOL_PREFIX <prefix>])
#
# The sources are one program. It is compiled with the target's definitions, include folders and
# options, and the target and its dependents reach its exports with #include "<name>.h", by default
# "moot.h". The `moot` command is looked for on the PATH unless MOOT_EXECUTABLE is set.

if(CMAKE_VERSION VERSION_LESS 3.21)
  message(FATAL_ERROR "Moot.cmake needs CMake 3.21 or later")
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

# The one public function, as described above.
function(moot_target_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "NAME;SYMBOL_PREFIX" "")
  if(NOT TARGET "${target}")
    message(FATAL_ERROR "moot_target_sources: `${target}` is not a target")
  endif()
  get_target_property(home "${target}" SOURCE_DIR)
  if(NOT home STREQUAL CMAKE_CURRENT_SOURCE_DIR)
    message(FATAL_ERROR "moot_target_sources: call it in ${home}, where `${target}` is made")
  endif()
  if(NOT CMAKE_CXX_COMPILER_LOADED)
    message(FATAL_ERROR "moot_target_sources: MOOT compiles to C++, so add CXX to the project's languages")
  endif()
  find_program(MOOT_EXECUTABLE moot DOC "The MOOT compiler")
  if(NOT MOOT_EXECUTABLE)
    message(FATAL_ERROR "moot_target_sources: cannot find `moot`; put it on the PATH or set MOOT_EXECUTABLE")
  endif()
  if(NOT given_NAME)
    set(given_NAME moot)
  endif()
  get_target_property(programs "${target}" _MOOT_PROGRAMS)
  if(given_NAME IN_LIST programs)
    message(FATAL_ERROR "moot_target_sources: `${target}` already has a program named `${given_NAME}`; "
                        "list all of a program's sources in one call, or give the second a NAME")
  endif()
  set_property(TARGET "${target}" APPEND PROPERTY _MOOT_PROGRAMS "${given_NAME}")
  _moot_find_sources(sources ${given_UNPARSED_ARGUMENTS})

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}_moot")
  get_property(is_multiple GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  if(is_multiple)
    # Macros differ between configurations, and so may the header. Each has a command of its own, since
    # CMake 3.25 crashes on one that has a depfile and serves several in a build across configurations.
    foreach(configuration IN LISTS CMAKE_CONFIGURATION_TYPES)
      set(stem "${folder}/${configuration}/${given_NAME}")
      _moot_add_command("${target}" "${stem}" "${sources}")
      target_sources("${target}" PRIVATE "$<$<CONFIG:${configuration}>:${stem}.cpp>")
    endforeach()
    string(APPEND folder "/$<CONFIG>")
  else()
    set(stem "${folder}/${given_NAME}")
    _moot_add_command("${target}" "${stem}" "${sources}")
    target_sources("${target}" PRIVATE "${stem}.cpp" "${stem}.h")
  endif()
  # CMake takes variables such as CMAKE_CXX_FLAGS as they are at the end of the folder's CMakeLists.txt.
  cmake_language(EVAL CODE "cmake_language(DEFER CALL _moot_write_script
    [==[${target}]==] [==[${folder}/${given_NAME}]==] [==[${given_SYMBOL_PREFIX}]==] [==[${sources}]==]
    [==[${MOOT_EXECUTABLE}]==])")
  # GCC vectorises a loop over the columns of a Soa only if it may test so many pairs for overlap.
  target_compile_options("${target}" PRIVATE
                         "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=vect-max-version-for-alias-checks=200>")
  target_include_directories("${target}" PUBLIC "$<BUILD_INTERFACE:${folder}>")
  target_compile_features("${target}" PRIVATE cxx_std_17)
endfunction()

# Has the build run <stem>.cmake, which writes the C++, the header, and any flags for that C++ alone.
function(_moot_add_command target stem sources)
  add_custom_command(
    OUTPUT "${stem}.cpp"
    BYPRODUCTS "${stem}.h" "${stem}.flags"
    COMMAND "${CMAKE_COMMAND}" -P "${stem}.cmake"
    DEPENDS ${sources} "${stem}.cmake" "${MOOT_EXECUTABLE}"
    DEPFILE "${stem}.d"
    COMMENT "Compiling MOOT for ${target}"
    VERBATIM)
  # A program's names and macros must not meet those of another file.
  set_source_files_properties("${stem}.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "@${stem}.flags")
endfunction()

# A custom command has no language, so it cannot evaluate options that are for C++ only. A generated script can.
function(_moot_write_script target stem prefix sources moot)
  _moot_global_flags(flags)
  file(GENERATE OUTPUT "${stem}.cmake" CONTENT "
include([==[${CMAKE_CURRENT_FUNCTION_LIST_FILE}]==])
set(moot [==[${moot}]==])
set(sources [==[${sources}]==])
set(stem [==[${stem}]==])
set(prefix [==[${prefix}]==])
set(compiler [==[${CMAKE_CXX_COMPILER}]==])
set(wrapped [==[${CMAKE_CXX_COMPILER_ARG1}]==])
set(standard [==[$<TARGET_PROPERTY:CXX_STANDARD>]==])
set(features [==[$<TARGET_PROPERTY:COMPILE_FEATURES>]==])
set(extensions [==[$<TARGET_PROPERTY:CXX_EXTENSIONS>]==])
set(default_standard [==[${CMAKE_CXX_STANDARD_DEFAULT}]==])
set(sysroot [==[${CMAKE_SYSROOT_COMPILE};${CMAKE_SYSROOT}]==])
set(sdk [==[${CMAKE_OSX_SYSROOT}]==])
set(triple [==[${CMAKE_CXX_COMPILER_TARGET}]==])
set(cross_compiling [==[${CMAKE_CROSSCOMPILING}]==])
set(global_flags [==[${flags} $<TARGET_PROPERTY:COMPILE_FLAGS>]==])
set(options [==[$<TARGET_PROPERTY:COMPILE_OPTIONS>]==])
set(definitions [==[$<TARGET_PROPERTY:COMPILE_DEFINITIONS>]==])
set(includes [==[$<TARGET_PROPERTY:INCLUDE_DIRECTORIES>;${CMAKE_CXX_STANDARD_INCLUDE_DIRECTORIES}]==])
_moot_emit()
" CONDITION "$<COMPILE_LANGUAGE:CXX>" TARGET "${target}")
endfunction()

# Each file, and the `.moot` files under each folder. CMake looks again at every build.
function(_moot_find_sources result)
  set(sources "")
  foreach(path IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH path NORMALIZE)
    if(NOT IS_DIRECTORY "${path}")
      list(APPEND sources "${path}")
      continue()
    endif()
    string(REGEX REPLACE "([][*?])" "[\\1]" pattern "${path}")
    file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE "${path}" "${pattern}/*.moot")
    list(FILTER found EXCLUDE REGEX "(^|/)\\.|^target/")
    foreach(file IN LISTS found)
      cmake_path(APPEND path "${file}" OUTPUT_VARIABLE file)
      list(APPEND sources "${file}")
    endforeach()
  endforeach()
  if(NOT sources)
    message(FATAL_ERROR "moot_target_sources: no `.moot` files in `${ARGN}`")
  endif()
  set(${result} "${sources}" PARENT_SCOPE)
endfunction()

# The flags that every C++ file gets, such as -DNDEBUG in a release build.
function(_moot_global_flags result)
  set(flags "${CMAKE_CXX_FLAGS}")
  set(configurations ${CMAKE_CONFIGURATION_TYPES} ${CMAKE_BUILD_TYPE})
  foreach(configuration IN LISTS configurations)
    string(TOUPPER "${configuration}" name)
    string(APPEND flags " $<$<CONFIG:${configuration}>:${CMAKE_CXX_FLAGS_${name}}>")
  endforeach()
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

# The flag for the newest standard that the target asks for, or that the compiler has anyway.
function(_moot_standard_flag result)
  list(FILTER features INCLUDE REGEX "^cxx_std_")
  list(TRANSFORM features REPLACE "^cxx_std_" "")
  if(NOT standard)
    set(standard ${default_standard})
  endif()
  set(newest 17)
  foreach(year IN LISTS standard features)
    if(year GREATER newest AND year LESS 98)
      set(newest ${year})
    endif()
  endforeach()
  # Compilers that are older than a standard know it by its working name only.
  string(REPLACE 23 2b newest ${newest})
  string(REPLACE 26 2c newest ${newest})
  if(extensions OR extensions STREQUAL "")
    set(${result} "-std=gnu++${newest}" PARENT_SCOPE)
  else()
    set(${result} "-std=c++${newest}" PARENT_SCOPE)
  endif()
endfunction()

# The flag that the generated C++ needs after the given ones, if those name a standard before C++17.
function(_moot_raise_standard result)
  set(standards ${ARGN})
  list(TRANSFORM standards REPLACE "^-ansi$" "-std=c++98")
  list(FILTER standards INCLUDE REGEX "^--?std=")
  list(POP_BACK standards last)
  if(last MATCHES "=(c|gnu)[+][+](98|03|0x|11|1y|14)$")
    set(${result} "-std=${CMAKE_MATCH_1}++17" PARENT_SCOPE)
  else()
    set(${result} "" PARENT_SCOPE)
  endif()
endfunction()

# Runs during the build, with the variables that the generated script sets.
function(_moot_emit)
  separate_arguments(flags NATIVE_COMMAND "${global_flags}")
  list(FILTER sysroot EXCLUDE REGEX "^$")
  if(sysroot)
    list(GET sysroot 0 sysroot)
    list(PREPEND flags "--sysroot=${sysroot}")
  elseif(IS_DIRECTORY "${sdk}")
    list(PREPEND flags -isysroot "${sdk}")
  endif()
  _moot_standard_flag(standard_flag)
  # With none of these CMake adds no flag, so one among the user's flags stands.
  if(standard OR features MATCHES "cxx_std_2" OR NOT extensions STREQUAL "")
    list(APPEND flags ${standard_flag})
  else()
    list(PREPEND flags ${standard_flag})
  endif()
  foreach(option IN LISTS options)
    if(option MATCHES "^SHELL:(.*)")
      separate_arguments(option UNIX_COMMAND "${CMAKE_MATCH_1}")
    endif()
    list(APPEND flags ${option})
  endforeach()
  _moot_raise_standard(raised ${flags})
  file(WRITE "${stem}.flags" "${raised}\n")
  list(APPEND flags ${raised})
  list(FILTER definitions EXCLUDE REGEX "^$")
  list(FILTER includes EXCLUDE REGEX "^$")
  list(TRANSFORM definitions PREPEND "-D")
  list(TRANSFORM includes PREPEND "-I")
  list(PREPEND flags ${definitions} ${includes})
  list(TRANSFORM flags PREPEND "--cxxflag=")

  if(cross_compiling AND NOT triple)
    separate_arguments(words NATIVE_COMMAND "${wrapped}")
    execute_process(
      COMMAND "${compiler}" ${words} -dumpmachine OUTPUT_VARIABLE triple OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  if(triple)
    list(APPEND flags "--target=${triple}")
  endif()

  # With CXX="ccache g++", CMake takes the first word for the compiler.
  if(wrapped)
    set(compiler "'${compiler}' ${wrapped}")
  endif()

  # CMake read this variable when it was configured, and those are the flags that count.
  unset(ENV{CXXFLAGS})
  execute_process(
    COMMAND "${moot}" emit ${sources} "--cxx=${compiler}" ${flags} "--symbol-prefix=${prefix}"
            "--output=${stem}.cpp" "--header=${stem}.h.new" "--depfile=${stem}.d"
    RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "moot failed (${status})")
  endif()
  # An edit that leaves the exports alone recompiles none of the files that include the header.
  file(COPY_FILE "${stem}.h.new" "${stem}.h" ONLY_IF_DIFFERENT)
endfunction()

cmake_policy(POP)
