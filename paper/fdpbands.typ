#import "common.typ": *
#let title = [Bounding the false discovery proportion after competition: \ exact calibration, a replication and a local bound]

#set document(title: title, author: "The fdpbands developers", keywords: sys.inputs.fingerprint, date: none)
#set page(paper: "a4", margin: (x: 2.5cm, y: 2.4cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 11pt, lang: "en")
#set par(justify: true)
#set heading(numbering: "1.1")
#set math.equation(numbering: "(1)", supplement: none)
#set figure(placement: auto)
#show heading: set block(above: 1.4em, below: 0.9em)
#show figure.caption: set text(size: 9.5pt)
#show figure.caption: set align(left)
#show figure.where(kind: table): set figure.caption(position: top)
#show table: set text(size: 9.5pt)
#show table: set par(justify: false)
#show ref: it => if it.element != none and it.element.func() == math.equation { [(#it)] } else { it }

#align(center)[
  #text(size: 16pt, weight: "bold", title)

  The fdpbands developers
]

#pad(x: 1.2cm, y: 0.4cm, text(size: 10pt)[
  *Abstract.* Target–decoy competition and the knockoff filter control the false discovery
  rate, which is a mean. Ebadi, Luo, Freestone, Noble and Keich showed how to bound the false
  discovery proportion of the one list in hand, with two bands that they calibrate by simulation.
  We calibrate the same bands exactly, by a short recursion. With a second implementation we repeat
  their simulations at full scale: the six medians that they report are reproduced to within
  #n.grid.largest_difference. We correct a few slips, count how often each bound fails, and test the
  bounds against known false discoveries in a real search. Last, we answer their closing question
  with a _local_ bound, which lowers the typical bound at 95% confidence from #n.grid.ub to
  #n.grid.local. That bound is new, and this paper has not been peer reviewed.
])

= Introduction

A proteomics laboratory that reports peptides "at 1% FDR" has usually let each candidate compete
with a made-up decoy @elias2007. A statistician who selects variables with knockoffs @barber2015
does the same. Both control the expectation of the false discovery proportion (FDP) over
repetitions of an experiment that will be done once. The list they publish may be much worse than
that average.

Ebadi et al. @ebadi2023 attach to the list an upper prediction bound: a number that its FDP exceeds
with probability at most $gamma$. Their standardized band (SB) and uniform band (UB) are usually far
tighter than the earlier band of Katsevich and Ramdas (KR) @katsevich2020. Meah et al. @meah2024
improve on KR by other means, which we do not compare here.

The method of @method is theirs. Ours are the exact calibration (@exact), the corrections
(@corrections), the replication (@replication), the counts of failures (@failures) and the local
bound (@local). All of it is in the Python package `fdpbands`, whose notebooks hold a counterpart of
every figure in @ebadi2023. Every result below is read from the package's stored tables when this
paper is built.

= The method of Ebadi et al. <method>

Each of $m$ hypotheses has a winning score and a label, _target win_ or _decoy win_. Sort them by
score, best first. The one assumption is that, given the scores and the false nulls' labels, the true
nulls' labels are independent, each a decoy win with probability at least $R = 1 slash (1 + B)$. One decoy or one knockoff gives
$B = 1$. In Adaptive SeqStep @lei2016 a $p$-value at most $c$ is a target win, one above $lambda$ is
a decoy win, and $B = c slash (1 - lambda)$; competition among several decoys @emery2020 has the same
form. A _cut_ is a rank $k$ that does not split a block of equal scores.

Among the top $k$, let $T_k$ count the target wins, $D_k$ the decoy wins, and $V_k$ the target wins
that are true nulls. Target–decoy competition (TDC) at level $alpha$ reports the target wins above
the last cut $tau$ with $B(D_tau + 1) <= alpha T_tau$. Since $T_k = k - D_k$, a cut passes that test
exactly when
$ D_k + 1 <= d(k) := floor(alpha (k + 1) slash (alpha + B)). $ <passes>
We want to bound $V_tau$, and so the FDP $V_tau slash T_tau$.

