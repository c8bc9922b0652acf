"""Welfare losses, and the policy rules that minimise them."""

from jaxmacro.dsge.policy.loss import loss_sensitivity, welfare_loss
from jaxmacro.dsge.policy.rules import optimise_rule, policy_frontier

__all__ = ["loss_sensitivity", "optimise_rule", "policy_frontier", "welfare_loss"]
