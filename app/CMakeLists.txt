tutti_library(app PUBLIC tutti_player tutti_sync PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json
              PkgConfig::imgui PkgConfig::pango PkgConfig::sdl)

add_executable(tutti main.cpp)
target_link_libraries(tutti PRIVATE tutti_app)
set_target_properties(tutti PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
