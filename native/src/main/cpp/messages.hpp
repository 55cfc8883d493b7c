// The messages about bursts that are on their way to the host. Any thread may use the queue.
#pragma once

#include <uhd/types/metadata.hpp>

#include <map>
#include <mutex>

namespace twrelay {

class MessageQueue {
public:
    // The host can have the message from the tick `due` on. As in UHD, a full queue loses its oldest.
    void post(int64_t due, const uhd::async_metadata_t &message)
    {
        std::lock_guard lock(mutex_);
        if (messages_.size() == capacity)
            messages_.erase(messages_.begin());
        messages_.emplace(due, message);
    }

    bool take(int64_t now, uhd::async_metadata_t &message)
    {
        std::lock_guard lock(mutex_);
        if (messages_.empty() || messages_.begin()->first > now)
            return false;
        message = messages_.extract(messages_.begin()).mapped();
        return true;
    }

private:
    static constexpr size_t capacity = 1000;
    std::mutex mutex_;
    std::multimap<int64_t, uhd::async_metadata_t> messages_;
};

} // namespace twrelay
