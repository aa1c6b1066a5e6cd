#pragma once

#include <filesystem>
#include <stop_token>
#include <string>

#include <dirent.h>

#include "base/bytes.h"
#include "base/handle.h"

namespace tutti::dash::pack {

inline constexpr std::string_view manifest_name = "manifest.mpd";

/// The folder that a film is packed into. The film appears there whole or not at all.
///
/// Segments are written out of sight, and become a subfolder that no earlier film has used. One
/// rename then puts the manifest in place. Until that instant an old film is untouched, and if this
/// object is destroyed before, nothing of the new one remains.
class Destination {
public:
    struct Options {
        bool replace = false;
        /// Is never replaced or removed, wherever it lies.
        std::filesystem::path input;
    };

    /// Throws Error if the folder cannot be written, is being packed into, or has a manifest that
    /// may not be replaced.
    Destination(std::filesystem::path folder, Options options, std::stop_token stop);
    Destination(const Destination&) = delete;
    Destination& operator=(const Destination&) = delete;
    ~Destination();

    /// Where the files will be, relative to the manifest.
    const std::string& media_folder() const { return media_folder_; }
    /// `name` begins with a representation's id. Throws Error, or Cancelled.
    void write(const std::string& name, ByteView bytes);
    /// Publishes the film, and removes the files of the one that it replaces. Throws Error, or
    /// Cancelled.
    void commit(std::string_view manifest);

private:
    static void unlock(DIR* folder) { closedir(folder); }
    void check_manifest() const;
    void remove_our_files(const std::filesystem::path& subfolder) const;

    std::filesystem::path folder_;
    std::filesystem::path staging_;
    Options options_;
    std::stop_token stop_;
    bool made_folder_ = false;
    Handle<DIR, unlock> lock_;
    std::string media_folder_;
};

}  // namespace tutti::dash::pack
