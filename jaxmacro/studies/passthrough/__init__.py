"""Exchange rate shocks and inflation comovement: Leiva-Leon, Martínez-Martín and Ortega (2020)."""
