# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 25. Knockoffs in linear regression
#
# In variable selection the decoys are [knockoffs](15_knockoffs.ipynb): made-up variables that copy
# the correlations of the real ones and have no bearing on the response. The lists are far shorter
# than in proteomics, so a bound has less to work with. The paper borrows its example from the
# [tutorial](https://stat.ethz.ch/CRAN/web/packages/knockoff/vignettes/knockoff.html) of the R
# package `knockoff`. The tutorial estimates the covariance from the data and uses glmnet. We use
# the true covariance, which makes the knockoffs exact, and scikit-learn.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of regressions
seed = 0
n = 1000
p = 1000
signals = 60
amplitude = 4.5
correlation = 0.25
alphas = [0.1, 0.2]
gammas = [0.05, 0.1]

# %%
import numpy as np
from sklearn.linear_model import LassoCV
from support import setup
from support.experiments import catalogue, figures, regression

import fdpbands as fb

setup()
n, p, signals = int(n), int(p), int(signals)
model = regression.Regression(n, p, signals, amplitude, correlation)

# %% [markdown]
# ## One regression
#
# A row of $X$ is normal, with $\Sigma_{ij} = 0.25^{\lvert i-j \rvert}$. Its knockoff $\tilde X$ has
# the same covariance, and $\mathrm{Cov}(X, \tilde X) = \Sigma - sI$. Here $s = 1$ is allowed, so
# each variable is uncorrelated with its own knockoff. We draw both at once, from the Cholesky factor
# of their joint covariance. Then 60 of the real variables get the coefficient $4.5/\sqrt{n}$.

# %%
rng = np.random.default_rng(seed)
both = rng.standard_normal((n, 2 * p)) @ regression.joint_factor(p, correlation).T
null = rng.permutation(p) >= signals
y = both[:, :p] @ np.where(null, 0, amplitude / np.sqrt(n)) + rng.standard_normal(n)

# %% [markdown]
# The lasso sees all $2p$ columns, shuffled so that it cannot favour the real ones, and tenfold
# cross-validation picks its penalty. The statistic
# $W_j = \lvert\hat\beta_j\rvert - \lvert\hat\beta_{j+p}\rvert$ is positive when a variable beats its
# knockoff.

# %%
order = rng.permutation(2 * p)
penalties = np.geomspace(0.8, 0.2, 10) * np.sqrt(2 * np.log(2 * p) / n)
fit = LassoCV(alphas=penalties, cv=10, precompute=False).fit(both[:, order], y)
size = np.abs(fit.coef_)[np.argsort(order)]
competition = fb.Competition.from_knockoffs(size[:p] - size[p:])

found = fb.tdc(competition, np.min(alphas), np.min(gammas), band="stagewise")
print(f"In truth, {null[found.indices].sum()} of the selected variables are null.")
found

# %% [markdown]
# ## The bounds (Figure 5, left)
#
# One regression can be far from typical, so we run many, with every bound. A box shows the middle
# half of the repeats and their median, and its whiskers cover 95% of them.

# %%
results = catalogue.results("regression", scale, seed, alphas=alphas, gammas=gammas, **vars(model))
figures.regression(results)

# %% [markdown]
# The margins are smaller than in the mixture: TDC stops after few decoy wins, and there KR is not
# far behind. At $\alpha = 0.1$ the stagewise bound is the lowest. At $\alpha = 0.2$ it loses its
# lead, and with $\gamma = 0.05$ it is looser than UB. TDC has by then run on into the nulls, and the
# best argument is to interpolate from the clean top of the list. UB does that with all of $\gamma$,
# and the stagewise bound with a tenth.

# %%
medians = results.bound.sel(stat="median").stack(setting=("alpha", "gamma")).T
medians.to_pandas().round(3)

# %% [markdown]
# The lists are short, so the FDP of one list strays far from its mean. That is why even a good
# bound lies well above $\alpha$.

# %%
lists = results[["discoveries", "fdp"]].sel(stat=["q025", "median", "mean", "q975"])
lists.to_dataframe(["alpha", "stat"]).unstack().round(3)

# %% [markdown]
# ## What to remember
#
# - A selection of some 55 variables at an FDR of 10% may well be a fifth false. The bounds say so.
# - On such short lists the bounds differ little, and none is the best at every level.
