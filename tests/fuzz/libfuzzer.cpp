// libFuzzer's entry points. One program serves all targets, chosen by --target=NAME: libFuzzer
// leaves options with two dashes alone.

#include <algorithm>
#include <cstdlib>

extern "C" {
#include <libavutil/log.h>
}

#include "tests/fuzz/targets.h"

namespace {

tutti::fuzz::Target& chosen() {
    static tutti::fuzz::Target target{};
    return target;
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** values) {
    av_log_set_level(AV_LOG_QUIET);
    const std::span arguments(*values, static_cast<std::size_t>(*count));
    for (const auto& target : tutti::fuzz::targets) {
        if (std::ranges::count(arguments, fmt::format("--target={}", target.name)) > 0) {
            chosen() = target;
            return 0;
        }
    }
    fmt::print(stderr, "Give --target=NAME, with the name of a folder in tests/fuzz/inputs.\n");
    std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    chosen().run({data, size});
    return 0;
}
