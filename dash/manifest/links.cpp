#include "dash/manifest/links.h"

#include <algorithm>

#include "base/text.h"

namespace tutti::dash {
namespace {

constexpr int max_depth = 5;
constexpr int max_links = 1000;
constexpr const char* remote_mark = "tutti-remote";

/// The document that an element came from.
struct Origin {
    std::string url;
    int depth = 0;
    bool local = false;  // it and all that led to it are files
};

class Resolver {
public:
    explicit Resolver(const FetchLink& fetch) : fetch_(fetch) {}

    /// Returns whether anything inside `parent` came over the network.
    bool resolve_inside(xml::Element parent, const Origin& origin) {
        bool remote = false;
        for (const char* name : {"Period", "AdaptationSet", "Representation", "SegmentList"}) {
            for (const xml::Element child : parent.children(name))
                remote |= resolve_element(child, origin);
        }
        return remote;
    }

    std::vector<std::string> failures;

private:
    bool resolve_element(xml::Element element, const Origin& origin) {
        const auto href = element.attribute("href");
        if (href && trimmed(*href) == "urn:mpeg:dash:resolve-to-zero:2013") {
            element.remove();
            return false;
        }
        if (href) {
            if (const auto remote = replace(element, resolve(origin.url, *href), origin))
                return *remote;
            // What stands inside is the fallback.
            const auto is_element = [](const auto& node) {
                return std::holds_alternative<xml::Element>(node);
            };
            if (std::ranges::none_of(element.nodes(), is_element)) {
                element.remove();
                return false;
            }
        }
        const bool remote = resolve_inside(element, origin) || !origin.local;
        if (remote && element.name() == "Period") element.set_attribute(remote_mark, "");
        return remote;
    }

    /// None if the link cannot be had.
    std::optional<bool> replace(xml::Element element, const std::string& url,
                                const Origin& origin) {
        if (origin.depth == max_depth)
            throw Error("its xlinks go deeper than the limit of {}", max_depth);
        if (++links_ > max_links) throw Error("it has more xlinks than the limit of {}", max_links);
        const auto loaded = load(
            element.name(),
            {.resource = {url}, .max_bytes = max_manifest_bytes, .may_read_files = origin.local});
        if (!loaded) return std::nullopt;
        if (bytes_ > max_manifest_bytes)
            throw Error("its xlinks add up to more than the limit of {} MiB",
                        max_manifest_bytes >> 20);

        const Origin next{loaded->second, origin.depth + 1,
                          origin.local && is_file(loaded->second)};
        bool remote = false;
        for (const xml::Element found : loaded->first.root().children(element.name())) {
            remote |= resolve_element(element.insert_before(found), next);
        }
        element.remove();
        return remote;
    }

    std::optional<std::pair<xml::Document, std::string>> load(std::string_view name,
                                                              const Request& request) {
        try {
            if (!fetch_) throw Error("it was not fetched");
            const Response response = fetch_(request);
            bytes_ += response.body.size();
            return {{xml::Document::parse_several(as_text(response.body)), response.url}};
        } catch (const Error& error) {
            failures.push_back(fmt::format("the remote {} {} is left out: {}", name,
                                           display_name(request.resource.url), error.what()));
            return std::nullopt;
        }
    }

    const FetchLink& fetch_;
    int links_ = 0;
    std::size_t bytes_ = 0;
};

}  // namespace

std::vector<std::string> resolve_links(xml::Element mpd, const std::string& url,
                                       const FetchLink& fetch) {
    Resolver resolver(fetch);
    resolver.resolve_inside(mpd, {url, 0, is_file(url)});
    return std::move(resolver.failures);
}

bool has_remote_content(xml::Element period) {
    return period.attribute(remote_mark).has_value();
}

}  // namespace tutti::dash
