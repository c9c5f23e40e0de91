# The majority protocol of Alistarh, Gelashvili and Vojnović, with a leader of value -1 to break ties.
# A state is v<value + M>_<level>, or a zero with a sign. Values are odd, and only 1 and -1 have levels above 1.
let M = 3
let D = 1
title: Average and conquer, with values up to {M}
inputs: x = v{2*M}_1, y = v0_1
leaders: v{M - 1}_1
outputs: v{M + u}_{i} for u in 1..M, i in 1..D if u % 2 = 1 and (i = 1 or u = 1)
outputs: zero1
predicate: x > y

average: v{2*a}_{i}, v{2*b}_{j} -> v{2*((a + b)/2)}_1, v{2*((a + b + 1)/2)}_1 for a in 0..M, b in a..M, i in 1..D, j in 1..D if max(abs(2*a - M), abs(2*b - M)) > 1 and (i = 1 or abs(2*a - M) = 1) and (j = 1 or abs(2*b - M) = 1)
conquer: v{2*a}_1, zero{s} -> v{2*a}_1, zero{2*a > M} for a in 0..M, s in 0..1 if abs(2*a - M) > 1
conquer: v{M - 1 + 2*p}_{i}, zero{s} -> v{M - 1 + 2*p}_{min(i + 1, D)}, zero{p} for p in 0..1, i in 1..D, s in 0..1
cancel: v{M - 1}_{i}, v{M + 1}_{j} -> zero0, zero1 for i in 1..D, j in 1..D if max(i, j) = D
age: v{M - 1 + 2*p}_{i}, v{M - 1 + 2*q}_{j} -> v{M - 1 + 2*p}_{min(i + 1, D)}, v{M - 1 + 2*q}_{min(j + 1, D)} for p in 0..1, q in p..1, i in 1..D, j in 1..D if p = q or max(i, j) < D
