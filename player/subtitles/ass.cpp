#include "player/subtitles/ass.h"

#include <algorithm>
#include <cstring>
#include <span>

#include <ass/ass.h>

#include "base/error.h"
#include "base/handle.h"

namespace tutti::player {
namespace {

using Library = Handle<ASS_Library, ass_library_done>;
using Track = Handle<ASS_Track, ass_free_track>;

constexpr std::string_view plain_script = R"([Script Info]
ScriptType: v4.00+
PlayResX: 1280
PlayResY: 720
ScaledBorderAndShadow: yes
[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, OutlineColour, BackColour, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, ScaleX, ScaleY, Encoding
Style: Plain,sans-serif,44,&H00FFFFFF,&H00000000,&H80000000,1,2.4,0,2,48,48,36,100,100,-1
[Events]
Format: Layer, Start, End, Style, Text
)";

Library open_library() {
    Library library(ass_library_init());
    if (!library) throw std::bad_alloc();
    ass_set_message_cb(
        library.get(), [](int, const char*, va_list, void*) {}, nullptr);
    ass_set_extract_fonts(library.get(), 1);
    return library;
}

Track read_track(const Library& library, std::string script) {
    Track track(ass_read_memory(library.get(), script.data(), script.size(), nullptr));
    if (!track) throw Error("it is not a valid ASS script");
    return track;
}

std::string without_overrides(std::string_view text) {
    std::string words;
    while (!text.empty()) {
        const auto close = text.front() == '{' ? text.find('}') : std::string_view::npos;
        const bool is_escape =
            text.starts_with("\\N") || text.starts_with("\\n") || text.starts_with("\\h");
        if (close == std::string_view::npos)
            words += !is_escape ? text.front() : text[1] == 'N' ? '\n' : ' ';
        text.remove_prefix(close != std::string_view::npos ? close + 1 : is_escape ? 2 : 1);
    }
    return words;
}

void paint(const ASS_Image& part, TextImage& image) {
    const std::array<float, 3> colour{static_cast<float>(part.color >> 24),
                                      static_cast<float>(part.color >> 16 & 0xFF),
                                      static_cast<float>(part.color >> 8 & 0xFF)};
    const float opacity = 1 - static_cast<float>(part.color & 0xFF) / 255;
    for (std::ptrdiff_t y = 0; y < part.h; ++y) {
        std::uint8_t* pixel =
            image.pixels.data() + 4 * ((part.dst_y - image.corner.y + y) * image.size.width +
                                       part.dst_x - image.corner.x);
        for (const std::uint8_t cover :
             std::span(part.bitmap + y * part.stride, static_cast<std::size_t>(part.w))) {
            const float over = opacity * static_cast<float>(cover) / 255;
            const float under = static_cast<float>(pixel[3]) / 255 * (1 - over);
            if (over > 0) {
                for (std::size_t i = 0; i < colour.size(); ++i)
                    pixel[i] = static_cast<std::uint8_t>(
                        (colour[i] * over + static_cast<float>(pixel[i]) * under) / (over + under));
                pixel[3] = static_cast<std::uint8_t>(255 * (over + under));
            }
            pixel += 4;
        }
    }
}

TextImage compose(const ASS_Image* first) {
    if (first == nullptr) return {};
    Point low{first->dst_x, first->dst_y};
    Point high = low;
    for (const ASS_Image* part = first; part != nullptr; part = part->next) {
        low = {std::min(low.x, part->dst_x), std::min(low.y, part->dst_y)};
        high = {std::max(high.x, part->dst_x + part->w), std::max(high.y, part->dst_y + part->h)};
    }
    TextImage image{low, {high.x - low.x, high.y - low.y}};
    image.pixels.resize(4 * static_cast<std::size_t>(image.size.width) *
                        static_cast<std::size_t>(image.size.height));
    for (const ASS_Image* part = first; part != nullptr; part = part->next) paint(*part, image);
    return image;
}

}  // namespace

std::vector<Cue> words_of_script(std::string script) {
    const Library library = open_library();
    const Track track = read_track(library, std::move(script));
    std::vector<Cue> cues;
    for (const ASS_Event& event :
         std::span(track->events, static_cast<std::size_t>(track->n_events))) {
        const auto bounded = [](long long milliseconds) {
            return std::clamp<Duration>(std::clamp(milliseconds, 0LL, 1LL << 40) * 1ms, 0s,
                                        10'000h);
        };
        const MediaTime start{bounded(event.Start)};
        if (event.Text != nullptr)
            cues.push_back(
                {start, start + bounded(event.Duration), {{without_overrides(event.Text)}}});
    }
    return cues;
}

struct TextRenderer::State {
    void show(const std::vector<Cue>& cues) {
        ass_flush_events(track.get());
        // The first to be placed gets the bottom line, and the first to be read belongs above.
        std::vector<Cue> placed = cues;
        std::reverse(placed.begin(), std::ranges::stable_partition(placed, [](const Cue& cue) {
                                         return !cue.at_top;
                                     }).begin());
        for (const Cue& cue : placed) {
            const int index = ass_alloc_event(track.get());
            track->events[index] = {.Duration = 1000,
                                    .ReadOrder = index,
                                    .Style = track->n_styles - 1,
                                    .Text = strdup(ass_text(cue).c_str())};
        }
        shown = cues;
    }

    Library library = open_library();
    Handle<ASS_Renderer, ass_renderer_done> renderer{ass_renderer_init(library.get())};
    Track track;
    bool has_script = false;
    std::vector<Cue> shown;
    Size frame;
};

TextRenderer::TextRenderer(std::string script) : state_(std::make_unique<State>()) {
    state_->has_script = !script.empty();
    state_->track = read_track(state_->library,
                               state_->has_script ? std::move(script) : std::string(plain_script));
    if (!state_->renderer) throw Error("libass cannot start, so there is no drawing text");
    ass_set_fonts(state_->renderer.get(), nullptr, "sans-serif", ASS_FONTPROVIDER_AUTODETECT,
                  nullptr, 1);
}

TextRenderer::~TextRenderer() = default;

std::optional<TextImage> TextRenderer::render(const std::vector<Cue>& cues, Duration script_time,
                                              Size frame) {
    State& state = *state_;
    const bool resized = frame != std::exchange(state.frame, frame);
    if (!state.has_script) {
        if (!resized && cues == state.shown) return std::nullopt;
        state.show(cues);
        state.track->PlayResX = state.track->PlayResY * frame.width / frame.height;
    }
    ass_set_frame_size(state.renderer.get(), frame.width, frame.height);
    ass_set_storage_size(state.renderer.get(), frame.width, frame.height);
    int changed = 0;
    const ASS_Image* parts = ass_render_frame(state.renderer.get(), state.track.get(),
                                              state.has_script ? script_time / 1ms : 0, &changed);
    if (state.has_script && !resized && changed == 0) return std::nullopt;
    return compose(parts);
}

}  // namespace tutti::player
