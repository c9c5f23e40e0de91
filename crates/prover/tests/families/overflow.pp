# Wrong: once they know, the birds count themselves in binary, and the top digit says 0.
let TOP = 20
title: A counter that overflows
inputs: x = one
outputs: done
outputs: c{i} for i in 0..TOP-1
predicate: x >= 2

pair: one, one -> c0, c0
tell: one, done -> c0, done
tell: one, c{i} -> c0, c{i} for i in 0..TOP
count: c{i}, c{i} -> c{i + 1}, done for i in 0..TOP-1
