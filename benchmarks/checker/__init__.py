"""An independent judge of plans: plain Python over JSON, sharing no code with the product.

`scoring.score_plan` ranks bare stop sequences, whoever made them. `audit.find_faults` checks
every figure and claim of a Tourwright solution.
"""
