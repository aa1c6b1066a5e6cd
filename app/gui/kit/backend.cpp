#include "app/gui/kit/backend.h"

#include <span>

#include <SDL.h>
#include <imgui.h>

#include "app/gui/kit/rasteriser.h"
#include "base/handle.h"
#include "player/sdl.h"

namespace tutti::app::gui {
namespace {

template <typename Item>
void append(std::string& bytes, const ImVector<Item>& items) {
    bytes.append(reinterpret_cast<const char*>(items.Data),
                 static_cast<std::size_t>(items.size_in_bytes()));
}

std::span<ImDrawList*> lists_of(const ImDrawData* data) {
    if (data == nullptr) return {};
    return {data->CmdLists, static_cast<std::size_t>(data->CmdListsCount)};
}

void rasterise(SDL_Surface& surface, const SDL_Rect& clip, const ImDrawList& list,
               const ImDrawCmd& command) {
    const SDL_Rect whole{0, 0, surface.w, surface.h};
    SDL_Rect inside{};
    if (SDL_IntersectRect(&clip, &whole, &inside) == SDL_FALSE) return;
    const auto stride = static_cast<std::size_t>(surface.pitch / 4);
    const Raster raster{
        {static_cast<std::uint32_t*>(surface.pixels), stride * static_cast<std::size_t>(surface.h)},
        stride,
        {static_cast<float>(inside.x), static_cast<float>(inside.y), static_cast<float>(inside.w),
         static_cast<float>(inside.h)}};
    const auto corner = [&](unsigned index) {
        const ImDrawVert& vertex =
            list.VtxBuffer.Data[command.VtxOffset + list.IdxBuffer.Data[command.IdxOffset + index]];
        const auto channel = [&](unsigned shift) {
            return static_cast<float>(vertex.col >> shift & 255U);
        };
        return Corner{{vertex.pos.x, vertex.pos.y},
                      {channel(IM_COL32_R_SHIFT), channel(IM_COL32_G_SHIFT),
                       channel(IM_COL32_B_SHIFT), channel(IM_COL32_A_SHIFT)}};
    };
    for (unsigned first = 0; first < command.ElemCount; first += 3)
        fill_triangle(raster, {corner(first), corner(first + 1), corner(first + 2)});
}

void apply_style(ImGuiStyle& style, float scale) {
    style.WindowPadding = style.ItemSpacing = {0, 0};
    style.WindowMinSize = {1, 1};
    style.WindowBorderSize = style.ChildBorderSize = 0;
    style.ScrollbarSize = 9 * scale;
    style.CircleTessellationMaxError = 0.1F;
    style.AntiAliasedLinesUseTex = false;
    style.Colors[ImGuiCol_ScrollbarBg] = {};
    style.Colors[ImGuiCol_ScrollbarGrab] = {1, 1, 1, 0.15F};
    style.Colors[ImGuiCol_ScrollbarGrabHovered] =
        style.Colors[ImGuiCol_ScrollbarGrabActive] = {1, 1, 1, 0.3F};
}

}  // namespace

struct Backend::State {
    SDL_Renderer* renderer = nullptr;
    Handle<ImGuiContext, ImGui::DestroyContext> context{ImGui::CreateContext()};
    std::string look;  // the last frame's vertices and commands
};

Backend::Backend(SDL_Renderer* renderer) : state_(std::make_unique<State>(renderer)) {
    ImGui::SetCurrentContext(state_->context.get());
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    // It insists on a font, though only shapes are drawn by it, and those need no texture.
    io.Fonts->Build();
}

Backend::~Backend() = default;

void Backend::begin_frame(const Input& input, Point size, float scale) {
    using enum Input::Kind;
    ImGui::SetCurrentContext(state_->context.get());
    ImGuiIO& io = ImGui::GetIO();
    io.DisplaySize = {size.x, size.y};
    io.FontGlobalScale = scale;  // which sets how far the wheel scrolls
    if (input.kind == move || input.kind == press || input.kind == release)
        io.MousePos = {input.pointer.x, input.pointer.y};
    if (input.kind == press || input.kind == release)
        io.MouseDown[input.button] = input.kind == press;
    if (input.kind == leave && !io.MouseDown[0]) io.MousePos = {-FLT_MAX, -FLT_MAX};
    if (input.kind == wheel) io.MouseWheel = input.pointer.y;
    apply_style(ImGui::GetStyle(), scale);
    ImGui::NewFrame();
}

bool Backend::end_frame() {
    ImGui::Render();
    std::string look;
    for (const ImDrawList* list : lists_of(ImGui::GetDrawData())) {
        append(look, list->VtxBuffer);
        append(look, list->CmdBuffer);
    }
    look.swap(state_->look);
    return look != state_->look;
}

void Backend::render() const {
    ImGui::SetCurrentContext(state_->context.get());
    for (const ImDrawList* list : lists_of(ImGui::GetDrawData())) {
        for (const ImDrawCmd& command : list->CmdBuffer) {
            const ImVec4& box = command.ClipRect;
            const SDL_Rect clip{static_cast<int>(box.x), static_cast<int>(box.y),
                                static_cast<int>(box.z - box.x), static_cast<int>(box.w - box.y)};
            if (command.ElemCount == 0 || clip.w <= 0 || clip.h <= 0) continue;
            SDL_Surface* surface =
                command.TextureId == nullptr ? player::software_surface(state_->renderer) : nullptr;
            if (surface != nullptr && surface->format->format == SDL_PIXELFORMAT_XRGB8888) {
                rasterise(*surface, clip, *list, command);
                continue;
            }
            SDL_RenderSetClipRect(state_->renderer, &clip);
            const ImDrawVert* first = list->VtxBuffer.Data + command.VtxOffset;
            constexpr int stride = sizeof(ImDrawVert);
            SDL_RenderGeometryRaw(
                state_->renderer, static_cast<SDL_Texture*>(command.TextureId), &first->pos.x,
                stride, reinterpret_cast<const SDL_Color*>(&first->col), stride, &first->uv.x,
                stride, list->VtxBuffer.Size - static_cast<int>(command.VtxOffset),
                list->IdxBuffer.Data + command.IdxOffset, static_cast<int>(command.ElemCount),
                sizeof(ImDrawIdx));
        }
    }
    SDL_RenderSetClipRect(state_->renderer, nullptr);
}

}  // namespace tutti::app::gui
