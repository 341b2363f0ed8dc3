"""Monte Carlo studies of the estimators (Bouhlel and Méric, Figs. 1–4)."""
