#pragma once

#include "sync/server/http.h"

namespace tutti::sync {

/// The files that a server offers: those under one folder, except hidden ones.
class MediaFolder {
public:
    /// Throws Error if it is no folder.
    explicit MediaFolder(const std::filesystem::path& root);

    /// The regular file of this name. Neither ".." nor a link leads outside the folder.
    std::optional<std::filesystem::path> find(std::string_view name) const;

private:
    std::filesystem::path root_;
};

/// The file, or the part of it that a Range header asks for.
HttpReply file_reply(const std::filesystem::path& path, std::string_view range);

}  // namespace tutti::sync
