// What the peers' programs share.
#pragma once

#include <algorithm>
#include <chrono>
#include <complex>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <vector>

using Sample = std::complex<float>;

inline std::vector<Sample> read_samples(const char *path, size_t count)
{
    std::vector<Sample> samples(count);
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char *>(samples.data()), count * sizeof(Sample));
    return samples;
}

inline std::vector<std::vector<Sample>> read_matrix(const char *path, size_t antennas)
{
    const std::vector<Sample> entries = read_samples(path, antennas * antennas);
    std::vector<std::vector<Sample>> rows;
    for (size_t m = 0; m < antennas; m++)
        rows.emplace_back(&entries[m * antennas], &entries[m * antennas] + antennas);
    return rows;
}

template <typename Work> double seconds_for(Work work)
{
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Five rounds, after one to warm up, as on the Java side.
template <typename Round> std::vector<double> rounds_of(Round round)
{
    round();
    std::vector<double> results(5);
    std::generate(results.begin(), results.end(), round);
    return results;
}

// Nanoseconds a call, in each of five rounds.
template <typename Call> std::vector<double> nanoseconds(Call call)
{
    call();
    const int calls = 1 + static_cast<int>(0.1 / seconds_for([&] { call(), call(); }));
    return rounds_of([&] {
        const double seconds = seconds_for([&] {
            for (int k = 0; k < calls; k++)
                call();
        });
        return seconds * 1e9 / calls;
    });
}

inline void print_line(const std::vector<double> &values)
{
    for (double value : values)
        std::cout << std::setprecision(12) << value << ' ';
    std::cout << '\n';
}
