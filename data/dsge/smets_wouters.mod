// The model of Smets and Wouters (2007), "Shocks and frictions in US business cycles", American
// Economic Review 97(3), with their priors. The calibration is near their posterior mode.
// Their data have the columns dy, dc, dinve, dw, labobs, pinfobs and robs. They start in
// 1947Q3, and the likelihood covers 1966Q1 to 2004Q4, as in the paper.

// The real side exists twice: with sticky prices and wages, and (suffix _flex) without.
@#define economies = ["", "_flex"]
@#for f in economies
var y@{f} c@{f} i@{f} q@{f} k@{f} services@{f} use@{f} rental@{f} w@{f} l@{f} real_rate@{f};
@#endfor
var pi r;
var productivity premium spending efficiency policy price_markup wage_markup;
var dy dc dinve dw labobs pinfobs robs;
varexo e_a e_b e_g e_i e_r e_p e_w;

parameters delta g_share wage_margin kimball_p kimball_w
  adjustment sigma_c habit xi_w sigma_l xi_p iota_w iota_p psi fixed_cost alpha
  r_pi rho r_y r_dy pi_bar impatience l_bar trend
  rho_a rho_b rho_g rho_i rho_r rho_p rho_w mu_p mu_w rho_ga;

delta = 0.025; g_share = 0.18; wage_margin = 1.5; kimball_p = 10; kimball_w = 10;

adjustment = 5.49; sigma_c = 1.40; habit = 0.71; xi_w = 0.74; sigma_l = 1.92; xi_p = 0.66;
iota_w = 0.59; iota_p = 0.23; psi = 0.55; fixed_cost = 1.61; alpha = 0.19;
r_pi = 2.03; rho = 0.82; r_y = 0.08; r_dy = 0.22;
pi_bar = 0.82; impatience = 0.16; l_bar = -0.10; trend = 0.43;
rho_a = 0.96; rho_b = 0.18; rho_g = 0.98; rho_i = 0.71; rho_r = 0.13; rho_p = 0.90; rho_w = 0.97;
mu_p = 0.74; mu_w = 0.89; rho_ga = 0.53;

model(linear);
  // The balanced growth path
  # gamma = 1 + trend/100;
  # gross_return = (1 + impatience/100) * gamma^sigma_c;
  # discount = gamma / gross_return;
  # rent = gross_return - 1 + delta;
  # wage = (1 - alpha) * ((alpha/rent)^alpha / fixed_cost)^(1/(1 - alpha));
  # k_share = fixed_cost * (alpha/(1 - alpha) * wage/rent)^(1 - alpha);
  # i_share = (gamma - 1 + delta) * k_share;
  # c_share = 1 - g_share - i_share;
  # pay_to_c = (1 - alpha)/alpha * rent * k_share / (wage_margin * c_share);

  # h = habit/gamma;
  # to_hours = (sigma_c - 1) * pay_to_c / (sigma_c * (1 + h));
  # to_rate = (1 - h) / (sigma_c * (1 + h));
  # inertia = gamma^2 * adjustment;
  # survival = (1 - delta)/gamma;
  # price_slope = (1 - discount*xi_p) * (1 - xi_p) / (xi_p * (1 + (fixed_cost - 1)*kimball_p));
  # wage_slope = (1 - discount*xi_w) * (1 - xi_w) / (xi_w * (1 + (wage_margin - 1)*kimball_w));

@#for f in economies
  # cost@{f} = alpha*rental@{f} + (1 - alpha)*w@{f} - productivity;
  # substitution@{f} = sigma_l*l@{f} + (c@{f} - h*c@{f}(-1)) / (1 - h);

  y@{f} = c_share*c@{f} + i_share*i@{f} + rent*k_share*use@{f} + spending;
  c@{f} = (h*c@{f}(-1) + c@{f}(+1)) / (1 + h) + to_hours*(l@{f} - l@{f}(+1))
    - to_rate*real_rate@{f} + premium;
  i@{f} = (i@{f}(-1) + discount*i@{f}(+1) + q@{f}/inertia) / (1 + discount) + efficiency;
  q@{f} = ((1 - delta)*q@{f}(+1) + rent*rental@{f}(+1)) / gross_return
    - real_rate@{f} + premium/to_rate;
  y@{f} = fixed_cost * (alpha*services@{f} + (1 - alpha)*l@{f} + productivity);
  services@{f} = k@{f}(-1) + use@{f};
  use@{f} = (1 - psi)/psi * rental@{f};
  k@{f} = survival*k@{f}(-1) + (1 - survival) * (i@{f} + inertia*efficiency);
  rental@{f} = w@{f} + l@{f} - services@{f};
