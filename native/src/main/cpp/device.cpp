// A USRP with no hardware, which libuhd loads as a module and finds as type=twrelay_virtual.
#include "rx_streamer.hpp"
#include "tx_streamer.hpp"

#include <uhd/device.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/dboard_eeprom.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

namespace twrelay {
namespace {

using Names = std::vector<std::string>;
const std::string device_type = "twrelay_virtual";

class VirtualUsrp final : public uhd::device {
public:
    explicit VirtualUsrp(const uhd::device_addr_t &args)
        : hardware_(std::make_shared<Hardware>(Arguments(args))), command_times_(hardware_->boards.size())
    {
        _type = uhd::device::USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("twrelay virtual USRP");
        for (size_t board = 0; board < hardware_->boards.size(); board++)
            add_board(board);
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t &args) override
    {
        return std::make_shared<RxStreamer>(hardware_, args);
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t &args) override
    {
        auto streamer = std::make_shared<TxStreamer>(hardware_, args);
        latest_tx_ = streamer;
        return streamer;
    }

    bool recv_async_msg(uhd::async_metadata_t &message, double timeout) override
    {
        const auto streamer = latest_tx_.lock();
        return streamer && streamer->recv_async_msg(message, timeout);
    }

private:
    void add_board(size_t board)
    {
        const uhd::fs_path root = "/mboards/" + std::to_string(board);
        BoardClock &clock = hardware_->boards[board];
        _tree->create<std::string>(root / "name").set(device_type);
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["name"] = "virtual";
        eeprom["serial"] = hardware_->args.text("serial", "V1");
        _tree->create<uhd::usrp::mboard_eeprom_t>(root / "eeprom").set(eeprom);
        const double tick_rate = hardware_->clock.ticks_per_second;
        add_number(root / "tick_rate", tick_rate, [=](double) { return tick_rate; });
        _tree->create<uhd::time_spec_t>(root / "time/now")
            .set_publisher([&clock] { return clock.now(); })
            .add_coerced_subscriber([&clock](const uhd::time_spec_t &time) { clock.set_now(time); });
        _tree->create<uhd::time_spec_t>(root / "time/pps")
            .set_publisher([&clock] { return clock.last_pulse(); })
            .add_coerced_subscriber([&clock](const uhd::time_spec_t &time) { clock.set_on_next_pulse(time); });
        _tree->create<uhd::time_spec_t>(root / "time/cmd").add_coerced_subscriber([=](const uhd::time_spec_t &time) {
            command_times_[board].asked = time.to_ticks(hardware_->clock.ticks_per_second);
        });
        add_choice(root / "clock_source", {"internal", "external", "gpsdo"}, [](const std::string &) {});
        add_choice(root / "time_source", {"internal", "external", "gpsdo"}, [](const std::string &) {});
        _tree->create<uhd::sensor_value_t>(root / "sensors/ref_locked").set_publisher([this] {
            return uhd::sensor_value_t("Ref", reference_is_locked(), "locked", "unlocked");
        });

        // The bridge asks for this sensor, and then lets each block be answered before it reads on.
        if (hardware_->clock.is_stepped())
            _tree->create<uhd::sensor_value_t>(root / "sensors/stepped_clock").set({"Clock", true, "stepped", "live"});

        const size_t per_board = hardware_->channels / hardware_->boards.size();
        for (const std::string direction : {"rx", "tx"}) {
            uhd::usrp::subdev_spec_t subdevices;
            for (size_t k = 0; k < per_board; k++) {
                subdevices.emplace_back("A", std::to_string(k));
                auto &frontends = direction == "rx" ? hardware_->rx : hardware_->tx;
                add_frontend(root, direction, std::to_string(k), frontends[board * per_board + k], board);
            }
            _tree->create<uhd::usrp::subdev_spec_t>(root / (direction + "_subdev_spec")).set(subdevices);
            _tree->create<int>(root / (direction + "_codecs/A/gains"));
            _tree->create<std::string>(root / (direction + "_codecs/A/name")).set("virtual");
            _tree->create<uhd::usrp::dboard_eeprom_t>(root / ("dboards/A/" + direction + "_eeprom")).set({});
        }
    }

