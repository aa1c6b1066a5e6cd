#include "dash/pack/input.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash::pack {
namespace {

namespace fs = std::filesystem;

/// These would open whatever they name, and not all of them heed the list of protocols.
constexpr std::array<std::string_view, 6> playlists{"concat", "dash", "hls",
                                                    "imf",    "sdp",  "vobsub"};
/// These make a film of any text file with the right extension.
constexpr std::array<std::string_view, 4> text_art{"adf", "bin", "idf", "tty"};
constexpr std::string_view not_media = "it is not a media file that FFmpeg knows";

/// Headers round the length, and the last packet's own is often unstated.
constexpr Duration length_slack = 500ms;
constexpr double length_slack_share = 0.002;
constexpr AVRational assumed_frame_rate{25, 1};

bool is_positive(AVRational ratio) {
    return ratio.num > 0 && ratio.den > 0;
}

}  // namespace

std::string name_of(const AVStream& stream) {
    const AVMediaType type = stream.codecpar->codec_type;
    const Kind kind = type == AVMEDIA_TYPE_VIDEO   ? Kind::video
                      : type == AVMEDIA_TYPE_AUDIO ? Kind::audio
                                                   : Kind::text;
    return fmt::format("the {} in stream {}", noun(kind), stream.index);
}

Input::Input(fs::path path, Access access) : path_(std::move(path)), access_(access) {
    std::error_code error;
    const fs::file_status status = fs::status(path_, error);
    if (error) fail(error.message());
    if (fs::is_directory(status)) fail("it is a folder");
    if (!fs::is_regular_file(status)) fail("it is not a regular file");
    if (fs::file_size(path_, error) == 0) fail("it is empty");

    // The prefix keeps a colon in the name from being read as a protocol's.
    AVIOContext* file = nullptr;
    const int opened = avio_open(&file, ("file:" + path_.string()).c_str(), AVIO_FLAG_READ);
    file_.reset(file);
    if (opened < 0) fail(ffmpeg_message(opened));

    const AVInputFormat* kind = nullptr;
    const int score = av_probe_input_buffer2(file, &kind, path_.c_str(), nullptr, 0, 0);
    if (file->error < 0) fail(ffmpeg_message(file->error));
    if (score < 0 || std::ranges::count(text_art, kind->name) > 0) fail(not_media);
    if (std::ranges::count(playlists, kind->name) > 0)
        fail("it is a playlist or a manifest; give the media file itself");

    AVFormatContext* format = avformat_alloc_context();
    format->pb = file;
    format->protocol_whitelist = av_strdup("none");
    if (access == Access::random) format->flags |= AVFMT_FLAG_GENPTS;
    // The one way to a track's rotation that FFmpeg 5 and 7 share is through its first packet.
    av_format_inject_global_side_data(format);
    int result = avformat_open_input(&format, "", kind, nullptr);
    format_.reset(format);
    if (result >= 0) result = avformat_find_stream_info(format, nullptr);
    if (result < 0 && score <= AVPROBE_SCORE_EXTENSION) fail(not_media);
    if (result < 0) fail(fmt::format("it is cut short or damaged ({})", kind->long_name));

    if (format->start_time != AV_NOPTS_VALUE)
        start_ = Duration{av_rescale(format->start_time, film_time_base.den, AV_TIME_BASE)};
    reached_ = start_;
    if (access != Access::header) check_index();
}

AVRational Input::frame_rate(AVStream& stream) const {
    // The guess is the finest step between pictures, which is far too high if the rate varies.
    const AVRational guess = av_guess_frame_rate(format_.get(), &stream, nullptr);
    const AVRational mean = stream.avg_frame_rate;
    if (!is_positive(mean)) return is_positive(guess) ? guess : assumed_frame_rate;
    constexpr double same_rate = 1.1;
    return is_positive(guess) && av_q2d(guess) < same_rate * av_q2d(mean) ? guess : mean;
}

AVRational Input::pixel_shape(AVStream& stream, AVFrame& picture) const {
    const AVRational shape = av_guess_sample_aspect_ratio(format_.get(), &stream, &picture);
    return is_positive(shape) ? shape : AVRational{1, 1};
}