Read the nulls' labels from the top as tosses of a coin that shows a decoy win with probability $R$,
and keep tossing when they run out. Let $U_d$ be the number of target wins before the $d$th decoy
win. It is negative binomial with mean $B d$. Decoy wins by false nulls only raise $D_k$, so
$ V_k <= U_(D_k + 1) quad "for every" k. $ <dominate>
A _band_ is a sequence
$xi_1, dots, xi_dmax$ whose _crossing probability_ $P(U_d > xi_d "for some" d <= dmax)$ is at most
$gamma$. By @dominate, $xi_(D_k + 1)$ then bounds $V_k$ at all cuts at once, and so at $tau$. By
@passes, TDC never needs an index above $d_c = d(m)$, so $dmax = d_c$ is enough. The three bands are
$
  "KR:" quad & xi_d = floor(C (1 + B(d - 1))), quad C = -ln gamma slash ln(1 + (1 - gamma^B) slash B), \
  "SB:" quad & xi_d = floor(B d + z sqrt(B (1 + B) d)), \
  "UB:" quad & xi_d = "the" 1 - u "quantile of" U_d,
$
with the least $z$ and the greatest $u$ that keep the crossing probability at most $gamma$
(@bands). Finally, true discoveries do not vanish as a list grows, so a bound $overline(V)_k$ at an
earlier cut gives $V_tau <= overline(V)_k + T_tau - T_k$. Taking the best such cut is the
_interpolation_ of Goeman et al. @goeman2021. We always use it unless we say otherwise.

#figure(chart("bands"), placement: bottom, caption: [
  The three bands at $gamma = #n.bands.gamma$ and $dmax = #n.bands.d_max$. KR starts low and rises too
  steeply. $B = 1 slash 3$ and $1 slash 7$ arise when a target must beat three or seven decoys.
]) <bands>

= Exact calibration <exact>

Ebadi et al. estimate $z$ and $u$ from two million simulated paths and ship tables for common
settings. The crossing probability can instead be computed. For a non-decreasing band of integers let
$f_d (k) = P(U_d = k, "and" U_j <= xi_j "for all" j <= d)$, with $f_0$ the point mass at 0. The toss
before the $d$th decoy win is either the previous decoy win or a target win, which gives
$ f_d (k) = R f_(d-1) (k) + (1 - R) f_d (k - 1), quad 0 <= k <= xi_d. $ <recursion>
Beyond $xi_d$ the recursion would go on geometrically, so the paths that first cross at $d$ have mass
$f_d (xi_d) (1 - R) slash R$. The crossing probability is the sum of these losses. Adding them keeps
full relative accuracy at small $gamma$, where $1 - sum_k f_dmax (k)$ would cancel. Entries far below
the mean can be dropped, which makes a pass cost $O(dmax^(3 slash 2))$. We count what is dropped as
having crossed, so that the error is on the safe side.

As $z$ or $u$ moves, the band passes through a chain of integer sequences, each above the last. The
calibrated band is the lowest one that holds $gamma$, and a search over the chain finds it. It is one
definite sequence, with no simulation error and no table, for any $gamma$, $B$ and $dmax$. One point
needs care: several $xi_d$ can step at the very same $z$, and rounding must not split them.

The recursion also shows how much of $gamma$ a band spends. In @bands with $B = 1$, SB is crossed with
probability #n.bands.crossing.sb and UB with #n.bands.crossing.ub, but KR with only
#n.bands.crossing.kr. At $d = #n.bands.d_max$ they allow #n.bands.last.sb, #n.bands.last.ub and
#n.bands.last.kr false target wins, in that order. A long band is cheap: raising $dmax$ to #n.bands.longest lifts
that value of UB only to #n.bands.last_of_longest.

= Corrections <corrections>

We found these slips in the text of @ebadi2023. None of them affects its main theorem.

+ *The process $U_d$.* It is defined as the successes before the $d$th failure, with success
  probability $R$. It should be the failures before the $d$th success. The two agree only for $B = 1$.
  With $B = #n.slips.ratio$, the mean of $U_#n.slips.d$ over #n.slips.paths paths was
  #n.slips.u_printed as printed and #n.slips.u_corrected as corrected; the paper goes on to use the
  mean $B d = #n.slips.u_expected$.
+ *The randomized band.* It tosses a coin between two neighbours in the chain, with crossing
  probabilities $r <= gamma < s$. The safer one should have weight $(s - gamma) slash (s - r)$, not
  $(gamma - r) slash (s - r)$. For UB with $B = 1$, $dmax = #n.slips.d$ and
  $gamma = #n.slips.gamma$, the printed weight gives a crossing probability of
  #n.slips.crossing_printed and the corrected one #n.slips.crossing_corrected.
