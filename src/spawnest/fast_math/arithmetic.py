"""Versions of exp, log, log-gamma and other functions that are fast in compiled loops.

A loop that calls the C library handles one particle at a time. These functions have no branches and
make no library calls, so the compiler can vectorise a loop that uses them: the processor then
handles several particles in one instruction. `exp` and `log` have a relative error of 1e-15, and
`log_gamma` has an error of 1e-10.
"""

import math

import numpy as np

from spawnest.fast_math.compiling import inlined

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
# Adding this constant rounds a float to a whole number, which the low bits of the sum then hold.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = int(np.float64(_ROUNDER).view(np.int64))
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_SMALLEST = float(np.finfo(np.float64).tiny)

_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(12, -1, -1))
_ATANH_SERIES = tuple(2 / (2 * k + 1) for k in range(9, -1, -1))
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(8, -1, -1))
_COSINE_SERIES = tuple((-1) ** k / math.factorial(2 * k) for k in range(8, -1, -1))
_BESSEL_SERIES = tuple(1 / (2**k * math.factorial(k)) ** 2 for k in range(32, -1, -1))
_FAR_BESSEL_SERIES = tuple(
    math.prod(range(1, 2 * k, 2)) ** 2 / (math.factorial(k) * 8**k) for k in range(12, -1, -1)
)
_LOG_FACTORIALS = tuple(math.lgamma(k + 1) for k in range(6))
_STIRLING_SERIES = (-1 / 1680, 1 / 1260, -1 / 360, 1 / 12)


@inlined
def bits_of(value: float) -> np.int64:
    """Return the 64 bits of a float as an integer."""
    return np.float64(value).view(np.int64)


@inlined
def float_from(bits: int | np.int64) -> float:
    """Return the float that has these 64 bits."""
    return np.int64(bits).view(np.float64)


@inlined
def _polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Return the value at x of a polynomial whose coefficients start with the highest power.

    Horner's rule is applied to the odd and the even powers separately, because the processor can
    work on both sums at the same time.
    """
    size, square = len(coefficients), x * x
    first, second = coefficients[0], coefficients[1]
    for k in range(2, size - 1, 2):
        first, second = first * square + coefficients[k], second * square + coefficients[k + 1]
    if size % 2:
        return (first * square + coefficients[size - 1]) + second * x
    return first * x + second


@inlined
def exp(x: float) -> float:
    """Return e to the power x. The result is zero for x below -708, and exp(709) above 709."""
    clipped = min(max(x, -708.0), 709.0)
    rounded = clipped * (1 / math.log(2.0)) + _ROUNDER
    twos = rounded - _ROUNDER
    rest = (clipped - twos * _LN2_HIGH) - twos * _LN2_LOW
    value: float = _polynomial(rest, _EXP_SERIES) * float_from((bits_of(rounded) + 1023) << 52)
    return 0.0 if x < -708.0 else value


@inlined
def log(x: float) -> float:
    """Return the natural logarithm of a finite x, or minus infinity if x is zero or negative."""
    bits = bits_of(x)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = float_from(bits - (exponent << 52))
    twos = float_from(exponent + _ROUNDER_BITS) - _ROUNDER
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    value: float = ratio * _polynomial(ratio * ratio, _ATANH_SERIES) + twos * math.log(2.0)
    return value if x >= _SMALLEST else -math.inf


@inlined
def _stirling(x: float) -> float:
    """Return the log of the gamma function by Stirling's series, which is accurate for x over 6."""
    inverse = 1.0 / x
    series = inverse * _polynomial(inverse * inverse, _STIRLING_SERIES)
    return (x - 0.5) * log(x) - x + 0.5 * math.log(2 * math.pi) + series


@inlined
def _six_factors(x: float) -> float:
    """Return x (x + 1) ... (x + 5), which is Gamma(x + 6) / Gamma(x)."""
    outer = x * (x + 5.0)
    return outer * (outer + 4.0) * (outer + 6.0)


@inlined
def log_gamma(x: float) -> float:
    """Return the log of the gamma function, for x between 0 and 1e50.

    Stirling's series gives the value at x + 6. The rule Gamma(x + 1) = x Gamma(x) then gives the
    value at x.
    """
    return _stirling(x + 6.0) - log(_six_factors(x))


@inlined
def log_gamma_ratio(x: float, y: float) -> float:
    """Return `log_gamma(x) - log_gamma(y)`, with one logarithm fewer."""
    return _stirling(x + 6.0) - _stirling(y + 6.0) - log(_six_factors(x) / _six_factors(y))


@inlined
def log_factorial(whole: float) -> float:
    """Return the log of the factorial of a whole number.

    This is faster than `log_gamma`, because it computes one logarithm instead of two.
    """
    value = _stirling(whole + 1.0)
    for small in range(len(_LOG_FACTORIALS)):
        value = _LOG_FACTORIALS[small] if whole == small else value
    return value


@inlined
def log_bessel_i0(x: float) -> float:
    """Return the log of the modified Bessel function I0(x), for x >= 0, with an error of 1e-12.

    It uses the power series below 20, and the asymptotic series from 20 on.
    """
    near, far = min(x, 20.0), max(x, 20.0)
    scaled = _polynomial(1.0 / far, _FAR_BESSEL_SERIES) / math.sqrt(2 * math.pi * far)
    value = log(_polynomial(near * near, _BESSEL_SERIES) if x < 20.0 else scaled)
    return value if x < 20.0 else value + x


@inlined
def point_on_circle(turn: float) -> tuple[float, float]:
    """Return the cosine and sine of the angle 2 pi `turn`, for `turn` between -1/2 and 1/2."""
    half = math.pi * turn
    sine = half * _polynomial(half * half, _SINE_SERIES)
    cosine = _polynomial(half * half, _COSINE_SERIES)
    return 1.0 - 2.0 * sine * sine, 2.0 * sine * cosine


@inlined
def squash(x: float) -> float:
    """Return x / sqrt(1 + x^2), which lies between -1 and 1, and is close to x near zero."""
    return x / math.sqrt(1.0 + x * x)
