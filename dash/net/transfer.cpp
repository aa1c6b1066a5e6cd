#include "dash/net/transfer.h"

#include <algorithm>

#include <netdb.h>

#include "base/text.h"

namespace tutti::dash {

using enum FetchError::Cause;

namespace {

Bytes part_of(ByteView bytes, std::uint64_t first, std::optional<std::uint64_t> last) {
    if (last && *last < bytes.size()) bytes = bytes.first(*last + 1);
    bytes = bytes.subspan(std::min(first, bytes.size()));
    return {bytes.begin(), bytes.end()};
}

}  // namespace

std::optional<Response> FilePrefix::answer(const Resource& resource) const {
    const auto& range = resource.range;
    if (resource.url != url || !range || range->last == range->first ||
        range->first >= bytes.size())
        return std::nullopt;
    if (file_size != bytes.size() && (!range->last || *range->last >= bytes.size()))
        return std::nullopt;
    return Response{
        .body = part_of(bytes, range->first, range->last), .url = url, .file_size = file_size};
}

Transfer::Transfer(CURLM* multi, const Request& request, const NetworkOptions& options)
    : multi_(multi), request_(request), options_(options) {
    CURL* easy = easy_.get();
    curl_easy_setopt(easy, CURLOPT_URL, request.resource.url.c_str());
    curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(easy, CURLOPT_REDIR_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(easy, CURLOPT_FOLLOWLOCATION, 1L);
    curl_easy_setopt(easy, CURLOPT_MAXREDIRS, 10L);
    curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);  // or giving up waits for a name lookup to end
    curl_easy_setopt(easy, CURLOPT_USERAGENT, "Tutti/" TUTTI_VERSION);
    curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT_MS,
                     static_cast<long>(options.connect_timeout / 1ms));
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, detail_.data());
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_body);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, this);
    if (request.method == "HEAD") {
        curl_easy_setopt(easy, CURLOPT_NOBODY, 1L);
    } else if (request.method != "GET") {
        curl_easy_setopt(easy, CURLOPT_CUSTOMREQUEST, request.method.c_str());
    }
    for (const std::string& header : options.headers)
        headers_.reset(curl_slist_append(headers_.release(), header.c_str()));
    curl_easy_setopt(easy, CURLOPT_HTTPHEADER, headers_.get());
    if (options.may_connect) {
        curl_easy_setopt(easy, CURLOPT_OPENSOCKETFUNCTION, on_socket);
        curl_easy_setopt(easy, CURLOPT_OPENSOCKETDATA, this);
        curl_easy_setopt(easy, CURLOPT_PREREQFUNCTION, on_request);
        curl_easy_setopt(easy, CURLOPT_PREREQDATA, this);
    }
    if (!options.use_proxy) curl_easy_setopt(easy, CURLOPT_PROXY, "");
    if (!options.ca_file.empty()) curl_easy_setopt(easy, CURLOPT_CAINFO, options.ca_file.c_str());
    if (const auto& range = request.resource.range) {
        const std::string last = range->last ? std::to_string(*range->last) : "";
        curl_easy_setopt(easy, CURLOPT_RANGE, fmt::format("{}-{}", range->first, last).c_str());
    }
    // A range would count the compressed bytes. Either value makes curl undo what it is sent.
    curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, request.resource.range ? "identity" : "");
    curl_multi_add_handle(multi_, easy);
}

Transfer::~Transfer() {
    curl_multi_remove_handle(multi_, easy_.get());
}

std::size_t Transfer::on_body(char* data, std::size_t, std::size_t size, void* self) {
    return static_cast<Transfer*>(self)->accept(as_bytes({data, size})) ? size : 0;
}

curl_socket_t Transfer::on_socket(void* self, curlsocktype, curl_sockaddr* address) {
    std::array<char, NI_MAXHOST> text{};
    const bool is_ip = getnameinfo(&address->addr, address->addrlen, text.data(), text.size(),
                                   nullptr, 0, NI_NUMERICHOST) == 0;
    const std::string ip(split(text.data(), '%').front());  // without an IPv6 zone
    if (!is_ip || !static_cast<Transfer*>(self)->may_go_to(ip)) return CURL_SOCKET_BAD;
    return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
}

/// One connection to a proxy carries the requests for many hosts.
int Transfer::on_request(void* self, char* ip, char*, int, int) {
    return static_cast<Transfer*>(self)->may_go_to(ip) ? CURL_PREREQFUNC_OK : CURL_PREREQFUNC_ABORT;
}

bool Transfer::may_go_to(const std::string& ip) {
    const char* url = nullptr;  // after the redirects so far
    curl_easy_getinfo(easy_.get(), CURLINFO_EFFECTIVE_URL, &url);
    if (options_.may_connect(host_of(url), ip)) return true;
    is_barred_ = true;
    return false;
}

bool Transfer::accept(ByteView piece) {
    last_heard_ = WallClock::now();
    if (request_.on_bytes) request_.on_bytes(piece.size());
    body_.insert(body_.end(), piece.begin(), piece.end());

    if (range_is_ignored()) {
        const auto& [first, last] = *request_.resource.range;
        const std::uint64_t received = dropped_ + body_.size();
        const bool keeps_all = last && *last < request_.max_bytes / 4;
        has_enough_ = last && received > (keeps_all ? 2 * *last : *last);
        if (!keeps_all && received <= first) dropped_ += std::exchange(body_, {}).size();
    }
    too_large_ = body_.size() > request_.max_bytes ||
                 (!range_is_ignored() && content_length() > request_.max_bytes);
    return !too_large_ && !has_enough_;
}

