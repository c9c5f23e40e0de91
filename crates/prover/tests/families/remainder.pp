let M = 7
title: A remainder of two inputs
inputs: x = 2, y = 3
outputs: 1, says1
predicate: 2x + 3y ≡ 1 (mod {M})

add: {a}, {b} -> {(a + b) % M}, says{(a + b) % M = 1} for a in 0..M-1, b in a..M-1
inform: {a}, says{a != 1} -> {a}, says{a = 1} for a in 0..M-1
