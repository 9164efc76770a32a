/* Constants of light and of standard fibre, in SI units. */
#pragma once

#define PLANCK 6.62607015e-34
#define LIGHT_SPEED 299792458.0
#define REFERENCE_WAVELENGTH 1550e-9 /* at which dispersion and gamma are given */
#define NONLINEAR_INDEX 2.6e-20
#define CORE_RADIUS 4.2e-6
