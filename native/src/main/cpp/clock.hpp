// Time on the air, in ticks of the master clock, and each board's own idea of it.
#pragma once

#include <uhd/types/time_spec.hpp>

#include <atomic>
#include <chrono>
#include <cmath>
#include <mutex>
#include <thread>

namespace twrelay {

// Runs with the host's clock, so that processes share it. A stepped clock moves only when someone waits for it, which
// makes a test the same on any machine. Any thread may use it.
class AirClock {
public:
    AirClock(bool stepped, double rate_hz) : ticks_per_second(std::llround(rate_hz)), stepped_(stepped) {}

    int64_t to_ticks(double seconds) const { return static_cast<int64_t>(seconds * ticks_per_second); }

    bool is_stepped() const { return stepped_; }

    int64_t now() const
    {
        const std::chrono::nanoseconds since_epoch = std::chrono::system_clock::now().time_since_epoch();
        const int64_t nanos = since_epoch.count();
        return stepped_ ? steps_.load() : nanos / giga * ticks_per_second + nanos % giga * ticks_per_second / giga;
    }

    void wait_until(int64_t ticks)
    {
        for (int64_t time = now(); time < ticks; time = now()) {
            if (stepped_)
                steps_.compare_exchange_weak(time, ticks);
            else
                std::this_thread::sleep_for(std::chrono::nanoseconds((ticks - time) * giga / ticks_per_second + 1));
        }
    }

    const int64_t ticks_per_second;

private:
    static constexpr int64_t giga = 1'000'000'000;
    const bool stepped_;
    std::atomic<int64_t> steps_{1000 * ticks_per_second};
};

// A board's time is the air's plus an offset, which can be set at once or on the next pulse per second.
class BoardClock {
public:
    explicit BoardClock(AirClock &air, int64_t start) : air_(air), offset_(start - air.now()) {}

    int64_t offset()
    {
        std::lock_guard lock(mutex_);
        if (pulse_ != 0 && air_.now() >= pulse_) {
            offset_ = time_at_pulse_ - pulse_;
            pulse_ = 0;
        }
        return offset_;
    }

    uhd::time_spec_t now() { return uhd::time_spec_t::from_ticks(air_.now() + offset(), air_.ticks_per_second); }

    uhd::time_spec_t last_pulse()
    {
        // Callers poll this until it changes, which a stepped clock never would by itself.
        if (air_.is_stepped())
            air_.wait_until(air_.now() + air_.ticks_per_second / 4);
        return uhd::time_spec_t::from_ticks(next_pulse() - air_.ticks_per_second + offset(), air_.ticks_per_second);
    }

    void set_now(const uhd::time_spec_t &time)
    {
        std::lock_guard lock(mutex_);
        offset_ = time.to_ticks(air_.ticks_per_second) - air_.now();
    }

    void set_on_next_pulse(const uhd::time_spec_t &time)
    {
        std::lock_guard lock(mutex_);
        pulse_ = next_pulse();
        time_at_pulse_ = time.to_ticks(air_.ticks_per_second);
        if (air_.is_stepped())
            offset_ = time_at_pulse_ - pulse_;
    }

private:
    int64_t next_pulse() const { return (air_.now() / air_.ticks_per_second + 1) * air_.ticks_per_second; }

    AirClock &air_;
    std::mutex mutex_;
    int64_t offset_;
    int64_t pulse_ = 0;
    int64_t time_at_pulse_ = 0;
};

} // namespace twrelay
