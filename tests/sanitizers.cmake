# TUTTI_SANITIZE: the whole project, instrumented by Clang and built as quickly as can be.
add_compile_options(-fsanitize=${TUTTI_SANITIZE} -fno-sanitize-recover=all -gline-tables-only
                    -fno-omit-frame-pointer -O1 -w)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=${TUTTI_SANITIZE})

# Most of the time would go into parsing the same headers for every file. ccache cannot help here.
unset(CMAKE_CXX_COMPILER_LAUNCHER)
function(tutti_precompile)
    set(common <algorithm> <chrono> <condition_variable> <deque> <filesystem> <functional> <map>
               <optional> <random> <ranges> <set> <thread> <variant> <vector> <fmt/format.h>)
    foreach(library amp app app_core dash player sync)
        target_precompile_headers(tutti_${library} PRIVATE ${common})
    endforeach()
    target_precompile_headers(tutti_tests PRIVATE ${common} <gmock/gmock.h> <nlohmann/json.hpp>)
endfunction()
cmake_language(DEFER CALL tutti_precompile)
