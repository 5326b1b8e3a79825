#import "stored.typ": *

#if stored("training_length") [
  = Does `second` survive longer training? <training-section>

  #let lengths = distinct("training_length", "epochs").sorted()
  #let usual = lengths.sorted(key: epochs => calc.abs(calc.ln(epochs / 10))).first()
  #let at(remedy, epochs, denoiser: "second") = rows("training_length", remedy: remedy, epochs: epochs, denoiser: denoiser)
  #let geometric-mean(values) = calc.exp(mean(values.map(value => calc.ln(value))))
  #let over-nothing(..cell) = factor(geometric-mean(at(..cell).map(row => row.error / row.identity_error)))
  #let growth(field) = roughly(geometric-mean(at("none", lengths.last()).zip(at("none", usual)).map(((late, early)) => late.at(field) / early.at(field))))
  #if holds("`second` still") [It does] else [Not with the paper's recipe] (@training_length). After the paper's #usual epochs, `second` has #over-nothing("none", usual) times the error of doing nothing, in geometric
  mean over the four signals. After #lengths.last() epochs it has #over-nothing("none", lengths.last()) times. `first` suffers too, but far less: its ratio goes from
  #over-nothing("none", usual, denoiser: "first") to #over-nothing("none", lengths.last(), denoiser: "first").

  *The cause.* The loss controls the score in mean square, but `second` uses $nabla J$, which holds the score's second derivatives. A network that fits its training rows too
  closely has wiggles, and differentiating magnifies them. Over that training, the error of the score grows about #growth("score_error") times, and that of $nabla J$ about #growth("loss_gradient_error") times.
  The theorems are untouched, since they assume the exact score.

  #let strength(remedy) = one("training_length", remedy: remedy).strength
  #let cured(words) = statistic(finding("With " + words + ", `second`"))
  *The remedy*#if remedies-cure [ is to keep the network smooth, by weight decay or by early stopping]. With a weight decay of #strength("weight_decay") in AdamW, the error after #lengths.last() epochs is
  #cured("weight decay") times that of the paper's recipe after #usual. Keeping the weights that do best on a held-out fifth of the rows, with a
  patience of #counted(int(strength("early_stopping")), "epoch"), gives #cured("early stopping"). Denoising score matching @vincent2011, with further noise of #strength("denoising") $sigma$, learns the score of a
  blurred law, and gives #cured("denoising score matching"). We chose each strength on three other signals. Everywhere else in this article, the paper's network keeps the paper's recipe.

  #picture("training_length")[
    What longer training does to each map, to the loss on fresh rows and to $nabla J$. Errors are geometric means over #one("training_length").seeds seeds, with #level bands. With early
    stopping, the epochs are an upper limit.
  ]
]
