# The part that needs nothing of the player: the parser, and the one command `serve`.
file(GLOB reference CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/reference/*.cpp)
set(core cli/command.cpp cli/server_options.cpp serve.cpp signals.cpp ${reference})
add_library(tutti_app_core STATIC ${core})
target_link_libraries(tutti_app_core PUBLIC tutti_sync PRIVATE CLI11::CLI11)

function(tutti_program name main library)
    add_executable(${name} ${main})
    target_link_libraries(${name} PRIVATE ${library})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

if(TUTTI_SERVER_ONLY)
    tutti_program(tutti server_only/main.cpp tutti_app_core)
else()
    tutti_library(app PUBLIC tutti_player tutti_app_core
                  PRIVATE nlohmann_json::nlohmann_json PkgConfig::imgui PkgConfig::pango PkgConfig::sdl
                  EXCEPT ${core} main.cpp server_only/main.cpp)
    tutti_program(tutti main.cpp tutti_app)
endif()
if(TUTTI_TESTS)
    tutti_program(tutti_server_only server_only/main.cpp tutti_app_core)
endif()

# The man page and the completions are written whenever the program is linked.
foreach(kind man bash zsh fish)
    add_custom_command(TARGET tutti POST_BUILD BYPRODUCTS tutti.${kind}
                       COMMAND tutti --generate ${kind} > tutti.${kind})
endforeach()
