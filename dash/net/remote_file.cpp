#include "dash/net/remote_file.h"

namespace tutti::dash {

ByteView RemoteFile::read_at(std::uint64_t offset) {
    constexpr std::size_t kept_blocks = 6;
    if (size_ && offset >= *size_) return {};
    for (const Block& block : blocks_) {
        if (offset >= block.offset && offset - block.offset < block.bytes.size())
            return ByteView(block.bytes).subspan(offset - block.offset);
    }
    Response response = get_({offset, offset + block_size_ - 1});
    if (response.file_size) {
        size_ = response.file_size;
    } else if (response.body.size() < block_size_) {
        size_ = offset + response.body.size();
    }
    if (blocks_.size() == kept_blocks) blocks_.pop_front();
    blocks_.push_back({offset, std::move(response.body)});
    return blocks_.back().bytes;
}

}  // namespace tutti::dash
