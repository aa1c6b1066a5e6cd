#include "dash/host/library.h"

#include "base/text.h"

namespace tutti::dash::host {

namespace {

std::string url_of(std::size_t number) {
    return fmt::format("{}{}/{}", hosted_root, number, Origin::manifest_name);
}

}  // namespace

std::string Library::add(std::shared_ptr<Origin> origin) {
    const std::scoped_lock lock(mutex_);
    origins_.push_back(std::move(origin));
    return url_of(origins_.size());
}

void Library::remove(const std::string& url) {
    const std::scoped_lock lock(mutex_);
    for (std::size_t place = 0; place < origins_.size(); ++place) {
        if (url == url_of(place + 1)) origins_[place].reset();
    }
}

Response Library::get(const Request& request, std::stop_token stop) const {
    const WallTime began = WallClock::now();
    const auto& [url, range] = request.resource;
    const std::string path = url.starts_with(hosted_root) ? url.substr(hosted_root.size()) : "";
    const std::size_t slash = path.find('/');
    const auto number = parse_number<std::size_t>(path.substr(0, slash)).value_or(0);
    const auto all = origins();
    if (slash == std::string::npos || number == 0 || number > all.size() || !all[number - 1])
        throw FetchError(FetchError::Cause::missing, "the host has no such film");

    Origin& origin = *all[number - 1];
    const std::string name = path.substr(slash + 1);
    Response response = range ? origin.read_part(name, *range, std::move(stop))
                              : Response{.body = origin.read(name, std::move(stop))};
    if (request.on_bytes) request.on_bytes(response.body.size());
    response.url = url;
    // Adaptation is told only of time that it could save.
    constexpr double boundless_bytes_per_s = 1e9;
    response.elapsed =
        origin.stores_every_rung()
            ? WallClock::now() - began
            : from_seconds(static_cast<double>(response.body.size()) / boundless_bytes_per_s);
    return response;
}

void Library::report_uplink(double busy) const {
    for (const auto& origin : origins()) {
        if (origin) origin->report_uplink(busy);
    }
}

std::vector<std::shared_ptr<Origin>> Library::origins() const {
    const std::scoped_lock lock(mutex_);
    return origins_;
}

}  // namespace tutti::dash::host
