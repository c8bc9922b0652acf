// The stochastic growth model with elastic labour. Its steady state is solved from a rough guess.
//   jaxmacro dsge growth.mod                  first-order responses and moments
//   jaxmacro dsge growth.mod -D foresight     the nonlinear path when a boom is announced

var y (long_name='Output')
    c (long_name='Consumption')
    i (long_name='Investment')
    k (long_name='Capital')
    h (long_name='Hours')
    z (long_name='Log productivity');
varexo e_z;
parameters alpha beta delta chi rho;

alpha = 0.33;
beta = 0.99;
delta = 0.025;
chi = 1.75;
rho = 0.95;

model;
  [name='Euler equation']  1/c = beta / c(+1) * (alpha * y(+1) / k + 1 - delta);
  [name='Labour supply']   chi * c / (1 - h) = (1 - alpha) * y / h;
  [name='Production']      y = exp(z) * k(-1)^alpha * h^(1 - alpha);
  [name='Resources']       y = c + i;
  [name='Capital']         k = (1 - delta) * k(-1) + i;
  [name='Productivity']    z = rho * z(-1) + e_z;
end;

initval;
  y = 1; c = 0.7; i = 0.3; k = 8; h = 0.3;
end;
steady;

shocks;
  var e_z; stderr 0.007;
end;

@#ifdef foresight
shocks;
  var e_z; periods 5:8; values 0.05;
end;
perfect_foresight_setup(periods=200);
perfect_foresight_solver;
@#else
stoch_simul(order=1, irf=40);
@#endif