@#endfor

  // Without rigidities the mark-ups are constant.
  cost_flex = 0;
  w_flex = substitution_flex;

  [name='Price Phillips curve']
  pi = (iota_p*pi(-1) + discount*pi(+1) + price_slope*cost) / (1 + discount*iota_p) + price_markup;
  [name='Wage Phillips curve']
  w = (w(-1) + iota_w*pi(-1) - (1 + discount*iota_w)*pi + discount*(w(+1) + pi(+1))
    + wage_slope*(substitution - w)) / (1 + discount) + wage_markup;
  [name='Policy rule']
  r = rho*r(-1) + (1 - rho)*(r_pi*pi + r_y*(y - y_flex))
    + r_dy*(y - y_flex - (y(-1) - y_flex(-1))) + policy;
  real_rate = r - pi(+1);

  productivity = rho_a*productivity(-1) + e_a;
  premium = rho_b*premium(-1) + e_b;
  spending = rho_g*spending(-1) + e_g + rho_ga*e_a;
  efficiency = rho_i*efficiency(-1) + e_i;
  policy = rho_r*policy(-1) + e_r;
  price_markup = rho_p*price_markup(-1) + e_p - mu_p*e_p(-1);
  wage_markup = rho_w*wage_markup(-1) + e_w - mu_w*e_w(-1);

@#for (observed, level) in [("dy", "y"), ("dc", "c"), ("dinve", "i"), ("dw", "w")]
  @{observed} = trend + @{level} - @{level}(-1);
@#endfor
  labobs = l_bar + l;
  pinfobs = pi_bar + pi;
  robs = 100 * ((1 + pi_bar/100) * gross_return - 1) + r;
end;

steady_state_model;
  dy = trend; dc = trend; dinve = trend; dw = trend;
  labobs = l_bar;
  pinfobs = pi_bar;
  robs = 100 * ((1 + pi_bar/100) * (1 + impatience/100) * (1 + trend/100)^sigma_c - 1);
end;

shocks;
@#for (s, sd) in [("a", .45), ("b", .24), ("g", .52), ("i", .45), ("r", .24), ("p", .14), ("w", .24)]
  var e_@{s}; stderr @{sd};
@#endfor
end;

varobs dy dc dinve dw labobs pinfobs robs;

estimated_params;
@#for s in ["a", "b", "g", "i", "r", "p", "w"]
  stderr e_@{s}, inv_gamma_pdf, 0.1, 2;
  rho_@{s}, beta_pdf, 0.5, 0.2;
@#endfor
  mu_p,       beta_pdf,   0.5,   0.2;
  mu_w,       beta_pdf,   0.5,   0.2;
  rho_ga,     normal_pdf, 0.5,   0.25;
  adjustment, normal_pdf, 4,     1.5;
  sigma_c,    normal_pdf, 1.5,   0.375;
  habit,      beta_pdf,   0.7,   0.1;
  xi_w,       beta_pdf,   0.5,   0.1;
  sigma_l,    normal_pdf, 2,     0.75;
  xi_p,       beta_pdf,   0.5,   0.1;
  iota_w,     beta_pdf,   0.5,   0.15;
  iota_p,     beta_pdf,   0.5,   0.15;
  psi,        beta_pdf,   0.5,   0.15;
  fixed_cost, normal_pdf, 1.25,  0.125;
  alpha,      normal_pdf, 0.3,   0.05;
  r_pi, 2, 1, 4, normal_pdf, 1.5, 0.25;
  rho,        beta_pdf,   0.75,  0.1;
  r_y, 0.08, 0, 1, normal_pdf, 0.125, 0.05;
  r_dy,       normal_pdf, 0.125, 0.05;
  pi_bar,     gamma_pdf,  0.625, 0.1;
  impatience, gamma_pdf,  0.25,  0.1;
  l_bar,      normal_pdf, 0,     2;
  trend,      normal_pdf, 0.4,   0.1;
end;

estimated_params_init(use_calibration);
end;

stoch_simul(order=1, irf=20, nograph) y c i l w pi r;
estimation(datafile=smets_wouters2007_data, first_obs=71, presample=4, lik_init=2);
