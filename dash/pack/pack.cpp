#include "dash/pack/pack.h"

#include <algorithm>
#include <map>

#include "dash/pack/input.h"
#include "dash/pack/labels.h"
#include "dash/pack/manifest_writer.h"
#include "dash/pack/picture_track.h"
#include "dash/pack/sound_track.h"
#include "dash/pack/subtitle_track.h"
#include "dash/pack/survey.h"

namespace tutti::dash::pack {
namespace {

/// Leads each stream of the input to its track.
class Job {
public:
    Job(const Request& request, const Notify& notify, std::stop_token stop)
        : notify_(notify),
          survey_(survey(request.input, stop)),
          input_(request.input),
          destination_(request.folder, {request.replace, request.input}, stop) {
        if (const auto& video = survey_.video) {
            using enum PictureTrack::Coding;
            pictures_.emplace(destination_, video->format, video->orientation,
                              request.layered ? layers : ladder);
        } else if (request.layered) {
            notify_("there is no picture to make layers of");
        }
        admit_streams();
    }

    /// Returns false at the end of the input.
    bool step() {
        const Packet packet = input_.next();
        admit_streams();
        if (!packet) return false;
        const int index = packet->stream_index;
        if (decoders_.contains(index)) decode(index, packet.get());
        if (subtitles_.contains(index) && !subtitles_.at(index).add(*packet))
            notify_(fmt::format("a cue of {} is damaged and left out", name_of(stream(index))));
        return true;
    }

    double share_done() const { return input_.share_read(); }

    std::vector<Track> finish() {
        for (const auto& [index, decoder] : decoders_) decode(index, nullptr);
        if (pictures_) pictures_->add(nullptr);
        // All tracks last as long as the longest, so no player runs out of one of them.
        Duration end = pictures_ ? pictures_->timeline().end() : 0s;
        for (const auto& [index, sound] : sounds_) end = std::max(end, sound.end());
        if (end <= 0s) input_.fail("it holds no picture or sound that can be decoded");
        report_losses();

        std::vector<Track> tracks;
        if (pictures_) tracks.push_back(pictures_->finish(end));
        for (auto& [index, sound] : sounds_) {
            tracks.push_back(sound.finish(end));
            tracks.back().labels = labels_of(stream(index), streams_of(sounds_));
        }
        for (const auto& [index, subtitles] : subtitles_) {
            tracks.push_back(subtitles.finish(destination_, index, end));
            tracks.back().labels = labels_of(stream(index), streams_of(subtitles_));
        }
        destination_.commit(manifest_text(tracks, end, destination_.media_folder()));
        return tracks;
    }

private:
    AVStream& stream(int index) const { return *input_.streams()[static_cast<std::size_t>(index)]; }

    std::vector<const AVStream*> streams_of(const auto& tracks) const {
        std::vector<const AVStream*> streams;
        streams.reserve(tracks.size());
        for (const auto& [index, track] : tracks) streams.push_back(&stream(index));
        return streams;
    }

    bool is_the_picture(int index) const { return survey_.video && survey_.video->stream == index; }

    void admit_streams() {
        for (const AVStream* found : input_.streams().subspan(admitted_)) {
            const AVMediaType type = found->codecpar->codec_type;
            try {
                if (is_the_picture(found->index) || type == AVMEDIA_TYPE_AUDIO) {
                    decoders_.try_emplace(found->index, *found, survey_.origin);
                } else if (type == AVMEDIA_TYPE_SUBTITLE) {
                    subtitles_.try_emplace(found->index, *found, survey_.origin);
                } else if (is_moving_picture(*found)) {
                    leave_out(*found, "only one is packed");
                }
            } catch (const Error& error) {
                leave_out(*found, error.what());
            }
        }
        admitted_ = input_.streams().size();
    }

    void decode(int index, const AVPacket* packet) {
        decoders_.at(index).decode(packet, [&](Frame frame) {
            if (is_the_picture(index)) {
                frame->sample_aspect_ratio = input_.pixel_shape(stream(index), *frame);
                pictures_->add(std::move(frame));
            } else {
                // Not sooner: a broadcast does not describe its sound before that begins.
                sounds_.try_emplace(index, destination_, index, *frame).first->second.add(*frame);
            }
        });
    }

    void report_losses() const {
        for (const auto& [index, decoder] : decoders_) {
            const std::string name = name_of(stream(index));
            if (decoder.decoded() == 0 && !is_the_picture(index)) {
                leave_out(stream(index), "none of it can be decoded");
            } else if (decoder.damaged() >= decoder.decoded()) {
                input_.fail(fmt::format("most of {} is damaged", name));
            } else if (decoder.damaged() > 0) {
                notify_(fmt::format("{} has damaged frames: {}", name, decoder.damaged()));
            }
        }
        if (const std::size_t dropped = pictures_ ? pictures_->timeline().dropped() : 0;
            dropped > 0)
            notify_(fmt::format("pictures left out for being out of order: {}", dropped));
    }

    void leave_out(const AVStream& unwanted, std::string_view reason) const {
        notify_(fmt::format("{} is left out: {}", name_of(unwanted), reason));
    }

    const Notify& notify_;
    Survey survey_;
    Input input_;
    Destination destination_;
    std::size_t admitted_ = 0;
    std::optional<PictureTrack> pictures_;
    // By the index of the stream.
    std::map<int, StreamDecoder> decoders_;
    std::map<int, SoundTrack> sounds_;
    std::map<int, SubtitleTrack> subtitles_;
};

}  // namespace

std::vector<Track> pack(const Request& request, const Progress& progress, const Notify& notify,
                        std::stop_token stop) {
    Job job(request, notify, stop);
    while (job.step()) {
        if (stop.stop_requested()) throw Cancelled();
        progress(job.share_done());
    }
    return job.finish();
}

}  // namespace tutti::dash::pack
