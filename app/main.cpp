#include "app/cli/command_line.h"
#include "app/console.h"
#include "app/signals.h"

int main(int argc, char** argv) {
    using namespace tutti::app;
    constexpr int wrong_usage = 2;
    av_log_set_level(AV_LOG_QUIET);  // failures reach the user as our own one-line messages
    try {
        const auto parsed = parse_command_line({argv + 1, argv + argc});
        if (const auto* information = std::get_if<Information>(&parsed)) {
            print_line(information->text);
        } else {
            const StopSignals signals;
            std::visit([&](const auto& command) { run(command, signals.token()); },
                       std::get<Invocation>(parsed));
        }
        return EXIT_SUCCESS;
    } catch (const UsageError& error) {
        tell(error.what());
        return wrong_usage;
    } catch (const tutti::Cancelled&) {
        tell("interrupted");
    } catch (const std::exception& error) {
        tell(error.what());
    }
    return EXIT_FAILURE;
}
