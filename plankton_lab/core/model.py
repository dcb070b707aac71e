"""What every model is: a frozen set of named parameters with a `rates` method."""

import copy
import dataclasses
import inspect
import math
from collections.abc import Collection, Mapping, Sequence
from functools import singledispatch
from typing import Any, ClassVar, Self, dataclass_transform

import numpy as np

from .forcing import Forcing
from .order import warn_of_order
from .past import allow_steady_past
from .validate import frozen_array, number, unknown_name, whole_number

# Floats in one run; arrays where many paths, cells or grid points are computed at once.
State = Sequence[Any]
Rates = Sequence[Any]


@dataclasses.dataclass(frozen=True)
class Description:
    """How one parameter is shown, and which values it may take."""

    symbol: str = ""
    meaning: str = ""
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    positive: bool = False
    whole: bool = False
    choices: tuple[str, ...] = ()

    def checked(self, name: str, value: Any) -> Any:
        if self.choices:
            if value not in self.choices:
                raise ValueError(unknown_name(name, value, self.choices))
            return value
        label = f"{name} ({self.meaning})" if self.meaning else name
        if self.whole:
            return whole_number(label, value, self.low, self.high)
        return number(label, value, self.low, self.high, positive=self.positive)

    def checked_array(self, name: str, value: Any, default: Any) -> Any:
        array = frozen_array(np.full(default.shape, value) if np.isscalar(value) else value)
        if value is not default and default.dtype.kind in "iuf" and np.isfinite(default).all():
            for entry in {*array.ravel().tolist()}:
                self.checked(f"Each entry of {name}", entry)
        return array

    def checked_forcing(self, name: str, value: Any) -> Forcing:
        if callable(value) and not isinstance(value, Forcing) or np.ndim(value):
            raise TypeError(f"{name} must be one number or a table, plab.Forcing(times, values).")
        if not isinstance(value, Forcing):
            return Forcing([0.0], [self.checked(name, value)])
        for extreme in (min(value.values), max(value.values)):
            self.checked(name, extreme)
        return value


def parameter(
    default: Any,
    symbol: str = "",
    meaning: str = "",
    unit: str = "",
    *,
    low: float = 0.0,
    high: float = math.inf,
    positive: bool = False,
    whole: bool = False,
    choices: tuple[str, ...] = (),
) -> Any:
    """Declare a model's parameter, with its LaTeX symbol, meaning and unit.

    A value must lie from `low` to `high`, be above zero if `positive` and an integer if `whole`.
    With `choices` it is one of those words instead.
    """
    about = Description(symbol, meaning, unit, low, high, positive, whole, choices)
    return dataclasses.field(default=default, metadata={"about": about})


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Model:
    """The base of every model. Name the states, give the parameters and write the rates::

        class Logistic(plab.Model):
            states = ("P",)
            growth: float = 1.0
            capacity: float = plab.parameter(2.0, "K", "carrying capacity", "µM N", positive=True)

            def rates(self, t, state):
                (P,) = state
                return [self.growth * P * (1 - P / self.capacity)]

    A model never changes; `replace` makes a changed copy. Which states are populations, and
    whether their total is conserved, is read from the rates.

    For a delay, write `rates(self, t, state, past)`. Then `past.at(tau)` is the state at t - tau,
    and `past.mean(f, T)` the mean of `f(state)` over the last T.

    Optional class attributes: `equations` (lines of LaTeX), `unit` and `time_unit` (for axes),
    `signed` (the names of the states that may be negative, or True for all) and `resolution`
    (points saved per unit of time).
    """

    states: ClassVar[tuple[str, ...]] = ()
    equations: ClassVar[tuple[str, ...]] = ()
    unit: ClassVar[str] = ""
    time_unit: ClassVar[str] = ""
    signed: ClassVar[bool | tuple[str, ...]] = False
    resolution: ClassVar[float] = 10.0

    def rates(self, t: float, state: State) -> Rates:
        """The rate of change of each state at time `t`, in the order of `states`."""
        raise NotImplementedError(
            f"{type(self).__name__} has no equations: give it a method rates(self, t, state)."
        )

    def steady_rates(self, state: State) -> Rates:
        """The rates whose zeros are the equilibria. A forced model says here which apply."""
        return self.rates(0.0, state)

    def derived(self, state: State) -> Mapping[str, Any]:
        """Amounts that follow from the states and cannot be negative, such as free nutrient."""
        return {}

    def breaks(self, t_end: float) -> Sequence[float]:
        """Times at which the solver must stop. It finds most jumps of a forcing by itself."""
        return ()

    def validate(self) -> None:
        """Raise ValueError if the parameters make no sense together."""

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed."""
        return type(self)(**{**self.parameters, **changes})

    @property
    def parameters(self) -> dict[str, Any]:
        """Every parameter's value, by name."""
        return {name: getattr(self, name) for name in _fields(self)}

    def __init__(self, *unnamed: Any, **values: Any) -> None:
        title, fields = type(self).__name__, _fields(self)
        if unnamed:
            example = next(iter(fields), "rate")
            raise TypeError(f"Give {title}'s parameters by name, as in {title}({example}=1.0).")
        if not self.states or isinstance(self.states, str):
            raise TypeError(f'{title} must name its states in a tuple: states = ("N", "P").')
        for name in values.keys() - fields.keys():
            raise TypeError(unknown_name(f"{title} parameter", name, fields))
        for name, field in fields.items():
            value = values.get(name, field.default)
            if value is dataclasses.MISSING:
                raise TypeError(f"{title} needs a value for {name}: {title}({name}=...).")
            if isinstance(field.default, Forcing):
                value = describe(self, name).checked_forcing(name, value)
            elif isinstance(field.default, np.ndarray):
                value = describe(self, name).checked_array(name, value, field.default)
            elif "about" in field.metadata or type(field.default) in (int, float):
                value = describe(self, name).checked(name, value)
            elif isinstance(field.default, np.number):
                value = number(name, value) if value is not field.default else value.item()
                value = int(value) if field.default.dtype.kind in "iu" and value % 1 == 0 else value
            elif isinstance(value, np.ndarray):
                value = frozen_array(value)
            object.__setattr__(self, name, value)
        may_be_negative(self)
        self.validate()

    def __init_subclass__(cls) -> None:
        warn_of_order(cls)
        allow_steady_past(cls)
        _declare_parameters(cls)
        del cls.__setattr__  # ours, below, names the cure
        del cls.__delattr__
        cls.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=field.default)
                for name, field in _fields(cls).items()
            ]
        )

    def _identity(self) -> tuple[Any, ...]:
        values = self.parameters.values()
        return tuple((v.shape, *v.flat) if isinstance(v, np.ndarray) else v for v in values)

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: Any) -> None:
        raise dataclasses.FrozenInstanceError(
            f"A model cannot be changed. Make a changed copy: model.replace({name}={value!r})."
        )

    def __delattr__(self, name: str) -> None:
        raise dataclasses.FrozenInstanceError(f"A model cannot be changed, so {name} must stay.")

    def _repr_markdown_(self) -> str:
        lines = [f"**{type(self).__name__}**, with states {', '.join(self.states)}", ""]
        if self.equations:
            aligned = r" \\ ".join(line.replace("=", "&=", 1) for line in self.equations)
            lines += [rf"$$\begin{{aligned}} {aligned} \end{{aligned}}$$", ""]
        lines += ["| name | symbol | meaning | value | unit |", "|:--|:--|:--|--:|:--|"]
        for name, value in self.parameters.items():
            about = describe(self, name)
            symbol = f"${about.symbol}$" if about.symbol else ""
            shown = f"{value:g}" if isinstance(value, float) else value
            lines.append(f"| `{name}` | {symbol} | {about.meaning} | {shown} | {about.unit} |")
        return "\n".join(lines)


