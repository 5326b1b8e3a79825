"""From a config line to a function."""

_METHOD_MODULES = {
    "paper_maps": "ours.network",
    "second_mixture": "ours.mixture",
    "auto": "ours.mixture",
    "auto_kurtosis": "ours.mixture",
    "recover": "ours.recovery",
    "recover_kurtosis": "ours.recovery",
}


def reference(kind: str, name: str, value: str) -> str:
    """The module:function behind the config line `name: value` under signals, line_signals, noises or methods."""
    if value != "builtin":
        return value
    module = _METHOD_MODULES.get(name, name.replace("peer_", "peers.", 1)) if kind == "methods" else kind
    return f"{__package__}.{module}:{name}"
