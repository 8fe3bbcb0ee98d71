/* The loops for AVX2 with FMA. setup.py gives this file alone the flags. */
#define KERNELS pl_kernels_avx2
#define NAME "avx2"
#define LANES 4
#include "loops.h"
