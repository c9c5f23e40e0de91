# The flock protocol for any threshold: change N.
format: 1
let N = 6
title: At least {N} birds

states: {a} for a in 0..N
inputs: x = 1
outputs: {N}
predicate: x >= {N}
start: x = {N}

# One bird takes the sum, capped at N. A bird at N converts the rest.
add: {a}, {b} -> 0, {min(a + b, N)} for a in 0..N-1, b in a..N-1
spread: {a}, {N} -> {N}, {N} for a in 0..N
