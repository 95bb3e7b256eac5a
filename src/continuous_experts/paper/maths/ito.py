"""How far simulated paths are from obeying Ito's formula."""

import xarray as xr

TERMS = ("change", "time", "bracket")
"""Ito's formula says that change = time + bracket, where for a function F(t, R) along a path

- change is the rise of F, less the integral of its gradient against dR;
- time is the integral of F_t dt;
- bracket is half the integral of its second derivatives against d[R_i, R_j].
"""


def residual_rms(terms: xr.DataArray, delta: float = 0.0) -> xr.DataArray:
    """Of change - time - (1 - delta) bracket, over the paths. A delta makes the formula wrong."""
    change, time, bracket = (terms.sel(term=term, drop=True) for term in TERMS)
    residual = change - time - (1 - delta) * bracket
    return (residual**2).mean("path", skipna=False) ** 0.5
