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
#include <uhd/utils/log.hpp>
#include <uhd/utils/static.hpp>

namespace twrelay {
namespace {

const std::string device_type = "twrelay_virtual";

class VirtualUsrp final : public uhd::device {
public:
    explicit VirtualUsrp(const uhd::device_addr_t &args)
        : hardware_(std::make_shared<Hardware>(Arguments(args))), command_times_(hardware_->boards.size())
    {
        _type = uhd::device::USRP;
        if (!hardware_->model.is_plain())
            random_.seed(static_cast<unsigned>(hardware_->args.number("phase_seed", std::random_device{}())));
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
        _tree->create<std::string>(root / "name").set(hardware_->model.name);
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
        add_sources(root);
        _tree->create<uhd::sensor_value_t>(root / "sensors/ref_locked").set_publisher([this] {
            return uhd::sensor_value_t("Ref", reference_is_locked(), "locked", "unlocked");
        });

        // The bridge asks for this sensor, and then lets each block be answered before it reads on.
        if (hardware_->clock.is_stepped())
            _tree->create<uhd::sensor_value_t>(root / "sensors/stepped_clock").set({"Clock", true, "stepped", "live"});

        const size_t per_board = hardware_->channels / hardware_->boards.size();
        uhd::usrp::subdev_spec_t all;
        for (size_t k = 0; k < per_board; k++)
            all.push_back(hardware_->model.is_plain() ? uhd::usrp::subdev_spec_pair_t("A", std::to_string(k))
                                                      : uhd::usrp::subdev_spec_t(hardware_->model.subdevices[k])[0]);
        for (const std::string direction : {"rx", "tx"}) {
            for (size_t k = 0; k < per_board; k++) {
                auto &frontends = direction == "rx" ? hardware_->rx : hardware_->tx;
                add_converter(root, direction, k, board);
                add_frontend(root / "dboards" / all[k].db_name / (direction + "_frontends") / all[k].sd_name, direction,
                             frontends[board * per_board + k], board);
                add_daughterboard(root, direction, all[k].db_name);
            }
            _tree->create<uhd::usrp::subdev_spec_t>(root / (direction + "_subdev_spec"))
                .set_coercer(
                    [=](const uhd::usrp::subdev_spec_t &asked) { return choose(asked.empty() ? all : asked, all); })
                .set(all);
        }
    }

    // Every board gets the same specification, and both directions too.
    uhd::usrp::subdev_spec_t choose(const uhd::usrp::subdev_spec_t &asked, const uhd::usrp::subdev_spec_t &all)
    {
        std::vector<size_t> chosen;
        for (size_t board = 0; board < hardware_->boards.size(); board++) {
            for (const auto &pair : asked) {
                const size_t k = std::find(all.begin(), all.end(), pair) - all.begin();
                if (k == all.size())
                    throw uhd::value_error("the subdevice " + pair.db_name + ":" + pair.sd_name + " is not one of " +
                                           all.to_string());
                chosen.push_back(board * all.size() + k);
            }
        }
        hardware_->frontend_of = chosen;
        return asked;
    }

    void add_daughterboard(const uhd::fs_path &root, const std::string &direction, const std::string &slot)
    {
        const uhd::fs_path codec = root / (direction + "_codecs") / slot;
        if (_tree->exists(codec))
            return;
        _tree->create<int>(codec / "gains");
        _tree->create<std::string>(codec / "name").set("virtual");
        _tree->create<uhd::usrp::dboard_eeprom_t>(root / "dboards" / slot / (direction + "_eeprom")).set({});
    }

    // An N310 takes only some pairs of sources, and moves the other one without a word.
    void add_sources(const uhd::fs_path &root)
    {
        const auto sources = std::make_shared<std::pair<std::string, std::string>>("internal", "internal");
        const bool tied = hardware_->model.ties_sources;
        add_choice(root / "clock_source", {"internal", "external", "gpsdo"}, [=](const std::string &clock) {
            const bool allowed = sources->second == clock || (clock == "external" && sources->second == "internal");
            *sources = {clock, tied && !allowed ? clock : sources->second};
        });
        add_choice(root / "time_source", {"internal", "external", "gpsdo"}, [=](const std::string &time) {
            const bool allowed = sources->first == time || (sources->first == "external" && time == "internal");
            *sources = {tied && !allowed ? time : sources->first, time};
        });
        // An RFNoC radio starts on the sources that its arguments name. A B2xx passes over them.
        for (const std::string source : {"clock_source", "time_source"})
            if (hardware_->model.is_rfnoc && !hardware_->args.text(source).empty())
                _tree->access<std::string>(root / source / "value").set(hardware_->args.text(source));
        _tree->access<std::string>(root / "clock_source/value").set_publisher([=] { return sources->first; });
        _tree->access<std::string>(root / "time_source/value").set_publisher([=] { return sources->second; });
    }