+ *The lemma on $d_oo$.* For FDP control the band is cut off at an index $d_oo$ that the chosen list
  is proved never to pass. The proof is for the plain band, but the procedure interpolates. Take
  #n.slips.run_of_targets target wins, #n.slips.run_of_decoys decoy wins and one more target win, with
  $alpha = #n.slips.alpha$. UB accepts a list with #n.slips.decoys_at_cut decoy wins, while
  $d_oo = #n.slips.d_infinity$. The procedure stays valid.
+ *Decoy wins* in Adaptive SeqStep are $p > lambda$; the introduction has $p > c$.
+ *Uncounted hypotheses*, with $c < p <= lambda$, fall into the case of the band that bounds $V_k$ by
  $T_k$. That is valid but wasteful. We drop them first.
+ *The medians* of the main comparison are said to be over #n.grid.cells points. There are
  #n.grid.cells_per_gamma for each $gamma$.

#include "results.typ"

= A local bound <local>

Ebadi et al. close by asking whether a better set of indices than $1, dots, dmax$ would tighten the
bound. TDC reads the band near one index, $J = D_tau + 1$, yet pays for all $d_c$ of them. Using the
plain $1 - gamma$ quantile of $U_J$ is not valid, because the same tosses choose $J$. Following the
locally simultaneous inference of Zrnic and Fithian @zrnic2024, we pay for the indices at which TDC
_could plausibly have stopped_. *The construction is new and has had no peer review*; UB remains the
package's default.

== Construction

Fix the scores, the positions of the true nulls and the labels of the rest. A null that favours the
decoy more than $R$ is a mixture of a fair toss and a forced decoy win; fix those choices too, and
count the forced ones with the rest. What remains random is the _outcome_ of the fair tosses. A null
adds one to $D_k$ or to $V_k$, so
$ H_k = D_k + V_k $
is the same for every outcome. We cannot see $H_k$, but we can bracket it, and so learn where other
outcomes would have stopped.

For an interval $W$ of indices, let $xi^W$ be UB calibrated to be crossed on $W$ with probability at
most $gamma - nu$, where $nu = gamma slash 10$. The recursion @recursion serves, started from the
negative binomial law at the left end of $W$. Let the _tube_ $zeta$ be UB on $1, dots, d_c$ at level
$nu$, and let $overline(V)_k$ be the interpolated bound that it gives. Let the _floor_ $b_j$ be the 0.9
quantile of $U_j$, and let $h = 5$. (The constants $1 slash 10$, 0.9 and 5 affect only the tightness, and were chosen
on other simulations than those reported here.) From the data compute
$ H_k^- = D_k + (b_J + 1 - (T_tau - T_k)^+)^+, quad H_k^+ = D_k + overline(V)_k. $ <brackets>
Call an index $j$ _plausible_ if there is a cut $k$, with next cut $k^+$, such that
$
  & d(k^+) + 1 - (k^+ - k) <= j <= d(k), \
  & H_k^- <= j - 1 + zeta_j quad "and" quad H_k^+ > j - 1 + b_j, \
  & H_l^+ > d(l) + b_j quad "at every cut" l > k,
