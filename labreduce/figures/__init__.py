"""One function per figure, each returning a matplotlib Figure 16 cm wide.

Every function takes `lang`, "pt" or "en": by default the sheet's language, else the system's.
A figure that does not apply to an experiment raises `InputError`. A notebook shows a figure as it
is, and `figure.savefig("name.png", dpi=300)` saves it.
"""

from labreduce.figures._budget import uncertainty_budget
from labreduce.figures._charts import moody, nikuradse
from labreduce.figures._grade_lines import grade_lines
from labreduce.figures._losses import friction, head_loss, loss_coefficient
from labreduce.figures._piping import line_profile
from labreduce.figures._profiles import velocity_profiles

__all__ = [
    "friction",
    "grade_lines",
    "head_loss",
    "line_profile",
    "loss_coefficient",
    "moody",
    "nikuradse",
    "uncertainty_budget",
    "velocity_profiles",
]
