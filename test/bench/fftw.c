/* For each line of input, prints the milliseconds of FFTW's real forward transform, with its input refilled. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <fftw3.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int count, char **arguments) {
  int size = atoi(arguments[count - 1]), calls = 1 + 8000000 / size;
  float *noise = fftwf_alloc_real(size), *input = fftwf_alloc_real(size);
  fftwf_set_timelimit(10);
  fftwf_plan plan = fftwf_plan_dft_r2c_1d(size, input, fftwf_alloc_complex(size / 2 + 1), FFTW_MEASURE);
  for (int n = 0; n < size; n++) noise[n] = 2 * drand48() - 1;
  while (getchar() != EOF) {
    double start = now();
    for (int call = 0; call < calls; call++) {
      memcpy(input, noise, size * sizeof *input);
      fftwf_execute(plan);
    }
    printf("%g\n", (now() - start) / calls);
    fflush(stdout);
  }
}