Packet Input::next() {
    Packet packet(av_packet_alloc());
    const int result = av_read_frame(format_.get(), packet.get());
    if (result < 0) {
        if (file_->error < 0) fail(ffmpeg_message(file_->error));
        if (result != AVERROR_EOF && avio_feof(file_.get()) == 0)
            fail(fmt::format("it is damaged at {}", clock_text(reached_ - start_)));
        if (access_ == Access::sequential) check_length();
        return nullptr;
    }
    if (access_ == Access::random &&
        av_packet_get_side_data(packet.get(), AV_PKT_DATA_ENCRYPTION_INFO, nullptr) != nullptr)
        throw EncryptedInput("cannot read {}: it is encrypted", path_.string());
    const AVStream& stream = *format_->streams[packet->stream_index];
    av_packet_rescale_ts(packet.get(), stream.time_base, film_time_base);
    if (access_ == Access::sequential && (format_->iformat->flags & AVFMT_TS_DISCONT) != 0)
        splicer_.retime(*packet, stream.codecpar->codec_type);
    if (const std::int64_t time = std::max(packet->pts, packet->dts); time != AV_NOPTS_VALUE)
        reached_ = std::max(reached_, Duration{av_sat_add64(time, packet->duration)});
    return packet;
}

bool Input::seek(int stream, Duration time) {
    const std::int64_t ticks =
        av_rescale_q(time.count(), film_time_base, format_->streams[stream]->time_base);
    return av_seek_frame(format_.get(), stream, ticks, AVSEEK_FLAG_BACKWARD | AVSEEK_FLAG_ANY) >= 0;
}

bool Input::seek_share(double share) {
    const std::int64_t place = std::llround(share * static_cast<double>(avio_size(file_.get())));
    return av_seek_frame(format_.get(), -1, place, AVSEEK_FLAG_BYTE) >= 0;
}

double Input::share_read() const {
    // Time is the better measure of the work, where the header can be trusted to give it.
    const auto length = stated_length();
    const double share = length && abs(start_) < length_slack
                             ? to_seconds(reached_) / to_seconds(*length)
                             : static_cast<double>(avio_tell(file_.get())) /
                                   static_cast<double>(avio_size(file_.get()));
    return std::clamp(share, 0.0, 1.0);
}

void Input::fail(std::string_view cause) const {
    throw Error("cannot read {}: {}", path_.string(), cause);
}

/// An index that points past the end tells at once what reading would find after hours of work.
void Input::check_index() const {
    for (AVStream* stream : streams()) {
        const AVIndexEntry* last =
            avformat_index_get_entry(stream, avformat_index_get_entries_count(stream) - 1);
        if (last != nullptr && last->pos + last->size > avio_size(file_.get()))
            fail("it is cut short: its index lists more than the file holds");
    }
}

void Input::check_length() const {
    const auto length = stated_length();
    // Muxers disagree on whether the length counts from zero or from the first timestamp.
    const Duration read = std::max(reached_, reached_ - start_);
    const Duration slack = length_slack + scaled(reached_ - start_, length_slack_share);
    if (length && read < *length - slack)
        fail(fmt::format("it is cut short or damaged: it ends at {} of {}", clock_text(read),
                         clock_text(*length)));
}

std::optional<Duration> Input::stated_length() const {
    if (format_->duration_estimation_method != AVFMT_DURATION_FROM_STREAM || format_->duration <= 0)
        return std::nullopt;
    // FFmpeg shortens the length of an AVI to what is left of it, but not its count of pictures.
    if (format_->iformat->name == std::string_view("avi")) {
        for (const AVStream* stream : streams()) {
            if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && stream->nb_frames > 0)
                return Duration{av_rescale_q(stream->nb_frames, stream->time_base, film_time_base)};
        }
    }
    return Duration{av_rescale(format_->duration, film_time_base.den, AV_TIME_BASE)};
}

}  // namespace tutti::dash::pack
