#import "stored.typ": *

#if stored("training_length") [
  = Does `second` survive longer training? <training-section>

  #let lengths = distinct("training_length", "epochs").sorted()
  #let usual = lengths.sorted(key: epochs => calc.abs(calc.ln(epochs / 10))).first()
  #let at(remedy, epochs, denoiser: "second") = rows("training_length", remedy: remedy, epochs: epochs, denoiser: denoiser)
  #let over-nothing(..cell) = span(at(..cell).map(row => row.error / row.identity_error), format: factor)
  #let growth(field, format) = span(at("none", lengths.last()).zip(at("none", usual)).map(((late, early)) => late.at(field) / early.at(field)), format: format)
  #if holds("`second` still") [It does.] else [Not with the paper's recipe.] After the paper's #usual epochs, `second` has #over-nothing("none", usual) times the error of doing nothing on the
  four signals, and after #lengths.last() it has #over-nothing("none", lengths.last()) times. For `first`, the ratio moves from
  #over-nothing("none", usual, denoiser: "first") to #over-nothing("none", lengths.last(), denoiser: "first") (@training_length).

  *The cause.* The loss controls the score in mean square, but `second` uses $nabla J$, which holds the score's second derivatives. As the network fits its training rows more
  closely, the error of the score grows #growth("score_error", tenths) times, and that of $nabla J$ #growth("loss_gradient_error", value => count(int(calc.round(value)))) times, both against the exact score.
  The theorems are untouched, since they assume the exact score.

  #let strength(remedy) = one("training_length", remedy: remedy).strength
  #let cured(words) = statistic(finding("With " + words + ", `second`"))
  *Three remedies.* We chose the strength of each on three other signals, and give its error after #lengths.last() epochs over that of the paper's recipe after #usual.
  With a weight decay of #strength("weight_decay") in AdamW, that ratio is #cured("weight decay"). Keeping the weights that do best on a held-out fifth of the rows, with a
  patience of #counted(int(strength("early_stopping")), "epoch"), gives #cured("early stopping"). Denoising score matching @vincent2011, with further noise of #strength("denoising") $sigma$, gives
  #cured("denoising score matching"). Everywhere else in this article, the paper's network keeps the paper's recipe.

  #picture("training_length")[
    What longer training does to each map, to the loss on fresh rows and to $nabla J$. Errors are geometric means over #one("training_length").seeds seeds, with #level bands. With early
    stopping, the epochs are an upper limit.
  ]
]
