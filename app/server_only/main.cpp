// The program of a TUTTI_SERVER_ONLY build: "tutti serve", and no other command.

#include "app/cli/exit_status.h"
#include "app/cli/reference/reference.h"
#include "app/cli/server_options.h"
#include "app/console.h"
#include "app/signals.h"

int main(int argc, char** argv) {
    using namespace tutti::app;
    return exit_status_of([&] {
        Command program("tutti", TUTTI_VERSION, "The session server for Tutti's players.");
        program.footer("This build has no player. \"tutti serve --help\" lists the options.");
        add_generate_option(program, {});
        Serve serve;
        Command command = program.subcommand("serve", serve_help);
        add_options(command, serve);

        std::vector<std::string> arguments(argv + 1, argv + argc);
        if (arguments.empty()) arguments.emplace_back("--help");
        if (const std::string& first = arguments.front();
            !first.starts_with('-') && !program.has_subcommand(first))
            throw UsageError("this build has only \"tutti serve\", not \"{}\"", first);
        if (const auto information = program.parse(std::move(arguments)))
            return print_line(information->text);
        const StopSignals signals;
        run(serve, signals.token());
    });
}
