#include "player/window/picture_layer.h"

#include <tuple>

#include "base/error.h"
#include "player/decode/scaler.h"
#include "player/sdl.h"

namespace tutti::player {
namespace {

SDL_YUV_CONVERSION_MODE conversion_of(const AVFrame& picture) {
    if (picture.color_range == AVCOL_RANGE_JPEG) return SDL_YUV_CONVERSION_JPEG;
    return picture.colorspace == AVCOL_SPC_BT709 ? SDL_YUV_CONVERSION_BT709
                                                 : SDL_YUV_CONVERSION_BT601;
}

class TextureLayer final : public PictureLayer {
public:
    explicit TextureLayer(SDL_Renderer* renderer) : renderer_(renderer) {}

    void set(const AVFrame& picture) override {
        // A texture keeps the conversion that it was made with.
        const Form form{picture.width, picture.height, conversion_of(picture)};
        SDL_SetYUVConversionMode(conversion_of(picture));
        if (form != form_) {
            texture_.reset(SDL_CreateTexture(renderer_, SDL_PIXELFORMAT_IYUV,
                                             SDL_TEXTUREACCESS_STREAMING, picture.width,
                                             picture.height));
            if (!texture_)
                throw Error("cannot show pictures of {}x{}: {}", picture.width, picture.height,
                            SDL_GetError());
            form_ = form;
        }
        SDL_UpdateYUVTexture(texture_.get(), nullptr, picture.data[0], picture.linesize[0],
                             picture.data[1], picture.linesize[1], picture.data[2],
                             picture.linesize[2]);
    }

    void draw(const SDL_Rect& place) override {
        SDL_RenderCopy(renderer_, texture_.get(), nullptr, &place);
    }

private:
    using Form = std::tuple<int, int, SDL_YUV_CONVERSION_MODE>;

    SDL_Renderer* renderer_;
    Handle<SDL_Texture, SDL_DestroyTexture> texture_;
    Form form_;
};

class SurfaceLayer final : public PictureLayer {
public:
    explicit SurfaceLayer(SDL_Renderer* renderer) : renderer_(renderer) {}

    void set(const AVFrame& picture) override {
        picture_.reset(av_frame_clone(&picture));  // which shares its pixels
        is_converted_ = false;
    }

    /// By way of a frame of our own, since FFmpeg may write a little beyond the end of a line.
    void draw(const SDL_Rect& place) override {
        SDL_Surface* window = software_surface(renderer_);
        if (window == nullptr || place.w <= 0 || place.h <= 0) return;
        if (!shown_ || shown_->width != place.w || shown_->height != place.h) {
            shown_ = scaler_.convert(*picture_, place.w, place.h, AV_PIX_FMT_RGB32);
        } else if (!is_converted_) {
            scaler_.convert_into(*picture_, *shown_);
        }
        is_converted_ = true;
        const Handle<SDL_Surface, SDL_FreeSurface> source(SDL_CreateRGBSurfaceWithFormatFrom(
            shown_->data[0], place.w, place.h, 32, shown_->linesize[0], SDL_PIXELFORMAT_XRGB8888));
        SDL_Rect target = place;
        SDL_BlitSurface(source.get(), nullptr, window, &target);
    }

private:
    SDL_Renderer* renderer_;
    Scaler scaler_;
    dash::Frame picture_;
    dash::Frame shown_;
    bool is_converted_ = false;
};

}  // namespace

std::unique_ptr<PictureLayer> picture_layer_for(SDL_Renderer* renderer) {
    if (software_surface(renderer) != nullptr) return std::make_unique<SurfaceLayer>(renderer);
    return std::make_unique<TextureLayer>(renderer);
}

}  // namespace tutti::player