$ <plausible>
where the first inequality is absent at $k = m$. Let $[a, a']$ hold $J$ and every plausible index,
and put $W = [max(1, a - h), a']$. The _local bound_ is 0 for an empty list, and otherwise
$ L = min{overline(V)_tau, max{b_J, min_k (xi^W_(D_k + 1) + T_tau - T_k)}}, $ <bound>
with the inner minimum over the cuts $k <= tau$ that have $D_k + 1 >= J - h$.

== Validity

#block(breakable: false)[*Theorem.* _Under the assumption of @method, $P(V_tau > L) <= gamma$._]

_Proof._ Call an outcome _risky_ if $U_d <= zeta_d$ for all $d <= d_c$, its list is not empty, and
$V_tau > b_J$. If any outcome is risky, let $[a_*, a'_*]$ be the least interval that holds the index
$J$ of every one, and put $W_* = [max(1, a_* - h), a'_*]$. This window is not random.

_Step 1: if the observed outcome is risky, then $H_k^- <= H_k <= H_k^+$ at every cut._ The tube holds,
so $V_k <= overline(V)_k$ by @dominate. And $V_tau >= b_J + 1$, of which at most $(T_tau - T_k)^+$ lie
below cut $k$.

_Step 2: then $W$ contains $W_*$._ Take any risky outcome, which stops at a cut $k$ with index $j$.
It passes @passes at $k$. It fails at $k^+$, where it has at most $j - 1 + k^+ - k$ decoy wins. That is
the first line of @plausible. Its list holds $H_k - (j - 1)$ false discoveries, which is at most
$zeta_j$ and more than $b_j$; with step 1, that is the second line. At a later cut $l$ it fails
@passes, so it has at least $d(l)$ decoy wins, and it still has more than $b_j$ false target wins.
Hence $H_l > d(l) + b_j$, which gives the third line. So $j$ is plausible.

_Step 3: then $xi^W >= xi^(W_*)$ on $W_*$._ The band $xi^W$ is crossed no more often on $W_*$ than on
$W$. So its level $u$ is allowed for $W_*$, whose own level is the greatest allowed.

_Step 4._ Suppose that $V_tau > L$ and that the tube holds. Then $V_tau <= overline(V)_tau$, so by
@bound $V_tau > b_J$, and the outcome is risky. Also $V_tau > xi^W_d + T_tau - T_k$ for some cut
$k <= tau$ with $d = D_k + 1$ between $J - h$ and $J$. This $d$ lies in $W_*$, and
$ U_d >= V_k >= V_tau - (T_tau - T_k) > xi_d^W >= xi_d^(W_*). $
So a failure needs $U$ to cross either the tube or the fixed band $xi^(W_*)$, which has probability at
most $nu + (gamma - nu)$. #h(1fr) $square$

== What it gains, and where UB is tighter

On the mixture grid the local bound's median is below UB's in #n.grid.tighter of the #n.grid.cells
cells, by up to #n.grid.best (@gain). It is equal in #n.grid.equal and higher in #n.grid.looser. It is
also the lowest or equal lowest bound for every trait and search in @real.

It does not dominate UB. When true and false scores separate well and $alpha$ is generous, TDC runs on
deep into the nulls. UB's interpolation then reaches back to a cut far more than $h$ indices earlier,
where the local bound has only the tube. So the local bound was looser in the regression at
$alpha = 0.2$ (median #n.applications.regression_wide.local against
#n.applications.regression_wide.ub), and in #n.stress.short_lists_looser of the #n.stress.short_lists
settings of our five-decoy search that gave a list. And where the window is most of $1, dots, d_c$,
the tube's share of $gamma$ is simply lost.

A proof can have a hole, so we also attacked the bound with #n.stress.layouts layouts of nulls and
false nulls, #n.stress.runs runs each. They hug TDC's boundary, so that it has a wide choice of
stops, and include blocks of equal scores, false nulls that lose, other values of $B$, and the result
of a search for the worst case. At $gamma = #n.gamma$ the local bound failed in at most
#n.stress.local of the runs on any layout. The plain quantile failed in up to #n.stress.pointwise.

#figure(chart("local", width: 80%), placement: none, caption: [
  The local bound's median relative to UB's, in each cell of the mixture grid that has discoveries.
]) <gain>

= Limits

Every guarantee rests on the assumption of @method, which data cannot fully confirm. Decoys that do
not behave like wrong targets void it. Repeated spectra of one peptide make single matches dependent,
so we work with peptides. Scores learned from the labels, as Percolator's are, are only as safe as
their cross-validation.

The band, $alpha$ and $gamma$ must be fixed before the data are seen: the least of several bounds is
no bound. The local bound covers TDC's own list at one $alpha$, and unlike the bands says nothing
about other cuts.

Our replication departs from the original in three ways. We calibrate exactly and do not randomize,
where it used simulation and the randomized band. Our knockoffs use the true covariance and
scikit-learn's lasso, where the tutorial that it follows estimates the covariance and uses glmnet.
And we could not repeat its peptide searches, so our peptide results support its conclusion but not
its numbers.

#set text(size: 9.5pt)
#bibliography("references.bib", title: "References", style: "ieee")
