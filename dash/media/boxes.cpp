#include "dash/media/boxes.h"

#include <algorithm>

namespace tutti::dash {

std::optional<BoxHeader> read_box_header(ByteView bytes) {
    ByteReader reader(bytes);
    BoxHeader box{.size = reader.read<std::uint32_t>()};
    box.type = as_text(reader.take(4));
    if (box.size == 1) box.size = reader.read<std::uint64_t>();
    box.header_size = bytes.size() - reader.rest().size();
    const bool has_name =
        std::ranges::all_of(box.type, [](char c) { return c >= ' ' && c <= '~'; });
    if (!reader.good() || !has_name || box.size < box.header_size || box.size >> 60 != 0)
        return std::nullopt;
    return box;
}

std::vector<Box> whole_boxes(ByteView bytes) {
    std::vector<Box> boxes;
    for (auto box = read_box_header(bytes); box && box->size <= bytes.size();
         box = read_box_header(bytes)) {
        boxes.push_back({box->type, bytes.first(box->size).subspan(box->header_size)});
        bytes = bytes.subspan(box->size);
    }
    return boxes;
}

std::size_t whole_fragments(ByteView bytes) {
    std::size_t size = 0;
    for (const auto& [type, content] : whole_boxes(bytes)) {
        if (type == "mdat")
            size = static_cast<std::size_t>(content.data() - bytes.data()) + content.size();
    }
    return size;
}

}  // namespace tutti::dash
