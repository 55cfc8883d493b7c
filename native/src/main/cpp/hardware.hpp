// The state that the property tree and the streamers share.
#pragma once

#include "clock.hpp"
#include "messages.hpp"
#include "model.hpp"
#include "wiring.hpp"

#include <uhd/stream.hpp>

#include <deque>
#include <fstream>
#include <limits>

namespace twrelay {

constexpr int64_t never = std::numeric_limits<int64_t>::max();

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
        : args(arguments), model(Model::named(args.text("model"))), channels(count_channels(args, model)),
          clock(args.text("clock") == "stepped", model.master_clock_hz(args)), air(air_path(args)),
          wiring(args, channels, model.is_plain()), rx(channels), tx(channels)
    {
        const size_t board_count = args.whole("boards", 1, 1, channels);
        if (channels % board_count != 0)
            throw uhd::value_error("channels must be a multiple of boards");
        // Boards power up at different moments, and disagree until their time is set on a pulse.
        for (size_t board = 0; board < board_count; board++)
            boards.emplace_back(clock, clock.to_ticks(0.123 * board));
        load_recording(args.text("play"));
        for (size_t channel = 0; channel < channels; channel++)
            frontend_of.push_back(channel);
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
    const Model model;
    const size_t channels;
    AirClock clock;
    std::deque<BoardClock> boards;
    Air air;
    const Wiring wiring;
    std::vector<Frontend> rx, tx;
    // What each receiver hears in a loop, from time 0 on its board.
    std::vector<std::vector<Sample>> recording;
    // Which frontend each channel is, as the subdevice specification has it.
    std::vector<size_t> frontend_of;
    // A B2xx has one way to its transmitters, which is blocked until this tick, and one way back for their messages.
    std::atomic<int64_t> shared_fifo_clear_at{0};
    MessageQueue shared_messages;
    Fault overflow{args, clock, "overflow_at"}, drop{args, clock, "drop_at"}, short_read{args, clock, "short_read_at"},
        timeout{args, clock, "timeout_at"}, misalign{args, clock, "misalign_at"}, late{args, clock, "late_at"},
        underflow{args, clock, "underflow_at"}, send_timeout{args, clock, "send_timeout_at"},
        lose{args, clock, "lose_at"}, unlock{args, clock, "unlock_at"}, vanish{args, clock, "vanish_at"};

private:
    static std::string air_path(const Arguments &args)
    {
        if (args.text("clock") == "stepped" && !args.text("air").empty())
            throw uhd::value_error("clock=stepped cannot go with air=, since each process would step a clock of its "
                                   "own and hear nobody; leave one of them out");
        return args.text("air");
    }

    static size_t count_channels(const Arguments &args, const Model &model)
    {
        if (model.is_plain())
            return args.whole("channels", args.number("node", 0) == 0 ? 4 : 1, 1, max_channels);
        return model.subdevices.size() *
               args.whole("boards", 1, 1, model.is_rfnoc ? max_channels / model.subdevices.size() : 1);
    }

    // No two radios share an oscillator.
    double own_carrier_offset_hz() const
    {
        const size_t node = args.whole("node", 0, 0, 2);
        const double usual_hz[] = {0, 1900, -1300};
        return std::round(args.list("carrier_offset_hz", 3, model.is_plain() ? 0 : usual_hz[node])[node]);
    }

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

    const double carrier_offset_hz_ = own_carrier_offset_hz();
    std::atomic<bool> armed_{false};
};

// What both streamers make of UHD's stream arguments.
struct StreamShape {
    StreamShape(const uhd::stream_args_t &args, const Hardware &hardware, bool receives)
        : channels(args.channels.empty() ? std::vector<size_t>{0} : args.channels), integers(args.cpu_format == "sc16"),
          packet_samples(link_samples(hardware, receives))
    {
        const Model &model = hardware.model;
        const int64_t spp = Arguments(args.args).whole("spp", packet_samples, 1, 1'000'000);
        // A B2xx's transmit stream passes over spp. An RFNoC radio does too, though its receive stream repeats it.
        stated_samples =
            model.is_b2xx() && !receives ? packet_samples : std::min(spp, model.is_plain() ? 8000 : packet_samples);
        packet_samples = model.is_rfnoc && receives ? packet_samples : stated_samples;
        if (!integers && args.cpu_format != "fc32")
            throw uhd::value_error("the virtual USRP streams fc32 or sc16, not " + args.cpu_format);
        for (size_t &channel : channels) {
            if (channel >= hardware.frontend_of.size())
                throw uhd::index_error("the virtual USRP has " + std::to_string(hardware.frontend_of.size()) +
                                       " channels");
            channel = hardware.frontend_of[channel];
        }
        if (model.is_b2xx() && channels.size() == 2 && hardware.args.number("master_clock_rate", 0) > 30.72e6)
            throw uhd::value_error("the master clock is over 30.72 MHz, the most for two channels");
    }

    // The most that the link carries in a packet. On RFNoC that is a frame less its header of 16 bytes.
    static int64_t link_samples(const Hardware &hardware, bool receives)
    {
        const int64_t usual = hardware.model.packet_samples;
        const std::string frame = receives ? "recv_frame_size" : "send_frame_size";
        return hardware.model.is_rfnoc ? (hardware.args.whole(frame, 4 * usual + 16, 20, 8000) - 16) / 4 : usual;
    }

    std::vector<size_t> channels;
    bool integers;
    // What a packet holds, and what the stream says that it does.
    int64_t packet_samples, stated_samples;
};

} // namespace twrelay
