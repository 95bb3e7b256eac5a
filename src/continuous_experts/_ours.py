"""Which code is the library's own. Anything else is a user's, even in a file of this package.

The tests show that our rules leave their arguments alone, and that their bounds fall with eps and
not with time. So they are spared the copies and checks that guard the record from other code.
"""

from typing import Any

_OURS = {
    "algorithms": """_calling abnormal betting chernov_vovk hypergeometric leader ml_poly mwu
        nested normalhedge scale_free squint two_experts uniform""",
    "adversaries": """_calling _draws base comb covariance hadamard herd least_trusted noise
        stalling""",
    "combination": "rowwise",
    "engine": "records rounds",
    "special": "erfcx series",
    "_jit": "adapter sums vectors",
    "paper": "audits experiments._ito",
}
_MODULES = {f"{__package__}.{room}.{name}" for room in _OURS for name in _OURS[room].split()}


def is_ours(function_or_class: Any) -> bool:
    return getattr(function_or_class, "__module__", None) in _MODULES
