#include "sync/share/supplier.h"

#include <algorithm>

#include "base/error.h"

namespace tutti::sync::share {

void Supplier::work_on(const std::vector<std::string>& names) {
    // Those that were given up may take a moment to end.
    constexpr std::size_t most_jobs = 16;
    jobs_.remove_if([](const Job& job) { return job.is_done.load(); });
    for (Job& job : jobs_) {
        if (std::ranges::count(names, job.name) == 0) job.thread.request_stop();
    }
    for (const std::string& name : names) {
        if (jobs_.size() >= most_jobs || std::ranges::count(jobs_, name, &Job::name) > 0) continue;
        Job& job = jobs_.emplace_back(name);
        try {
            job.thread =
                std::jthread([this, &job](const std::stop_token& stop) { run(job, stop); });
        } catch (const std::system_error&) {
            return jobs_.pop_back();  // there is no thread to be had until the next call
        }
    }
}

void Supplier::run(Job& job, const std::stop_token& stop) const {
    try {
        auto result = read_(job.name, stop);
        if (auto* chunk = std::get_if<Chunk>(&result)) {
            deliver_(job.name, signed_chunk(job.name, std::move(*chunk), key_));
        } else {
            deliver_(job.name, std::get<Refusal>(result));
        }
    } catch (const Cancelled&) {
        // Nobody wants it any more.
    }
    job.is_done = true;
}

}  // namespace tutti::sync::share
