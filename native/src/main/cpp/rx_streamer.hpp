// The receive stream, with the errors of a real one. One thread receives; another may send stream commands.
#pragma once

#include "receiver.hpp"

#include <uhd/version.hpp>

#include <optional>

namespace twrelay {

class RxStreamer final : public uhd::rx_streamer {
public:
    RxStreamer(std::shared_ptr<Hardware> hardware, const uhd::stream_args_t &args)
        : hardware_(std::move(hardware)), shape_(args, *hardware_, true), receiver_(*hardware_),
          buffer_ticks_(hardware_->clock.to_ticks(hardware_->args.number("buffer_ms", 100) / 1000))
    {
    }

    size_t get_num_channels() const override { return shape_.channels.size(); }
    size_t get_max_num_samps() const override { return shape_.stated_samples; }
#if UHD_VERSION >= 4080000
    void post_input_action(const std::shared_ptr<uhd::rfnoc::action_info> &, const size_t) override {}
#endif
#if UHD_VERSION >= 4110000
    uhd::device_addr_t get_stream_info(const size_t) const override
    {
        return {};
    }
#endif

    void issue_stream_cmd(const uhd::stream_cmd_t &command) override
    {
        const bool stop = command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS;
        if (!stop && command.stream_now && shape_.channels.size() > 1)
            throw uhd::runtime_error("several channels cannot be aligned with stream_now; give a time");
        std::lock_guard lock(mutex_);
        command_ = command;
        commanded_at_ = hardware_->clock.now();
    }

    size_t recv(const buffs_type &buffers, const size_t capacity, uhd::rx_metadata_t &metadata, const double timeout,
                const bool one_packet) override
    {
        metadata.reset();
        metadata.error_code = obey_command();
        AirClock &clock = hardware_->clock;
        const int64_t patience = clock.now() + hardware_->clock.to_ticks(timeout);
        if (metadata.error_code == Code::ERROR_CODE_NONE && remaining_ > 0)
            metadata.error_code = find_trouble(metadata);
        if (metadata.error_code != Code::ERROR_CODE_NONE)
            return 0;
        if (remaining_ == 0 || next_ * decimation_ > patience || hardware_->has_vanished()) {
            clock.wait_until(patience);
            metadata.error_code = Code::ERROR_CODE_TIMEOUT;
            return 0;
        }

        // An error in mid-buffer gives a short count now, and the error on the next call.
        int64_t count = std::min({static_cast<int64_t>(capacity), remaining_, samples_until_trouble()});
        count = one_packet ? std::min(count, shape_.packet_samples) : count;
        // A radio sends nothing of a packet until it is full.
        const int64_t packet = hardware_->model.is_plain() ? 1 : shape_.packet_samples;
        clock.wait_until((first_ + (next_ + count - first_ + packet - 1) / packet * packet) * decimation_);
        for (size_t k = 0; k < shape_.channels.size(); k++)
            receiver_.hear(shape_.channels[k], next_, count, shape_.integers, static_cast<char *>(buffers[k]));
        metadata.has_time_spec = true;
        metadata.time_spec = uhd::time_spec_t::from_ticks((next_ + board_offset_) * decimation_ + off_grid_ticks_,
                                                          hardware_->clock.ticks_per_second);
        next_ += count;
        remaining_ -= remaining_ == never ? 0 : count;
        metadata.end_of_burst = remaining_ == 0;
        return count;
    }

private:
    using Code = uhd::rx_metadata_t::error_code_t;

    static constexpr double timeout_gap_seconds = 0.25;

    Code obey_command()
    {
        std::lock_guard lock(mutex_);
        if (!command_)
            return Code::ERROR_CODE_NONE;
        const uhd::stream_cmd_t command = *std::exchange(command_, std::nullopt);
        remaining_ = 0;
        if (command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS)
            return Code::ERROR_CODE_NONE;
        decimation_ = hardware_->rx[shape_.channels[0]].decimation;
        const int64_t offset = hardware_->board_of(shape_.channels[0]).offset();
        for (size_t channel : shape_.channels)
            if (hardware_->board_of(channel).offset() != offset)
                return Code::ERROR_CODE_ALIGNMENT;
        board_offset_ = std::llround(static_cast<long double>(offset) / decimation_);
        next_ = command.stream_now
                    ? commanded_at_ / decimation_ + 1
                    : command.time_spec.to_ticks(hardware_->clock.ticks_per_second) / decimation_ - board_offset_;
        if ((next_ + 1) * decimation_ < commanded_at_)
            return Code::ERROR_CODE_LATE_COMMAND;
        const bool continuous = command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        remaining_ = continuous ? never : static_cast<int64_t>(command.num_samps);
        buffer_full_at_ = never;
        first_ = next_;
        off_grid_ticks_ = 0;
        if (continuous)
            hardware_->arm_faults(next_ * decimation_);
        return Code::ERROR_CODE_NONE;
    }

    Code find_trouble(uhd::rx_metadata_t &metadata)
    {
        const int64_t time = next_ * decimation_;
        const int64_t now = hardware_->clock.now();
        if (buffer_full_at_ == never && now - time > buffer_ticks_)
            buffer_full_at_ = time + buffer_ticks_;
        hardware_->short_read.strikes(time);
        if (time >= buffer_full_at_ || hardware_->overflow.strikes(time)) {
            metadata.has_time_spec = true;
            metadata.time_spec =
                uhd::time_spec_t::from_ticks(time + board_offset_ * decimation_, hardware_->clock.ticks_per_second);
            buffer_full_at_ = never;
            next_ = (std::max(now, time) + hardware_->clock.to_ticks(hardware_->model.restart_seconds)) / decimation_;
            first_ = next_;
            // A radio restarts on any tick. Halfway between two samples is the worst of them.
            off_grid_ticks_ = hardware_->model.is_plain() ? 0 : decimation_ / 2;
            return Code::ERROR_CODE_OVERFLOW;
        }
        if (hardware_->drop.strikes(time)) {
            next_ += 3 * shape_.packet_samples;
            metadata.out_of_sequence = true;
            return Code::ERROR_CODE_OVERFLOW;
        }
        if (hardware_->misalign.strikes(time)) {
            remaining_ = 0;
            return Code::ERROR_CODE_ALIGNMENT;
        }
        if (hardware_->timeout.strikes(time))
            next_ += hardware_->clock.to_ticks(timeout_gap_seconds) / decimation_;
        return Code::ERROR_CODE_NONE;
    }

    int64_t samples_until_trouble() const
    {
        const Hardware &h = *hardware_;
        const int64_t at = std::min({buffer_full_at_, h.overflow.time(), h.drop.time(), h.short_read.time(),
                                     h.misalign.time(), h.timeout.time()});
        return std::max<int64_t>(1, at / decimation_ - next_);
    }

    const std::shared_ptr<Hardware> hardware_;
    const StreamShape shape_;
    Receiver receiver_;
    const int64_t buffer_ticks_;
    std::mutex mutex_;
    std::optional<uhd::stream_cmd_t> command_;
    int64_t commanded_at_ = 0;
    int64_t decimation_ = 1;
    // In samples: the board's time less the air's, the next sample on the air, and how many are still to come.
    int64_t board_offset_ = 0, next_ = 0, remaining_ = 0;
    int64_t buffer_full_at_ = never;
    // Where the stream last started, which is where its packets count from.
    int64_t first_ = 0, off_grid_ticks_ = 0;
};

} // namespace twrelay
