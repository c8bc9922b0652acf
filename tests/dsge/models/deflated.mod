// A growth model in levels, which its trend declarations make stationary.
var g;
trend_var(growth_factor=g) A;
var(deflator=A) y c k;
varexo e;
parameters alpha beta delta;
alpha = 0.3; beta = 0.98; delta = 0.1;

model;
  log(g) = 0.01 + 0.5*(log(g(-1)) - 0.01) + e;
  y = k(-1)^alpha * A^(1 - alpha);
  c + k = y + (1 - delta)*k(-1);
  c(+1)/c = beta*(alpha*y(+1)/k + 1 - delta);
end;

initval; g = 1; y = 1.4; c = 1; k = 3; end;
shocks; var e; stderr 0.01; end;
steady(tolf=1e-13);
stoch_simul(order=1, irf=12, loglinear, hp_filter=1600, nograph);
