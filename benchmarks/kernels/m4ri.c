/* Times M4RI on the random square matrix that src/dense.rs also makes, and prints lines of the same form:
 * the method, the best of three CPU times, the rank and a checksum of the reduced echelon form. */

#include <inttypes.h>
#include <m4ri/m4ri.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* The SplitMix64 generator's index-th word. */
static uint64_t random_word(uint64_t index) {
    uint64_t z = (index + 1) * UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

static mzd_t *random_matrix(rci_t size) {
    mzd_t *matrix = mzd_init(size, size);
    uint64_t index = 0;
    for (rci_t row = 0; row < size; row++)
        for (rci_t column = 0; column < size; column += 64) {
            int width = size - column < 64 ? size - column : 64;
            mzd_xor_bits(matrix, row, column, width, random_word(index++) & UINT64_MAX >> (64 - width));
        }
    return matrix;
}

static uint64_t checksum(const mzd_t *matrix) {
    uint64_t sum = 0;
    for (rci_t row = 0; row < matrix->nrows; row++)
        for (rci_t column = 0; column < matrix->ncols; column++)
            if (mzd_read_bit(matrix, row, column)) sum ^= random_word((uint64_t)row * matrix->ncols + column);
    return sum;
}

static void report(const char *name, rci_t (*echelonize)(mzd_t *, int), const mzd_t *input) {
    mzd_t *matrix = mzd_copy(NULL, input);
    double best = 0;
    rci_t rank = 0;
    for (int run = 0; run < 3; run++) {
        mzd_copy(matrix, input);
        clock_t start = clock();
        rank = echelonize(matrix, 1);
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        if (run == 0 || seconds < best) best = seconds;
    }
    printf("%s %.4f %d %016" PRIx64 "\n", name, best, rank, checksum(matrix));
    mzd_free(matrix);
}

static rci_t four_russians(mzd_t *matrix, int full) { return mzd_echelonize_m4ri(matrix, full, 0); }

int main(int argc, char **argv) {
    rci_t size = argc == 2 ? atoi(argv[1]) : 0;
    if (size <= 0) {
        fputs("usage: m4ri SIZE\n", stderr);
        return 2;
    }
    mzd_t *input = random_matrix(size);
    report("mzd_echelonize", mzd_echelonize, input);
    report("mzd_echelonize_m4ri", four_russians, input);
    mzd_free(input);
    return 0;
}
