"""Model checking and satisfiability for parametric interval temporal logic, with certificates.

Does a design answer every request within some bound, and what is the least?

    result = phs_sat.check("arbiter.json", "G (req -> F{<=u} grant)", optimize=True, certify=True)
    result.verdict, result.valuation  # "holds", {"u": 6}
    result.certificate.save("cert.json")

Bad input raises `InputError`. A limit raises nothing: the verdict is "unknown", with a reason.
"""

from . import _native
from ._errors import Doubt, Error, InputError, InternalError, InvalidCertificate, LimitReached
from ._model import Model
from ._native import Certificate
from ._questions import (
    check,
    check_all,
    equiv,
    eval,
    eval_all,
    implies,
    review,
    sat,
    sat_all,
    translate,
    verify,
)
from ._results import ClashStep, Measurement, Places, Result, Results, Review, Trace

__version__ = _native.VERSION

__all__ = [
    "Certificate",
    "ClashStep",
    "Doubt",
    "Error",
    "InputError",
    "InternalError",
    "InvalidCertificate",
    "LimitReached",
    "Measurement",
    "Model",
    "Places",
    "Result",
    "Results",
    "Review",
    "Trace",
    "check",
    "check_all",
    "equiv",
    "eval",
    "eval_all",
    "implies",
    "review",
    "sat",
    "sat_all",
    "translate",
    "verify",
]
