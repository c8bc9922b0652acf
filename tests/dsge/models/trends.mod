// Two random walks, one of them observed with error, and a price level that is not observed.
var output potential gap inflation drift prices;
varexo e_potential e_gap e_inflation e_drift;
parameters rho slope;
rho = 0.7; slope = 0.2;

model(linear);
  output = potential + gap;
  potential = potential(-1) + e_potential;
  gap = rho*gap(-1) - 0.1*(inflation(+1) - drift) + e_gap;
  inflation - drift = 0.5*(inflation(+1) - drift) + slope*gap + e_inflation;
  drift = drift(-1) + e_drift;
@#ifdef price_level
  prices = prices(-1) + inflation - drift;
@#else
  prices = inflation - drift;
@#endif
end;

shocks;
  var e_potential; stderr 0.4;
  var e_gap; stderr 0.6;
  var e_inflation; stderr 0.3;
  var e_drift; stderr 0.1;
  var inflation; stderr 0.2;
end;

varobs output inflation;

estimated_params;
  rho, 0.7, beta_pdf, 0.6, 0.1, 0.2, 0.95;
  slope, 0.2, gamma_pdf, 0.3, 0.1, 0.05;
  stderr e_potential, 0.4, inv_gamma_pdf, 0.5, 0.3;
  stderr e_gap, 0.6, inv_gamma2_pdf, 0.5, 0.3;
  stderr e_inflation, 0.3, weibull_pdf, 0.4, 0.2;
  stderr e_drift, 0.1, inv_gamma1_pdf, 0.2, inf;
  stderr inflation, 0.2, uniform_pdf, , , 0, 2;
  corr e_gap, e_inflation, 0.1, normal_pdf, 0, 0.3;
end;
