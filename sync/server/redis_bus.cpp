#include "sync/server/redis_bus.h"

#include <poll.h>
#include <sys/eventfd.h>

#include "base/rest.h"
#include "base/text.h"
#include "sync/server/throttle.h"

namespace tutti::sync {
namespace {

constexpr std::string_view channel_prefix = "tutti:1:relay:";
constexpr Duration retry_pause = 500ms;
/// Messages that may wait for a slow Redis.
constexpr std::size_t most_waiting = 4096;

std::string channel_of(const Seat& seat) {
    return fmt::format("{}{}:{}", channel_prefix, seat.key, seat.id);
}

Seat seat_of(std::string_view channel) {
    channel.remove_prefix(channel_prefix.size());
    const auto colon = channel.rfind(':');
    return {std::string(channel.substr(0, colon)),
            parse_number<PeerId>(channel.substr(colon + 1)).value_or(0)};
}

}  // namespace

RedisBus::RedisBus(RedisUrl url, Listener listener, Notify notify)
    : url_(std::move(url)),
      listener_(std::move(listener)),
      notify_(std::move(notify)),
      signature_(as_text(random_secret())),
      wakeup_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      thread_([this](std::stop_token stop) { keep_up(stop); }) {}

void RedisBus::claim(const Seat& seat) {
    {
        const std::scoped_lock lock(mutex_);
        channels_.insert(channel_of(seat));
        changed_.insert(channel_of(seat));
    }
    // A message with no packet is the claim.
    publish(seat, {});
}

void RedisBus::release(const Seat& seat) {
    const std::scoped_lock lock(mutex_);
    channels_.erase(channel_of(seat));
    changed_.insert(channel_of(seat));
    wake();
}

void RedisBus::forward(const Seat& to, const relay::Data& data) {
    publish(to, relay::encode(data));
}

void RedisBus::publish(const Seat& seat, ByteView packet) {
    const std::scoped_lock lock(mutex_);
    if (to_publish_.size() < most_waiting)
        to_publish_.push_back(
            {"PUBLISH", channel_of(seat), std::string(signature_).append(as_text(packet))});
    wake();
}

void RedisBus::wake() const {
    eventfd_write(wakeup_.get(), 1);
}

void RedisBus::keep_up(std::stop_token stop) {
    const std::stop_callback on_stop(stop, [this] { wake(); });
    bool working = true;
    while (!stop.stop_requested()) {
        try {
            Redis subscriber(url_);
            Redis publisher(url_);
            publisher.run({"PING"});
            if (!std::exchange(working, true)) notify_("Redis is back");
            exchange(subscriber, publisher, stop);
        } catch (const Error& error) {
            if (std::exchange(working, false))
                notify_(fmt::format("no relay between servers for now: {}", error.what()));
        }
        rest(retry_pause, stop);
        const std::scoped_lock lock(mutex_);
        changed_ = channels_;
        to_publish_.clear();
    }
}

void RedisBus::exchange(Redis& subscriber, Redis& publisher, const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        std::vector<Redis::Words> subscriptions;
        std::vector<Redis::Words> messages;
        {
            const std::scoped_lock lock(mutex_);
            for (const std::string& channel : std::exchange(changed_, {}))
                subscriptions.push_back(
                    {channels_.contains(channel) ? "SUBSCRIBE" : "UNSUBSCRIBE", channel});
            messages.swap(to_publish_);
        }
        subscriber.send(subscriptions);
        publisher.send(messages);

        // Nothing is waited for, so a distant Redis adds its delay but does not limit the rate.
        std::array<pollfd, 3> ready{{{wakeup_.get(), POLLIN},
                                     {subscriber.descriptor(), POLLIN},
                                     {publisher.descriptor(), POLLIN}}};
        poll(ready.data(), ready.size(), -1);
        if (eventfd_t count = 0; ready[0].revents != 0) eventfd_read(wakeup_.get(), &count);
        if (ready[1].revents != 0) {
            for (const Redis::Words& reply : subscriber.arrived()) handle_reply(reply);
        }
        if (ready[2].revents != 0) publisher.arrived();
    }
}

void RedisBus::handle_reply(const Redis::Words& reply) const {
    if (reply.size() != 3 || reply[0] != "message") return;
    const std::string& message = reply[2];
    if (message.size() < signature_.size() || message.starts_with(signature_)) return;
    const ByteView bytes = as_bytes(message).subspan(signature_.size());
    if (bytes.empty()) {
        listener_.on_claimed_elsewhere(seat_of(reply[1]));
    } else if (const auto packet = relay::decode(bytes)) {
        if (const auto* data = std::get_if<relay::Data>(&*packet))
            listener_.on_data(seat_of(reply[1]), *data);
    }
}

}  // namespace tutti::sync
