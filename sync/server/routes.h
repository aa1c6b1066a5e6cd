#pragma once

#include "sync/server/media_folder.h"
#include "sync/server/session_store.h"

namespace tutti::sync {

/// What the server answers; docs/server.md lists the routes. It never fetches a URL for a client.
class Routes {
public:
    Routes(SessionStore store, std::optional<MediaFolder> media)
        : store_(std::move(store)), media_(std::move(media)) {}

    HttpReply answer(const HttpRequest& request, std::chrono::sys_seconds now);

private:
    using Query = std::map<std::string, std::string, std::less<>>;

    HttpReply answer_session(const HttpRequest& request, const std::string& path,
                             const Query& query, std::chrono::sys_seconds now);
    std::optional<std::filesystem::path> find(std::string_view name) const;

    SessionStore store_;
    std::optional<MediaFolder> media_;
};

}  // namespace tutti::sync
