# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Preface
#
# You have tested many hypotheses and kept the best, at a false discovery rate (FDR) of 20%. That is
# a promise about an average over experiments that you will never run. How many of *your*
# discoveries are false? Their share of your list is its false discovery proportion (FDP).
#
# When the list comes from target-decoy competition (TDC) or from knockoffs, there is a good answer.
# It is due to Ebadi, Luo, Freestone, Noble and Keich, and we call their article *the paper*. The
# package `fdpbands`, which we call *the library*, gives it in one sentence.

# %% tags=["parameters"]
alpha = 0.2  # the false discovery rate
gamma = 0.1  # the chance that the bound is wrong

# %%
from support import example, record, setup

import fdpbands as fb

setup()
competition = fb.Competition.from_scores(example.TARGET, example.DECOY)
result = fb.tdc(competition, alpha, gamma)
print(result)

# %% [markdown]
# This book derives that sentence from the toss of a coin. You need to know the binomial
# distribution and to read a little Python. It takes about an afternoon.
#
# | Chapter | The question |
# |---|---|
# | [1. One list is not the average](01_one_list.ipynb) | What does an FDR say about one list? |
# | [2. Why competition controls the FDR](02_fdr_control.ipynb) | Why does the rule work, and why the $+1$? |
# | [3. One process covers every list](03_negative_binomial.ipynb) | How many false discoveries precede a decoy win? |
# | [4. A straight line](04_kr_band.ipynb) | What is the simplest ceiling on that number? |
# | [5. The standardized and uniform bands](05_calibrated_bands.ipynb) | What is a better one? |
# | [6. Calibration](06_calibration.ipynb) | How is it computed? |
# | [7. From a band to the FDP](07_envelope.ipynb) | What does it say about any top list, or any subset? |
# | [8. A bound for TDC's list](08_bounding_tdc.ipynb) | And about the list that we report? |
# | [9. Controlling the FDP](09_fdp_control.ipynb) | Which list has an FDP of at most $\alpha$? |
# | [10. Several decoys](10_several_decoys.ipynb) | What if each target has more than one decoy? |
# | [11. How the guarantee is lost](11_losing_the_guarantee.ipynb) | What can go wrong in practice? |
# | [12. The local bound](12_local_bound.ipynb) | Can the bound be tighter still? |
#
# ## How to read it
#
# One small example, of 60 peptides, runs through the book. Each result is derived, written as a few
# lines of plain Python, and checked. The library's fast version is then held against the plain one.
# Last we drop an assumption and watch the result fail.
#
# A line that begins "✓ Check" is an assertion that has just passed; if it fails, the notebook
# stops. Where the cases can be listed, a check lists them all, in exact fractions. Otherwise it
# simulates, and allows about six standard errors.
#
# The first cell of each chapter holds its parameters. Change the seed, the sizes, $B$ or $\gamma$
# and run it again: the checks should still pass. Write a fraction as text, like `B = "1/3"`. The
# running example always has $B = 1$, counterexamples keep their own fixed values, and numbers in
# the prose are for the defaults.
#
# The chapters share a few helpers, in the folder `support`. Each is a few lines long.
#
# | Helper | What it gives |
# |---|---|
# | `example` | the running example, and `simulate` to repeat it at any size |
# | `example.top` | the top of the example, down to a given number of nulls |
# | `coins.nulls` | which ranks of a list hold a null |
# | `coins.outcomes`, `coins.toss` | all the ways in which a list's nulls can fall, or many at random |
# | `coins.layouts`, `coins.cases` | every short list, for a check that leaves none out |
# | `coins.fading_lists` | random lists on which to compare two programs |
# | `coins.counts` | the running counts $T$, $D$ and $V$ |
# | `coins.competition`, `coins.band` | short ways to call the library's `Competition` and `prediction_band` |
# | `check`, `margin`, `close` | the assertion, and the tolerances for simulation and for rounding |
# | `pictures` | the charts |
#
# ## Notation
#
# | Symbol | Meaning | Chapter |
# |---|---|---|
# | $m$ | the number of hypotheses in the ranked list | 1 |
# | $W$, $L$ | a winning score, and its label: $1$ for a target win, $-1$ for a decoy win | 1 |
# | $T_k$, $D_k$, $V_k$ | target wins, decoy wins and false discoveries among the top $k$ | 1 |
# | $Q_k$ | their false discovery proportion (FDP), $V_k / T_k$ | 1 |
# | $\alpha$, $\gamma$ | the FDR or FDP that we aim for, and the chance that a bound is wrong | 1 |
# | $c$, $\lambda$ | the p-values up to which a target wins, and above which it loses | 2 |
# | $B$, $R$ | a null's odds of a target win, and its probability $1/(1+B)$ of a decoy win | 2 |
# | $K$ | the rank at which TDC cuts the list | 2 |
# | $N_d$, $U_d$ | false discoveries before the $d$-th decoy win, and their stand-in | 3 |
# | $\xi_d$, $d_{\max}$ | a band, and its length | 3 |
# | $G_d(k)$, $u$ | the tail $P(U_d \ge k)$, and a threshold for it | 5 |
# | $\bar V_k$, $\bar Q_k$ | upper bounds on $V_k$ and $Q_k$ | 7 |
# | $d_c$, $d_\infty$ | the lengths of band for bounding TDC's FDP, and for controlling the FDP | 8, 9 |
#
# The letter $k$ is a rank, except as a value of $U_d$, where it counts target wins. The letters $M$
# and $r$ are defined afresh in each chapter that uses them.
#
# ## The paper, result by result
#
# "Plain" names the function in the chapter. "Library" names the function of `fdpbands` that
# computes the result or relies on it.
#
# | In the paper | What it is | Chapter | Checks | Plain | Library |
# |---|---|---|---|---|---|
# | Definition 1 | an upper prediction band | [3](03_negative_binomial.ipynb) | 3.6 | `crossing` | `crossing_probability` |
# | Remark 1 | nulls are taken to be exact coins | [3](03_negative_binomial.ipynb) | 3.7, 3.8 | `crossing_with` | `Competition.from_pvalues` |
# | Remark 2 | they may favour the decoy | [3](03_negative_binomial.ipynb) | 3.7, 3.8 | `crossing_with` | `Competition.from_pvalues` |
# | Lemma 1 | $N_d \le \tilde N_d$ | [3](03_negative_binomial.ipynb) | 3.1, 3.2 | `N_tilde` | `prediction_band` |
# | Corollary 2 | a band for $U$ is a band for $N$ | [3](03_negative_binomial.ipynb) | 3.5, 3.8 | `crossing_in` | `prediction_band` |
# | Lemma 3 | from a tail to a quantile | [5](05_calibrated_bands.ipynb) | 5.5, 5.6 | `beta` | `prediction_band` |
# | Corollary 4 | the same for a whole path | [5](05_calibrated_bands.ipynb) | 5.7, 5.8 | `chance_of_dip` | `crossing_probability` |
# | Theorem 1 | the uniform band | [5](05_calibrated_bands.ipynb) | 5.9, 5.10, 5.11 | `uniform` | `prediction_band` |
# | Lemma 5 | how far FDP control can go | [9](09_fdp_control.ipynb) | 9.1, 9.3 | `d_infinity` | `control_fdp` |
# | Corollary 6 | $d_\infty$ is long enough | [9](09_fdp_control.ipynb) | 9.1, 9.3 | `d_infinity` | `control_fdp` |
# | Lemma 7 | how far TDC can go | [8](08_bounding_tdc.ipynb) | 8.1, 8.2 | `furthest` | `tdc` |
# | Corollary 8 | $d_c$ is long enough | [8](08_bounding_tdc.ipynb) | 8.1, 8.2 | `d_c` | `tdc` |
# | Equation (1) | the cut that controls the FDR | [2](02_fdr_control.ipynb) | 2.5, 2.7 | `cut` | `tdc` |
# | Equation (2) | the KR band | [4](04_kr_band.ipynb) | 4.3, 4.4 | `kr_band` | `prediction_band` |
# | Equation (3) | KR's bound on the FDP | [7](07_envelope.ipynb) | 7.5, 7.11 | `V_bar` | `envelope` |
# | Equation (4) | $R = 1/(1+B)$ | [2](02_fdr_control.ipynb) | 2.1, 2.2 | `null_odds` | `Competition.from_pvalues` |
# | Equation (5) | the standardized process | [5](05_calibrated_bands.ipynb) | 5.2 | `standardized` | `prediction_band` |
# | Equation (6) | the standardized band | [5](05_calibrated_bands.ipynb) | 5.2, 5.3, 5.4 | `band` | `prediction_band` |
# | Equation (7) | the negative binomial quantile | [5](05_calibrated_bands.ipynb) | 5.1, 5.5 | `beta` | `prediction_band` |
# | Equation (8) | the statement of Corollary 4 | [5](05_calibrated_bands.ipynb) | 5.7 | `chance_of_dip` | `crossing_probability` |
# | Equation (9) | the level $u_\gamma$ | [5](05_calibrated_bands.ipynb) | 5.9, 5.10 | `lowest_level` | `prediction_band` |
# | Equation (10) | from $\xi_d$ to $\bar V_k$ | [7](07_envelope.ipynb) | 7.1, 7.2, 7.5 | `V_bar` | `envelope` |
# | Equation (11) | from $\bar V_k$ to $\bar Q_k$ | [7](07_envelope.ipynb) | 7.5 | `V_bar` | `envelope` |
# | Equation (12) | the cut that controls the FDP | [9](09_fdp_control.ipynb) | 9.2 | `k_0` | `control_fdp` |
# | Equation (13) | $d_\infty$ | [9](09_fdp_control.ipynb) | 9.1, 9.2 | `d_infinity` | `control_fdp` |
# | Equation (14) | $d_c$ | [8](08_bounding_tdc.ipynb) | 8.1, 8.8 | `d_c` | `tdc` |
# | Equation (15) | interpolation | [7](07_envelope.ipynb) | 7.4, 7.6, 7.7 | `interpolated` | `envelope` |
# | Algorithm 1 | Adaptive SeqStep, or TDC | [2](02_fdr_control.ipynb) | 2.6 | `cut` | `tdc` |
# | Algorithm 2 | TDC-UB | [8](08_bounding_tdc.ipynb) | 8.3, 8.4 | `bound` | `tdc` |
# | Algorithm 3 | TDC-SB | [8](08_bounding_tdc.ipynb) | 8.3, 8.4 | `bound` | `tdc` |
# | Algorithm 4 | TDC-KR | [8](08_bounding_tdc.ipynb) | 8.3, 8.4 | `bound` | `tdc` |
# | Section 7.2 | the Monte Carlo algorithm | [6](06_calibration.ipynb) | 6.5, 6.6, 6.7 | `bracket` | `monte_carlo_quantiles` |
#
# The table is itself checked.

