# What Restrepo et al. (2014) claim, by section and id, in our own words. docs/paper.md has the rules.
#
# statement   the claim, and in brackets the quantity by which we test it
# printed     the paper's number with its printed digits, the value that its words imply, or a bound
# precision   for a printed number: digits (the default: half the last digit) or count
#             for a statement: exact, identity (a formula), words ("about") or always (no exception)
# correction  for a suspected misprint: the value that must come out once it is put right
# record      the series without which the claim is not run
# others      the other draws or copies on which it is tried too
# reading     where the text allows several readings: the one that `statement` has
# readings    the others, each with its `reading`, and a `printed` or `precision` if it changes that

"2":
  itd.sum:
    statement: The rotations and the last baseline add up to the signal (largest error).
    printed: 0
    precision: identity
  itd.proper:
    statement: A rotation's maxima are positive and its minima negative (share of steps).
    printed: 1
    precision: always
  itd.last:
    statement: The last baseline has only its two ends as knots (most knots found).
    printed: 2
    precision: exact
  itd.smoother:
    statement: As a rule, each rotation has fewer extrema than the one before (share of draws).
    printed: 1
    precision: words
  itd.not_orthogonal:
    statement: >-
      Rotations are not orthogonal (mean |cosine| between R¹ and R², over that between the rotations
      of unrelated series).
    printed: "> 1.1"
  itd.not_linear:
    statement: The baseline of a sum is not the sum of the baselines (largest difference).
    printed: "> 0"
  itd.plateau:
    statement: A flat extremum counts at its last sample (its place in 0, 1, 1, 1, 0).
    printed: 4
    precision: exact
  formula.knot:
    statement: The formula for the knots (largest error).
    printed: 0
    precision: identity
    correction: 0
    note: Its left side has level j and index k + 1. The appendix has it right, with j + 1 and k.
  formula.free_left:
    statement: A free left end takes the mean of the first two knots (largest error).
    printed: 0
    precision: identity
  formula.free_right:
    statement: The formula for a free right end (share of levels where it names no existing knot).
    printed: 0
    precision: identity
    correction: 0
    note: It has the previous level's number of knots as an index. The last knot but one is meant.
  property.1:
    statement: "Property 1: a baseline is a convex combination of two knots (largest error)."
    printed: 0
    precision: identity
    correction: 0
    note: The knots must be those of level j + 1. With those of level j, the step changes nothing.
  property.2:
    statement: "Property 2: a second form of the knots' formula (largest error)."
    printed: 0
    precision: identity
    correction: 0
    note: The neighbours' mean needs a factor ½, and the last term is q/4 times their difference.
  property.3:
    statement: "Property 3: the end conditions change the result (largest change in B¹)."
    printed: "> 0"
  property.4:
    statement: "Property 4: rescaling time or value only rescales the baseline (largest error)."
    printed: 0
    precision: identity
  property.5:
    statement: "Property 5: baseline and rotation are monotone between extrema (share of steps)."
    printed: 1
    precision: always
  property.6:
    statement: "Property 6: straight lines between the extrema have a like norm (mean ratio)."
    printed: 1
    precision: words
  property.7:
    statement: "Property 7: an extremum stays one, or becomes an inflection (share of extrema)."
    printed: 1
    precision: always
  property.8:
    statement: >-
      Property 8: between extrema, a step keeps the smoothness (largest departure of the second
      differences from proportion).
    printed: 0
    precision: identity
  property.9.first:
    statement: >-
      Property 9: the new baseline has no kink at an old extremum (factor on the slope's jump, at ten
      times the sampling rate).
    printed: < 0.5
  property.9.second:
    statement: "Property 9: the second derivative may jump at an old extremum (the same factor, for it)."
    printed: "> 0.5"
  property.10:
    statement: "Property 10: a rotation has its extrema where its baseline had them (share of steps)."
    printed: 1
    precision: always

