#include <semaphore>

#include "app/commands.h"
#include "app/console.h"

namespace tutti::app {

void run(const Serve& serve, std::stop_token stop) {
    const sync::Server server(serve.server, tell);
    print_line(fmt::format("http://{}", sync::to_string(server.address())));

    std::binary_semaphore stopped(0);
    const std::stop_callback wake(stop, [&] { stopped.release(); });
    stopped.acquire();
}

}  // namespace tutti::app