    void add_frontend(const uhd::fs_path &root, const std::string &direction, const std::string &name,
                      Frontend &frontend, size_t board)
    {
        const uhd::fs_path dsp = root / (direction + "_dsps") / name;
        add_ranged(dsp / "rate", {hardware_->clock.ticks_per_second / 2000.0, hardware_->clock.ticks_per_second / 2.0},
                   1e6, [this, &frontend](double rate) {
                       frontend.decimation = std::llround(hardware_->clock.ticks_per_second / rate);
                       return static_cast<double>(hardware_->clock.ticks_per_second) / frontend.decimation;
                   });
        add_ranged(dsp / "freq", {0.0, 0.0}, 0, [](double hertz) { return hertz; });

        const uhd::fs_path path = root / ("dboards/A/" + direction + "_frontends") / name;
        _tree->create<std::string>(path / "name").set("virtual " + direction + " " + name);
        _tree->create<std::string>(path / "connection").set("IQ");
        _tree->create<bool>(path / "use_lo_offset").set(false);
        add_ranged(path / "bandwidth", {200e3, 56e6}, 56e6, [](double hertz) { return hertz; });
        add_ranged(path / "gains/PGA", {0, 30, 0.5}, 0, [=, &frontend](double decibels) {
            frontend.set_gain(decibels, execution_time(board));
            return decibels;
        });
        add_ranged(path / "freq", {50e6, 6e9, 1e3}, 2.4e9, [=, &frontend](double hertz) {
            const bool timed = command_times_[board].asked != 0;
            frontend.tune(execution_time(board), timed ? 0 : std::uniform_real_distribution<float>(-3, 3)(random_));
            return hertz;
        });
        frontend.tune(0, 0);
        add_choice(path / "antenna", direction == "rx" ? Names{"RX2", "TX/RX"} : Names{"TX/RX"},
                   [&frontend](const std::string &port) { frontend.on_antenna_port = port == "TX/RX"; });
        _tree->create<uhd::sensor_value_t>(path / "sensors/lo_locked").set_publisher([this, &frontend] {
            const AirClock &clock = hardware_->clock;
            return uhd::sensor_value_t("LO", clock.is_stepped() || frontend.is_locked(clock.now()), "locked",
                                       "unlocked");
        });
    }

    void add_number(const uhd::fs_path &path, double initial, std::function<double(double)> coerce)
    {
        _tree->create<double>(path).set_coercer(coerce).set(initial);
    }

    // Like hardware, it takes a value outside the range without complaint, and keeps the nearest that it can do.
    void add_ranged(const uhd::fs_path &path, uhd::meta_range_t range, double initial,
                    std::function<double(double)> apply)
    {
        _tree->create<uhd::meta_range_t>(path / "range").set(range);
        add_number(path / "value", initial, [=](double value) { return apply(range.clip(value, true)); });
    }

    void add_choice(const uhd::fs_path &path, const Names &options, std::function<void(const std::string &)> apply)
    {
        _tree->create<Names>(path / "options").set(options);
        _tree->create<std::string>(path / "value")
            .add_coerced_subscriber([=](const std::string &choice) {
                if (std::find(options.begin(), options.end(), choice) == options.end())
                    throw uhd::value_error("no such choice for " + path.leaf() + ": " + choice);
                apply(choice);
            })
            .set(options[0]);
    }

    // Commands run in order: one for the future holds back those behind it, and a late one runs at once.
    int64_t execution_time(size_t board)
    {
        CommandTime &command = command_times_[board];
        const int64_t asked = command.asked == 0 ? 0 : command.asked - hardware_->boards[board].offset();
        return command.latest = std::max({command.latest, asked, hardware_->clock.now()});
    }

    // An injected loss of lock lasts for a few readings, however often they come.
    bool reference_is_locked()
    {
        if (hardware_->has_vanished())
            throw uhd::io_error("the device does not answer");
        if (hardware_->unlock.strikes(hardware_->clock.now()))
            unlocked_readings_ = hardware_->args.whole("unlock_readings", 4, 1, 1'000'000);
        const bool locked = unlocked_readings_ == 0;
        unlocked_readings_ -= locked ? 0 : 1;
        return locked;
    }

    struct CommandTime {
        int64_t asked = 0;
        int64_t latest = 0;
    };

    const std::shared_ptr<Hardware> hardware_;
    std::vector<CommandTime> command_times_;
    std::weak_ptr<TxStreamer> latest_tx_;
    std::mt19937 random_;
    size_t unlocked_readings_ = 0;
};

// Found only when asked for by type, so that it never stands in for a real radio. UHD hands out one device for equal
// addresses, so the address keeps every argument.
uhd::device_addrs_t find(const uhd::device_addr_t &hint)
{
    return hint.get("type", "") == device_type ? uhd::device_addrs_t{hint} : uhd::device_addrs_t{};
}

} // namespace
} // namespace twrelay

UHD_STATIC_BLOCK(register_twrelay_virtual)
{
    const auto make = [](const uhd::device_addr_t &args) { return std::make_shared<twrelay::VirtualUsrp>(args); };
    uhd::device::register_device(twrelay::find, make, uhd::device::USRP);
}
