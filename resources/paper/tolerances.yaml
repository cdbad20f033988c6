# A claim's tolerance is its precision plus this many standard errors. docs/paper.md has the rules.
standard_errors: 3
# The precision of a formula: room for floating-point rounding, on values of order 1.
identity: 1e-9
# The precision of a statement in words, such as "close to", as a share of the value.
words: 0.1
# A claim that fails on our record or draw depends on the data if it holds in this share of the
# record's perturbed copies, or of the other draws.
other_data: 0.05
# Other draws and copies excuse nothing unless the kernel passes these.
controls: [step.diffusion, formula.free_left, itd.proper, itd.last, table1.ne.2]
