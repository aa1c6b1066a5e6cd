# The parsers are compiled anew into the fuzzer. Instrumenting the libraries that hold them would
# take several times as long, for code that no target reaches.
set(parsers
    app/scripting/commands app/settings/format base/*
    dash/manifest/* dash/media/* dash/net/local_file dash/net/url dash/pack/cue
    player/subtitles/* sync/* sync/agreement/* sync/board/* sync/overlay/* sync/wire/*)
list(TRANSFORM parsers REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0.cpp")
file(GLOB sources CONFIGURE_DEPENDS ${parsers} libfuzzer.cpp *_targets.cpp)
# These two own threads and sockets.
list(FILTER sources EXCLUDE REGEX "/(room|subtitle_track)\\.cpp$")

add_executable(tutti_fuzz ${sources})
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(tutti_fuzz PRIVATE ${sanitizers} -O1 -gline-tables-only)
target_compile_definitions(tutti_fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(tutti_fuzz PRIVATE ${sanitizers})
target_link_libraries(tutti_fuzz PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json
                      PkgConfig::ass PkgConfig::ffmpeg PkgConfig::icu PkgConfig::sodium PkgConfig::xml)
set_target_properties(tutti_fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
