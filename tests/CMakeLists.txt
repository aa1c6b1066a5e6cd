find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# The product's libraries stay optimised; the tests themselves compile three times faster without.
add_compile_options(-O0)
add_compile_definitions(TUTTI_BINARY="$<TARGET_FILE:tutti>" TUTTI_ASSETS="${PROJECT_SOURCE_DIR}/assets")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/bench/")
add_executable(tutti_tests ${sources})
add_dependencies(tutti_tests tutti)
target_link_libraries(tutti_tests PRIVATE tutti_app GTest::gmock_main rapidcheck
                      nlohmann_json::nlohmann_json PkgConfig::xml)
# The time-out is for a hang. No test asserts how long anything takes.
gtest_discover_tests(tutti_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

# A benchmark prints figures and asserts nothing, so ctest does not run it.
function(tutti_bench name)
    add_executable(tutti_${name}_bench bench/${name}_bench.cpp ${ARGN})
    add_dependencies(tutti_${name}_bench tutti)
    target_link_libraries(tutti_${name}_bench PRIVATE tutti_app GTest::gmock nlohmann_json::nlohmann_json)
endfunction()
tutti_bench(amp)
tutti_bench(bad_link support/film.cpp support/internet.cpp support/process.cpp)
tutti_bench(hosting support/internet.cpp support/process.cpp)
tutti_bench(server support/process.cpp sync/server/clients.cpp)
