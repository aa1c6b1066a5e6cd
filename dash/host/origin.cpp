#include "dash/host/origin.h"

namespace tutti::dash::host {

Response Origin::read_part(const std::string& name, ByteRange range, std::stop_token stop) {
    const Bytes whole = read(name, std::move(stop));
    if (range.first >= whole.size() || range.last.value_or(range.first) < range.first)
        throw FetchError(FetchError::Cause::missing, name + " has no such part");
    const std::uint64_t last = std::min(range.last.value_or(UINT64_MAX), whole.size() - 1);
    const ByteView part = ByteView(whole).subspan(range.first, last - range.first + 1);
    return {.body = {part.begin(), part.end()}, .file_size = whole.size()};
}

}  // namespace tutti::dash::host