# %%
from support.checks import check
from support.contents import dead_references, rows

numbers = {"Definition": [1], "Remark": [1, 2], "Theorem": [1], "Algorithm": [1, 2, 3, 4]}
numbers |= {"Lemma": [1, 3, 5, 7], "Corollary": [2, 4, 6, 8]}
numbered = {f"{kind} {n}" for kind in numbers for n in numbers[kind]}
numbered |= {f"Equation ({n})" for n in range(1, 16)}

table = rows()
check("0.1 The table has every numbered item of the paper", numbered <= {row.item for row in table})
dead = [reference for row in table for reference in dead_references(row)]
check(" ".join(["0.2 Every check and function that it names exists", *dead]), not dead)

# %% [markdown]
# ## Where we depart from the paper
#
# None of these slips touches the paper's main results. Each is shown by a check where it arises.
#
# | The paper has | We use | Check |
# |---|---|---|
# | a decoy win is $p > c$ | $p > \lambda$ | [2.1](02_fdr_control.ipynb) |
# | $U_d$ counts successes before the $d$-th failure | failures before the $d$-th success | [3.4](03_negative_binomial.ipynb) |
# | the weight $(\gamma - r)/(s - r)$ in the randomized band | $(s - \gamma)/(s - r)$ | [6.8](06_calibration.ipynb) |
# | the trivial bound at an uncounted hypothesis | a list without such hypotheses | [7.3](07_envelope.ipynb) |
# | 108 simulated settings for each $\gamma$ | 54 | [8.6](08_bounding_tdc.ipynb) |
# | Lemma 5 applied to interpolated bands | the same procedure, without that claim | [9.3](09_fdp_control.ipynb) |
#
# ## Sources
#
# The paper is A. Ebadi, D. Luo, J. Freestone, W. S. Noble and U. Keich, *Bounding the FDP in
# competition-based control of the FDR*, arXiv:2302.11837. It builds on competition by Elias and
# Gygi, the knockoff filter of Barber and Candès, Adaptive SeqStep by Lei and Fithian, the band of
# Katsevich and Ramdas, and interpolation by Goeman et al. FDP-SD is due to Luo et al., and the rule
# for several decoys to Emery et al. The paper has the full references.

# %%
# The rows of a Markdown table cannot be wrapped.
# ruff: noqa: E501, RUF100
record(rows=len(table), discoveries=result.n_discoveries, max_false=result.max_false)
