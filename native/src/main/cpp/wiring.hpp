// Which transmitters each receive port hears, and how. TX/RX ports have antennas, and the others cables.
#pragma once

#include "air.hpp"

#include <random>

namespace twrelay {

inline float amplitude(double decibels)
{
    return static_cast<float>(std::pow(10, decibels / 20));
}

struct Path {
    size_t track;
    Sample gain;
    int64_t delay_samples;
};

class Wiring {
public:
    Wiring(const Arguments &args, size_t channels, bool plain)
        : cables(channels), antennas(channels), node_(args.whole("node", 0, 0, 2)), plain_(plain)
    {
        lay_cables(args, channels);
        raise_antennas(args, channels);
    }

    size_t track(size_t channel) const { return node_ == 0 ? channel : max_channels + node_ - 1; }

    std::vector<std::vector<Path>> cables;
    std::vector<std::vector<Path>> antennas;

private:
    void lay_cables(const Arguments &args, size_t channels)
    {
        const auto gains_db = args.list("loop_gain_db", channels, plain_ ? -6 : -14);
        const auto phases_deg = args.list("loop_phase_deg", channels, 0);
        const auto delays = args.list("loop_delay", channels, 0);
        const auto swapped = args.list("swap", 2, -1);
        const float crosstalk = amplitude(args.number("crosstalk_db", -200));
        for (size_t to = 0; to < channels; to++) {
            const size_t fed_by = to == swapped[0] ? swapped[1] : to == swapped[1] ? swapped[0] : to;
            for (size_t from = 0; from < channels; from++) {
                const float level = amplitude(gains_db[from]) * (from == fed_by ? 1 : crosstalk);
                const float phase = static_cast<float>(phases_deg[from] * M_PI / 180);
                if (level > 1e-9 && from != args.number("dead", -1))
                    cables[to].push_back({track(from), std::polar(level, phase), std::llround(std::abs(delays[from]))});
            }
        }
    }

    // Every process draws the same chains and channels from the seed, and keeps the paths that end at its own ports.
    void raise_antennas(const Arguments &args, size_t channels)
    {
        std::mt19937 random(static_cast<unsigned>(args.number("seed", 1)));
        const auto draw = [&random](double decibels, double spread_db, double turns) {
            std::uniform_real_distribution<double> either_way(-1, 1);
            const float level = amplitude(decibels + spread_db * either_way(random));
            return std::polar(level, static_cast<float>(turns * M_PI * either_way(random)));
        };
        const double mismatch_db = args.number("mismatch_db", plain_ ? 0 : 2);
        Sample sends[track_count], hears[track_count];
        for (size_t t = 0; t < track_count; t++) {
            sends[t] = draw(0, mismatch_db, mismatch_db > 0);
            hears[t] = draw(0, mismatch_db, mismatch_db > 0);
        }
        const auto connect = [&](size_t from, size_t to, Sample through_air) {
            for (size_t channel = 0; channel < channels; channel++)
                if (track(channel) == to)
                    antennas[channel].push_back({from, sends[from] * through_air * hears[to], 0});
        };
        for (size_t relay = 0; relay < max_channels; relay++) {
            for (size_t other = relay + 1; other < track_count; other++) {
                const bool terminal = other >= max_channels;
                const Sample through_air = draw(terminal ? args.number("path_db", -20) : -25, 3, 1);
                connect(relay, other, through_air);
                connect(other, relay, through_air);
            }
        }
    }

    size_t node_;
    bool plain_;
};

} // namespace twrelay
