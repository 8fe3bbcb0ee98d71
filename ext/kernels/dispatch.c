/* Chooses the instruction set. setup.py defines PL_X86 where it builds the wider ones. */
#include "kernels.h"

#include <string.h>

extern const pl_kernels pl_kernels_baseline;
const pl_kernels *pl_k = &pl_kernels_baseline;

#ifdef PL_X86
extern const pl_kernels pl_kernels_avx2, pl_kernels_avx512;

#ifdef _MSC_VER
#include <intrin.h>
#define cpuid(leaf, out) __cpuidex((int *)(out), leaf, 0)
#define saved_registers() ((unsigned)_xgetbv(0))
#else
#include <cpuid.h>
#define cpuid(leaf, out) __cpuid_count(leaf, 0, (out)[0], (out)[1], (out)[2], (out)[3])
static unsigned saved_registers(void)
{
    unsigned low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

static int has(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* 0, 1 for AVX2, or 2 for AVX-512. The operating system has to save the wide registers too. */
static int widest(void)
{
    unsigned r[4];
    cpuid(0, r);
    if (r[0] < 7)
        return 0;
    cpuid(1, r);
    if (!has(r[2], 1u << 12 | 1u << 27 | 1u << 28) || !has(saved_registers(), 0x06))
        return 0; /* FMA, OSXSAVE, AVX */
    cpuid(7, r);
    if (!has(r[1], 1u << 3 | 1u << 5 | 1u << 8))
        return 0; /* BMI1, AVX2, BMI2 */
    unsigned avx512 = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31; /* F DQ CD BW VL */
    return has(r[1], avx512) && has(saved_registers(), 0xe6) ? 2 : 1;
}
#endif

int pl_select_kernels(const char *ceiling)
{
    static const char *const names[] = {"baseline", "avx2", "avx512"};
    int level = 2;
    while (ceiling && level >= 0 && strcmp(ceiling, names[level]) != 0)
        level--;
    if (level < 0)
        return -1;
#ifdef PL_X86
    const pl_kernels *sets[] = {&pl_kernels_baseline, &pl_kernels_avx2, &pl_kernels_avx512};
    pl_k = sets[level < widest() ? level : widest()];
#endif
    return 0;
}
