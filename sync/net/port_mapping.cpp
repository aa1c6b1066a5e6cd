#include "sync/net/port_mapping.h"

#include <algorithm>
#include <array>
#include <condition_variable>
#include <utility>

#include <miniupnpc/miniupnpc.h>
#include <miniupnpc/upnpcommands.h>
#include <miniupnpc/upnperrors.h>

#include "base/handle.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

/// Short, so that a mapping does not outlive a crash for long.
constexpr std::chrono::seconds lease = 20min;
constexpr Duration retry_pause = 1min;
/// How long the destructor waits for the router to remove the mapping.
constexpr Duration farewell_patience = 1s;

/// A router's service for port mappings. Every call blocks for as long as the router likes.
class Router {
public:
    /// Throws Error if none answers.
    explicit Router(Address local) : local_(std::move(local)) {
        constexpr int search_ms = 2000;
        constexpr unsigned char hops = 2;
        // The empty socket name keeps minissdpd from offering devices of other interfaces.
        const Handle<UPNPDev, freeUPNPDevlist> devices(upnpDiscover(
            search_ms, local_.host.c_str(), "", UPNP_LOCAL_PORT_ANY, 0, hops, nullptr));
        for (const UPNPDev* device = devices.get(); device; device = device->pNext) {
            if (adopt(device->descURL)) return;
        }
        throw Error("no router answers UPnP; it may be switched off in the router's settings");
    }

    /// Makes or renews the mapping. Throws Error.
    Address map() {
        constexpr int conflict = 718;
        constexpr int only_permanent_leases = 725;
        constexpr int most_conflicts = 8;
        int result = 0;
        for (int attempt = 0; attempt < most_conflicts; ++attempt) {
            result = add(lease);
            if (result == only_permanent_leases) result = add(0s);
            if (result != conflict) break;
            port_ = port_ == 65535 ? 1024 : static_cast<std::uint16_t>(port_ + 1);
        }
        mapped_ = result != conflict && (mapped_ || result == 0);
        if (result != 0) {
            const char* reason = strupnperror(result);
            throw Error("the router refuses ({}, error {})", reason ? reason : "unknown", result);
        }
        std::array<char, 64> ip{};
        UPNP_GetExternalIPAddress(url_.c_str(), service_.c_str(), ip.data());
        if (ip_bytes(ip.data()).empty() || std::string_view(ip.data()) == "0.0.0.0")
            throw Error("the router has no public address");
        return {ip.data(), port_};
    }

    /// A router may grant less than was asked for.
    std::chrono::seconds granted_lease() const {
        std::array<char, 16> client{};
        std::array<char, 6> port{};
        std::array<char, 16> seconds{};
        UPNP_GetSpecificPortMappingEntry(
            url_.c_str(), service_.c_str(), std::to_string(port_).c_str(), "UDP", nullptr,
            client.data(), port.data(), nullptr, nullptr, seconds.data());
        const std::chrono::seconds granted{parse_number<unsigned>(seconds.data()).value_or(0)};
        return granted > 0s ? std::min(granted, lease) : lease;
    }

    /// A port that was never granted may be somebody else's, and is left alone.
    void unmap() const {
        if (mapped_)
            UPNP_DeletePortMapping(url_.c_str(), service_.c_str(), std::to_string(port_).c_str(),
                                   "UDP", nullptr);
    }

private:
    bool adopt(const char* description_url) {
        UPNPUrls urls{};
        IGDdatas data{};
        if (UPNP_GetIGDFromUrl(description_url, &urls, &data, nullptr, 0) == 0) return false;
        // A router that offers both IP and PPP connections uses one of them.
        if (data.second.servicetype[0] != '\0' && UPNPIGD_IsConnected(&urls, &data) == 0) {
            FreeUPNPUrls(&urls);
            data.first = data.second;
            GetUPNPUrls(&urls, &data, description_url, 0);
        }
        const Handle<UPNPUrls, FreeUPNPUrls> owned(&urls);
        url_ = urls.controlURL ? urls.controlURL : "";
        service_ = data.first.servicetype;
        return !service_.empty();
    }

