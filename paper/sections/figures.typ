#import "results.typ": *

= Do the paper's experiments replicate? <experiments>

#if ranking-holds [They do in their ranking: both new maps do better than doing nothing and than Tweedie's formula.] else [Not in this run.] In Figure 4, `second` divides the error of Tweedie's formula by
#learned-gain, where the paper speaks of an order of magnitude. Our Figures 1 to 5 correspond to the paper's, and @choices lists the choices that it leaves open.

*With the exact score* we see what the paper
describes (@figure1 and @figure2): the data are too wide, Tweedie's formula is too narrow, and both new maps lie close to the signal.
There is one erratum. The paper's Section 6 prints the Gaussian's score with the covariance of $X$ in place of that of $Y$. Taken as printed, that would put the
covariance after `first` off by #percent(one("identities", quantity: "covariance_error_score_of_x").value) instead of
#percent(one("identities", quantity: "covariance_error_score_of_y").value), so we use the score of $Y$.

#picture("figure1")[
  Tweedie's formula shrinks too far, and the new maps come closer to the signal. Two Gaussian mixtures at $eta$ = #config.figure1.eta,
  with the exact score and $n$ = #count(config.figure1.n).
]
#picture("figure2")[
  The same in the plane: the Gaussian at $eta$ = #config.figure2.eta, with the exact score, $n$ = #count(config.figure2.n) and exact distances.
]

#let hidden = rows("eta_sweep", denoiser: "second", metric: "wasserstein").filter(row => row.exact < row.floor)
For a standard Gaussian signal every map is linear, so @figure3 can set the sampled errors beside their closed forms.
#if hidden.len() > 0 [
  The floor hides the $W_1$ of `second` at #hidden.len() of our #config.sweep.etas.len() values of $eta$, up to
  $eta$ = #hidden.last().eta. Samples of this size thus cannot show its rate, and @rates-section measures it without them.
]

#picture("figure3")[
  Sampled errors (marks; $n$ = #count(config.sweep.n)) follow their closed forms (lines) down to the sampling floor. The signal is $N(0, 1)$.
]

*With a learned score* (@figure4 and @figure5) the paper shows one draw of each experiment, and we made #config.learned.seeds.
#if ranking-holds [On average, the ranking holds for every signal and under every convention.] The paper's own distances in Figure 4 fall short of an order of magnitude too: `second` gains
#printed-gain("tweedie") times on `tweedie`, and #printed-gain("identity") times on doing nothing. On the square, its one draw has `tweedie` doing worse than nothing.
On average we find #span(conventions.map(name => distance("square", "tweedie", name).mean / distance("square", "identity", name).mean)) times the error of doing nothing,
depending on the convention. But single draws vary widely, and `tweedie` is #finding("On the square").measured.split("; ").last().

#picture("figure4")[
  With a learned score, Tweedie's formula again shrinks too far. The Gaussian and the mixture at $eta$ = #config.learned.eta, on #count(config.learned.test_size) test points; the first of
  #config.learned.seeds seeds. The published value comes from another draw.
]
#picture("figure5")[As @figure4, for the square and the torus.]

#let example = distance("gaussian", "second", "exact")
*The published distances* are single draws too, so @distances sets each beside our spread over seeds.
#if matching("first_coordinate") > matching("exact") [They are too small for transport in the plane, and look like distances on a line.] For `second` on the
Gaussian the paper prints #fixed(example.published), where exact $W_1$ averages #fixed(example.mean), and even two clean
samples lie #fixed(example.floor) apart (@floors). A good match does not prove which convention the paper used.

#figure(
  distance-table(("first_coordinate", "pooled", "exact")),
  caption: [
    The published distances beside our mean $W_1$ and, in parentheses, the range of the middle #level of #config.learned.seeds seeds. Bold marks a
    range that holds the published value. The last row counts the published values within #config.claims.z_limit standard deviations of ours, on a log scale.
    @other-distances has the other two conventions.
  ],
) <distances>

*The second order.* The paper suggests that its network limits what `second` adds to `first`#if holds("On the square, it is") and holds("On the torus, it is") [, and we agree].
With the exact score that gain is a factor of #exact-gain, and with the network #second-gain(). At small noise, the score's own error hides it (@learning).
