// A SoapySDR device that hears silence and has nothing optional: no serial, no sensors, no news of its bursts. With
// stamps=none its samples carry no time either, and with stamps=stuck always the same one.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <cstring>
#include <map>

namespace {

class BareRadio final : public SoapySDR::Device {
public:
    explicit BareRadio(const SoapySDR::Kwargs &args) : stamps_(args.count("stamps") ? args.at("stamps") : "") {}

    std::string getHardwareKey() const override { return "bare"; }
    size_t getNumChannels(int) const override { return 2; }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"TX/RX", "RX2"}; }
    void setSampleRate(int, size_t, double rate) override { rate_ = rate; }
    double getSampleRate(int, size_t) const override { return rate_; }
    std::vector<std::string> listFrequencies(int, size_t) const override { return {"RF"}; }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string &name) const override
    {
        return {name == "RF" ? SoapySDR::Range(1e6, 6e9) : SoapySDR::Range(0, 0)};
    }
    void setFrequency(int, size_t, const std::string &name, double hertz, const SoapySDR::Kwargs &) override
    {
        frequencies_[name] = hertz;
    }
    double getFrequency(int, size_t, const std::string &name) const override
    {
        return frequencies_.count(name) ? frequencies_.at(name) : 0;
    }

    SoapySDR::Stream *setupStream(int direction, const std::string &format, const std::vector<size_t> &channels,
                                  const SoapySDR::Kwargs &) override
    {
        receivers_ = direction == SOAPY_SDR_RX ? channels.size() : receivers_;
        sample_bytes_ = format == "CS16" ? 4 : 8;
        return reinterpret_cast<SoapySDR::Stream *>(this);
    }
    int activateStream(SoapySDR::Stream *, int, long long, size_t) override { return 0; }
    int deactivateStream(SoapySDR::Stream *, int, long long) override { return 0; }

    int readStream(SoapySDR::Stream *, void *const *buffers, size_t count, int &flags, long long &time_ns,
                   long) override
    {
        for (size_t k = 0; k < receivers_; k++)
            std::memset(buffers[k], 0, count * sample_bytes_);
        flags = stamps_ == "none" ? 0 : SOAPY_SDR_HAS_TIME;
        time_ns = stamps_.empty() ? static_cast<long long>(read_ * 1e9 / rate_) : 0;
        read_ += count;
        return static_cast<int>(count);
    }

    int writeStream(SoapySDR::Stream *, const void *const *, size_t count, int &, long long, long) override
    {
        return static_cast<int>(count);
    }

private:
    const std::string stamps_;
    std::map<std::string, double> frequencies_;
    double rate_ = 1e6;
    size_t receivers_ = 0, sample_bytes_ = 4, read_ = 0;
};

const SoapySDR::Registry registered(
    "bare", [](const SoapySDR::Kwargs &args) { return SoapySDR::KwargsList{args}; },
    [](const SoapySDR::Kwargs &args) -> SoapySDR::Device * { return new BareRadio(args); }, SOAPY_SDR_ABI_VERSION);

} // namespace
