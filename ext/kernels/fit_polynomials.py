"""Print polynomials.h: `python ext/kernels/fit_polynomials.py > ext/kernels/polynomials.h`."""

from collections.abc import Callable

import mpmath as mp

mp.mp.dps = 60


def mills(t: mp.mpf) -> mp.mpf:
    z = 10 / (1 - t) - 5
    return (z + 5) * mp.erfc(z / mp.sqrt(2)) * mp.exp(z * z / 2) * mp.sqrt(mp.pi / 2)


def emit(name: str, what: str, f: Callable[[mp.mpf], mp.mpf], span: list[float], n: int) -> None:
    """Even and odd terms form two chains, which halves the latency of Horner's rule."""
    terms, error = mp.chebyfit(f, span, n, error=True)
    print(f"\n/* {what}; error below {mp.nstr(error, 1)} */")
    print(f"PL_INLINE double {name}(double x)\n{{\n    double xx = x * x;")
    for chain, part in (("even", terms[::-1][0::2]), ("odd", terms[::-1][1::2])):
        print(f"    double {chain} = {float(part[-1])!r};")
        for term in part[-2::-1]:
            print(f"    {chain} = {chain} * xx + {float(term)!r};")
    print("    return even + odd * x;\n}")


if __name__ == "__main__":
    print("/* Chebyshev fits, written by fit_polynomials.py. */")
    emit(
        "exp_polynomial",
        "(exp(x) - 1 - x) / x^2 for |x| <= log(2) / 2",
        lambda x: mp.hyp1f1(1, 3, x) / 2,
        [-0.3467, 0.3467],
        11,
    )
    emit(
        "log_polynomial",
        "(2 atanh(s) - 2 s) / s^3 in x = s^2 <= 0.0295",
        lambda x: mp.hyp2f1(1, 1.5, 2.5, x) * 2 / 3,
        [0, 0.0295],
        7,
    )
    emit(
        "mills_polynomial",
        "(z + 5) S(z) / f(z) in x = (z - 5) / (z + 5)",
        mills,
        [-1, 1 - 1e-9],
        24,
    )