    int add(std::chrono::seconds duration) const {
        return UPNP_AddPortMapping(url_.c_str(), service_.c_str(), std::to_string(port_).c_str(),
                                   std::to_string(local_.port).c_str(), local_.host.c_str(),
                                   "Tutti", "UDP", nullptr,
                                   std::to_string(duration.count()).c_str());
    }

    Address local_;
    std::uint16_t port_ = local_.port;
    bool mapped_ = false;
    std::string url_;
    std::string service_;
};

/// The dealings with the router. miniupnpc cannot be interrupted, so they run on a thread that can
/// be left behind, and which shares nothing with its owner but this object.
class Errand {
public:
    using Report = std::function<void(const std::optional<Address>&, const std::string& news)>;

    explicit Errand(Report report) : report_(std::move(report)) {}

    void run(const Address& local, const std::stop_token& stop) {
        std::optional<Router> router;
        while (!stop.stop_requested()) {
            Duration pause = retry_pause;
            try {
                if (!router) router.emplace(local);
                if (!begin_mapping(stop)) break;
                const Address outside = router->map();
                tell(outside,
                     fmt::format("the router forwards {} to this machine", to_string(outside)));
                pause = Duration(router->granted_lease()) / 2;
            } catch (const Error& error) {
                tell(std::nullopt, fmt::format("cannot map a port: {}", error.what()));
                // A router that has restarted may answer at another URL.
                if (router) router->unmap();
                router.reset();
            }
            std::unique_lock lock(mutex_);
            may_be_mapped_ = router.has_value();
            changed_.wait_for(lock, stop, pause, [] { return false; });
        }
        if (router) router->unmap();
        const std::scoped_lock lock(mutex_);
        may_be_mapped_ = false;
        changed_.notify_all();
    }

    /// Returns soon after the stop. Nothing is reported afterwards.
    void attend(const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, stop, [] { return false; });
        report_ = nullptr;
        changed_.wait_for(lock, farewell_patience, [this] { return !may_be_mapped_; });
    }

private:
    bool begin_mapping(const std::stop_token& stop) {
        const std::scoped_lock lock(mutex_);
        if (stop.stop_requested()) return false;
        may_be_mapped_ = true;
        return true;
    }

    void tell(const std::optional<Address>& outside, const std::string& news) {
        const std::scoped_lock lock(mutex_);
        if (report_ && std::exchange(last_news_, news) != news) report_(outside, news);
    }

    std::mutex mutex_;
    std::condition_variable_any changed_;
    Report report_;               // guarded by mutex_
    std::string last_news_;       // guarded by mutex_
    bool may_be_mapped_ = false;  // guarded by mutex_
};

}  // namespace

PortMapping::PortMapping(Address local, Notify notify)
    : local_(std::move(local)),
      notify_(std::move(notify)),
      thread_([this](std::stop_token stop) { keep_up(stop); }) {}

std::optional<Address> PortMapping::outside() const {
    const std::scoped_lock lock(mutex_);
    return outside_;
}

void PortMapping::keep_up(std::stop_token stop) {
    // Given anything but one interface's IPv4 address, miniupnpc would search the default network.
    const Bytes ip = ip_bytes(local_.host);
    if (ip.size() != 4 || ip[0] == 0 || ip[0] == 127) {
        notify_(fmt::format("cannot map a port: {} is not an IPv4 address behind a router",
                            local_.host));
        return;
    }
    const auto errand = std::make_shared<Errand>(
        [this](const std::optional<Address>& outside, const std::string& news) {
            {
                const std::scoped_lock lock(mutex_);
                outside_ = outside;
            }
            notify_(news);
        });
    std::thread([errand, local = local_, stop] { errand->run(local, stop); }).detach();
    errand->attend(stop);
}

}  // namespace tutti::sync
