# Two protocols side by side, in states s<majority>_<parity>.
# Majority: 0 and 1 are strong, 2 and 3 weak. Parity: 0 and 1 count, 2 and 3 repeat.
title: Majority and parity
inputs: x = s0_1, y = s1_0
outputs: s0_1, s0_3, s2_1, s2_3
predicate: x >= y and x % 2 = 1

cancel: s0_{p}, s1_{q} -> s2_{p}, s3_{q} for p in 0..3, q in 0..3
convert: s{a}_{p}, s{3 - a}_{q} -> s{a}_{p}, s{2 + a}_{q} for a in 0..1, p in 0..3, q in 0..3
tie: s2_{p}, s3_{q} -> s2_{p}, s2_{q} for p in 0..3, q in 0..3
add: s{a}_{p}, s{b}_{q} -> s{a}_{(p + q) % 2}, s{b}_{2 + (p + q) % 2} for p in 0..1, q in p..1, a in 0..3, b in 0..3
inform: s{a}_{p}, s{b}_{3 - p} -> s{a}_{p}, s{b}_{2 + p} for p in 0..1, a in 0..3, b in 0..3
