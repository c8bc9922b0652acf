/* Much of the language at once. The economics is arbitrary. */
@#define sectors = ["a", "b"]
@#define weight(n) = 1/(n + 1)

var y $y_t$ (long_name='Output; not a comment: // % /*'), k, c, price;  % a MATLAB comment
var news expected @{sectors[1]} @{sectors[2]} change;
varexo e u level;
predetermined_variables k;
parameters alpha beta delta ratio, scale;

share = 0.3;   // undeclared, so MATLAB's
alpha = share; beta = 1/1.01;
ratio = 2^-1 * -(-16);
scale = normcdf(0.3) + max(1, 2) * erf(0.2) + (alpha > 0.1) * ln(1.5d0);

model;
  # product = level * exp(a) * k^alpha;
  [name='Output', source='none'] y = product;
  k(+1) = (1 - delta)*k + y - c;
  1/c = beta/c(1) * (alpha*y(+1)/k(+1) + 1 - delta);
  price = 0.4*price(+3) + 0.2*price(-3) + scale*log(y/steady_state(y)) + u(+1);
  news = 0.5*news(-1) + u(-2) - 0.3*e(-1);
  expected = EXPECTATION(-2)(c(+1) + news) + sqrt(y(-2));
  change = diff(log(c)) + normpdf(b, 0.1, 2);
@#for n in 1:length(sectors)
  @{sectors[n]} = @{weight(n)}*@{sectors[n]}(-1) + 0.1*news
  @#if n == 1
    + e;
  @#else
    + u;
  @#endif
@#endfor
end;

initval;
  level = 1.2;
end;

steady_state_model;
  delta = alpha/ratio - 1/beta + 1;
  k = (ratio*level)^(1/(1 - alpha));
  y = k/ratio;
  c = y - delta*k;
  expected = c + sqrt(y);
  change = normpdf(0, 0.1, 2);
end;
steady;

shocks;
  var e = 0.02^2;
  var u; stderr delta;
  corr e, u = 0.4;
end;

stoch_simul(order=1, irf=12, nograph);
