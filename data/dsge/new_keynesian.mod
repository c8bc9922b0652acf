// A three-equation New Keynesian model, in percent a quarter.
//   jaxmacro dsge new_keynesian.mod                    responses, moments and decompositions
//   jaxmacro dsge new_keynesian.mod -D smoothing=0     a rule without inertia
//   jaxmacro dsge new_keynesian.mod --simulate 200     estimate it on its own simulated data

@#ifndef smoothing
  @#define smoothing = 1
@#endif

var gap       (long_name='Output gap')
    inflation (long_name='Inflation')
    rate      (long_name='Policy rate')
    demand    (long_name='Demand')
    cost      (long_name='Cost pressure');
varexo e_demand e_cost e_policy;
parameters beta sigma kappa phi_pi phi_gap rho_rate rho_demand rho_cost target;

beta = 0.99;
sigma = 1.5;
kappa = 0.1;
phi_pi = 1.7;
phi_gap = 0.125;
rho_rate = 0.7 * @{smoothing};
rho_demand = 0.8;
rho_cost = 0.5;
target = 0.5;

model(linear);
  # neutral = 100 * (1/beta - 1) + target;

  [name='IS curve']
  gap = gap(+1) - (rate - neutral - (inflation(+1) - target)) / sigma + demand;

  [name='Phillips curve']
  inflation - target = beta * (inflation(+1) - target) + kappa * gap + cost;

  [name='Policy rule']
  rate = rho_rate * rate(-1)
       + (1 - rho_rate) * (neutral + phi_pi * (inflation - target) + phi_gap * gap) + e_policy;

  demand = rho_demand * demand(-1) + e_demand;
  cost = rho_cost * cost(-1) + e_cost;
end;

steady_state_model;
  gap = 0;
  inflation = target;
  rate = 100 * (1/beta - 1) + target;
  demand = 0;
  cost = 0;
end;

shocks;
  var e_demand; stderr 0.2;
  var e_cost;   stderr 0.15;
  var e_policy; stderr 0.15;
end;

varobs gap inflation rate;

estimated_params;
  kappa,           gamma_pdf,     0.15, 0.08;
  phi_pi,          normal_pdf,    1.5,  0.25;
@#if smoothing
  rho_rate,        beta_pdf,      0.6,  0.15;
@#endif
  rho_demand,      beta_pdf,      0.6,  0.15;
  rho_cost,        beta_pdf,      0.6,  0.15;
  target,          normal_pdf,    0.6,  0.2;
  stderr e_demand, inv_gamma_pdf, 0.3,  inf;
  stderr e_cost,   inv_gamma_pdf, 0.3,  inf;
  stderr e_policy, inv_gamma_pdf, 0.3,  inf;
end;

stoch_simul(order=1, irf=20) gap inflation rate;
