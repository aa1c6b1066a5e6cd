#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

#include "base/rest.h"
#include "player/sound/output.h"

namespace tutti::player {
namespace {

class LastingOutput final : public SoundOutput {
public:
    LastingOutput(OpenOutput device, OpenOutput stand_in, Duration period, Notify notify)
        : device_(std::move(device)), stand_in_(std::move(stand_in)), notify_(std::move(notify)) {
        try {
            output_ = device_();
        } catch (const Error& error) {
            // Trying again and again on a machine without any would only cost time.
            notify_(
                fmt::format("playing without sound, as no sound device opens: {}", error.what()));
            output_ = stand_in_();
            return;
        }
        thread_ = std::jthread([this, period](std::stop_token stop) { watch(period, stop); });
    }

    bool can_rest() const override { return thread_.joinable(); }

    void set_needed(bool is_needed) override {
        if (!can_rest() || is_needed == is_needed_) return;
        const std::scoped_lock lock(mutex_);
        is_needed_ = is_needed;
        output_.reset();
        if (is_needed) reopen();
    }

private:
    void watch(Duration period, std::stop_token stop) {
        while (rest(period, stop)) {
            const std::scoped_lock lock(mutex_);
            if (is_needed_ && (is_silent_ || output_->is_lost())) reopen();
        }
    }

    void reopen() {
        try {
            // For a moment both may pull, which costs a gap that is then closed like any other.
            if (!is_silent_) output_.reset();
            output_ = device_();
            if (std::exchange(is_silent_, false)) notify_("the sound is back");
        } catch (const Error& error) {
            if (!std::exchange(is_silent_, true))
                notify_(fmt::format("the sound device is gone, so the film plays on in silence: {}",
                                    error.what()));
            if (!output_) output_ = stand_in_();
        }
    }

    OpenOutput device_;
    OpenOutput stand_in_;
    Notify notify_;

    std::mutex mutex_;  // guards all below but the thread
    std::unique_ptr<SoundOutput> output_;
    bool is_silent_ = false;
    std::atomic<bool> is_needed_ = true;

    std::jthread thread_;
};

}  // namespace

std::unique_ptr<SoundOutput> open_lasting_output(OpenOutput device, OpenOutput stand_in,
                                                 Duration period, Notify notify) {
    return std::make_unique<LastingOutput>(std::move(device), std::move(stand_in), period,
                                           std::move(notify));
}

}  // namespace tutti::player
