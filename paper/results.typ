#import "common.typ": *

= Replication <replication>

We implemented the method afresh and repeated each experiment of @ebadi2023 for which the data can be
had. We then set #n.claims.count quantitative claims of that paper beside our values, reading
"generally" as three settings in four. All but three agree. Of those, one is the
count of points in @corrections, and two are matters of degree that we explain below.

== The normal mixture

A share $pi_0$ of the $m$ hypotheses are null. Decoy scores and null target scores are normal, and the
other target scores are shifted up. _Calibrated_ scores are standard normal, with a shift $rho = 3$.
_Uncalibrated_ ones have a mean, a standard deviation and a shift drawn anew for each hypothesis; we
read the parameter 0.075 of the shift's exponential law as a rate. Both kinds, with
$m in {500, 2000, 10 thin 000}$, $pi_0 in {0.2, 0.5, 0.8}$, $alpha in {0.01, 0.05, 0.1}$ and
$gamma in {0.01, 0.05}$, make #n.grid.cells cells. In each we took the median bound over
#n.grid.repeats data sets (@grid). @medians shows that the published summary is reproduced. KR is the
tightest of the three bands in #n.grid.kr_wins cells, against #n.grid.published_kr_wins published.

#figure(
  ruled(
    ($gamma$, [KR, theirs], [ours], [SB, theirs], [ours], [UB, theirs], [ours], [local]),
    n.grid.rows,
  ),
  caption: [The median over the mixture's cells of the median bound on the FDP.],
) <medians>

#figure(chart("grid", width: 75%), caption: [
  The median bounds of the #n.grid.cells_per_gamma cells at each $gamma$. Boxes hold the middle half,
  and whiskers reach the extremes. A bound of 0 belongs to a cell whose median list is empty.
]) <grid>

Most finer findings hold too. The median gain from interpolation is up to #n.claims.gain.kr for KR, but for SB and UB at most #n.claims.gain.sb and #n.claims.gain.ub. As $m$ grows, SB and UB fall
while KR rises. When the aim is to keep the FDP below $alpha$, the stepdown procedure FDP-SD @luo2023
generally finds more than any band does: at $m = 2000$, $pi_0 = 0.5$ and $alpha = gamma = 0.05$ its
median power is #n.claims.power.stepdown, against #n.claims.power.ub for UB and #n.claims.power.kr for
KR. With three or seven decoys, the mirror method leaves the bound almost unchanged, and the max
method lowers it, generally at a cost in power.

The two matters of degree are these. The paper finds very little between SB and UB for FDP control.
Their median powers are 0.01 or more apart in #n.claims.sb_ub_apart of our #n.claims.settings settings:
UB leads by at most #n.claims.ub_lead, but SB by up to #n.claims.sb_lead where $alpha$ barely allows a
list, since SB starts lower. And it finds that the mirror method's power rises with the number of
decoys. Mean power does, in #n.claims.mirror_mean_rises settings of #n.claims.settings, but the step from
three decoys to seven is so small that the medians tie in #n.claims.mirror_ties.

== Regression, genetics and peptides

We ran #n.applications.regressions linear regressions with 1,000 observations and as many variables, 60 of
them active. Each used Gaussian model-X knockoffs @candes2018 and a cross-validated lasso
@pedregosa2011. At $alpha = 0.1$ and $gamma = #n.gamma$, the median bounds are
#n.applications.regression.kr for KR, #n.applications.regression.sb for SB and
#n.applications.regression.ub for UB. The lists are short, so the gap is small.

On the long lists of @real, KR falls far behind. The genetic data are the knockoff statistics that Sesia et al.
@sesia2020 published for UK Biobank traits. The ten peptide searches of @ebadi2023 are not available
to us, so we used public results from the repositories of crema, Percolator, psm_utils, PHRP and
Crux. In #n.applications.unfair, decoys win only #n.applications.unfair_share of the worst fifth of
the list, where fair ones would win half, so all its bounds may be too small. Our only search with
several decoy sets (five) yields about #n.applications.five_decoy_peptides peptides, too few to test
what the paper says of such searches.

#let heads(first) = (first, [found], [KR], [SB], [UB], [local])
#figure(
  grid(
    columns: 2, gutter: 14pt, align: top,
    ruled(heads[Trait, $alpha = 0.1$], n.applications.traits, inset: (x: 4pt, y: 3pt)),
    ruled(heads[Peptides, $alpha = 0.01$], n.applications.searches, inset: (x: 4pt, y: 3pt)),
  ),
  kind: table,
  caption: [
    Discoveries, and the most that are false with 95% confidence. Peptide counts are means over
    #n.applications.seeds ways of breaking ties; the two crema rows are one search under two scores.
    Empty lists are left out.
  ],
) <real>

= How often the bounds fail <failures>

The original compares bounds by their size alone. In a simulation we can also count the data sets
whose list held more false discoveries than its bound allowed (@exceedance). In none of our
#n.failures.settings combinations of setting and method was that rate above $gamma$ beyond sampling
error. At $gamma = #n.gamma$ the highest rates in the mixture were #n.failures.mixture_bounds.kr for
KR, #n.failures.mixture_bounds.sb for SB, #n.failures.mixture_bounds.ub for UB and
#n.failures.mixture_bounds.local for the local bound; in the regression, UB's was
#n.failures.regression.ub. But UB's median rate in the mixture was only #n.failures.typical.ub. A band
guards every cut while TDC uses one, and false nulls that lose to their decoys inflate $D_k$.

#figure(chart("exceedance"), caption: [
  How often each bound was exceeded in the mixture, with exact 95% intervals. Each band's settings are
  sorted by their rate, and the dashed line is $gamma$.
]) <exceedance>

Real data seldom reveal the truth, but Percolator's yeast search comes close. Its database was padded
with made-up "mimic" proteins, and a match all of whose proteins are mimics is known to be false
(@entrapment). From $alpha = #n.entrapment.first_above$ on, these alone outnumber $alpha T_tau$. At
$alpha = #n.entrapment.alpha$ there are #n.entrapment.known among #n.entrapment.discoveries peptides,
where the FDR would suggest #n.entrapment.nominal. They never pass a bound: there UB allows
#n.entrapment.ub and the local bound #n.entrapment.local. The margin is thin, though. Only
#n.entrapment.share of the decoy wins are mimics, which suggests about #n.entrapment.estimate false
peptides in all, between the two bounds. One search cannot tell bad luck from slightly weak decoys.

#figure(chart("entrapment", width: 95%), caption: [
  Discoveries known to be false in the yeast search, beside $alpha T_tau$ and two bounds at
  $gamma = #n.gamma$.
]) <entrapment>
