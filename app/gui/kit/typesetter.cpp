#include "app/gui/kit/typesetter.h"

#include <map>

#include <SDL.h>
#include <fmt/core.h>
#include <pango/pangocairo.h>

#include "base/handle.h"
#include "base/text.h"

namespace tutti::app::gui {
namespace {

template <typename T>
using Object = Handle<T, g_object_unref>;

/// Any graphics card takes a texture of this size.
constexpr int largest_side = 4096;

/// Cairo multiplies colours by their opacity, and SDL's software renderer cannot blend those.
void unmultiply(std::span<std::uint32_t> pixels, std::uint32_t clear_rgb) {
    for (std::uint32_t& pixel : pixels) {
        const std::uint32_t alpha = pixel >> 24U;
        const auto channel = [&](unsigned shift) {
            return std::min(255U, (pixel >> shift & 255U) * 255 / alpha) << shift;
        };
        pixel = alpha == 0 ? clear_rgb : alpha << 24U | channel(16) | channel(8) | channel(0);
    }
}

}  // namespace

struct Typesetter::State {
    struct Entry {
        Object<PangoLayout> layout;
        Extent extent;
        Handle<SDL_Texture, SDL_DestroyTexture> texture;
        bool is_used = true;
    };

    /// Finding the fonts takes a while, and a film that just plays needs none.
    PangoContext* context() {
        if (pango) return pango.get();
        pango.reset(pango_font_map_create_context(pango_cairo_font_map_get_default()));
        const Handle<cairo_font_options_t, cairo_font_options_destroy> options(
            cairo_font_options_create());
        cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
        cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_SLIGHT);
        cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
        pango_cairo_context_set_font_options(pango.get(), options.get());
        pango_context_set_round_glyph_positions(pango.get(), FALSE);
        return pango.get();
    }

    Entry lay_out(const Text& text) {
        Entry entry{Object<PangoLayout>(pango_layout_new(context()))};
        PangoLayout* layout = entry.layout.get();
        const Handle<PangoFontDescription, pango_font_description_free> font(
            pango_font_description_from_string("Inter, sans-serif"));
        pango_font_description_set_absolute_size(font.get(), text.style.size * PANGO_SCALE);
        pango_font_description_set_weight(font.get(), static_cast<PangoWeight>(text.style.weight));
        pango_layout_set_font_description(layout, font.get());
        pango_layout_set_text(layout, printable(text.words).c_str(), -1);
        // A clock whose digits differ in width would tremble.
        if (text.words.find_first_not_of("0123456789:") == std::string_view::npos) {
            const Handle<PangoAttrList, pango_attr_list_unref> attributes(pango_attr_list_new());
            pango_attr_list_insert(attributes.get(), pango_attr_font_features_new("tnum"));
            pango_layout_set_attributes(layout, attributes.get());
        }
        if (text.width > 0) pango_layout_set_width(layout, text.width * PANGO_SCALE);
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        if (!text.wraps) pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
        if (text.wraps)
            pango_layout_set_spacing(layout, static_cast<int>(text.style.size * PANGO_SCALE / 6));
        PangoRectangle box{};
        pango_layout_get_pixel_extents(layout, nullptr, &box);
        entry.extent = {std::min(box.x + box.width, largest_side),
                        std::min(box.height, largest_side)};
        return entry;
    }

    Entry& entry_of(const Text& text) {
        const auto& [size, weight, colour] = text.style;
        std::string key = fmt::format("{} {} {} {} {} {}", size, weight, colour.rgb, text.width,
                                      text.wraps, text.words);
        auto found = entries.find(key);
        if (found == entries.end()) found = entries.emplace(std::move(key), lay_out(text)).first;
        found->second.is_used = true;
        return found->second;
    }

    void paint(Entry& entry, std::uint32_t rgb) const {
        const auto [width, height] = entry.extent;
        std::vector<std::uint32_t> pixels(static_cast<std::size_t>(width) *
                                          static_cast<std::size_t>(height));
        const Handle<cairo_surface_t, cairo_surface_destroy> surface(
            cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(pixels.data()),
                                                CAIRO_FORMAT_ARGB32, width, height, 4 * width));
        const Handle<cairo_t, cairo_destroy> cairo(cairo_create(surface.get()));
        cairo_set_source_rgb(cairo.get(), (rgb >> 16U) / 255.0, (rgb >> 8U & 255U) / 255.0,
                             (rgb & 255U) / 255.0);
        pango_cairo_show_layout(cairo.get(), entry.layout.get());
        cairo_surface_flush(surface.get());
        unmultiply(pixels, rgb);
        entry.texture.reset(SDL_CreateTexture(renderer, SDL_PIXELFORMAT_ARGB8888,
                                              SDL_TEXTUREACCESS_STATIC, width, height));
        SDL_UpdateTexture(entry.texture.get(), nullptr, pixels.data(), 4 * width);
        SDL_SetTextureBlendMode(entry.texture.get(), SDL_BLENDMODE_BLEND);
    }

    SDL_Renderer* renderer = nullptr;
    Object<PangoContext> pango;
    std::map<std::string, Entry> entries;
};

Typesetter::Typesetter(SDL_Renderer* renderer) : state_(std::make_unique<State>(renderer)) {}

Typesetter::~Typesetter() = default;

Typesetter::Extent Typesetter::measure(const Text& text) {
    return state_->entry_of(text).extent;
}

SDL_Texture* Typesetter::texture(const Text& text) {
    State::Entry& entry = state_->entry_of(text);
    if (!entry.texture && entry.extent.width > 0 && entry.extent.height > 0)
        state_->paint(entry, text.style.colour.rgb);
    return entry.texture.get();
}

std::size_t Typesetter::index_at(const Text& text, int x) {
    PangoLayout* layout = state_->entry_of(text).layout.get();
    int index = 0;
    int trailing = 0;
    pango_layout_xy_to_index(layout, x * PANGO_SCALE, 0, &index, &trailing);
    const char* words = pango_layout_get_text(layout);
    return static_cast<std::size_t>(g_utf8_offset_to_pointer(words + index, trailing) - words);
}

void Typesetter::sweep() {
    std::erase_if(state_->entries, [](const auto& each) { return !each.second.is_used; });
    for (auto& [key, entry] : state_->entries) entry.is_used = false;
}

std::vector<std::size_t> cursor_stops(std::string_view text) {
    if (text.empty()) return {0};
    const auto size = static_cast<int>(text.size());
    std::vector<PangoLogAttr> attributes(
        static_cast<std::size_t>(g_utf8_strlen(text.data(), size)) + 1);
    pango_get_log_attrs(text.data(), size, -1, pango_language_get_default(), attributes.data(),
                        static_cast<int>(attributes.size()));
    std::vector<std::size_t> stops;
    for (std::size_t byte = 0, character = 0; byte < text.size(); ++byte) {
        const bool continues = (static_cast<unsigned char>(text[byte]) & 0xC0U) == 0x80;
        if (!continues && attributes[character++].is_cursor_position != 0) stops.push_back(byte);
    }
    stops.push_back(text.size());
    return stops;
}

}  // namespace tutti::app::gui
