#include "dash/host/live/capture.h"

#include "base/rest.h"

namespace tutti::dash::host::live {

Capture::Capture(std::unique_ptr<Source> source, const Plan& plan, WallTime start, Inbox& inbox,
                 Notify notify)
    : source_(std::move(source)),
      slot_length_(plan.slot_length()),
      start_(start),
      inbox_(inbox),
      notify_(std::move(notify)),
      converter_(source_->orientation(), plan.top()),
      thread_([this](std::stop_token stop) { run(stop); }) {}

void Capture::run(std::stop_token stop) {
    try {
        SourceClock clock(source_->is_device());
        while (Frame frame = source_->next(stop)) {
            const MediaTime time = clock.place(Duration{frame->pts}, now());
            if (!rest(time - read_ahead - now(), stop)) return;
            deliver(std::move(frame), time);
        }
        convert(nullptr);
        if (!source_->has_picture())
            notify_(fmt::format("the sound from {} has ended", source_->label()));
    } catch (const Cancelled&) {
        return;
    } catch (const Error& error) {
        notify_(error.what());
    }
    if (source_->has_picture()) inbox_.close(end_);
}

void Capture::deliver(Frame frame, MediaTime time) {
    frame->pts = time.time_since_epoch().count();
    if (!is_picture(*frame)) {
        end_ = std::max(end_, time + length_of_sound(*frame));
        inbox_.add_sound(std::move(frame));
        return;
    }
    // Pictures that no slot would take are not worth converting. The allowance is for jitter.
    if (time < next_picture_) return;
    next_picture_ = std::max(next_picture_, time - slot_length_ * 3 / 5) + slot_length_;
    end_ = std::max(end_, time + slot_length_);
    convert(std::move(frame));
}

void Capture::convert(Frame picture) {
    converter_.convert(std::move(picture),
                       [this](Frame converted) { inbox_.add_picture(std::move(converted)); });
}

}  // namespace tutti::dash::host::live
