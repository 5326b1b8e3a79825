"""Only for denoisers saved in formats 1 and 2, by the releases before 0.3.0."""

from typing import Any

from distshrink.checks.comparison import Mismatch, ModelCheck
from distshrink.checks.diagnostics import Diagnostics
from distshrink.laws.mixture.components import SignalMixture
from distshrink.laws.mixture.model import MixtureModel
from distshrink.laws.mixture.selection import Member
from distshrink.laws.network.fit import Network
from distshrink.laws.score_map import ScoreMap, ScoreModel, Units
from distshrink.noise.additive import Noise


def state_fields(header: dict[str, Any]) -> dict[str, Any]:
    """Those of today's `denoiser_file.State`."""
    model, units = _model(header["model"]), Units(**header["units"])
    return {
        "posterior": ScoreMap(model=model, units=units, method=header["method"], order=header.get("order", 0)),
        "noise": Noise(**header["noise"]),
        "diagnostics": _diagnostics(header["diagnostics"]) if header["diagnostics"] else None,
        "columns": header["columns"],
        "digest": header["digest"],
    }


def _model(entry: dict[str, Any]) -> ScoreModel | None:
    if entry["kind"] == "none":
        return None
    if entry["kind"] == "network":
        return Network(entry["parameters"], entry["excess"], entry["box"])
    return _mixture(entry)


def _mixture(entry: dict[str, Any]) -> MixtureModel:
    members = [
        Member(each["weight"], SignalMixture(each["weights"], each["means"], each["covariances"]), each["kurtosis"])
        for each in entry["members"]
    ]
    return MixtureModel(
        members=members,
        background=entry["background"],
        tabulated=entry["tabulated"],
        kurtosis=entry["kurtosis"],
        columns=[_mixture(column) for column in entry["columns"]],
        classes_only=entry.get("classes_only", True),
    )


def _diagnostics(entry: dict[str, Any]) -> Diagnostics:
    """JSON has turned every tuple into a list, and format 1 has no model check."""
    checks = tuple(_model_check(check) for check in entry.get("model_check", ()))
    fields: dict[str, Any] = entry | {"warnings": tuple(entry["warnings"]), "model_check": checks}
    return Diagnostics(**fields)


def _model_check(entry: dict[str, Any]) -> ModelCheck:
    fields = dict(entry)
    for name in ("low_tail", "high_tail"):
        fields[name] = Mismatch(*entry[name]) if entry[name] else None
    for name in ("observed_quantiles", "expected_quantiles"):
        fields[name] = tuple(entry[name])
    fields["heaps"] = tuple(Mismatch(*heap) for heap in entry["heaps"])
    return ModelCheck(**fields)
