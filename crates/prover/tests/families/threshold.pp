# The threshold protocol of Angluin, Aspnes, Diamadi, Fischer and Peralta, for A x - B y < 1.
# A state is s<leader>_<value + M>_<opinion>. A leader takes as much of the sum as it can hold.
let M = 3
let A = 2
let B = 3
title: Threshold, with values up to {M}
inputs: x = s1_{M + A}_0, y = s1_{M - B}_1
outputs: s{l}_{v}_1 for l in 0..1, v in 0..2*M
predicate: {A} x - {B} y < 1

gather: s1_{M + u}_{p}, s{l}_{M + v}_{q} -> s1_{M + max(-M, min(M, u + v))}_{u + v < 1}, s0_{M + u + v - max(-M, min(M, u + v))}_{u + v < 1} for u in -M..M, v in -M..M, l in 0..1, p in 0..1, q in 0..1
