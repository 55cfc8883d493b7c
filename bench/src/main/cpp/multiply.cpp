// multiply M MATRIX IN EXPECTED: nanoseconds a block, as a line of rounds each for GNU Radio's multiply_matrix_cc,
// OpenBLAS's cgemm and memcpy.
#include "harness.hpp"

#include <cblas.h>
#include <gnuradio/blocks/multiply_matrix.h>
#include <volk/volk_alloc.hh>

#include <cstring>

constexpr int samples = 1024;
// The same padding as twrelay's blocks have, so that no peer suffers from rows that share cache sets.
constexpr int row = samples + 8;

int main(int, char **argv)
{
    const int antennas = std::stoi(argv[1]);
    const auto matrix = read_samples(argv[2], antennas * antennas);
    const auto given = read_samples(argv[3], antennas * samples);
    const auto expected = read_samples(argv[4], antennas * samples);
    volk::vector<Sample> in(antennas * row), out(antennas * row);
    gr_vector_const_void_star inputs;
    gr_vector_void_star outputs;
    for (int m = 0; m < antennas; m++) {
        std::copy_n(&given[m * samples], samples, &in[m * row]);
        inputs.push_back(&in[m * row]);
        outputs.push_back(&out[m * row]);
    }
    const auto checked = [&](const char *peer, const std::vector<double> &times) {
        for (int j = 0; j < antennas * samples; j++)
            if (!(std::abs(std::exchange(out[j / samples * row + j % samples], 0) - expected[j]) < 1e-6))
                throw std::runtime_error(std::string(peer) + " does not compute what twrelay does");
        print_line(times);
    };

    const auto block = gr::blocks::multiply_matrix_cc::make(read_matrix(argv[2], antennas), gr::block::TPP_DONT);
    checked("GNU Radio", nanoseconds([&] { block->work(samples, inputs, outputs); }));
    const Sample one = 1, zero = 0;
    checked("OpenBLAS", nanoseconds([&] {
                cblas_cgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, antennas, samples, antennas, &one, matrix.data(),
                            antennas, in.data(), row, &zero, out.data(), row);
            }));
    print_line(nanoseconds([&] {
        for (int m = 0; m < antennas; m++)
            std::memcpy(outputs[m], inputs[m], samples * sizeof(Sample));
        asm volatile("" ::: "memory");
    }));
}
