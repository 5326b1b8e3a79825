#import "stored.typ": *

= Discussion

#if theorems-hold [The paper's central point stands: to recover a smooth distribution, take half of Tweedie's step.] Its theorems take an exact score as given, and
set the maps against Tweedie's formula and doing nothing. An analyst has neither that score nor only those rivals. We would advise as follows.

- *Try linear rescaling first.* It costs nothing, and a map can improve on it only if its score has learned the signal's shape.
- *In few dimensions, with a known noise law,* compare the maps with deconvolution, which uses that law.
- *Use the maps where many directions have a shape, and the rows and the network suffice to learn it.* `first` needs no derivative of the score and no fourth moment, and cannot
  fold under Gaussian noise. `second` needs a score whose derivatives can be trusted#if stored("training_length") [ (@training-section)].
- *Keep Tweedie's formula for the best guess at each individual* under Gaussian noise, where `second` has #price-ratio("mse") times its mean squared error (@price-section). It is also
  the best of the maps on points or a line narrower than #tweedie-limit times $sigma$ (@narrowing-section).

*Another method.* The library that comes with this article also has `recover`, which estimates the distribution itself, with intervals, by averaging families of laws. It is not the paper's,
and is no evidence for or against it.#if rows("contrasts", method: "recover") != () [ @library compares it with the same peers.]

== Threats to validity

*What we saw before we chose.* The criteria are ours, and were not registered in advance. We set the margin within which one method #verbs.ties another with the results in view. We changed or added
#rows("claims").filter(row => row.revised not in (none, "")).len() criteria after seeing their results, and @claims says how. We tried the conventions for $W_1$ after seeing the paper's numbers.
#if studied("real_noise") [
  For real noise, we saw the reported sets' coverage once, by kind of set, before we revised the method for replicates on further development sets. That figure is therefore
  no longer a first look.
]
#if has-dimensions [
  After the hidden axes had shown a shortfall at $d$ = 8 and $d$ = 256, we added the mixture on independent axes and changed how our network starts. We set
  their constants on other signals, but those cells are no longer independent evidence.
]
#if stored("calibration") [One family of `recover` was added for the median of two blurred peaks, so its coverage there (@calibration-section) is no independent test either.]

*Limits.* We measured the theorems on one smooth family of signals, which supports them but is no check of their proofs. The diffusion has at most two dimensions#if stored("pretrained") [, apart from a few images of one pretrained model] else [, and says nothing
of images]. Intervals for the training sizes, the range of noise levels, the diffusion and the dimensions rest on
#span((config.learning_cost.seeds, config.learned_sweep.seeds, config.diffusion.seeds, config.dimensions.seeds), format: str) seeds, and the first two cover the
networks' variation but not that of the one test sample. No interval is adjusted for the number of comparisons. Figures 1 to 3, the price for each point and the narrow signals rest
on one draw each. Finally, we did not consult the author, so a difference from the printed values may come from a choice that the paper leaves open.
