// A GNU Radio flowgraph around fixed weights: one matrix where TAPS is 1, and otherwise a matrix of filters.
//   flowgraph M TAPS WEIGHTS BUFFER memory SECONDS        prints MS/s an antenna
//   flowgraph M TAPS WEIGHTS BUFFER interleaved IN OUT    one file each way
//   flowgraph M TAPS WEIGHTS BUFFER separate IN OUT       the files IN0, IN1, ... and OUT0, OUT1, ...
// BUFFER is the least size of each block's output buffers in samples, or 0 for GNU Radio's own.
#include "harness.hpp"

#include <gnuradio/blocks/add_blk.h>
#include <gnuradio/blocks/file_sink.h>
#include <gnuradio/blocks/file_source.h>
#include <gnuradio/blocks/multiply_matrix.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/streams_to_vector.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/blocks/vector_to_streams.h>
#include <gnuradio/filter/fft_filter_ccc.h>
#include <gnuradio/logger.h>
#include <gnuradio/top_block.h>

#include <thread>

using namespace gr::blocks;

constexpr size_t size = sizeof(Sample);

struct Port {
    gr::block_sptr block;
    int index;
};

using Ports = std::vector<Port>;

class Flowgraph {
public:
    Flowgraph(int antennas, int taps, const char *weights, long buffer_samples)
        : antennas_(antennas), taps_(taps), weights_(weights), buffer_samples_(buffer_samples)
    {
    }

    // As many samples lie in memory as twrelay's ring is given.
    double rate_in_memory(double seconds)
    {
        const std::vector<Sample> samples(32768, {0.1f, 0.2f});
        const auto sink = null_sink::make(size);
        const Ports out = weigh(each([&](int) { return tuned(vector_source_c::make(samples, true)); }));
        connect(out, each([&](int m) { return m == 0 ? sink : null_sink::make(size); }));
        graph_->start();
        // By then every buffer has been touched.
        std::this_thread::sleep_for(std::chrono::milliseconds(300));
        const uint64_t before = sink->nitems_read(0);
        const double taken = seconds_for([&] { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); });
        const uint64_t passed = sink->nitems_read(0) - before;
        graph_->stop();
        graph_->wait();
        return passed / taken / 1e6;
    }

    void copy_interleaved(const char *in, const char *out)
    {
        const auto split = tuned(vector_to_streams::make(size, antennas_));
        const auto join = tuned(streams_to_vector::make(size, antennas_));
        graph_->connect(tuned(file_source::make(size * antennas_, in)), 0, split, 0);
        connect(weigh(all_of(split)), all_of(join));
        graph_->connect(join, 0, file_sink::make(size * antennas_, out), 0);
        graph_->run();
    }

    void copy_separate(const std::string &in, const std::string &out)
    {
        const auto source = [&](int m) { return tuned(file_source::make(size, (in + std::to_string(m)).c_str())); };
        const auto sink = [&](int m) { return file_sink::make(size, (out + std::to_string(m)).c_str()); };
        connect(weigh(each(source)), each(sink));
        graph_->run();
    }

private:
    Ports weigh(const Ports &in)
    {
        if (taps_ == 1) {
            const auto matrix = tuned(multiply_matrix_cc::make(read_matrix(weights_, antennas_), gr::block::TPP_DONT));
            connect(in, all_of(matrix));
            return all_of(matrix);
        }
        const std::vector<Sample> taps = read_samples(weights_, antennas_ * antennas_ * taps_);
        return each([&](int m) {
            const Ports filters = each([&](int j) {
                const auto first = taps.begin() + (m * antennas_ + j) * taps_;
                return tuned(gr::filter::fft_filter_ccc::make(1, {first, first + taps_}));
            });
            const auto sum = tuned(add_cc::make());
            connect(in, filters);
            connect(filters, all_of(sum));
            return sum;
        });
    }

    gr::block_sptr tuned(gr::block_sptr block) const
    {
        if (buffer_samples_ > 0)
            for (int port = 0; port < antennas_; port++)
                block->set_min_output_buffer(port, buffer_samples_);
        return block;
    }

    template <typename Make> Ports each(Make make) const
    {
        Ports ports;
        for (int m = 0; m < antennas_; m++)
            ports.push_back({make(m), 0});
        return ports;
    }

    Ports all_of(gr::block_sptr block) const
    {
        Ports ports;
        for (int m = 0; m < antennas_; m++)
            ports.push_back({block, m});
        return ports;
    }

    void connect(const Ports &from, const Ports &to)
    {
        for (int m = 0; m < antennas_; m++)
            graph_->connect(from[m].block, from[m].index, to[m].block, to[m].index);
    }

    const gr::top_block_sptr graph_ = gr::make_top_block("relay");
    const int antennas_, taps_;
    const char *const weights_;
    const long buffer_samples_;
};

int main(int, char **argv)
{
    gr::logging::singleton().set_default_level(spdlog::level::err);
    Flowgraph flowgraph(std::stoi(argv[1]), std::stoi(argv[2]), argv[3], std::stol(argv[4]));
    const std::string mode = argv[5];
    if (mode == "memory")
        print_line({flowgraph.rate_in_memory(std::stod(argv[6]))});
    else if (mode == "interleaved")
        flowgraph.copy_interleaved(argv[6], argv[7]);
    else
        flowgraph.copy_separate(argv[6], argv[7]);
}
