#pragma once

#include <cstdint>

namespace tutti::player {

/// Keeps one of SDL's subsystems running. Create and destroy these on the main thread.
class SdlSubsystem {
public:
    /// Throws Error with SDL's reason.
    explicit SdlSubsystem(std::uint32_t flag);
    SdlSubsystem(const SdlSubsystem&) = delete;
    SdlSubsystem& operator=(const SdlSubsystem&) = delete;
    ~SdlSubsystem();

private:
    std::uint32_t flag_;
};

}  // namespace tutti::player
