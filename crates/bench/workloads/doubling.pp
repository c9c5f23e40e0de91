# Powers of two that merge and split: 22 states, most of them rare.
inputs: p0
p{i}, p{i} <-> p{i + 1}, z for i in 0..19
