"""The generated discussion. Each sentence is chosen by a test on the numbers, and states that test.

A function returns no blocks where its question does not apply.
"""

from labreduce._report.discussion.closing import conclusion, improvement
from labreduce._report.discussion.flow import flow, grade_lines, losses, water
from labreduce._report.discussion.friction import exponent, laws, roughness
from labreduce._report.discussion.singularity import loss_coefficient

__all__ = [
    "conclusion",
    "exponent",
    "flow",
    "grade_lines",
    "improvement",
    "laws",
    "loss_coefficient",
    "losses",
    "roughness",
    "water",
]
