#include "dash/host/manifest_origin.h"

#include <filesystem>
#include <set>

#include "dash/manifest/locate.h"
#include "dash/manifest/parser.h"
#include "dash/media/demux.h"
#include "dash/net/local_file.h"

namespace tutti::dash::host {
namespace {

class ManifestOrigin final : public Origin {
public:
    ManifestOrigin(const std::string& path, const std::stop_token& stop)
        : url_(url_of_path(path)), folder_(path_of_file_url(resolve(url_, "."))) {
        std::error_code ignored;
        real_folder_ = std::filesystem::weakly_canonical(folder_, ignored) / "";
        const Manifest manifest =
            parse_manifest(as_text(read_local_file({{url_}, max_manifest_bytes}).body), url_,
                           [this](const Request& link) {
                               list(link.resource.url);
                               return read_local_file(link);
                           });
        if (manifest.live)
            throw Error("cannot host {}: it is live; host its URL, or the source with --live",
                        path);
        for (const Period& period : manifest.periods) {
            for (const AdaptationSet& set : period.sets) {
                for (const Representation& rung : set.representations) list(period, rung, stop);
            }
        }
    }

    bool stores_every_rung() const override { return true; }

    Bytes read(const std::string& name, std::stop_token) override { return fetch(name, {}).body; }
    Response read_part(const std::string& name, ByteRange range, std::stop_token) override {
        return fetch(name, range);
    }

private:
    void list(const Period& period, const Representation& rung, const std::stop_token& stop) {
        const std::string& base = rung.base_urls.front();
        if (const auto initialization = initialization_of(rung))
            list(resolve(base, initialization->url));
        // A manifest may promise millions of segments, or state no end at all.
        constexpr int longest_hole = 100;
        int absent = 0;
        for (auto next = locate(period, rung, period.start); next && absent < longest_hole;
             next = next->end < period.end ? locate(period, rung, next->end) : std::nullopt) {
            if (stop.stop_requested()) throw Cancelled();
            std::error_code ignored;
            const auto [file, is_new] = list(resolve(base, next->resource.url));
            absent = is_new && std::filesystem::exists(*file, ignored) ? 0 : absent + 1;
        }
    }

    std::pair<std::set<std::string>::iterator, bool> list(const std::string& url) {
        std::string path = std::filesystem::path(path_of_file_url(url)).lexically_normal();
        std::error_code ignored;
        // A film from an archive may bring links that lead anywhere.
        const std::string target = std::filesystem::weakly_canonical(path, ignored);
        if (!is_file(url) || !path.starts_with(folder_) || !target.starts_with(real_folder_))
            throw Error("cannot host {}: it names {}, which is outside its folder",
                        display_name(url_), display_name(url));
        return files_.insert(std::move(path));
    }

    /// Messages go to friends, who have no business knowing our paths.
    Response fetch(const std::string& name, std::optional<ByteRange> range) const {
        const std::string url = name == manifest_name ? url_ : resolve(url_, name);
        if (url != url_ && (!is_file(url) || !files_.contains(path_of_file_url(url))))
            throw FetchError(FetchError::Cause::missing, "the film has no such file");
        if (range && range->last < range->first && range->last)
            throw FetchError(FetchError::Cause::missing, "the file has no such part");
        try {
            return read_local_file({{url, range}, max_segment_bytes});
        } catch (const FetchError& error) {
            throw FetchError(error.cause(), "the host cannot read " + name);
        }
    }

    std::string url_;
    std::string folder_;  // with its slash
    std::string real_folder_;
    std::set<std::string> files_;
};

}  // namespace

std::shared_ptr<Origin> open_manifest(const std::string& path, const std::stop_token& stop) {
    return std::make_shared<ManifestOrigin>(path, stop);
}

}  // namespace tutti::dash::host
