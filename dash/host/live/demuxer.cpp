#include "dash/host/live/demuxer.h"

#include <algorithm>

#include "base/error.h"
#include "base/rest.h"
#include "dash/host/live/formats.h"

namespace tutti::dash::host::live {
namespace {

/// These would open whatever they name, and not all of them heed the list of protocols.
constexpr std::array<std::string_view, 6> playlists{"concat", "dash", "hls",
                                                    "imf",    "sdp",  "vobsub"};
/// Whatever is read to learn the streams adds to the delay for good.
constexpr std::int64_t longest_analysis = AV_TIME_BASE;
constexpr Duration device_poll = 4ms;
constexpr AVRational assumed_frame_rate{30, 1};

bool is_positive(AVRational ratio) {
    return ratio.num > 0 && ratio.den > 0;
}

int is_stopped(void* stop) {
    return static_cast<const std::stop_token*>(stop)->stop_requested() ? 1 : 0;
}

}  // namespace

Demuxer::Demuxer(SourceName name, std::stop_token stop)
    : name_(std::move(name)), stop_(std::move(stop)) {
    const AVInputFormat* kind = name_.format.empty() ? nullptr : &find_format(name_.format);
    if (kind == nullptr || (kind->flags & AVFMT_NOFILE) == 0) bytes_.emplace(name_, stop_);
    // A filter graph runs as fast as it is read, like a file.
    is_device_ = !bytes_ && name_.format != "lavfi";

    int result = open(kind);
    // A device states its streams at once.
    if (result >= 0 && !is_device_) result = avformat_find_stream_info(format_.get(), nullptr);
    if (stop_.stop_requested()) throw Cancelled();
    if (result < 0) throw Error("cannot open {}: {}", label(), cause_of(result));
}

int Demuxer::open(const AVInputFormat* kind) {
    if (kind == nullptr) {
        const int score = av_probe_input_buffer2(bytes_->context(), &kind, "", nullptr, 0, 0);
        if (score < 0) return score;
    }
    if (std::ranges::count(playlists, kind->name) > 0)
        throw Error("cannot open {}: it is a playlist or a manifest, not the media itself",
                    label());

    AVFormatContext* format = avformat_alloc_context();
    format->interrupt_callback = {is_stopped, &stop_};
    format->protocol_whitelist = av_strdup("none");
    format->max_analyze_duration = longest_analysis;
    if (bytes_) format->pb = bytes_->context();
    if (is_device_) format->flags |= AVFMT_FLAG_NONBLOCK;
    // The one way to a track's rotation that FFmpeg 5 and 7 share is through its first packet.
    av_format_inject_global_side_data(format);

    AVDictionary* options = nullptr;
    if (name_.format == "x11grab") av_dict_set(&options, "framerate", "30", 0);
    // Left to itself, the sound server hands over as much as two seconds at a time.
    if (name_.format == "pulse") av_dict_set(&options, "fragment_size", "4096", 0);
    const int result =
        avformat_open_input(&format, bytes_ ? "" : name_.address.c_str(), kind, &options);
    av_dict_free(&options);
    format_.reset(format);
    return result;
}

/// FFmpeg's own codes say little: a missing display is an "Input/output error".
std::string Demuxer::cause_of(int failure) const {
    if (bytes_) {
        const AVIOContext& stream = *bytes_->context();
        if (stream.error < 0) return ffmpeg_message(stream.error);
        return stream.bytes_read == 0 ? "it is empty"
                                      : "it is not a stream that FFmpeg can read from its start";
    }
    if (name_.format == "x11grab") return "there is no such X screen, or it refuses this user";
    if (name_.format == "lavfi") return "FFmpeg does not accept this filter graph";
    if (name_.format == "pulse") return "no sound server runs, or it has no such source";
    if (failure == AVERROR(EBUSY)) return "another program is using it";
    return ffmpeg_message(failure);
}

AVRational Demuxer::frame_rate(AVStream& stream) const {
    if (is_positive(stream.avg_frame_rate)) return stream.avg_frame_rate;
    const AVRational guess = av_guess_frame_rate(format_.get(), &stream, nullptr);
    return is_positive(guess) ? guess : assumed_frame_rate;
}

AVRational Demuxer::pixel_shape(AVStream& stream, AVFrame& picture) const {
    const AVRational shape = av_guess_sample_aspect_ratio(format_.get(), &stream, &picture);
    return is_positive(shape) ? shape : AVRational{1, 1};
}

Packet Demuxer::next() {
    Packet packet(av_packet_alloc());
    int result = av_read_frame(format_.get(), packet.get());
    while (result == AVERROR(EAGAIN) && rest(device_poll, stop_))
        result = av_read_frame(format_.get(), packet.get());
    if (stop_.stop_requested()) throw Cancelled();
    if (result < 0) {
        check_end(result);
        return nullptr;
    }

    const AVStream& stream = *format_->streams[packet->stream_index];
    av_packet_rescale_ts(packet.get(), stream.time_base, film_time_base);
    splicer_.retime(*packet, stream.codecpar->codec_type);
    return packet;
}

/// Throws Error unless the source has simply ended.
void Demuxer::check_end(int failure) const {
    std::string cause = ffmpeg_message(failure);
    if (bytes_) {
        const AVIOContext& stream = *bytes_->context();
        // A writer that is killed leaves half a packet, which is an end like any other.
        if (stream.error == 0 && (stream.eof_reached != 0 || failure == AVERROR_EOF)) return;
        if (stream.seekable == 0 && std::string_view(format_->iformat->name).starts_with("mov"))
            cause = "an MP4 with its index at the end cannot be piped; name the file itself";
    } else if (failure == AVERROR_EOF) {
        return;
    } else if (name_.format == "x11grab") {
        cause = "it was closed, or has become smaller";
    }
    throw Error("cannot read {}: {}", label(), cause);
}

}  // namespace tutti::dash::host::live
