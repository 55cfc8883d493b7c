// The transmit stream, which treats time as the FPGA does. One thread sends; another may collect the messages.
#pragma once

#include "hardware.hpp"

#include <uhd/version.hpp>

namespace twrelay {

class TxStreamer final : public uhd::tx_streamer {
public:
    TxStreamer(std::shared_ptr<Hardware> hardware, const uhd::stream_args_t &args)
        : hardware_(std::move(hardware)), shape_(args, *hardware_, false),
          report_delay_(hardware_->clock.to_ticks(
              hardware_->args.number("report_delay_ms", hardware_->model.report_delay_ms) / 1000)),
          transit_(hardware_->clock.to_ticks(hardware_->args.number("transit_us", hardware_->model.transit_us) / 1e6)),
          delay_samples_(hardware_->args.whole("radio_delay", hardware_->model.delay_samples, 0, 10000)),
          cut_samples_(hardware_->args.whole("cut_samples", hardware_->model.cut_samples, 0, 10000)),
          switch_samples_(hardware_->args.whole("switch_samples", 0, 0, 100000)),
          reports_(hardware_->args.text("reports") != "none")
    {
        for (size_t channel : shape_.channels)
            hardware_->air.silence(hardware_->wiring.track(channel));
    }

    size_t get_num_channels() const override { return shape_.channels.size(); }
    size_t get_max_num_samps() const override { return shape_.packet_samples; }
#if UHD_VERSION >= 4080000
    void post_output_action(const std::shared_ptr<uhd::rfnoc::action_info> &, const size_t) override {}
#endif
#if UHD_VERSION >= 4110000
    uhd::device_addr_t get_stream_info(const size_t) const override
    {
        return {};
    }
#endif

    size_t send(const buffs_type &buffers, const size_t count, const uhd::tx_metadata_t &metadata,
                const double timeout) override
    {
        AirClock &clock = hardware_->clock;
        const int64_t decimation = hardware_->tx[shape_.channels[0]].decimation;
        const int64_t offset = std::llround(static_cast<long double>(board().offset()) / decimation);
        const int64_t asked = metadata.has_time_spec
                                  ? metadata.time_spec.to_ticks(hardware_->clock.ticks_per_second) / decimation - offset
                                  : 0;
        int64_t sent = 0;
        do {
            const int64_t length = std::min(static_cast<int64_t>(count) - sent, shape_.packet_samples);
            const int64_t room_at = time_of_room(asked + sent, length, clock.now() / decimation) * decimation;
            if (room_at > clock.now() + hardware_->clock.to_ticks(timeout) || hardware_->has_vanished() ||
                hardware_->send_timeout.strikes((asked + sent) * decimation)) {
                clock.wait_until(clock.now() + (clock.is_stepped() ? 0 : hardware_->clock.to_ticks(timeout)));
                return sent;
            }
            clock.wait_until(room_at);
            const bool ends = metadata.end_of_burst && sent + length == static_cast<int64_t>(count);
            take_packet(buffers, sent, length, metadata.has_time_spec ? asked + sent : never, ends, decimation);
            sent += length;
        } while (sent < static_cast<int64_t>(count));
        return sent;
    }

    bool recv_async_msg(uhd::async_metadata_t &message, double timeout) override
    {
        AirClock &clock = hardware_->clock;
        for (const int64_t patience = clock.now() + hardware_->clock.to_ticks(timeout); !take_message(message);) {
            if (clock.now() >= patience)
                return false;
            clock.wait_until(std::min(patience, clock.now() + hardware_->clock.to_ticks(0.001)));
        }
        return true;
    }

private:
    struct Packet {
        int64_t end, count;
    };

    using Event = uhd::async_metadata_t::event_code_t;
    static constexpr int64_t queue_samples = page_samples * pages_per_track / 4;
    // What a B2xx's channel holds behind the shared FIFO: 2,048 + 512 words of two samples (radio_legacy.v).
    static constexpr int64_t b2xx_channel_samples = 5120;
    // What lies between an upconverter and its radio: two FIFOs of 32 headers (noc_shell_duc.v, noc_shell_radio.v).
    static constexpr int64_t upconverted_packets = 64;
    // An untimed burst starts this far ahead, which stands for the buffering between the host and the radio.
    static constexpr double untimed_lead_seconds = 0.02;

    BoardClock &board() const
    {
        return hardware_->board_of(shape_.channels[0]);
    }

    // Flow control: the device holds only so many samples, and the air only so much of the future.
    int64_t time_of_room(int64_t time, int64_t count, int64_t now)
    {
        while (!queued_.empty() && queued_.front().end <= now) {
            queued_samples_ -= queued_.front().count;
            queued_.pop_front();
        }
        return std::max(std::max(time, next_.load()) - queue_samples,
                        time_when_played(queued_samples_ + count - hardware_->model.buffer_samples));
    }

    // When so many of the samples that the device holds will have gone out.
    int64_t time_when_played(int64_t samples) const
    {
        int64_t time = 0;
        for (auto packet = queued_.begin(); samples > 0 && packet != queued_.end(); samples -= (packet++)->count)
            time = packet->end - std::max<int64_t>(0, packet->count - samples);
        return time;
    }

    // An upconverter's packets are as long as the burst's longest so far, and each is filled whole before it is passed
    // on (axi_rate_change.v), at about the speed at which the radio plays. If short packets have backed up into it, it
    // meets a long one only once the radio has begun, and the radio runs dry unless those before last as long.
    bool starves_radio(int64_t count, int64_t interpolation) const
    {
        const int64_t held = upconverted_packets * longest_packet_;
        return hardware_->model.is_rfnoc && (next_ - burst_start_) * interpolation > held && count > held;
    }