"2.1":
  filter.baseline:
    statement: On the all-extrema signal Z, B¹ is the mean with weights ¼, ½, ¼ (largest error).
    printed: 0
    precision: identity
  filter.rotation:
    statement: R¹ is −½ times the second difference of Z (largest error).
    printed: 0
    precision: identity
    correction: 0
    note: The factor is −¼.
  filter.baseline_gain:
    statement: The transfer function of B¹ is (1 + cos ω) / 2 (largest error).
    printed: 0
    precision: identity
  filter.rotation_gain:
    statement: The transfer function of R¹ is (1 − cos ω) / 2 (largest error).
    printed: 0
    precision: identity
  filter.highest:
    statement: One step takes all of a wave of the highest frequency (number of rotations).
    printed: 1
    precision: exact
  filter.hodrick_prescott:
    statement: The transfer function of the Hodrick–Prescott trend (largest error).
    printed: 0
    precision: identity
    correction: 0
    note: The printed one is the cycle's. The trend's is 1 / (1 + 4λ(1 − cos ω)²).
  filter.peak:
    statement: For N = 1,024, the spectrum of Z peaks at the highest frequency.
    printed: 512
    precision: count
  filter.peak_share:
    statement: That frequency holds most of the energy (its share).
    printed: "> 0.5"
  filter.baseline_norm:
    statement: The norm of B¹ over that of Z.
    printed: 0.37
  filter.rotation_norm:
    statement: The norm of R¹ over that of the all-extrema signal Z.
    printed: 1.77
    correction: 0.88
    note: The printed value is twice the right one, 0.88, as the factor −½ in R¹ would make it.
  scaling.spacing:
    statement: The factor per level on the distance between extrema (N = 512, levels 0 to 6).
    printed: 2.6
  scaling.extrema:
    statement: The factor per level on the number of extrema (N = 512, levels 0 to 6).
    printed: 0.4
  scaling.first_norm:
    statement: The factor on the norm at the first step (N = 512).
    printed: 0.4
  scaling.later_norm:
    statement: The factor per level on the norm after the first step (N = 512, levels 1 to 6).
    printed: 0.63
    note: The paper does not say which levels it used. Its own Table 1 gives 0.64.
    reading: levels 1 to 6
    readings:
      five: {reading: levels 1 to 5}
  scaling.depth_grows:
    statement: Longer signals have more levels (smallest rise from one length to the next).
    printed: "> 0"
  scaling.depth_log:
    statement: The number of levels grows like log N (correlation over the five lengths).
    printed: 1
    precision: words
  scaling.variance:
    statement: >-
      Variances from 1 to 20 change the results by fractions of a percent (largest change in
      Table 1, in %).
    printed: < 1
    note: By property 4, all of the change is sampling error.
  scaling.uniform:
    statement: Uniform noise gives much the same three factors (largest change, in %).
    printed: < 10
  white.baselines:
    statement: White noise of 2¹⁶ points has this many baselines, B⁰ included.
    printed: 13
    precision: count
    others: other draws
  white.log:
    statement: White noise has about log₂ N baselines (their mean number, over 16).
    printed: 1
    precision: words
    note: The paper's own 13 is 0.81 of 16. The extrema thin out by more than half at each level.
    reading: '"about" is within 10%'
    readings:
      order: {reading: '"about" is of the order of', printed: "> 0.5"}
  white.extrema:
    statement: White noise's factor per level on the number of extrema (levels 0 to 8).
    printed: 0.4
  white.spacing:
    statement: White noise's factor per level on the distance between extrema (levels 0 to 8).
    printed: 2.55
  white.norm:
    statement: White noise's factor per level on the norm (levels 0 to 8).
    printed: 0.61
  white.deteriorates:
    statement: The scaling breaks down in the end (last factor on the extrema, over the usual one).
    printed: "> 1.1"

Table 1: table1.yaml

