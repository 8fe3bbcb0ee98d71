/* The loops for AVX-512. setup.py gives this file alone the flags. */
#define KERNELS pl_kernels_avx512
#define NAME "avx512"
#define LANES 8
#include "loops.h"
