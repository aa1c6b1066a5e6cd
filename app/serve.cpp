#include "app/serve.h"

#include <semaphore>

#include <sys/resource.h>

#include "app/console.h"

namespace tutti::app {
namespace {

/// The usual soft limit of 1,024 would be reached long before the limit on connections.
void allow_all_descriptors() {
    rlimit limit{};
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace

void run(const Serve& serve, std::stop_token stop) {
    allow_all_descriptors();
    const sync::Server server(serve.server, tell);
    print_line(server.url());

    std::binary_semaphore stopped(0);
    const std::stop_callback wake(stop, [&] { stopped.release(); });
    stopped.acquire();
}

}  // namespace tutti::app
