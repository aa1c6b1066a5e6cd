#pragma once

#include <deque>
#include <functional>

#include "dash/media/container.h"
#include "dash/net/fetch.h"

namespace tutti::dash {

/// A file on a server, read at any offset through range requests.
class RemoteFile final : public ByteSource {
public:
    using Get = std::function<Response(ByteRange)>;

    RemoteFile(Get get, std::uint64_t block_size) : get_(std::move(get)), block_size_(block_size) {}

    std::optional<std::uint64_t> size() const noexcept override { return size_; }
    ByteView read_at(std::uint64_t offset) override;

private:
    struct Block {
        std::uint64_t offset;
        Bytes bytes;
    };

    Get get_;
    std::uint64_t block_size_;
    std::optional<std::uint64_t> size_;
    std::deque<Block> blocks_;  // the most recent few, since muxed tracks may lie apart
};

}  // namespace tutti::dash
