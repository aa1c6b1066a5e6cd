#include "dash/host/live/live_origin.h"

#include "dash/host/live/broadcast.h"
#include "dash/host/live/capture.h"
#include "dash/host/live/plan.h"
#include "dash/host/live/rate_rule.h"

namespace tutti::dash::host {
namespace {

using namespace live;

class LiveOrigin final : public Origin {
public:
    LiveOrigin(std::unique_ptr<Source> source, std::unique_ptr<Source> sound, Duration window,
               const Notify& notify)
        : plan_(plan_for(source->picture_format(), source->has_sound() || sound)),
          broadcast_(plan_, source->poster(plan_.top()), notify),
          window_(plan_.has_sound, window, start_ + encoder_lag) {
        capture_.emplace(std::move(source), plan_, start_, inbox_, notify);
        if (sound) sound_capture_.emplace(std::move(sound), plan_, start_, inbox_, notify);
        encoding_ = std::jthread([this](std::stop_token stop) {
            broadcast_.run(inbox_, window_, start_ + encoder_lag, stop);
            // Nobody needs the devices any more, and a microphone should not stay open.
            capture_.reset();
            sound_capture_.reset();
        });
    }

    Bytes read(const std::string& name, std::stop_token stop) override {
        if (name != manifest_name) return window_.file(name);
        const std::string text = window_.manifest(stop);
        return {text.begin(), text.end()};
    }

    void report_uplink(double busy) override {
        const std::scoped_lock lock(mutex_);
        broadcast_.set_share(rate_rule_.report(busy));
    }

private:
    const Plan plan_;
    Broadcast broadcast_;
    const WallTime start_ = WallClock::now();  // after the encoders, which are slow to open
    SegmentWindow window_;
    Inbox inbox_;

    std::mutex mutex_;
    RateRule rate_rule_;  // guarded by mutex_

    std::optional<Capture> capture_;
    std::optional<Capture> sound_capture_;
    std::jthread encoding_;
};

}  // namespace

std::shared_ptr<Origin> open_live(LiveOptions options, Notify notify, std::stop_token stop) {
    if (!notify) notify = [](const std::string&) {};
    if (options.source == "-" && options.sound == "-")
        throw Error("standard input can be read only once; its sound is taken without being named");
    const auto open = [&stop](std::string text, Source::Take take) {
        const char* display = std::getenv("DISPLAY");
        return std::make_unique<Source>(
            parse_source_name(std::move(text), display != nullptr ? display : ""), take, stop);
    };

    const bool has_own_sound = options.sound.empty();
    auto source =
        open(std::move(options.source), has_own_sound ? Source::Take::both : Source::Take::picture);
    auto sound = has_own_sound ? nullptr : open(std::move(options.sound), Source::Take::sound);
    return std::make_shared<LiveOrigin>(std::move(source), std::move(sound), options.window,
                                        notify);
}

}  // namespace tutti::dash::host
