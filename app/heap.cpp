#include "app/heap.h"

#include <malloc.h>

#include "base/rest.h"

namespace tutti::app {

HeapKeeper::HeapKeeper() {
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 2);
    thread_ = std::jthread([](const std::stop_token& stop) {
        while (rest(10s, stop)) malloc_trim(0);
    });
#endif
}

}  // namespace tutti::app
