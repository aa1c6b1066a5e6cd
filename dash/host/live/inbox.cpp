#include "dash/host/live/inbox.h"

namespace tutti::dash::host::live {
namespace {

Frame pop(std::deque<Frame>& frames) {
    Frame frame = std::move(frames.front());
    frames.pop_front();
    return frame;
}

bool begins_before(const std::deque<Frame>& frames, MediaTime time) {
    return !frames.empty() && film_time(frames.front()->pts) < time;
}

}  // namespace

void Inbox::add_picture(Frame picture) {
    const std::scoped_lock lock(mutex_);
    if (pictures_.size() == most_pictures) pictures_.pop_front();
    pictures_.push_back(std::move(picture));
}

void Inbox::add_sound(Frame sound) {
    const std::scoped_lock lock(mutex_);
    if (sounds_.size() == most_sounds) sounds_.pop_front();
    sounds_.push_back(std::move(sound));
}

void Inbox::close(MediaTime end) {
    const std::scoped_lock lock(mutex_);
    end_ = end;
}

Frame Inbox::take_picture(MediaTime slot, Duration length) {
    // The ranges of two slots overlap. Otherwise pictures that jitter around the border between
    // them would be dropped and repeated in turn.
    const MediaTime from = slot - length * 3 / 4;
    const MediaTime until = slot + length / 2;
    const std::scoped_lock lock(mutex_);
    Frame picture;
    while (begins_before(pictures_, until) && (!picture || film_time(picture->pts) < from))
        picture = pop(pictures_);
    return picture;
}

std::vector<Frame> Inbox::take_sound(MediaTime time) {
    const std::scoped_lock lock(mutex_);
    std::vector<Frame> taken;
    while (begins_before(sounds_, time)) taken.push_back(pop(sounds_));
    return taken;
}

MediaTime Inbox::end() const {
    const std::scoped_lock lock(mutex_);
    return end_;
}

}  // namespace tutti::dash::host::live
