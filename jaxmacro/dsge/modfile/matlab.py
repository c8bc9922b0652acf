"""MATLAB lines. They are never run, but plain numbers are kept and side effects are refused."""

import re

from jaxmacro.dsge.modfile.grammar import parse
from jaxmacro.dsge.modfile.scanner import Statement
from jaxmacro.dsge.modfile.source import Place, excerpt
from jaxmacro.dsge.modfile.symbols import Symbols
from jaxmacro.errors import InputError

QZ_CRITERIUM = "options__qz_criterium"  # the one global option that we follow, as a plain name
_SIDE_EFFECT = re.compile(
    r"""\b(set_param_value|set_shock_stderr_value|eval|evalin|assignin|run)\s*\( | ^(load|run)\b
    | \b(M_\.\w+ | oo_\.(exo_)?steady_state | oo_\.(exo|endo)_simul | estim_params_\.\w+
       | options_\.(order|loglinear|hp_filter|lik_init|presample|prefilter|nobs
                    |first_obs|diffuse_filter|Harvey_scale_factor)
      )\s*(\([^=]*\))?\s*=(?!=)""",
    re.X,
)
_OPENS = re.compile(r"(?:^|[;,])\s*(?:if|for|parfor|while|switch|try)\b")
_CLOSES = re.compile(r"(?:^|[;,])\s*end(?:if|for|while|switch)?\s*(?=$|[;,](?![^()]*\)))")
_TARGETS = re.compile(r"(?:^|[;,]|\bfor\b)\s*(\[[^=\]]*\]|\w+)\s*(?:\([^=]*\))?\s*=(?!=)")


class Matlab:
    """Follows the MATLAB lines that come before the results we report."""

    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self._open: list[Place] = []

    def refuse_inside_control_flow(self, statement: Statement) -> None:
        if self._open:
            raise statement.place.error(
                f"this statement depends on MATLAB's control flow ({self._open[-1]}), which is "
                "not run. Use @#if or @#for."
            )

    def follow(self, line: Statement) -> list[str]:
        """Returns the names that the line gives a plain number, if that is all it does."""
        line = line._replace(text=line.text.replace("options_.qz_criterium", QZ_CRITERIUM))
        code = re.sub(r"(?<![\w)\]}.'])'[^']*'", "''", line.text)
        targets = re.findall(r"\w+", " ".join(_TARGETS.findall(code)))
        if _SIDE_EFFECT.search(code) or any(name in self._symbols.declared for name in targets):
            raise line.place.error(
                f"the MATLAB line '{excerpt(line.text)}' could change the model, and is not run. "
                "Assign each parameter on a line of its own, as in 'beta = 0.99;'."
            )
        self._open += [line.place] * len(_OPENS.findall(code))
        conditional = bool(self._open)
        del self._open[max(len(self._open) - len(_CLOSES.findall(code)), 0) :]
        if not conditional and self._assign(line):
            self._symbols.read.add(QZ_CRITERIUM)
            return targets
        if QZ_CRITERIUM in targets:
            raise line.place.error("qz_criterium is computed by MATLAB code. Give it a number.")
        for name in targets:
            self._symbols.values.pop(name, None)
            self._symbols.computed_by_matlab[name] = line.place
        return []

    def _assign(self, line: Statement) -> bool:
        try:
            for part in filter(str.strip, line.text.split(";")):
                target, formula = parse(line._replace(text=part), "assignment")
                self._symbols.values[target.name] = self._symbols.number(formula)
        except InputError:
            return False
        return True
