/* The loops for any processor: SSE2 on x86-64, NEON on ARM. */
#define KERNELS pl_kernels_baseline
#define NAME "baseline"
#define LANES 2
#include "loops.h"
