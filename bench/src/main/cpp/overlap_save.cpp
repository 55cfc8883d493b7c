// overlap_save M TAPS WEIGHTS SAMPLES IN EXPECTED POINTS WISDOM: nanoseconds a block in each round, for a matrix of
// filters by overlap and save on FFTW's transforms of this length.
#include "harness.hpp"

#include <fftw3.h>

#include <cstring>

class OverlapSave {
public:
    OverlapSave(int antennas, int taps, const std::vector<Sample> &weights, int points)
        : antennas_(antennas), taps_(taps), points_(points), filters_(allocate(2 * antennas * antennas)),
          heard_(allocate(antennas)), sum_(allocate(1)), time_(allocate(1)),
          forward_(fftwf_plan_dft_1d(points, raw(time_), raw(heard_), FFTW_FORWARD, FFTW_PATIENT)),
          backward_(fftwf_plan_dft_1d(points, raw(sum_), raw(time_), FFTW_BACKWARD, FFTW_PATIENT))
    {
        for (int entry = 0; entry < antennas * antennas; entry++) {
            std::fill_n(time_, points, 0);
            for (int l = 0; l < taps; l++)
                time_[l] = weights[entry * taps + l] / static_cast<float>(points);
            fftwf_execute_dft(forward_, raw(time_), raw(sum_));
            // Each part twice over, so that a product needs no shuffle of the filter.
            for (int k = 0; k < points; k++) {
                filters_[2 * entry * points + k] = {sum_[k].real(), sum_[k].real()};
                filters_[(2 * entry + 1) * points + k] = {-sum_[k].imag(), sum_[k].imag()};
            }
        }
    }

    int stride() const { return (points_ + 1 - taps_) / 8 * 8; }

    // Rows are aligned, and have room for a whole segment past their end.
    void convolve(Sample *in, Sample *out, int row, int samples)
    {
        for (int n = 0; n < samples; n += stride()) {
            for (int j = 0; j < antennas_; j++)
                fftwf_execute_dft(forward_, raw(in + j * row + n), raw(heard_ + j * points_));
            for (int m = 0; m < antennas_; m++) {
                mix(filters_ + 2 * m * antennas_ * points_);
                fftwf_execute(backward_);
                std::memcpy(out + m * row + n, time_ + taps_ - 1, stride() * sizeof(Sample));
            }
        }
    }

private:
#ifdef __AVX512F__
    using Vector = float __attribute__((vector_size(64)));
    static Vector swapped(Vector v)
    {
        return __builtin_shufflevector(v, v, 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14);
    }
#else
    using Vector = float __attribute__((vector_size(32)));
    static Vector swapped(Vector v)
    {
        return __builtin_shufflevector(v, v, 1, 0, 3, 2, 5, 4, 7, 6);
    }
#endif

    static fftwf_complex *raw(Sample *samples)
    {
        return reinterpret_cast<fftwf_complex *>(samples);
    }

    Sample *allocate(int rows) const
    {
        return static_cast<Sample *>(std::aligned_alloc(64, rows * points_ * sizeof(Sample)));
    }

    void mix(const Sample *filters)
    {
        const int vectors = points_ * sizeof(Sample) / sizeof(Vector);
        const Vector *a = reinterpret_cast<const Vector *>(filters), *y = reinterpret_cast<const Vector *>(heard_);
        for (int v = 0; v < vectors; v += 4) {
            Vector direct[4] = {}, crossed[4] = {};
            for (int j = 0; j < antennas_; j++) {
                for (int t = 0; t < 4; t++) {
                    direct[t] += a[2 * j * vectors + v + t] * y[j * vectors + v + t];
                    crossed[t] += a[(2 * j + 1) * vectors + v + t] * y[j * vectors + v + t];
                }
            }
            for (int t = 0; t < 4; t++)
                reinterpret_cast<Vector *>(sum_)[v + t] = direct[t] - swapped(crossed[t]);
        }
    }

    const int antennas_, taps_, points_;
    Sample *const filters_, *const heard_, *const sum_, *const time_;
    const fftwf_plan forward_, backward_;
};

int main(int, char **argv)
{
    const int antennas = std::stoi(argv[1]), taps = std::stoi(argv[2]), samples = std::stoi(argv[4]);
    const int points = std::stoi(argv[7]), heard = samples + taps - 1;
    const auto given = read_samples(argv[5], antennas * heard);
    const auto expected = read_samples(argv[6], antennas * samples);
    fftwf_import_wisdom_from_filename(argv[8]);
    OverlapSave filter(antennas, taps, read_samples(argv[3], antennas * antennas * taps), points);
    fftwf_export_wisdom_to_filename(argv[8]);

    const int row = (heard + points) / 16 * 16 + 24;
    Sample *in = static_cast<Sample *>(std::aligned_alloc(64, 2 * antennas * row * sizeof(Sample)));
    Sample *out = in + antennas * row;
    std::fill_n(in, 2 * antennas * row, 0);
    for (int m = 0; m < antennas; m++)
        std::copy_n(&given[m * heard], heard, in + m * row);
    const std::vector<double> times = nanoseconds([&] { filter.convolve(in, out, row, samples); });
    for (int j = 0; j < antennas * samples; j++)
        if (!(std::abs(out[j / samples * row + j % samples] - expected[j]) < 1e-6))
            throw std::runtime_error("FFTW does not compute what twrelay does");
    print_line(times);
}
