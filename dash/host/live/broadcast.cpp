#include "dash/host/live/broadcast.h"

#include "base/rest.h"

namespace tutti::dash::host::live {
namespace {

/// Sound that ends this little before its slot is jitter, which silence would turn into a click.
constexpr Duration sound_slack = 100ms;
/// The user is told when pictures have been missing, or left out, for this long.
constexpr Duration worth_a_notice = 3s;

}  // namespace

Broadcast::Broadcast(Plan plan, Frame poster, Notify notify)
    : plan_(std::move(plan)),
      notify_(std::move(notify)),
      pictures_(plan_.rungs),
      shown_(std::move(poster)) {
    if (plan_.has_sound) sound_.emplace(plan_.time_of(plan_.slots_per_segment).time_since_epoch());
}

void Broadcast::run(Inbox& inbox, SegmentWindow& window, WallTime start, std::stop_token stop) try {
    const auto now = [start] { return MediaTime{WallClock::now() - start}; };
    // The slot nearest to the end, which need not lie on one.
    const auto is_end = [&](std::int64_t slot) {
        return plan_.time_of(slot) + plan_.slot_length() / 2 >= inbox.end();
    };
    for (std::int64_t slot = 0; rest(plan_.time_of(slot) - now(), stop);) {
        encode_picture(inbox, slot);
        const std::int64_t next = is_end(slot + 1) ? slot + 1 : plan_.slot_after(slot, now());
        note_skipped(next - slot - 1);
        slot = next;

        const bool is_last = is_end(slot);
        if (is_last || slot % plan_.slots_per_segment == 0)
            window.add(pictures_.cut(slot * plan_.slot_ticks));
        if (sound_) {
            encode_sound(inbox, plan_.time_of(slot));
            if (is_last) sound_->finish(plan_.time_of(slot));
            for (Cut& cut : sound_->take_cuts()) window.add(std::move(cut));
        }
        if (is_last) break;
    }
    window.close();
} catch (const Error& error) {
    notify_(fmt::format("the broadcast has ended: {}", error.what()));
    window.close();
}

void Broadcast::encode_picture(Inbox& inbox, std::int64_t slot) {
    const MediaTime time = plan_.time_of(slot);
    if (Frame picture = inbox.take_picture(time, plan_.slot_length())) {
        shown_ = std::move(picture);
        shown_since_ = time;
        if (std::exchange(is_stalled_, false)) notify_("the live source is back");
    } else if (time - shown_since_ > worth_a_notice && !std::exchange(is_stalled_, true)) {
        notify_("the live source sends no pictures; its last one stays");
    }
    pictures_.limit(share_);
    pictures_.add(*shown_, slot * plan_.slot_ticks);
}

void Broadcast::encode_sound(Inbox& inbox, MediaTime until) {
    for (const Frame& sound : inbox.take_sound(until)) sound_->add(*sound);
    sound_->fill_until(until - sound_slack);
}

void Broadcast::note_skipped(std::int64_t slots) {
    skipped_ = std::max<std::int64_t>(0, skipped_ + (slots > 0 ? slots : -1));
    if (skipped_ * plan_.slot_length() > worth_a_notice && !std::exchange(told_of_skipping_, true))
        notify_("this machine cannot encode every picture in time, so some are left out");
}

}  // namespace tutti::dash::host::live