def _declare_parameters(cls: type[Model]) -> None:
    """Make a dataclass of a model's class, with a field for each of its parameters."""
    annotations, settings = inspect.get_annotations(cls), inspect.get_annotations(Model)
    inherited = getattr(cls, "__dataclass_fields__", {})
    # Students leave annotations out, so a bare `growth = 1.0` is a parameter too.
    for name, value in vars(cls).items():
        known = isinstance(value, np.number | np.ndarray | Forcing | dataclasses.Field)
        if (known or type(value) in (int, float)) and not name.startswith("_"):
            annotations.setdefault(name, float)
    for name, field in inherited.items():
        if (value := getattr(cls, name, field.default)) is not field.default:
            annotations.setdefault(name, field.type)
            if isinstance(field.default, Forcing) and isinstance(value, int | float | np.number):
                setattr(cls, name, Forcing([0.0], [float(value)]))
    cls.__annotations__ = {k: v for k, v in annotations.items() if k not in settings}
    # A dataclass refuses an array as a default, so each is put back afterwards.
    arrays = {}
    for name in cls.__annotations__:
        declared = getattr(cls, name, None)
        if isinstance(value := getattr(declared, "default", declared), np.ndarray):
            arrays[name] = frozen_array(value) if value.ndim else value[()]
            setattr(cls, name, dataclasses.field(metadata=getattr(declared, "metadata", None)))
    dataclasses.dataclass(cls, frozen=True, kw_only=True, init=False, eq=False)  # type: ignore[call-overload]
    for name, array in arrays.items():
        cls.__dataclass_fields__[name].default = array  # type: ignore[attr-defined]
        setattr(cls, name, array)


def _fields(model: Model | type[Model]) -> dict[str, dataclasses.Field[Any]]:
    return {field.name: field for field in dataclasses.fields(model)}  # type: ignore[arg-type]


def describe(model: Model, name: str) -> Description:
    """The description of one of the model's parameters."""
    declared: dict[str, dataclasses.Field[Any]] = model.__dataclass_fields__  # type: ignore[attr-defined]
    if name not in declared:
        raise ValueError(unknown_name(f"{type(model).__name__} parameter", name, model.parameters))
    return declared[name].metadata.get("about") or Description()


def may_be_negative(model: Model) -> list[bool]:
    """For each state, whether the model calls it `signed`."""
    signed: Any = (model.signed,) if isinstance(model.signed, str) else model.signed
    if not isinstance(signed, Collection):
        return [bool(signed)] * len(model.states)
    for name in set(signed) - set(model.states):
        raise ValueError(f"Check `signed`. {unknown_name('state', name, model.states)}")
    return [name in signed for name in model.states]


def unchecked(model: Model, name: str, value: float) -> Model:
    """A changed copy without validation, for methods that step just past a parameter's limit."""
    changed = copy.copy(model)
    object.__setattr__(changed, name, value)
    return changed


def require_model(model: object) -> None:
    """Raise unless `model` is a model ready for use."""
    if isinstance(model, type) and issubclass(model, Model):
        raise TypeError(f"Add brackets to make a model of this class: {model.__name__}().")
    if not isinstance(model, Model):
        raise TypeError(
            f"The first argument must be a model, not {model!r}. Give one of the course's or, for "
            "equations of your own, subclass plab.Model: see help(plab.Model)."
        )


@singledispatch
def require_stirred(model: Model) -> None:
    """Raise if each state is an array over space. Such models register their own refusal."""
