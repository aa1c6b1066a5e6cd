#pragma once

#include <cstdint>

struct SDL_Renderer;
struct SDL_Surface;

namespace tutti::player {

/// The pixels that a software renderer draws on, with all that it was given so far. Null for any
/// other.
SDL_Surface* software_surface(SDL_Renderer* renderer);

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