    // A converter serves whichever frontend its channel has been given.
    void add_converter(const uhd::fs_path &root, const std::string &direction, size_t number, size_t board)
    {
        const uhd::fs_path dsp = root / (direction + "_dsps") / std::to_string(number);
        const double tick_rate = hardware_->clock.ticks_per_second;
        const bool chooses_clock =
            hardware_->model.master_clocks_hz.empty() && hardware_->args.text("master_clock_rate").empty();
        const double slowest = tick_rate / (chooses_clock ? 2000 : hardware_->model.most_decimation);
        add_ranged(
            dsp / "rate", {slowest, hardware_->model.is_plain() ? tick_rate / 2 : tick_rate}, 1e6, [=](double rate) {
                const std::vector<size_t> &frontend_of = hardware_->frontend_of;
                const size_t channel = board * frontend_of.size() / hardware_->boards.size() + number;
                const int64_t decimation = std::llround(tick_rate / rate);
                if (channel < frontend_of.size())
                    (direction == "rx" ? hardware_->rx : hardware_->tx)[frontend_of[channel]].decimation = decimation;
                return tick_rate / decimation;
            });
        add_ranged(dsp / "freq", {0.0, 0.0}, 0, [](double hertz) { return hertz; });
    }

    void add_frontend(const uhd::fs_path &path, const std::string &direction, Frontend &frontend, size_t board)
    {
        const Model &model = hardware_->model;
        _tree->create<std::string>(path / "name").set("virtual " + direction + " " + path.leaf());
        _tree->create<std::string>(path / "connection").set("IQ");
        _tree->create<bool>(path / "use_lo_offset").set(false);
        add_ranged(path / "bandwidth", {200e3, 56e6}, 56e6, [](double hertz) { return hertz; });
        add_ranged(path / "gains/PGA", direction == "rx" ? model.rx_gains : model.tx_gains, 0,
                   [=, &frontend](double decibels) {
                       frontend.set_gain(decibels, execution_time(board));
                       return decibels;
                   });
        add_ranged(path / "freq", model.frequencies, 2.4e9, [=, &frontend](double hertz) {
            const bool timed = command_times_[board].asked != 0 && hardware_->model.repeats_timed_phase;
            frontend.tune(execution_time(board), timed ? 0 : std::uniform_real_distribution<float>(-3, 3)(random_));
            return hardware_->model.synthesised_hz(hertz);
        });
        frontend.tune(0, 0);
        add_choice(path / "antenna", direction == "rx" ? model.rx_ports : model.tx_ports,
                   [&frontend](const std::string &port) { frontend.on_antenna_port = port.rfind("TX/RX", 0) == 0; });
        _tree->create<uhd::sensor_value_t>(path / "sensors/lo_locked").set_publisher([this, &frontend] {
            const AirClock &clock = hardware_->clock;
            return uhd::sensor_value_t("LO", clock.is_stepped() || frontend.is_locked(clock.now()), "locked",
                                       "unlocked");
        });
        for (const std::string &loop : direction == "rx" ? model.tracking_loops : Names{})
            add_tracking_loop(path, loop);
    }

    // The loop corrects nothing here. A sensor, which no radio has, shows whether it was left on.
    void add_tracking_loop(const uhd::fs_path &frontend, const std::string &loop)
    {
        auto &enabled = _tree->create<bool>(frontend / loop / "enable").set(true);
        _tree->create<uhd::sensor_value_t>(frontend / "sensors" / loop).set_publisher([&enabled, loop] {
            return uhd::sensor_value_t(loop, enabled.get(), "tracking", "held");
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
    if (hint.get("type", "") == device_type && hint.get("firmware", "") == "missing") {
        UHD_LOG_WARNING("VIRTUAL", "The firmware image was not found. Run uhd_images_downloader.");
        return {};
    }
    return hint.get("type", "") == device_type ? uhd::device_addrs_t{hint} : uhd::device_addrs_t{};
}

} // namespace
} // namespace twrelay

UHD_STATIC_BLOCK(register_twrelay_virtual)
{
    const auto make = [](const uhd::device_addr_t &args) { return std::make_shared<twrelay::VirtualUsrp>(args); };
    uhd::device::register_device(twrelay::find, make, uhd::device::USRP);
}
