/* Prints the median milliseconds of FFTW's real forward transform, with its input refilled, at one size. */
#include <fftw3.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROUNDS = 15 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static int rising(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

int main(int count, char **arguments) {
  int size = atoi(arguments[count - 1]), calls = 1 + 4000000 / size;
  float *noise = fftwf_alloc_real(size), *input = fftwf_alloc_real(size);
  fftwf_set_timelimit(2);
  fftwf_plan plan = fftwf_plan_dft_r2c_1d(size, input, fftwf_alloc_complex(size / 2 + 1), FFTW_MEASURE);
  for (int n = 0; n < size; n++) noise[n] = 2 * drand48() - 1;
  double times[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    double start = now();
    for (int call = 0; call < calls; call++) {
      memcpy(input, noise, size * sizeof *input);
      fftwf_execute(plan);
    }
    times[round] = (now() - start) / calls;
  }
  qsort(times, ROUNDS, sizeof *times, rising);
  printf("%g\n", times[ROUNDS / 2]);
}
