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
# In variable selection the decoys are *knockoffs*: made-up variables that copy the correlations of
# the real ones and have no bearing on the response. The paper borrows its example from the
# [tutorial](https://stat.ethz.ch/CRAN/web/packages/knockoff/vignettes/knockoff.html) of the R
# package `knockoff`. Each repeat goes like this:
#
# 1. Draw $n$ rows of $X$ from $N(0, \Sigma)$ with $\Sigma_{ij} = 0.25^{\lvert i-j \rvert}$. Give 60
#    of the $p$ variables the coefficient $4.5/\sqrt{n}$, and add unit noise to get $y$.
# 2. Draw Gaussian knockoffs $\tilde X$, with $\mathrm{Cov}(\tilde X) = \Sigma$ and
#    $\mathrm{Cov}(X, \tilde X) = \Sigma - sI$. Here $s = 1$ is allowed, so each variable is
#    uncorrelated with its own knockoff.
# 3. Fit scikit-learn's lasso to $[X, \tilde X]$, with the penalty chosen by tenfold
#    cross-validation.
# 4. Let $W_j = \lvert\hat\beta_j\rvert - \lvert\hat\beta_{j+p}\rvert$, and pass it to
#    `Competition.from_knockoffs`.
#
# The tutorial's default estimates $\Sigma$ from the data and uses glmnet. We use the true $\Sigma$,
# which makes the knockoffs exact. A new run needs scikit-learn, from the `dev` extra.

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
from support import record, setup
from support.experiments import catalogue, figures

setup()
model = {"n": n, "p": p, "signals": signals, "amplitude": amplitude, "correlation": correlation}
results = catalogue.results("regression", scale, seed, alphas=alphas, gammas=gammas, **model)

# %% [markdown]
# ## The bounds (Figure 5, left)
#
# A box shows the middle half of the repeats and their median, and its whiskers cover 95% of them.

# %%
figures.regression(results)

# %% [markdown]
# The order is the usual one, but the margin is smaller than in the mixture: TDC stops after few
# decoy wins, and there KR is not far behind. At $\alpha = 0.2$ our
# [local bound](12_local_bound.ipynb) is looser than UB. TDC has by then run on into the nulls, and
# UB gains from interpolating back to an early cut, further than the local bound looks.

# %%
medians = results.bound.sel(stat="median").stack(setting=("alpha", "gamma")).T
medians.to_pandas().round(3)

# %% [markdown]
# The lists are short, so the FDP of one list strays far from its mean. That is why even a good
# bound lies well above $\alpha$.

# %%
lists = results[["discoveries", "fdp"]].sel(stat=["q025", "median", "mean", "q975"])
lists.to_dataframe(["alpha", "stat"]).unstack().round(3)

# %%
# The last digits of a lasso fit differ between machines, so only stored values are compared.
record(repeats=results.attrs["repeats"], medians=medians if scale == "stored" else medians.shape)
