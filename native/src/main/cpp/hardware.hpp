// The state that the property tree and the streamers share.
#pragma once

#include "clock.hpp"
#include "wiring.hpp"

#include <uhd/stream.hpp>

#include <deque>
#include <fstream>
#include <limits>

namespace twrelay {

constexpr int64_t never = std::numeric_limits<int64_t>::max();

// What a converter does beyond full scale. By value, unlike std::clamp, so that loops of it vectorise.
inline float clip(float value)
{
    const float low = value > -1.0f ? value : -1.0f;
    return low < 1.0f ? low : 1.0f;
}

// One direction of one channel. A timed command changes it when the command's time comes.
class Frontend {
public:
    std::atomic<int64_t> decimation{200};
    std::atomic<bool> on_antenna_port{false};

    void set_gain(double decibels, int64_t at)
    {
        std::lock_guard lock(mutex_);
        earlier_level_ = level_;
        level_ = amplitude(decibels);
        level_from_ = at;
    }

    // Only a timed tune lands on a repeatable phase.
    void tune(int64_t at, float phase)
    {
        std::lock_guard lock(mutex_);
        locked_from_ = at;
        turn_ = std::polar(1.0f, phase);
    }

    bool is_locked(int64_t now)
    {
        std::lock_guard lock(mutex_);
        return now >= locked_from_;
    }

    Sample gain(int64_t now)
    {
        std::lock_guard lock(mutex_);
        return turn_ * (now >= level_from_ ? level_ : earlier_level_);
    }

private:
    std::mutex mutex_;
    float level_ = 1, earlier_level_ = 1;
    Sample turn_ = 1;
    int64_t level_from_ = 0, locked_from_ = 0;
};

// Something that goes wrong a set time after the receive stream first starts: once, or again and again.
class Fault {
public:
    Fault(const Arguments &args, const AirClock &clock, const std::string &key)
        : after_(args.text(key).empty() ? never : clock.to_ticks(args.number(key, 0))),
          every_(clock.to_ticks(args.number("faults_every", 0)))
    {
    }

    void arm(int64_t stream_start)
    {
        if (after_ != never)
            at_ = stream_start + after_;
    }

    int64_t time() const { return at_; }

    bool strikes(int64_t ticks) { return ticks >= at_ && at_.exchange(every_ > 0 ? ticks + every_ : never) != never; }

private:
    const int64_t after_, every_;
    std::atomic<int64_t> at_{never};
};

struct Hardware {
    explicit Hardware(const Arguments &arguments)
        : args(arguments), channels(args.whole("channels", args.number("node", 0) == 0 ? 4 : 1, 1, max_channels)),
          clock(args.text("clock") == "stepped", 200e6), air(args.text("air")), wiring(args, channels), rx(channels),
          tx(channels)
    {
        const size_t board_count = args.whole("boards", 1, 1, channels);
        if (channels % board_count != 0)
            throw uhd::value_error("channels must be a multiple of boards");
        // Boards power up at different moments, and disagree until their time is set on a pulse.
        for (size_t board = 0; board < board_count; board++)
            boards.emplace_back(clock, clock.to_ticks(0.123 * board));
        load_recording(args.text("play"));
    }

    BoardClock &board_of(size_t channel) { return boards[channel / (channels / boards.size())]; }

    void arm_faults(int64_t stream_start)
    {
        if (!armed_.exchange(true))
            for (Fault *fault : {&overflow, &drop, &short_read, &timeout, &misalign, &late, &underflow, &send_timeout,
                                 &lose, &unlock, &vanish})
                fault->arm(stream_start);
    }

    bool has_vanished() const { return clock.now() >= vanish.time(); }

    // Applies this node's carrier offset: +1 on the way out, -1 on the way in.
    void shift_carrier(Sample *samples, int64_t time, int64_t count, int64_t decimation, int direction) const
    {
        if (carrier_offset_hz_ == 0)
            return;
        // A whole number of hertz repeats each second, which keeps the phase exact at any time.
        const double per_tick = direction * 2 * M_PI * carrier_offset_hz_ / clock.ticks_per_second;
        std::complex<double> turn = std::polar(1.0, per_tick * (time * decimation % clock.ticks_per_second));
        const std::complex<double> step = std::polar(1.0, per_tick * decimation);
        for (int64_t n = 0; n < count; n++, turn *= step)
            samples[n] *= Sample(turn);
    }

    const Arguments args;
    const size_t channels;
    AirClock clock;
    std::deque<BoardClock> boards;
    Air air;
    const Wiring wiring;
    std::vector<Frontend> rx, tx;
    // What each receiver hears in a loop, from time 0 on its board.
    std::vector<std::vector<Sample>> recording;
    Fault overflow{args, clock, "overflow_at"}, drop{args, clock, "drop_at"}, short_read{args, clock, "short_read_at"},
        timeout{args, clock, "timeout_at"}, misalign{args, clock, "misalign_at"}, late{args, clock, "late_at"},
        underflow{args, clock, "underflow_at"}, send_timeout{args, clock, "send_timeout_at"},
        lose{args, clock, "lose_at"}, unlock{args, clock, "unlock_at"}, vanish{args, clock, "vanish_at"};

private:
    void load_recording(const std::string &path)
    {
        recording.resize(channels);
        if (path.empty())
            return;
        std::ifstream file(path, std::ios::binary);
        std::vector<Sample> row(channels);
        while (file.read(reinterpret_cast<char *>(row.data()), sizeof(Sample) * channels))
            for (size_t channel = 0; channel < channels; channel++)
                recording[channel].push_back(row[channel]);
        if (recording[0].empty())
            throw uhd::io_error("play=" + path + " must hold cf32 samples of " + std::to_string(channels) +
                                " interleaved channels");
    }

    const double carrier_offset_hz_ = std::round(args.list("carrier_offset_hz", 3, 0)[args.whole("node", 0, 0, 2)]);
    std::atomic<bool> armed_{false};
};

// What both streamers make of UHD's stream arguments.
struct StreamShape {
    StreamShape(const uhd::stream_args_t &args, const Hardware &hardware)
        : channels(args.channels.empty() ? std::vector<size_t>{0} : args.channels), integers(args.cpu_format == "sc16"),
          packet_samples(Arguments(args.args).whole("spp", 1000, 1, 8000))
    {
        if (!integers && args.cpu_format != "fc32")
            throw uhd::value_error("the virtual USRP streams fc32 or sc16, not " + args.cpu_format);
        if (*std::max_element(channels.begin(), channels.end()) >= hardware.channels)
            throw uhd::index_error("the virtual USRP has " + std::to_string(hardware.channels) + " channels");
    }

    std::vector<size_t> channels;
    bool integers;
    int64_t packet_samples;
};

} // namespace twrelay
