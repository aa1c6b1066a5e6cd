#include "dash/net/local_file.h"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>

namespace tutti::dash {

Response read_local_file(const Request& request) {
    using enum FetchError::Cause;
    const WallTime began = WallClock::now();
    const std::string path = path_of_file_url(request.resource.url);
    const auto failure = [&path](FetchError::Cause cause, const std::string& reason) {
        return FetchError(cause, fmt::format("cannot read {}: {}", path, reason));
    };

    std::error_code error;
    if (std::filesystem::is_directory(path, error)) {
        throw failure(refused, "it is a folder; name a file inside it");
    }
    const std::uint64_t size = std::filesystem::file_size(path, error);
    if (error == std::errc::no_such_file_or_directory)
        throw failure(missing, "no such file; check the path");
    if (error) throw failure(refused, error.message());
    std::ifstream file(path, std::ios::binary);
    if (!file) throw failure(refused, std::generic_category().message(errno));

    const ByteRange range = request.resource.range.value_or(ByteRange{});
    if (range.first > 0 && range.first >= size)
        throw failure(missing, "it is shorter than the manifest says");
    const std::uint64_t end = range.last && *range.last < size ? *range.last + 1 : size;
    if (end - range.first > request.max_bytes) {
        throw failure(
            refused, fmt::format("it is larger than the limit of {} MiB", request.max_bytes >> 20));
    }

    Response response{.body = Bytes(end - range.first), .url = request.resource.url};
    file.seekg(static_cast<std::streamoff>(range.first));
    file.read(reinterpret_cast<char*>(response.body.data()), std::ssize(response.body));
    if (!file) throw failure(broken, "the read failed part-way");
    if (request.on_bytes) request.on_bytes(response.body.size());
    response.file_size = size;
    response.elapsed = WallClock::now() - began;
    return response;
}

}  // namespace tutti::dash
