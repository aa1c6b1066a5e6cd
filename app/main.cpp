#include "app/cli/command_line.h"
#include "app/cli/exit_status.h"
#include "app/console.h"
#include "app/heap.h"
#include "app/signals.h"

int main(int argc, char** argv) {
    using namespace tutti::app;
    av_log_set_level(AV_LOG_QUIET);  // failures reach the user as our own one-line messages
    return exit_status_of([&] {
        const auto parsed = parse_command_line({argv + 1, argv + argc});
        if (const auto* information = std::get_if<Information>(&parsed))
            return print_line(information->text);
        const StopSignals signals;
        const HeapKeeper heap;
        std::visit([&](const auto& command) { run(command, signals.token()); },
                   std::get<Invocation>(parsed));
    });
}
