#pragma once

#include "sync/server/media_folder.h"
#include "sync/server/metrics.h"
#include "sync/server/query.h"

namespace tutti::sync {

/// What the server answers; docs/server.md lists the routes. It never fetches a URL for a client.
class Routes {
public:
    /// With `only_room`, there is no other session, nor can one be opened.
    Routes(SessionStore& store, std::optional<MediaFolder> media, Metrics& metrics,
           std::string only_room = {})
        : store_(store),
          media_(std::move(media)),
          metrics_(metrics),
          only_room_(std::move(only_room)) {}

    /// Throws Error if the store fails.
    HttpReply answer(const HttpRequest& request, std::chrono::sys_seconds now);

private:
    HttpReply answer_session(const HttpRequest& request, const std::string& path,
                             const Query& query, std::chrono::sys_seconds now);
    HttpReply answer_refused(JoinRefusal refusal);
    HttpReply answer_metrics(std::chrono::sys_seconds now);
    std::optional<std::filesystem::path> find(std::string_view name) const;

    SessionStore& store_;
    std::optional<MediaFolder> media_;
    Metrics& metrics_;
    std::string only_room_;
};

}  // namespace tutti::sync
