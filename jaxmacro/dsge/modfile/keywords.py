"""Dynare's statements and options, sorted by what we do with them."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DECLARATIONS = _words("var varexo parameters trend_var log_trend_var model_local_variable")
SOLVERS = _words("stoch_simul perfect_foresight_solver simul")
COMMANDS = SOLVERS | _words(
    "predetermined_variables varobs steady check estimation perfect_foresight_setup"
)
BLOCKS = _words(
    """model steady_state_model initval shocks estimated_params estimated_params_init
    estimated_params_bounds"""
)

# These only report on a model, so leaving them out changes none of our results.
SKIPPED = _words(
    """resid model_info model_diagnostics write_latex_dynamic_model write_latex_static_model
    write_latex_original_model write_latex_steady_state_model write_latex_definitions
    write_latex_parameter_table write_latex_prior_table collect_latex_files rplot dynatype dynasave
    save_params_and_steady_state shock_decomposition realtime_shock_decomposition
    plot_shock_decomposition initial_condition_decomposition squeeze_shock_decomposition
    identification dynare_sensitivity sensitivity forecast conditional_forecast
    plot_conditional_forecast calib_smoother model_comparison prior_function posterior_function
    generate_trace_plots bvar_density bvar_forecast sbvar set_time print_bytecode_dynamic_model
    print_bytecode_static_model osr_params unit_root_vars"""
)
SKIPPED_BLOCKS = _words(
    """shock_groups init2shocks conditional_forecast_paths moment_calibration irf_calibration
    homotopy_setup epilogue optim_weights osr_params_bounds matched_moments generate_irfs"""
)

# These change the model itself, wherever they stand.
UNSUPPORTED = _words(
    """varexo_det change_type external_function ramsey_model ramsey_policy discretionary_policy
    planner_objective ramsey_constraints occbin_constraints model_remove model_replace var_remove
    model_options pac_model var_model trend_component_model var_expectation_model"""
)
# These change what follows them.
UNSUPPORTED_BEFORE = _words(
    """load_params_and_steady_state osr method_of_moments extended_path initval_file histval_file
    smoother2histval evaluate_planner_objective"""
)
UNSUPPORTED_IN_ESTIMATION = _words(
    """observation_trends deterministic_trends filter_initial_state heteroskedastic_shocks
    estimated_params_remove"""
)
UNSUPPORTED_IN_FORESIGHT = _words("endval histval mshocks")

ALL_BLOCKS = BLOCKS | SKIPPED_BLOCKS | UNSUPPORTED_IN_ESTIMATION | UNSUPPORTED_IN_FORESIGHT
STATEMENTS = ALL_BLOCKS | DECLARATIONS | COMMANDS | SKIPPED | UNSUPPORTED | UNSUPPORTED_BEFORE

# Options that we follow, by command.
FOLLOWED = {
    "model": _words("linear"),
    "stoch_simul": _words("order irf irf_shocks ar hp_filter loglinear qz_criterium"),
    "estimation": _words(
        """order datafile first_obs nobs presample prefilter lik_init diffuse_filter loglinear
        logdata irf ar qz_criterium xls_sheet"""
    ),
    "perfect_foresight_setup": _words("periods"),
    "simul": _words("periods"),
    "shocks": _words("overwrite"),
    "estimated_params": _words("overwrite"),
    "estimated_params_init": _words("use_calibration"),
    "check": _words("qz_criterium"),
}
# Options that choose an algorithm or shape Dynare's own output.
IDLE = _words(
    """nograph graph nodisplay graph_format noprint print nomoments nocorr nofunctions
    nodecomposition tex irf_plot_threshold dr dr_algo solve_algo sylvester lyapunov pruning
    k_order_solver aim_solver qz_zero_threshold use_dll block bytecode cutoff mfs no_static
    differentiate_forward_vars parallel_local_files balanced_growth_test_tol maxit tolf tolx
    markowitz stack_solve_algo no_homotopy robust_lin_solve homotopy_mode homotopy_steps nocheck
    all_values_required hp_ngrid filtered_theoretical_moments_grid replic simul_replic drop
    conditional_variance_decomposition contemporaneous_correlation dr_display_tol plot_priors
    nodiagnostic kalman_algo kalman_tol diffuse_kalman_tol fast_kalman_filter
    use_univariate_filters_if_singularity_is_detected analytic_derivation silent_optimizer
    smoother bayesian_irf consider_all_endogenous consider_only_observed selected_variables_only
    dr_cycle_reduction_tol lyapunov_fixed_point_tol lyapunov_doubling_tol"""
)
# Options for output or samplers that we do not have. They are named in the warning.
NOTED = _words(
    """periods spectral_density optim forecast filtered_vars filter_step_ahead filter_covariance
    filter_decomposition smoothed_state_uncertainty moments_varendo sub_draws conf_sig prior_trunc
    load_mh_file load_results_after_load_mh geweke_interval taper_steps huge_number
    raftery_lewis_diagnostics raftery_lewis_qrs mcmc_jumping_covariance"""
)
NOTED_PREFIXES = ("mh_", "mode_", "posterior_")
