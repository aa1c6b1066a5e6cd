#pragma once

#include <filesystem>
#include <string>

#include "base/descriptor.h"

namespace tutti::app {

/// A small file that only the user may read. While this object lives, other processes wait for
/// their turn at it. Everything throws Error, whose text is the bare reason.
class PrivateFile {
public:
    /// Follows symbolic links, so that a file which is kept elsewhere stays there, and makes the
    /// folder if it is missing.
    explicit PrivateFile(const std::filesystem::path& path);

    /// Empty if there is no such file.
    std::string read() const;
    /// After a crash or on a full disk, the file has all of the old text or all of the new.
    void write(std::string_view text) const;
    /// Moves the file to a name that was free, and returns that.
    std::filesystem::path set_aside() const;

private:
    std::filesystem::path path_;
    Descriptor folder_;  // holds the lock, as the file itself is replaced by every write
};

}  // namespace tutti::app
