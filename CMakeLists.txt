cmake_minimum_required(VERSION 3.25)

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Flags of the Release build")

project(Tutti VERSION 0.1.0 LANGUAGES CXX)

option(TUTTI_TESTS "Build the tests" OFF)
option(TUTTI_WERROR "Treat warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Designated initialisers leave fields at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${TUTTI_WERROR}>:-Werror>)
add_compile_definitions(TUTTI_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR})

find_package(Boost 1.81 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(alsa REQUIRED IMPORTED_TARGET alsa)
pkg_check_modules(ass REQUIRED IMPORTED_TARGET libass)
pkg_check_modules(avdevice REQUIRED libavdevice)  # only its headers: it is loaded on demand
pkg_check_modules(avutil REQUIRED IMPORTED_TARGET libavutil)
pkg_check_modules(curl REQUIRED IMPORTED_TARGET libcurl>=7.85)
pkg_check_modules(ffmpeg REQUIRED IMPORTED_TARGET
                  libavfilter libavformat libavcodec>=59.37 libavutil libswresample libswscale)
pkg_check_modules(hiredis REQUIRED IMPORTED_TARGET hiredis)
pkg_check_modules(icu REQUIRED IMPORTED_TARGET icu-uc)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)
pkg_check_modules(miniupnpc REQUIRED IMPORTED_TARGET miniupnpc)
pkg_check_modules(nlopt REQUIRED IMPORTED_TARGET nlopt)
pkg_check_modules(pango REQUIRED IMPORTED_TARGET pangocairo>=1.44)
pkg_check_modules(sdl REQUIRED IMPORTED_TARGET sdl2>=2.0.20)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(soundtouch REQUIRED IMPORTED_TARGET soundtouch)
pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3)
pkg_check_modules(usrsctp REQUIRED IMPORTED_TARGET usrsctp)
pkg_check_modules(vpx REQUIRED IMPORTED_TARGET vpx>=1.10)
pkg_check_modules(x11 REQUIRED IMPORTED_TARGET x11)
pkg_check_modules(xml REQUIRED IMPORTED_TARGET libxml-2.0)

# One library from every source file in the current folder and below.
function(tutti_library name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    add_library(tutti_${name} STATIC ${sources})
    target_link_libraries(tutti_${name} ${ARGN})
endfunction()

add_subdirectory(base)
add_subdirectory(amp)
add_subdirectory(dash)
add_subdirectory(player)
add_subdirectory(sync)
add_subdirectory(app)
add_subdirectory(assets)

if(TUTTI_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

option(TUTTI_FUZZ "Build the fuzzer, which needs Clang" OFF)
if(TUTTI_FUZZ)
    add_subdirectory(tests/fuzz)
endif()
