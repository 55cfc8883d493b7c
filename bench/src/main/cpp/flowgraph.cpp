// A GNU Radio flowgraph around one fixed matrix.
//   flowgraph memory M MATRIX                prints MS/s an antenna
//   flowgraph interleaved M MATRIX IN OUT    one file each way
//   flowgraph separate M MATRIX IN OUT       the files IN0, IN1, ... and OUT0, OUT1, ...
#include "harness.hpp"

#include <gnuradio/blocks/file_sink.h>
#include <gnuradio/blocks/file_source.h>
#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/multiply_matrix.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/streams_to_vector.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/blocks/vector_to_streams.h>
#include <gnuradio/top_block.h>

#include <iostream>

using namespace gr::blocks;

constexpr size_t size = sizeof(Sample);
constexpr size_t memory_samples = 20'000'000;

// Returns the seconds that the graph ran.
static double run(const std::string &mode, int antennas, char **argv)
{
    const auto graph = gr::make_top_block("relay");
    const auto multiply = multiply_matrix_cc::make(read_matrix(argv[3], antennas), gr::block::TPP_DONT);
    const auto split = vector_to_streams::make(size, antennas);
    const auto join = streams_to_vector::make(size, antennas);
    if (mode == "interleaved") {
        graph->connect(file_source::make(size * antennas, argv[4]), 0, split, 0);
        graph->connect(join, 0, file_sink::make(size * antennas, argv[5]), 0);
    }
    for (int m = 0; m < antennas; m++) {
        if (mode == "interleaved") {
            graph->connect(split, m, multiply, m);
            graph->connect(multiply, m, join, m);
        }
        else if (mode == "separate") {
            graph->connect(file_source::make(size, (argv[4] + std::to_string(m)).c_str()), 0, multiply, m);
            graph->connect(multiply, m, file_sink::make(size, (argv[5] + std::to_string(m)).c_str()), 0);
        }
        else {
            // One head is enough to end the graph, and spares the other antennas a copy.
            gr::basic_block_sptr source = vector_source_c::make(std::vector<Sample>(32768, {0.1f, 0.2f}), true);
            if (m == 0) {
                const auto limit = head::make(size, memory_samples);
                graph->connect(std::exchange(source, limit), 0, limit, 0);
            }
            graph->connect(source, 0, multiply, m);
            graph->connect(multiply, m, null_sink::make(size), 0);
        }
    }
    return seconds_for([&] { graph->run(); });
}

int main(int, char **argv)
{
    const std::string mode = argv[1];
    const int antennas = std::stoi(argv[2]);
    if (mode == "memory")
        std::cout << median_of([&] { return memory_samples / run(mode, antennas, argv) / 1e6; }) << '\n';
    else
        run(mode, antennas, argv);
}