std::optional<Duration> Transfer::exclusive_round_trip() const {
    long version = 0;
    curl_off_t asked = 0;
    curl_off_t answered = 0;
    curl_easy_getinfo(easy_.get(), CURLINFO_HTTP_VERSION, &version);
    curl_easy_getinfo(easy_.get(), CURLINFO_PRETRANSFER_TIME_T, &asked);
    curl_easy_getinfo(easy_.get(), CURLINFO_STARTTRANSFER_TIME_T, &answered);
    if (version != CURL_HTTP_VERSION_1_1) return std::nullopt;
    return std::chrono::microseconds(answered - asked);
}

void Transfer::report_progress() const {
    if (!request_.on_progress) return;
    if (status() == 0) request_.on_progress({}, std::nullopt);
    if (status() / 100 == 2 && !range_is_ignored()) request_.on_progress(body_, content_length());
}

std::optional<std::uint64_t> Transfer::content_length() const {
    curl_off_t length = -1;
    curl_easy_getinfo(easy_.get(), CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &length);
    return length >= 0 ? std::optional(static_cast<std::uint64_t>(length)) : std::nullopt;
}

long Transfer::status() const {
    long code = 0;
    curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &code);
    return code;
}

Response Transfer::finish(CURLcode result, FilePrefix& prefix) {
    if (status() >= 400) throw status_error();
    if (too_large_) {
        throw FetchError(
            refused, fmt::format("{} is larger than the limit of {} MiB",
                                 display_name(request_.resource.url), request_.max_bytes >> 20));
    }
    if (result != CURLE_OK && !has_enough_) throw transport_error(result);
    if (status() >= 300) throw status_error();

    const char* url = nullptr;
    curl_easy_getinfo(easy_.get(), CURLINFO_EFFECTIVE_URL, &url);
    Response response{.body = std::move(body_), .url = resolve({}, url), .elapsed = elapsed()};
    curl_header* header = nullptr;
    while ((header = curl_easy_nextheader(easy_.get(), CURLH_HEADER, -1, header)) != nullptr) {
        response.headers[lowercase(header->name)] = header->value;
    }
    if (const auto range = response.headers.find("content-range");
        range != response.headers.end()) {
        response.file_size = parse_number<std::uint64_t>(split(range->second, '/').back());
    }
    if (range_is_ignored()) {
        const auto& [first, last] = *request_.resource.range;
        const bool is_encoded = response.headers.contains("content-encoding");
        response.file_size = !has_enough_ ? dropped_ + response.body.size()
                             : is_encoded ? std::nullopt
                                          : content_length();
        Bytes received = std::exchange(response.body, {});
        response.body = part_of(received, first - dropped_,
                                last ? std::optional(*last - dropped_) : std::nullopt);
        if (response.body.empty())
            throw FetchError(missing, fmt::format("{} is shorter than the manifest says",
                                                  display_name(response.url)));
        // A single byte is asked for to see whether the server is there, which a copy cannot tell.
        if (dropped_ == 0 && last != first)
            prefix = {request_.resource.url, std::move(received), response.file_size};
    }
    return response;
}

FetchError Transfer::status_error() const {
    const long code = status();
    curl_off_t seconds = 0;
    curl_easy_getinfo(easy_.get(), CURLINFO_RETRY_AFTER, &seconds);
    const std::chrono::seconds retry_after{std::clamp<curl_off_t>(seconds, 0, 86400)};
    const auto failure = [&](FetchError::Cause cause, std::string_view meaning) {
        return FetchError(cause,
                          fmt::format("{} answered HTTP {}: {}",
                                      display_name(request_.resource.url), code, meaning),
                          retry_after);
    };
    if (code == 404 || code == 410 || code == 416)
        return failure(missing, "not found; check the address");
    if (code == 401 || code == 403)
        return failure(refused, "access denied; the link may need a login or have expired");
    if (code == 408 || code == 429 || code >= 500)
        return failure(busy, "the server is in trouble; try again later");
    return failure(refused, "the server rejects the request; check the address");
}

FetchError Transfer::transport_error(CURLcode result) const {
    const auto failure = [&](FetchError::Cause cause, std::string_view advice) {
        const char* detail = detail_.front() != '\0' ? detail_.data() : curl_easy_strerror(result);
        return FetchError(cause, fmt::format("cannot fetch {}: {}; {}",
                                             display_name(request_.resource.url), detail, advice));
    };
    if (is_barred_) return failure(refused, "it leads to an address that is not allowed");
    switch (result) {
        case CURLE_PARTIAL_FILE: return failure(interrupted, "the connection broke off");
        case CURLE_BAD_CONTENT_ENCODING: return failure(broken, "the server sent a damaged file");
        case CURLE_PEER_FAILED_VERIFICATION:
        case CURLE_SSL_CACERT_BADFILE:
            return failure(refused, "to trust a private certificate, name it with --ca-file");
        case CURLE_UNSUPPORTED_PROTOCOL:
        case CURLE_URL_MALFORMAT:
        case CURLE_TOO_MANY_REDIRECTS: return failure(refused, "check the address");
        default: return failure(unreachable, "check the address and that the server is running");
    }
}

}  // namespace tutti::dash
