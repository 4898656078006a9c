"""From labelled series to an Experiment, in SI units and checked. `settling.assemble` leads it."""
