# Wrong: two piles just short of the threshold are taken for it.
let N = 30
title: A flock that miscounts
inputs: x = 1
outputs: {N}
predicate: x >= {N}

add: {a}, {b} -> 0, {min(a + b + (a = N/2 - 1 and b = N/2), N)} for a in 1..N-1, b in a..N-1
spread: {a}, {N} -> {N}, {N} for a in 0..N-1