"3.1":
  surrogate.reduced:
    statement: The extrema alone determine the next level's knots (largest error).
    printed: 0
    precision: identity
  surrogate.extrema:
    statement: The surrogate baseline has the extrema of the true one (share of steps).
    printed: 1
    precision: always
  surrogate.close:
    statement: The surrogate is close to the true baseline (mean correlation).
    printed: 1
    precision: words
  surrogate.nested:
    statement: Each level's extrema are among those of the level before (share of steps).
    printed: 1
    precision: always
  fate.two_kinds:
    statement: Extrema vanish in saddle-node or pitchfork events (share of the losses).
    printed: 1
    precision: always
    note: The rest go in longer events, where two or more neighbours flip together.
  fate.lost:
    statement: γ, the share of extrema lost in a step (levels 3 to 6).
    printed: 0.58
    note: >-
      The paper's 0.58, 0.21 and 0.21 are those of the first step on the all-extrema signal, not of
      the later levels that it names. Its own factor of 0.4 on the number of extrema implies 0.6.
  fate.flipped:
    statement: β, the share of extrema that flip between maximum and minimum.
    printed: 0.21
  fate.kept:
    statement: The share of extrema that stay as they are.
    printed: 0.21
  fate.even:
    statement: An extremum is about as likely to flip as to stay (ratio).
    printed: 1
    precision: words
  fate.levels:
    statement: The losses do not depend on the level (levels 5 and 6, over levels 3 and 4).
    printed: 1
    precision: words
  fate.independent:
    statement: >-
      Neighbouring extrema vanish independently (how often both do, over what independence gives).
    printed: 1
    precision: words
    note: They always vanish in pairs, since maxima and minima alternate.
  fate.lifetime:
    statement: >-
      An extremum's lifetime is geometric (share that survive from level 1 to 6, over the geometric
      share).
    printed: 1
    precision: words
  fate.gamma:
    statement: The lifetime's parameter γ is the chance of loss in a pitchfork (their ratio).
    printed: 1
    precision: words
    correction: 1
    note: >-
      The paper gives γ first to one kind of event, then to the other. It is the sum of all losses.
      The correction is tested by the share of extrema that outlive five steps, over the share that
      the events of a single step predict.
  gaps.geometric:
    statement: The gaps between extrema are about geometric (their SD, over a geometric one's).
    printed: 1
    precision: words
    note: Short and long gaps are both much rarer than that; see figure 6.
  step.diffusion:
    statement: One step is a diffusion with a drift set by q (largest error).
    printed: 0
    precision: identity
  step.stochastic:
    statement: The matrix of one step is stochastic (largest error).
    printed: 0
    precision: identity
  step.equation:
    statement: The two forms of the diffusion equation agree (largest error).
    printed: 0
    precision: identity
  fate.even_count:
    statement: With periodic ends the number of extrema is even (share of levels).
    printed: 1
    precision: always
  correlation.mirror:
    statement: The mean minimum is the negative of the mean maximum (ratio of their sizes).
    printed: 1
    precision: exact
  correlation.alternates:
    statement: The autocorrelation of the extrema alternates in sign (share of lags 0 to 31).
    printed: 1
    precision: always
  correlation.collapse:
    statement: From level 3 on it is one curve (plateau of level 6, over that of level 3).
    printed: 1
    precision: words
  correlation.lag1:
    statement: The autocorrelation leaves the plateau at lag 1 (its size there, over the plateau).
    printed: < 0.9
  correlation.lag2:
    statement: The autocorrelation leaves the plateau at lag 2 (its size there, over the plateau).
    printed: "> 1.1"

"3.2":
  step.null:
    statement: A step removes a pure zigzag, at any times (largest remainder).
    printed: 0
    precision: identity
  model.covariance:
    statement: The covariance Σ(q₁, q₂, q₃) of three neighbouring knots (largest error).
    printed: 0
    precision: identity
  model.tail:
    statement: The probability P(y, z) for exponential gaps (sampled over printed, at −0.2, 0.5).
    printed: 1
    precision: exact
  model.density:
    statement: The density ρ(q₁, q₂) follows from P (largest error).
    printed: 0
    precision: identity
  model.conditional:
    statement: The density of q₁ given q₂ integrates to 1 (largest error).
    printed: 0
    precision: identity
  model.marginal:
    statement: The chance that q exceeds z is (1 + z) / 2 (at z = 0.5).
    printed: 0.75
    precision: exact
    correction: 0.75
    note: That is the chance that q lies below z. Either way q is uniform.
  model.joint:
    statement: >-
      The density ρ(q₁, q₂, q₃) is that of exponential gaps (Σ₁₃ from such gaps, over Σ₁₃ from the
      density).
    printed: 1
    precision: exact
    note: The density takes q₁ and q₃ as independent given q₂, which they are not. Exactly, Σ₁₃ = 1/16.
  gaps.q:
    statement: The asymmetry q is uniform (its variance on white noise, over the uniform one).
    printed: 1
    precision: words
    note: It would be for exponential gaps. The real gaps are more even.
  model.sigma11: {statement: "Σ₁₁, from the densities.", printed: 0.42}
  model.sigma12: {statement: "Σ₁₂, from the densities.", printed: 0.25}
  model.sigma13: {statement: "Σ₁₃, from the densities.", printed: 0.058}
  model.beta: {statement: "β, the model's chance that a knot becomes a maximum.", printed: 0.24}
  model.extrema: {statement: "2β, the model's factor on the number of extrema.", printed: 0.48}
  model.mu: {statement: "μ, the model's mean of the maxima.", printed: 0.48}
  model.alpha2: {statement: "α², the model's variance of the maxima.", printed: 0.30}
  model.alpha: {statement: "α, their SD, which is also the model's factor on the norm.", printed: 0.55}
  model.surrogate_norm:
    statement: The surrogate's mean square is (μ² + 2α²) / 3 (sampled over printed).
    printed: 1
    precision: exact
  model.extrema_excess:
    statement: >-
      The model's factor on the extrema exceeds the measured one by this much (%, from our factors
      rounded as the paper rounds its own).
    printed: 17
    note: The paper's 0.48 exceeds its 0.4 by 20%; 17% is that difference as a share of 0.48.
    reading: in percent of the measured factor
    readings: &of_the_model
      model: {reading: in percent of the model's factor}
  model.norm_excess:
    statement: The model's factor on the norm exceeds the measured one by this much (%, likewise).
    printed: 17
    note: The paper's own 0.55 lies 10% below its 0.61.
    reading: in percent of the measured factor
    readings: *of_the_model
  model.persist:
    statement: Extrema last longer than the model predicts (share that survive a step, over 2β).
    printed: "> 1"
    note: The paper's own 0.4 and 0.48 say that they vanish sooner.
  model.plateau:
    statement: μ² / (μ² + α²), the model's plateau of the autocorrelation.
    printed: 0.45
    note: The paper's own μ and α² give 0.43.
    reading: to its printed digits
    readings:
      about: {reading: '"≈" is within 10%', precision: words}
  correlation.plateau:
    statement: The measured plateau is close to the model's (levels 3 to 6, lags 3 to 31).
    printed: 0.45
    precision: words

"4":
  ends.extremum:
    statement: With a = 10, the last extremum lies further from the end than with a = 50 (by how much).
    printed: "> 0"
  ends.strong:
    statement: >-
      The boundary option then matters much (change in the tendency's end, over the signal's range).
    printed: "> 0.1"
  ends.clamped:
    statement: A clamped end keeps the signal's last value (error).
    printed: 0
    precision: identity
  ends.reasonable:
    statement: For a = 10 it is the better choice (RMS distance from e^t / 2, clamped over free).
    printed: < 1
  ends.growth:
    statement: New points change the tendency at old ones (RMS revision of the end, over the SD).
    printed: "> 0"

"5":
  criteria.variance_white:
    statement: The tendency's variance is at most the signal's (share of white-noise draws).
    printed: 1
    precision: always
  criteria.variance_fbm:
    statement: The tendency's variance is at most the signal's (share of fractional Brownian motions).
    printed: 1
    precision: always
    note: Nothing in the method guarantees it. A baseline can lie further from the mean than the signal.
  criteria.monotone:
    statement: A monotone series is its own tendency (largest error).
    printed: 0
    precision: identity
  criteria.constant:
    statement: A constant series is its own tendency (largest error).
    printed: 0
    precision: identity
  criteria.jump:
    statement: As a rule, c jumps down at some level (share of draws in which one step halves it).
    printed: "> 0.5"
  criteria.correlated:
    statement: >-
      At that jump, baseline and rotation have become correlated (rise in their correlation since
      level 1, on fractional Brownian motion).
    printed: "> 0"
  criteria.contrast:
    statement: The signal correlates more with B¹ than with R¹ (difference, on white noise).
    printed: "> 0"
    note: The paper infers this from its section 3, which is about white noise.
  criteria.symmetry:
    statement: The statistic s is 0 for a symmetric fluctuation.
    printed: 0
    precision: identity
    correction: 0
    note: The lower quartile needs a plus sign, which makes s Bowley's skewness.
  criteria.sd_falls:
    statement: The baseline's SD falls at every level (share of draws, with free ends).
    printed: 1
    precision: always
  criteria.spread_small:
    statement: >-
      Stationary noise has a small spread (its mean, over that of fractional Brownian motion).
    printed: < 0.5
  multiscale.spread:
    statement: A multiscale signal's spread shrinks with the level (level 2 over level 1).
    printed: < 1
  criteria.crossing_white:
    statement: The spread usually passes zero before the last level (share of white-noise draws).
    printed: "> 0.5"
    reading: &open the last baseline is the one with two knots
    readings: &closed
      closed: {reading: one more step makes a constant last baseline}
  criteria.crossing_fbm:
    statement: >-
      The spread usually passes zero before the last level (share of fractional Brownian motions).
    printed: "> 0.5"
    reading: *open
    readings: *closed
  criteria.hellinger:
    statement: The Hellinger distance's first form agrees with the second, which we use (error).
    printed: 0
    precision: identity
    note: Both are the square of what is usually so called.
  emd.select:
    statement: >-
      The criteria serve other decompositions too (correlation of their choice among EMD's
      candidates with a known smooth trend).
    printed: 1
    precision: words
  emd.crossings:
    statement: The factor on the zero crossings from one EMD mode to the next (modes 1 to 4).
    printed: 0.5

"6.1":
  fbm.jump:
    statement: For fractional Brownian motion, the level at which c jumps down, which the paper takes.
    printed: 5
    precision: count
    others: other draws
    note: The paper's own draw cannot be recovered.
  fbm.level:
    statement: The level of fractional Brownian motion's tendency, with the choice made automatic.
    printed: 5
    precision: count
    others: other draws
    note: The paper takes the level at the jump of c, by eye, and on a draw of its own.
  fbm.baselines:
    statement: The number of baselines of fractional Brownian motion, B⁰ included.
    printed: 8
    precision: count
    others: other draws
    reading: *open
    readings: *closed
  fbm.first:
    statement: The first baseline is close to the signal (correlation).
    printed: 1
    precision: words
    others: other draws
  fbm.last:
    statement: The last baseline is flat (its SD, over the signal's).
    printed: < 0.1
    others: other draws
    note: >-
      Ours is monotone. If the paper takes one more step, on the two ends alone, the baseline is
      constant by construction.
  fbm.fluctuation:
    statement: The fluctuation has less variance than the signal (ratio).
    printed: < 1
    others: other draws
  fbm.s:
    statement: At the jump of c, the symmetry statistic is not close to zero (|s|).
    printed: "> 0.1"
    others: other draws
  fbm.histogram:
    statement: The histogram of that fluctuation is quite symmetric even so (|skewness|).
    printed: < 0.5
    others: other draws
  fbm.narrowing:
    statement: The spread falls fastest from the jump of c on (levels from the jump to that fall).
    printed: ≥ 0
    others: other draws
  fbm.hellinger:
    statement: The tendency's Hellinger distance from the signal is small (over the rotation's).
    printed: < 0.5
    others: other draws
  multiscale.level:
    statement: The level of the multiscale signal's tendency.
    printed: 1
    precision: count
  multiscale.fourier:
    statement: >-
      The ITD strips the fast wave better than a spectral method (RMS error, over that of a Fourier
      filter that keeps 8 cycles).
    printed: < 1
    note: The signal is periodic and the filter is told where to cut, while the ITD is told nothing.
  multiscale.sampling:
    statement: The result is sensitive to the sampling rate (largest over smallest RMS error).
    printed: "> 1.1"

"6.2":
  ocean.months:
    statement: The ocean record's months, 1880 to 2012.
    printed: 1596
    precision: count
    record: ocean
  ocean.gradual:
    statement: For the ocean, c falls gradually up to level 4 (smallest factor in a step).
    printed: "> 0.5"
    record: ocean
    others: copies with noise the size of a revision
  ocean.candidates:
    statement: Levels 3 and 4 are the candidates (how many of the two are).
    printed: 2
    precision: exact
    record: ocean
    others: copies with noise the size of a revision
  ocean.symmetry:
    statement: Level 3 leaves a more symmetric fluctuation than level 4 (difference in |s|).
    printed: < 0
    record: ocean
    others: copies with noise the size of a revision
  ocean.level:
    statement: The level of the ocean's tendency.
    note: >-
      For reference, NOAA's release of July 2024 gives level 3 by the paper's rule, and the
      release of February 2025 gives 4.
    printed: 3
    precision: count
    record: ocean
    others: copies with noise the size of a revision
  ocean.hellinger:
    statement: The Hellinger distance of B³ from the signal is small (over the rotation's).
    printed: < 0.5
    record: ocean
    others: copies with noise the size of a revision
  ocean.spread:
    statement: The spread is large, as for a multiscale signal (at level 3).
    printed: "> 0.5"
    record: ocean
    others: copies with noise the size of a revision
  ocean.normal:
    statement: The fluctuation about B³ passes as Gaussian (p-value, Lobato–Velasco test).
    printed: "> 0.05"
    record: ocean
    others: copies with noise the size of a revision
  arizona.months:
    statement: Arizona's months, 1948 to 2011.
    printed: 768
    precision: count
    record: arizona-monthly
  arizona.below:
    statement: Arizona's monthly tendency stays below the mean (share of months).
    printed: 1
    precision: words
    record: arizona-monthly
    others: copies with noise the size of the rounding
    reading: the rule's level
    readings:
      other: {reading: the other candidate level}
  arizona.offset:
    statement: So the fluctuation is shifted upwards (its mean, in °C).
    printed: "> 0"
    record: arizona-monthly
    others: copies with noise the size of the rounding
  arizona.lows:
    statement: The lows are less even than the highs (SD of each year's coldest over warmest month).
    printed: "> 1"
    record: arizona-monthly
    others: copies with noise the size of the rounding
  moscow.years:
    statement: Moscow's Julys, 1881 to 2011.
    printed: 131
    precision: count
    note: This tests our copy of the record, not the paper's reasoning.
    record: moscow

"7":
  moscow.emd:
    statement: For Moscow, the EMD trend is much like the tendency (correlation).
    printed: 1
    precision: words
    record: moscow
    others: copies with noise the size of the rounding
    note: The EMD trend is our reading of the rule of Moghtaderi, Borgnat and Flandrin.
    reading: the EMD trend starts at a mode that passes both tests
    readings:
      crossings: {reading: the test of zero crossings alone}
      energy: {reading: the test of energy alone}
  emd.agree:
    statement: The tendency and the EMD trend agree on a slow trend under white noise (correlation).
    printed: 1
    precision: words
  emd.step:
    statement: The two trends part where the trend has a large step (RMS distance, over that on a slow trend).
    printed: "> 1.1"
  emd.intermittent:
    statement: The two trends part on a jump process (RMS distance, over that on a slow trend).
    printed: "> 1.1"
  emd.h1:
    statement: The tendency has a high H¹-like norm (norm of its differences, over the EMD trend's).
    printed: "> 1"

Appendix:
  appendix.loop:
    statement: The algorithm's loop ends (share of last baselines on which it would go on).
    printed: 0
    precision: exact
    correction: 0
    note: It runs while there are two knots or more, and there always are. It must stop at two.
  appendix.first_sample:
    statement: The algorithm sets every sample of a baseline (samples left out).
    printed: 0
    precision: identity
    correction: 0
    note: Its intervals are open on the left. The first sample takes the first knot's value.
