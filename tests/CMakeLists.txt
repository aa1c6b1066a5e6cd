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

add_executable(tutti_server_bench bench/server_bench.cpp support/process.cpp sync/server/clients.cpp)
add_dependencies(tutti_server_bench tutti)
target_link_libraries(tutti_server_bench PRIVATE tutti_sync GTest::gmock)
