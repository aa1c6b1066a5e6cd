#include "dash/media/segment_index.h"

#include "base/error.h"
#include "dash/media/boxes.h"

namespace tutti::dash {
namespace {

/// Most indexes fit in one such read.
constexpr std::uint64_t first_read = 16 << 10;
constexpr std::uint64_t largest_index = 1 << 20;  // 65,535 references of 12 bytes
constexpr int most_leading_boxes = 64;
constexpr std::size_t most_indexes = 4096;
constexpr std::size_t most_segments = 1'000'000;

/// Saves requests where several reads fall close together.
class Window {
public:
    explicit Window(const ReadRange& read) : read_(read) {}

    ByteView at(std::uint64_t offset, std::uint64_t size) {
        if (offset < first_ || offset + size > first_ + bytes_.size()) {
            bytes_ = read_(offset, std::max(size, first_read));
            first_ = offset;
        }
        return ByteView(bytes_).subspan(offset - first_);
    }

    std::optional<BoxHeader> box_at(std::uint64_t offset) {
        return read_box_header(at(offset, 16));
    }

private:
    const ReadRange& read_;
    std::uint64_t first_ = 0;
    Bytes bytes_;
};

struct Reference {
    bool is_index = false;
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    Ticks start = 0;
    Ticks duration = 0;
};

struct Index {
    std::int64_t timescale = 0;
    std::vector<Reference> references;
};

Index parse_index(Window& file, std::uint64_t offset) {
    const auto box = file.box_at(offset);
    if (!box || box->type != "sidx" || box->size > largest_index)
        throw Error("its index refers to an index that is not there");
    ByteReader reader(file.at(offset, box->size));
    reader.take(box->header_size);
    const std::size_t width = reader.read<std::uint32_t>() >> 24 == 0 ? 4 : 8;
    reader.take(4);  // the track
    Index index{reader.read<std::uint32_t>()};
    const auto earliest = reader.read<std::uint64_t>(width);
    const auto gap = reader.read<std::uint64_t>(width);
    reader.take(2);
    if (index.timescale == 0 || (earliest | gap) >> 60 != 0) throw Error("its index is damaged");

    Reference next{.offset = offset + box->size + gap, .start = static_cast<Ticks>(earliest)};
    for (auto count = reader.read<std::uint16_t>(); count > 0 && reader.good(); --count) {
        const auto word = reader.read<std::uint32_t>();
        next = {word >> 31 != 0, next.offset + next.size, word & 0x7FFFFFFF,
                next.start + next.duration, reader.read<std::uint32_t>()};
        reader.take(4);  // the access point
        index.references.push_back(next);
    }
    if (!reader.good()) throw Error("its index is cut short");
    return index;
}

std::optional<std::uint64_t> find_index(Window& file, std::uint64_t offset) {
    for (int boxes = 0; boxes < most_leading_boxes; ++boxes) {
        const auto box = file.box_at(offset);
        if (!box || box->type == "moof" || box->type == "mdat") break;
        if (box->type == "sidx") return offset;
        offset += box->size;
    }
    return std::nullopt;
}

/// The media references in order, with every nested index replaced by its own.
std::vector<Reference> flatten(Window& file, const Index& root) {
    std::vector<Reference> media;
    std::vector<Reference> waiting(root.references.rbegin(), root.references.rend());
    for (std::size_t indexes = 0; !waiting.empty();) {
        const Reference reference = waiting.back();
        waiting.pop_back();
        if (!reference.is_index) {
            if (reference.size > 0 && reference.duration > 0) media.push_back(reference);
            continue;
        }
        if (++indexes > most_indexes || media.size() + waiting.size() > most_segments)
            throw Error("its index is larger than the limit");
        const Index nested = parse_index(file, reference.offset);
        if (nested.timescale != root.timescale)
            throw Error("its indexes differ in their timescale");
        waiting.insert(waiting.end(), nested.references.rbegin(), nested.references.rend());
    }
    return media;
}

}  // namespace

std::optional<Addressing> read_segment_index(const Addressing& single_file, const ReadRange& read) {
    Window file(read);
    auto offset = find_index(file, single_file.index_range ? single_file.index_range->first : 0);
    if (!offset || (*offset == 0 && !single_file.initialization)) return std::nullopt;
    const Index root = parse_index(file, *offset);
    const std::vector<Reference> media = flatten(file, root);
    if (media.empty()) return std::nullopt;
    // Some files have an index before every fragment, and the first is then not the file's.
    if (!single_file.index_range) {
        const auto after = file.box_at(media.back().offset + media.back().size);
        if (after && (after->type == "sidx" || after->type == "moof" || after->type == "styp"))
            return std::nullopt;
    }

    auto timeline = std::make_shared<Timeline>();
    std::vector<Resource> list;
    for (const Reference& reference : media) {
        timeline->append(reference.start, reference.duration, 1);
        list.push_back({"", ByteRange{reference.offset, reference.offset + reference.size - 1}});
    }
    return Addressing{
        .layout = Addressing::Layout::list,
        .timescale = root.timescale,
        .presentation_offset = to_ticks(
            to_duration(single_file.presentation_offset, single_file.timescale), root.timescale),
        .timeline = std::move(timeline),
        .initialization =
            single_file.initialization.value_or(Resource{"", ByteRange{0, *offset - 1}}),
        .media_list = std::make_shared<const std::vector<Resource>>(std::move(list)),
        .query = single_file.query};
}

}  // namespace tutti::dash
