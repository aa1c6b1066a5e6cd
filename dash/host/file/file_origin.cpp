#include "dash/host/file/file_origin.h"

#include <fstream>

#include "base/text.h"
#include "dash/host/file/picture_supply.h"
#include "dash/host/file/sound_supply.h"
#include "dash/host/file/subtitle_supply.h"
#include "dash/pack/labels.h"
#include "dash/pack/manifest_writer.h"
#include "dash/pack/webvtt_muxer.h"

namespace tutti::dash::host {
namespace {

constexpr std::string_view media_folder = "media";

/// A manifest, or a segment that is of no use without one.
bool is_part_of_presentation(const std::string& path) {
    using namespace std::string_view_literals;
    std::string head(256, '\0');
    std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
    const std::string box = head.substr(4, 4);
    if (box == "styp" || box == "sidx" || box == "moof") return true;
    // In any encoding of XML, the first character that is no mark or space is a bracket. The size
    // of an MP4's first box may spell one too.
    const std::size_t first = head.find_first_not_of("\xEF\xBB\xBF\xFE\xFF\0 \t\r\n"sv);
    return box != "ftyp" && first != std::string::npos && head[first] == '<';
}

/// Which of the rendition's segments has exactly this name.
std::optional<std::size_t> segment_named(std::string_view name, const pack::Rendition& rendition) {
    const std::string_view tail = name.substr(name.rfind('-') + 1);
    const auto number = parse_number<std::size_t>(tail.substr(0, tail.find('.'))).value_or(0);
    if (number == 0 || number >= rendition.borders.size() ||
        name != fmt::format(
                    "{}/{}", media_folder,
                    pack::segment_name(rendition.id, std::to_string(number), rendition.packaging)))
        return std::nullopt;
    return number - 1;
}

bool names_initialization(std::string_view name, const pack::Rendition& rendition) {
    return rendition.packaging == pack::Packaging::mp4 &&
           name == fmt::format("{}/{}", media_folder, pack::initialization_name(rendition.id));
}

class FileOrigin final : public Origin {
public:
    FileOrigin(const std::string& path, const FileOptions& options, Notify notify,
               std::stop_token stop)
        : notify_(std::move(notify)), source_(path, stop), outline_(outline_of(source_, stop)) {
        if (source_.video())
            supplies_.push_back(
                std::make_unique<PictureSupply>(source_, outline_, options, notify_));
        for (const AVStream* stream : source_.input().streams()) {
            if (pack::is_moving_picture(*stream) && stream->index != source_.lead())
                leave_out(*stream, "only one is played");
        }
        add_tracks<SoundSupply>(AVMEDIA_TYPE_AUDIO);
        if (supplies_.empty()) source_.fail("it holds no picture or sound that can be decoded");
        add_tracks<SubtitleSupply>(AVMEDIA_TYPE_SUBTITLE);
    }

    Bytes read(const std::string& name, std::stop_token stop) override {
        if (name == manifest_name) return manifest();
        for (const auto& supply : supplies_) {
            for (const pack::Rendition& rendition : supply->offer().renditions) {
                // Only subtitles have one.
                if (names_initialization(name, rendition)) return pack::webvtt_initialization();
                if (const auto index = segment_named(name, rendition))
                    return segment(*supply, rendition.id, *index, stop);
            }
        }
        throw FetchError(FetchError::Cause::missing,
                         fmt::format("the host does not offer {}", printable(name, 80)));
    }

private:
    template <typename TrackSupply>
    void add_tracks(AVMediaType type) {
        std::vector<const AVStream*> streams;
        for (const AVStream* stream : source_.input().streams()) {
            if (stream->codecpar->codec_type != type) continue;
            try {
                TrackSupply::check(*stream);
                streams.push_back(stream);
            } catch (const Error& error) {
                leave_out(*stream, error.what());
            }
        }
        for (const AVStream* stream : streams) {
            supplies_.push_back(std::make_unique<TrackSupply>(source_, outline_, *stream,
                                                              pack::labels_of(*stream, streams)));
        }
    }

    void leave_out(const AVStream& stream, std::string_view reason) const {
        notify_(fmt::format("{} is left out: {}", pack::name_of(stream), reason));
    }

    Bytes manifest() const {
        std::vector<pack::Track> tracks;
        tracks.reserve(supplies_.size());
        for (const auto& supply : supplies_) tracks.push_back(supply->offer());
        const std::string text = pack::manifest_text(tracks, outline_.length, media_folder);
        return {text.begin(), text.end()};
    }

    /// Damage in one place of the file is no reason to give up the rest.
    static Bytes segment(Supply& supply, const std::string& id, std::size_t index,
                         std::stop_token stop) {
        try {
            return supply.segment(id, index, std::move(stop));
        } catch (const FetchError&) {
            throw;
        } catch (const Error& error) {
            throw FetchError(FetchError::Cause::broken, error.what());
        }
    }

    Notify notify_;
    Source source_;
    Outline outline_;
    std::vector<std::unique_ptr<Supply>> supplies_;
};

}  // namespace

bool is_media_file(const std::string& path) {
    if (url_of_source(path) != url_of_path(path) || lowercase(path).ends_with(".mpd")) return false;
    // To look into a pipe would wait for its writer.
    std::error_code ignored;
    return !std::filesystem::is_regular_file(path, ignored) || !is_part_of_presentation(path);
}

std::shared_ptr<Origin> open_file(const std::string& path, const FileOptions& options,
                                  Notify notify, std::stop_token stop) {
    if (!notify) notify = [](const std::string&) {};
    return std::make_shared<FileOrigin>(path, options, std::move(notify), std::move(stop));
}

}  // namespace tutti::dash::host
