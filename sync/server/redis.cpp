#include "sync/server/redis.h"

#include <hiredis/hiredis.h>

#include "base/error.h"
#include "base/handle.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

constexpr timeval patience{.tv_sec = 1};

void flatten(const redisReply& reply, Redis::Words& words) {
    if (reply.type == REDIS_REPLY_ARRAY) {
        for (const redisReply* element : std::span(reply.element, reply.elements))
            flatten(*element, words);
    } else if (reply.type == REDIS_REPLY_INTEGER) {
        words.push_back(std::to_string(reply.integer));
    } else if (reply.type != REDIS_REPLY_NIL) {
        words.emplace_back(reply.str, reply.len);
    }
}

}  // namespace

std::optional<RedisUrl> RedisUrl::parse(std::string_view text) {
    if (text.find("://") == std::string_view::npos) return std::nullopt;
    constexpr std::string_view scheme = "redis://";
    constexpr std::uint16_t usual_port = 6379;
    text = text.starts_with(scheme) ? text.substr(scheme.size()) : "";
    if (text.ends_with('/')) text.remove_suffix(1);

    RedisUrl url;
    if (const auto at = text.rfind('@'); at != std::string_view::npos) {
        const std::string_view login = text.substr(0, at);
        const auto colon = login.find(':');
        if (colon != std::string_view::npos) url.user = percent_decoded(login.substr(0, colon));
        url.password = percent_decoded(login.substr(colon + 1));
        text.remove_prefix(at + 1);
    }
    const auto address = parse_address(text, usual_port);
    // The text is not repeated, as it may hold the password.
    if (!address || text.find('/') != std::string_view::npos)
        throw Error("--store takes a file, or redis://[[USER]:PASSWORD@]ADDR[:PORT]");
    url.address = *address;
    return url;
}

Redis::Redis(const RedisUrl& url)
    : address_(url.address),
      context_(redisConnectWithTimeout(address_.host.c_str(), address_.port, patience), redisFree) {
    if (!context_) throw std::bad_alloc();
    check(context_->err == 0 ? REDIS_OK : REDIS_ERR);
    check(redisSetTimeout(context_.get(), patience));
    // A subscriber only listens, and would not otherwise notice that Redis's machine is gone.
    check(redisEnableKeepAlive(context_.get()));
    if (!url.user.empty()) {
        run({"AUTH", url.user, url.password});
    } else if (!url.password.empty()) {
        run({"AUTH", url.password});
    }
}

Redis::Words Redis::run(const Words& command) {
    send({command});
    void* reply = nullptr;
    check(redisGetReply(context_.get(), &reply));
    return words_of(reply);
}

void Redis::send(const std::vector<Words>& commands) {
    for (const Words& command : commands) {
        std::vector<const char*> words;
        std::vector<std::size_t> sizes;
        for (const std::string& word : command) {
            words.push_back(word.data());
            sizes.push_back(word.size());
        }
        check(redisAppendCommandArgv(context_.get(), static_cast<int>(words.size()), words.data(),
                                     sizes.data()));
    }
    for (int done = 0; done == 0;) check(redisBufferWrite(context_.get(), &done));
}

std::vector<Redis::Words> Redis::arrived() {
    check(redisBufferRead(context_.get()));
    std::vector<Words> replies;
    while (true) {
        void* reply = nullptr;
        check(redisGetReplyFromReader(context_.get(), &reply));
        if (!reply) return replies;
        replies.push_back(words_of(reply));
    }
}

int Redis::descriptor() const {
    return context_->fd;
}

void Redis::check(int result) const {
    if (result == REDIS_OK) return;
    const bool timed_out = context_->err == REDIS_ERR_IO && errno == EAGAIN;
    throw Error("cannot reach Redis at {}: {}", to_string(address_),
                timed_out ? "it does not answer" : context_->errstr);
}

Redis::Words Redis::words_of(void* reply) const {
    const Handle<redisReply, freeReplyObject> owned(static_cast<redisReply*>(reply));
    Words words;
    flatten(*owned, words);
    if (owned->type == REDIS_REPLY_ERROR)
        throw Error("Redis at {} refuses: {}", to_string(address_), words.front());
    return words;
}

}  // namespace tutti::sync
