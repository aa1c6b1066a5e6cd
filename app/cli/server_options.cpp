#include "app/cli/options.h"

namespace tutti::app {

void add_options(Command& command, Serve& settings) {
    sync::ServerOptions& server = settings.server;
    command.parsed("--listen", "ADDR:PORT",
                   fmt::format("Where to listen (default: {})", to_string(server.listen)),
                   [&](const std::string& text) {
                       const auto address = sync::parse_address(text);
                       server.listen = address.value_or(server.listen);
                       return address.has_value();
                   });
    command.text("--store", "FILE", server.store,
                 "Keep sessions in this SQLite file (default: in memory)");
    command.text("--media", "DIR", server.media, "Serve the streams in this folder");
}

}  // namespace tutti::app
