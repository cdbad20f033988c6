# The main conclusions of Restrepo et al. (2014), in our own words. docs/paper.md has the rules.
#
# topic       what the page's first sentence calls it
# claims      patterns for the ids of the claims from which its verdict follows
# finding     our numbers: {id:format} is a claim's value, and {name} is text that an experiment computed

decomposition:
  section: "2"
  topic: the decomposition
  conclusion: The ITD splits a series without loss into proper rotations and ever simpler baselines.
  claims: [itd.*, formula.*, property.*, appendix.*]
  finding: >-
    The parts add up to the series (largest error {itd.sum:.1g}), and {itd.proper:.0%} of the rotations
    are proper.

table1:
  section: "2.1"
  topic: Table 1
  conclusion: On the all-extrema signal the first step is a linear filter, and the levels follow Table 1.
  claims: [filter.*, table1.*]
  finding: >-
    The first step keeps {table1.ne.1:.3f} of the extrema and {table1.norm_ratio.1:.2f} of the norm;
    the paper has 0.422 and 0.37.

scaling:
  section: "2.1"
  topic: the scaling factors
  conclusion: On random signals, the extrema and the norm shrink by fixed factors, over about log₂ N levels.
  claims: [scaling.*, white.*]
  finding: >-
    For white noise the factors are {white.extrema:.2f} and {white.norm:.2f}; the paper has 0.4 and 0.61.
    The levels number {white.log:.2f} log₂ N.

similarity:
  section: "3.1"
  topic: self-similarity
  conclusion: A step acts on the extrema as a diffusion, and the levels become self-similar.
  claims:
    - surrogate.*
    - step.*
    - correlation.mirror
    - correlation.alternates
    - correlation.collapse
    - correlation.lag*
  finding: >-
    The extrema's autocorrelation at level 6 is {correlation.collapse:.2f} times that at level 3.

decimation:
  section: "3.1"
  topic: the independent loss of extrema
  conclusion: Extrema vanish independently and at a fixed rate, which leaves geometric gaps.
  claims: [fate.*, gaps.geometric]
  finding: >-
    A step loses {fate.lost:.2f} of them; the paper has 0.58. The gaps' SD is {gaps.geometric:.2f}
    of a geometric one.

model:
  section: "3.2"
  topic: the Gaussian model
  conclusion: A Gaussian model of one step explains the scaling, and overstates both factors by 17%.
  claims: [model.*, gaps.q, correlation.plateau]
  finding: >-
    It gives {model.extrema:.2f} for the extrema and {model.alpha:.2f} for the norm, where white noise has
    {white.extrema:.2f} and {white.norm:.2f}.

ends:
  section: "4"
  topic: end effects
  conclusion: The tendency's ends depend strongly on the boundary condition, and are no forecast.
  claims: [ends.*]
  finding: Clamping an end moves it by {ends.strong:.0%} of the test signal's range.

variance:
  section: Abstract
  topic: the bound on the variance
  conclusion: The tendency's variance is no larger than the signal's.
  claims: [criteria.variance_*, criteria.sd_falls]
  finding: >-
    That is so for {criteria.variance_white:.1%} of white noises, and {criteria.variance_fbm:.0%} of
    fractional Brownian motions.

criteria:
  section: Abstract, 5, 6.1
  topic: the criteria
  conclusion: Correlation and symmetry single out a baseline that is the slow part of a noisy or multiscale signal.
  claims:
    - criteria.jump
    - criteria.co*
    - criteria.monotone
    - criteria.symmetry
    - criteria.spread_small
    - criteria.crossing_*
    - criteria.hellinger
    - emd.select
    - fbm.*
    - multiscale.*
  finding: >-
    c jumps down in {criteria.jump:.0%} of fractional Brownian motions. The two examples get levels
    {fbm.level:.0f} and {multiscale.level:.0f}; the paper has 5, on its own draw, and 1. White noise
    correlates {criteria.more} with its first baseline than with its first rotation.

ocean:
  section: "6.2"
  topic: the ocean's level
  conclusion: The ocean's tendency is level 3, and leaves a nearly Gaussian fluctuation.
  claims: [ocean.gradual, ocean.candidates, ocean.symmetry, ocean.level, ocean.hellinger, ocean.spread, ocean.normal]
  finding: >-
    The paper's rule takes level {ocean.level:.0f}, {ocean.copies}. The fluctuation about level 3 has
    p = {ocean.normal:.1g} in a test of normality.

arizona:
  section: "6.2"
  topic: Arizona's offset
  conclusion: Arizona's monthly tendency stays below the mean, as its lows are less even than its highs.
  claims: [arizona.below, arizona.offset, arizona.lows]
  finding: >-
    It is below the mean in {arizona.below:.0%} of the months ({arizona.below/other:.0%} at the other
    candidate level), and the fluctuation's mean is {arizona.offset:+.1f} °C.

moscow:
  section: 6.2, 7
  topic: Moscow's likeness to the EMD trend
  conclusion: Moscow's Julys alone give a tendency that is much like their EMD trend.
  claims: [moscow.emd]
  finding: >-
    Their correlation is {moscow.emd:.2f} with both of the EMD rule's tests, and {moscow.emd/crossings:.2f}
    with that of zero crossings alone. {moscow.normal} {moscow.2010}

emd:
  section: "7"
  topic: agreement with EMD
  conclusion: The tendency agrees with the EMD trend on a slow trend under noise, and not at jumps.
  claims: [emd.agree, emd.step, emd.intermittent, emd.h1, emd.crossings]
  finding: On a slow trend their correlation is {emd.agree:.2f}.