    void take_packet(const buffs_type &buffers, int64_t first, int64_t count, int64_t time, bool ends,
                     int64_t decimation)
    {
        std::lock_guard lock(mutex_);
        const int64_t now = hardware_->clock.now();
        const int64_t unblocked = std::max(now, hardware_->shared_fifo_clear_at.load());
        notice_underflow(unblocked);
        if (in_burst_ && (starves_radio(count, decimation) || hardware_->underflow.strikes(next_ * decimation))) {
            in_burst_ = false;
            return post(Event::EVENT_CODE_UNDERFLOW, now, next_ * decimation);
        }
        // Inside a burst a packet's time is not looked at: it follows the one before.
        if (!in_burst_) {
            const int64_t untimed =
                std::max(next_.load(), (now + hardware_->clock.to_ticks(untimed_lead_seconds)) / decimation);
            const int64_t start = time == never ? untimed : time;
            if (start * decimation < std::max(now + transit_, unblocked) || start < next_ ||
                hardware_->late.strikes(start * decimation))
                return post(Event::EVENT_CODE_TIME_ERROR, unblocked, std::max(unblocked, start * decimation));
            next_ = start;
            burst_start_ = start;
            longest_packet_ = 0;
        }
        longest_packet_ = std::max(longest_packet_, count);
        if (hardware_->lose.strikes(next_ * decimation))
            post(in_burst_ ? Event::EVENT_CODE_SEQ_ERROR_IN_BURST : Event::EVENT_CODE_SEQ_ERROR, now,
                 next_ * decimation);
        else
            for (size_t k = 0; k < shape_.channels.size(); k++)
                radiate(shape_.channels[k], static_cast<const char *>(buffers[k]), first, count, decimation);
        for (size_t k = 0; ends && k < shape_.channels.size(); k++)
            end_burst(shape_.channels[k], next_ + count + delay_samples_);
        // UHD pads an empty end of burst to one sample.
        next_ += std::max<int64_t>(count, ends);
        queued_.push_back({next_, count});
        queued_samples_ += count;
        // A packet that its channel has no room for holds up all behind it, whichever channel they are for.
        if (hardware_->model.is_b2xx())
            hardware_->shared_fifo_clear_at =
                std::max(unblocked, time_when_played(queued_samples_ - b2xx_channel_samples) * decimation);
        runs_dry_at_ = next_ * decimation;
        in_burst_ = !ends;
        if (ends)
            post(Event::EVENT_CODE_BURST_ACK, runs_dry_at_, runs_dry_at_);
    }

    void radiate(size_t channel, const char *buffer, int64_t from, int64_t count, int64_t decimation)
    {
        const Sample gain = hardware_->tx[channel].gain(next_ * decimation);
        Air::for_pages(next_ + delay_samples_, count, [&](int64_t number, int64_t first, int64_t done, int64_t length) {
            Page &page = hardware_->air.write(hardware_->wiring.track(channel), number);
            Sample *samples = page.samples + first;
            amplify(gain, buffer + (from + done) * (shape_.integers ? 4 : 8), length, shape_.integers, samples);
            hardware_->shift_carrier(samples, next_ + delay_samples_ + done, length, decimation, +1);
            std::fill_n(page.keyed + first, length, true);
        });
    }

    // The filters stop with the burst and lose what they hold, and the port may take a while to hear again.
    void end_burst(size_t channel, int64_t end)
    {
        const size_t track = hardware_->wiring.track(channel);
        const int64_t cut = std::min(cut_samples_, end - delay_samples_ - burst_start_);
        Air::for_pages(end - cut, cut + switch_samples_, [&](int64_t number, int64_t first, int64_t, int64_t length) {
            Page &page = hardware_->air.write(track, number);
            std::fill_n(page.samples + first, length, 0);
            std::fill_n(page.keyed + first, length, true);
        });
    }

    void notice_underflow(int64_t now)
    {
        if (in_burst_ && now > runs_dry_at_) {
            in_burst_ = false;
            post(Event::EVENT_CODE_UNDERFLOW, runs_dry_at_, runs_dry_at_);
        }
    }

    void post(Event event, int64_t due, int64_t happened)
    {
        for (size_t k = 0; reports_ && k < shape_.channels.size(); k++) {
            uhd::async_metadata_t message{};
            // A B2xx names the frontend, whatever its place in the stream (b200_io_impl.cpp).
            message.channel = hardware_->model.is_b2xx() ? shape_.channels[k] : k;
            message.has_time_spec = true;
            message.time_spec =
                uhd::time_spec_t::from_ticks(happened + board().offset(), hardware_->clock.ticks_per_second);
            message.event_code = event;
            messages_.post(due + report_delay_, message);
        }
    }

    bool take_message(uhd::async_metadata_t &message)
    {
        std::lock_guard lock(mutex_);
        const int64_t now = hardware_->clock.now();
        notice_underflow(now);
        return messages_.take(now, message);
    }

    const std::shared_ptr<Hardware> hardware_;
    const StreamShape shape_;
    const int64_t report_delay_, transit_, delay_samples_, cut_samples_, switch_samples_;
    const bool reports_;
    // What the device holds, which only the sending thread looks at.
    std::deque<Packet> queued_;
    int64_t queued_samples_ = 0, burst_start_ = 0, longest_packet_ = 0;
    std::mutex mutex_;
    MessageQueue own_messages_;
    MessageQueue &messages_ = hardware_->model.is_b2xx() ? hardware_->shared_messages : own_messages_;
    bool in_burst_ = false;
    // The first sample of air time that has not been written.
    std::atomic<int64_t> next_{0};
    int64_t runs_dry_at_ = 0;
};

} // namespace twrelay
