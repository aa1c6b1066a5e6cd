#include "dash/net/transfer.h"

#include <algorithm>

#include "base/text.h"

namespace tutti::dash {

using enum FetchError::Cause;

Transfer::Transfer(CURLM* multi, const Request& request, const NetworkOptions& options)
    : multi_(multi), request_(request) {
    CURL* easy = easy_.get();
    curl_easy_setopt(easy, CURLOPT_URL, request.resource.url.c_str());
    curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(easy, CURLOPT_REDIR_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(easy, CURLOPT_FOLLOWLOCATION, 1L);
    curl_easy_setopt(easy, CURLOPT_MAXREDIRS, 10L);
    curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(easy, CURLOPT_USERAGENT, "Tutti/" TUTTI_VERSION);
    curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT_MS,
                     static_cast<long>(options.connect_timeout / 1ms));
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, detail_.data());
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_body);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, this);
    if (request.method != "GET")
        curl_easy_setopt(easy, CURLOPT_CUSTOMREQUEST, request.method.c_str());
    if (!options.ca_file.empty()) curl_easy_setopt(easy, CURLOPT_CAINFO, options.ca_file.c_str());
    if (const auto& range = request.resource.range) {
        const std::string last = range->last ? std::to_string(*range->last) : "";
        curl_easy_setopt(easy, CURLOPT_RANGE, fmt::format("{}-{}", range->first, last).c_str());
    } else {
        // Never with a range, which would count the compressed bytes.
        curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "");
    }
    curl_multi_add_handle(multi_, easy);
}

Transfer::~Transfer() {
    curl_multi_remove_handle(multi_, easy_.get());
}

std::size_t Transfer::on_body(char* data, std::size_t, std::size_t size, void* self) {
    return static_cast<Transfer*>(self)->accept(as_bytes({data, size})) ? size : 0;
}

bool Transfer::accept(ByteView piece) {
    last_heard_ = WallClock::now();
    if (request_.on_bytes) request_.on_bytes(piece.size());
    const std::uint64_t offset = std::exchange(received_, received_ + piece.size());

    const auto& range = request_.resource.range;
    if (range && status() == 200) {  // the server ignores Range, so cut the part out here
        has_all_ = range->last && *range->last < received_;
        if (has_all_) piece = piece.first(*range->last + 1 - offset);
        if (range->first > offset)
            piece = piece.subspan(std::min(range->first - offset, piece.size()));
    }
    too_large_ = body_.size() + piece.size() > request_.max_bytes;
    if (too_large_) return false;
    body_.insert(body_.end(), piece.begin(), piece.end());
    return !has_all_;
}

long Transfer::status() const {
    long code = 0;
    curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &code);
    return code;
}

Response Transfer::finish(CURLcode result) {
    if (status() >= 400) throw status_error();
    if (too_large_) {
        throw FetchError(
            refused, fmt::format("{} is larger than the limit of {} MiB",
                                 display_name(request_.resource.url), request_.max_bytes >> 20));
    }
    if (result != CURLE_OK && !has_all_) throw transport_error(result);
    if (status() >= 300) throw status_error();

    const char* url = nullptr;
    curl_easy_getinfo(easy_.get(), CURLINFO_EFFECTIVE_URL, &url);
    Response response{
        .body = std::move(body_), .url = resolve({}, url), .elapsed = WallClock::now() - began_};
    curl_header* header = nullptr;
    while ((header = curl_easy_nextheader(easy_.get(), CURLH_HEADER, -1, header)) != nullptr) {
        response.headers[lowercase(header->name)] = header->value;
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
    switch (result) {
        case CURLE_PARTIAL_FILE:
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
