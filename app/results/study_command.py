"""A study's options as plain settings and as flags, and those that only Python can give."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from cohaul.agents.strategies import STRATEGIES
from cohaul.coalitions.rules import sharing_rule

_FLAGS = {"rules": "rule", "demand": "demand_drift", "fuel_price": "fuel_drift"}


def as_setting(option: str, value: Any) -> Any:
    """What JSON can hold. A user's own function, class or object is given by its name."""
    match option:
        case "rules":
            return [sharing_rule(rule).name for rule in value]
        case "values":
            return [str(item) for item in value]
        case "drift":
            return {name: float(size) for name, size in asdict(value).items()}
        case "strategies":
            return {who: _name(strategy) for who, strategy in _by_supplier(value).items()}
        case "supplier_class":
            return _name(value)
    return value.item() if hasattr(value, "item") else value


def as_flags(settings: Mapping[str, Any]) -> Iterator[str]:
    for name, value in settings.items():
        if name == "drift":
            yield from as_flags(value)
        elif name == "vary":
            for factor, levels in value.items():
                yield from ("--vary", f"{factor}={','.join(map(str, levels))}")
        elif name == "strategies":
            for who in (who for who in value if value[who] in STRATEGIES):
                yield from ("--set", f"suppliers.{who}.strategy={value[who]}")
        elif name != "supplier_class" and value is not None:
            for item in value if isinstance(value, list) else [value]:
                yield from (f"--{_FLAGS.get(name, name).replace('_', '-')}", str(item))


def python_only(options: Mapping[str, Any]) -> list[str]:
    rules = (sharing_rule(rule).name for rule in options.get("rules", ()) if callable(rule))
    strategies = _by_supplier(options.get("strategies", {})).values()
    agents = [options["supplier_class"]] if "supplier_class" in options else []
    return [
        *(f"the rule {name}" for name in rules),
        *dict.fromkeys(f"the strategy {_name(s)}" for s in strategies if not isinstance(s, str)),
        *(f"the agent {_name(agent)}" for agent in agents),
    ]


def _by_supplier(strategies: Any) -> Mapping[str, Any]:
    return strategies if isinstance(strategies, Mapping) else {"*": strategies}


def _name(own: Any) -> str:
    if isinstance(own, str):
        return own
    kind = own if isinstance(own, type) else type(own)
    return f"{kind.__module__}.{kind.__name__}"
