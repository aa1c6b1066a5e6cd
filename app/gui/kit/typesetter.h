#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "app/gui/kit/theme.h"

struct SDL_Renderer;
struct SDL_Texture;

namespace tutti::app::gui {

/// Turns text into textures, by Pango and FreeType. Dear ImGui's own atlas cannot shape a script or
/// fall back on the system's fonts, and as Debian builds it, it has no emoji. All sizes are pixels.
class Typesetter {
public:
    struct Text {
        std::string_view words;  // any bytes
        Style style;
        int width = 0;  // 0: as wide as it comes
        /// If it is wider, it goes on in the next line. Otherwise it ends in an ellipsis.
        bool wraps = false;
    };
    struct Extent {
        int width = 0;
        int height = 0;
    };

    explicit Typesetter(SDL_Renderer* renderer);
    ~Typesetter();

    Extent measure(const Text& text);
    /// Valid until the next sweep. Null if there is nothing to see.
    SDL_Texture* texture(const Text& text);
    /// The byte before which a click at `x` puts the cursor.
    std::size_t index_at(const Text& text, int x);
    /// Forgets what has not been used since the last call.
    void sweep();

private:
    struct State;

    std::unique_ptr<State> state_;
};

/// Where a cursor may stand in valid UTF-8: between whole characters, with their accents.
std::vector<std::size_t> cursor_stops(std::string_view text);

}  // namespace tutti::app::gui
